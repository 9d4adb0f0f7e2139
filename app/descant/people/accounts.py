"""Accounts: their names, roles, passwords and API tokens, which are kept in the ledger `people`."""

import re
import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import TypedDict

from descant import limits
from descant.errors import ConflictError, InputError, LimitError, NotFoundError
from descant.people import credentials
from descant.people.roles import ALL, Person, Role, role_named
from descant.rdf.terms import storable
from descant.store.journal.entries import now
from descant.store.ledgers.tables import ledger

_ACCOUNTS = "accounts"
_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


@dataclass
class TokenInfo:
    """An API token, without its secret. `id` names it, so that it can be revoked."""

    id: str
    label: str
    created: str


@dataclass
class NewToken(TokenInfo):
    """A token that was just made. This is the only time that `token` can be seen."""

    token: str


@dataclass
class Account:
    """A person's account. `roles` has their role by the id of a vocabulary or collection, or by "*" for all."""

    name: str
    roles: dict[str, Role]
    hasPassword: bool
    tokens: list[TokenInfo]


@dataclass
class AccountList:
    users: list[Account]


@dataclass
class NewAccount:
    """An account that was just made, with its first token. `vocab` is null for a role in all."""

    name: str
    role: Role
    vocab: str | None
    token: str


class StoredAccount(TypedDict):
    """An account as the ledger has it. `password` is a hash, and `tokens` are keyed by their digests."""

    name: str
    roles: dict[str, Role]
    password: str | None
    tokens: dict[str, dict[str, str]]


def key_of(name: str) -> str:
    """Returns what two spellings of one person's name have in common."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def stored_accounts(store: Path) -> dict[str, StoredAccount]:
    return dict(ledger(store, "people").table(_ACCOUNTS))


def person_of(account: StoredAccount) -> Person:
    return Person(account["name"], dict(account["roles"]))


class People:
    """A store's accounts. Whoever can call this can read the store's folder, so it asks for no role."""

    def __init__(self, store: Path) -> None:
        self._ledger = ledger(store, "people")

    def add(self, name: str, role: str, *, vocab: str | None = None, password: str | None = None) -> NewAccount:
        """Makes an account with one token, and a role in the vocabulary or collection `vocab`, or else in all."""
        name, given = _checked_name(name), role_named(role)
        hashed = None if password is None else credentials.hash_password(password)
        account = StoredAccount(name=name, roles={_scope(vocab): given}, password=hashed, tokens={})
        token = _give_token(account, "first token").token
        with self._ledger.locked():
            if key_of(name) in self._ledger.table(_ACCOUNTS):
                raise ConflictError(f"{name} already has an account. Give it another role, or choose another name.")
            self._ledger.write({_ACCOUNTS: {key_of(name): account}})
        return NewAccount(name, given, vocab, token)

    def accounts(self) -> AccountList:
        return AccountList([_shown(account) for _, account in sorted(self._ledger.table(_ACCOUNTS).items())])

    def account(self, name: str) -> Account:
        return _shown(self._stored(name))

    def set_role(self, name: str, role: str | None, *, vocab: str | None = None) -> Account:
        """Sets a role in `vocab`, or else in all, or takes it away if it is None. Of the two, the higher counts."""
        with self._changing(name) as account:
            if role is not None:
                account["roles"][_scope(vocab)] = role_named(role)
            elif not account["roles"].pop(_scope(vocab), None):
                held = ", ".join("all" if id == ALL else id for id in account["roles"]) or "none"
                raise NotFoundError(f"{name} has no role for {vocab or 'all'} to take away. Their roles are in: {held}")
        return _shown(account)

    def set_password(self, name: str, password: str) -> Account:
        """Sets a password, which ends all of the person's sessions. Their tokens stay."""
        hashed = credentials.hash_password(password)
        with self._changing(name) as account:
            account["password"] = hashed
        return _shown(account)

    def add_token(self, name: str, label: str = "") -> NewToken:
        if len(label) > limits.TITLE_CHARACTERS:
            raise LimitError(f"A token's label has at most {limits.TITLE_CHARACTERS} characters.")
        with self._changing(name) as account:
            if len(account["tokens"]) >= limits.TOKENS:
                raise ConflictError(f"{name} has the limit of {limits.TOKENS} tokens. Revoke one first.")
            return _give_token(account, storable(label))

    def revoke_token(self, name: str, id: str) -> Account:
        """Stops a token from working, and ends the sessions that were begun with it."""
        with self._changing(name) as account:
            kept = {digest: token for digest, token in account["tokens"].items() if token["id"] != id}
            if kept == account["tokens"]:
                # What was given is not quoted, since it may be the token itself.
                known = ", ".join(token["id"] for token in kept.values()) or "none"
                raise NotFoundError(f"{name} has no token with that id. Their tokens are: {known}")
            account["tokens"] = kept
        return _shown(account)

    def remove(self, name: str) -> None:
        """Ends an account, with its tokens and sessions. The name stays in histories and proposals."""
        with self._ledger.locked():
            self._ledger.write({_ACCOUNTS: {key_of(self._stored(name)["name"]): None}})

    def _stored(self, name: str) -> StoredAccount:
        account: StoredAccount | None = self._ledger.table(_ACCOUNTS).get(key_of(name))
        if not account:
            raise NotFoundError(f"There is no account for {name!r}.")
        return account

    @contextmanager
    def _changing(self, name: str) -> Iterator[StoredAccount]:
        with self._ledger.locked():
            yield (account := deepcopy(self._stored(name)))
            self._ledger.write({_ACCOUNTS: {key_of(name): account}})


def _checked_name(name: str) -> str:
    """A name goes into addresses and histories. It has no brackets, which are what marks a visitor's name there."""
    name = " ".join(unicodedata.normalize("NFC", name).split())
    is_plain = all(unicodedata.category(each)[0] in "LMN" or each in " .-_@'" for each in name)
    if not (name[:1].isalnum() and is_plain and len(name) <= limits.NAME_CHARACTERS):
        raise InputError(
            f"{name[:100]!r} cannot be a name. Start with a letter or digit, "
            f"and use up to {limits.NAME_CHARACTERS} letters, digits, spaces and . - _ @ '"
        )
    return name


def _scope(vocab: str | None) -> str:
    if vocab is not None and not _ID.fullmatch(vocab):
        raise InputError(f"{vocab!r} cannot be the id of a vocabulary. For a role in all of them, name none.")
    return vocab or ALL


def _give_token(account: StoredAccount, label: str) -> NewToken:
    token, info = credentials.new_token(), {"id": secrets.token_hex(4), "label": label, "created": now()}
    account["tokens"][credentials.digest_of(token)] = info
    return NewToken(**info, token=token)


def _shown(account: StoredAccount) -> Account:
    tokens = [TokenInfo(**token) for token in account["tokens"].values()]
    return Account(account["name"], dict(account["roles"]), bool(account["password"]), tokens)
