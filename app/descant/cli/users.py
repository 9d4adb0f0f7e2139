"""The commands under `descant user`, which manage accounts, their roles, passwords and tokens."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from descant.cli import options, output
from descant.cli.options import OutputFormat
from descant.errors import InputError

if TYPE_CHECKING:
    from descant import Store
    from descant.people.accounts import Account

commands = typer.Typer()

Name = Annotated[str, typer.Argument(metavar="NAME", help="The account.")]
Scope = Annotated[str | None, typer.Option("--vocab", help="The vocabulary or collection. By default, all of them.")]

_SHOWN_ONCE = "It is shown only this once. Send it as Authorization: Bearer, or sign in to the pages with it."


@commands.command()
def add(
    name: Name,
    role: Annotated[str, typer.Option(help="contributor proposes, editor edits and reviews, admin loads and deletes.")],
    vocab: Scope = None,
    password: Annotated[bool, typer.Option("--password", help="Ask for one, or read it from a pipe.")] = False,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Make an account, and print its first API token."""
    opened = options.open_store(store, create=True)
    new = opened.people().add(name, role, vocab=vocab, password=_read_password() if password else None)
    _warn_if_unknown(opened, vocab)
    if format is OutputFormat.JSON:
        return output.say_json(new)
    output.say(f"{new.name} is {new.role} in {vocab or 'all vocabularies'}, with this token:")
    output.say(new.token)
    return output.say(_SHOWN_ONCE, "note")


@commands.command("list")
def list_users(format: options.Format = OutputFormat.TEXT, store: options.StorePath = None) -> None:
    """List the accounts and their roles."""
    found = options.open_store(store).people().accounts()
    output.say_result(format, found, [*map(_row, found.users)] or [["There are no accounts."]])


@commands.command("role")
def set_role(
    name: Name,
    role: Annotated[str, typer.Argument(metavar="ROLE", help="contributor, editor, admin, or none to take it away.")],
    vocab: Scope = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Set a role. Of someone's role in one vocabulary and their role in all, the higher counts."""
    opened = options.open_store(store)
    account = opened.people().set_role(name, None if role == "none" else role, vocab=vocab)
    _warn_if_unknown(opened, vocab if role != "none" else None)
    output.say_result(format, account, [_row(account)])


@commands.command()
def password(name: Name, format: options.Format = OutputFormat.TEXT, store: options.StorePath = None) -> None:
    """Set a password, which signs the person out everywhere. It is asked for, or read from a pipe."""
    people = options.open_store(store).people()
    account = people.set_password(people.account(name).name, _read_password())
    output.say_result(format, account, [[f"{account.name} has a new password, and is signed out everywhere."]])


@commands.command()
def tokens(name: Name, format: options.Format = OutputFormat.TEXT, store: options.StorePath = None) -> None:
    """List an account's API tokens by id."""
    _say_tokens(options.open_store(store).people().account(name), format)


@commands.command()
def token(
    name: Name,
    label: Annotated[str, typer.Option(help="What it is for.")] = "",
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Make another API token for an account, and print it."""
    new = options.open_store(store).people().add_token(name, label)
    if format is OutputFormat.JSON:
        return output.say_json(new)
    output.say(new.token)
    return output.say(f"Its id is {new.id}. {_SHOWN_ONCE}", "note", err=True)


@commands.command()
def revoke(
    name: Name,
    id: Annotated[str, typer.Argument(metavar="TOKEN_ID", help="As `descant user tokens` lists it.")],
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Stop an API token from working, and list those that are left."""
    _say_tokens(options.open_store(store).people().revoke_token(name, id), format)


@commands.command()
def remove(name: Name, store: options.StorePath = None) -> None:
    """End an account, with its tokens and sessions. Its name stays in the history."""
    options.open_store(store).people().remove(name)
    output.say(f"Removed {name}.")


def _read_password() -> str:
    """A password is never an argument, which other users and the shell's history could see."""
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    try:
        return sys.stdin.buffer.readline(2**16).decode("utf-8-sig").rstrip("\r\n")
    except UnicodeDecodeError:
        raise InputError("The password is not in UTF-8.") from None


def _warn_if_unknown(store: "Store", vocab: str | None) -> None:
    if vocab and vocab not in options.all_ids(store):
        output.say(f"The store has no {vocab} yet. The role will hold once it has.", "warning", err=True)


def _row(account: "Account") -> list[str]:
    roles = ", ".join(f"{role} in {'all' if id == '*' else id}" for id, role in sorted(account.roles.items()))
    password = "has a password" if account.hasPassword else "no password"
    return [account.name, roles or "no role", password, f"tokens: {len(account.tokens)}"]


def _say_tokens(account: "Account", format: OutputFormat) -> None:
    rows = [[each.id, each.created, each.label] for each in account.tokens]
    output.say_result(format, account, rows or [[f"{account.name} has no tokens."]])
