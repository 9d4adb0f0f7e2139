"""The commands that start a vocabulary and make the commonest edits, with no JSON."""

from typing import Annotated, Any

import typer

from descant.cli import options, output, proposing, write_results
from descant.cli.options import OutputFormat
from descant.errors import InputError

commands = typer.Typer()

Language = Annotated[
    list[str] | None, typer.Option("--language", help="The language of each text on a line, in order. Repeatable.")
]


@commands.command()
def new(
    id: Annotated[str, typer.Argument(metavar="ID", help="A short name, for addresses and commands.")],
    title: Annotated[str, typer.Option(help="The title of the vocabulary and its scheme.")],
    language: Annotated[list[str], typer.Option(help="A language tag. Repeatable; the first is the default.")],
    namespace: Annotated[str | None, typer.Option(help="Where URIs are minted. Best under your own domain.")] = None,
    description: Annotated[str | None, typer.Option(help="What the vocabulary covers.")] = None,
    licence: Annotated[str | None, typer.Option(help="The licence's address, or its name.")] = None,
    profile: options.Profile = None,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Start an empty vocabulary, with its scheme."""
    opened = options.open_store(store, create=True)
    facts = {"namespace": namespace, "description": description, "licence": licence, "profile": profile}
    result = opened.new(id, title=title, language=language, **facts, dry_run=dry_run, author=author, message=message)
    write_results.say_write(result, format, dry_run=dry_run)
    if result.written and format is OutputFormat.TEXT:
        output.say(f"Its URIs will begin with {opened.vocabulary(id).info.namespace}")
        if result.version > 1:
            output.say(f"{id} was in use before. Its history, roles, policy and proposals carry on.", "warning")
        output.say(f"Add terms with: descant add {id} TERM...", "note")


@commands.command()
def add(
    id: options.Id,
    terms: Annotated[list[str] | None, typer.Argument(metavar="[TERM]...", help='Such as "oboe | hautbois".')] = None,
    file: Annotated[
        str | None, typer.Option(help="A list, outline, table or tagged text; - is standard input.")
    ] = None,
    broader: Annotated[str | None, typer.Option(help="The concept that they go under. By default, the top.")] = None,
    scheme: Annotated[str | None, typer.Option(help="The scheme of new top concepts, if there are several.")] = None,
    language: Language = None,
    propose: proposing.Propose = None,
    dry_run: options.DryRun = False,
    author: options.Author = None,
    message: options.Message = None,
    if_version: options.IfVersion = None,
    format: options.Format = OutputFormat.TEXT,
    store: options.StorePath = None,
) -> None:
    """Add concepts, as one version."""
    if bool(terms) == bool(file):
        raise InputError("Give the terms, or else a --file of them")
    text = options.read_text(file) if file else "\n".join(terms or ())
    write: dict[str, Any] = {"dry_run": dry_run, "author": author, "message": message, "if_version": if_version}
    opened = options.open_store(store)
    if propose is not None:
        found = opened.drafting(id).from_list(text, broader=broader, scheme=scheme, language=language)
        _say_notes(found.notes, format)
        return proposing.propose(opened, id, propose, found.operations, format, **write)
    result = opened.add_terms(id, text, broader=broader, scheme=scheme, language=language, **write)
    _say_notes(result.notes, format)
    return write_results.say_write(result, format, dry_run=dry_run)


def _say_notes(notes: list[str], format: OutputFormat) -> None:
    if format is OutputFormat.TEXT:
        output.say_lines(("note", note) for note in notes)
