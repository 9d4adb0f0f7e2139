"""Works out who is asking, from a token, a password or a session's cookie.

A session is a random cookie whose digest the store keeps, so that signing out ends it in every process. It is tied to
the token or password that began it, and so ends as soon as that is changed or withdrawn.
"""

import hmac
import secrets
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from descant import limits
from descant.errors import ForbiddenError
from descant.people import credentials
from descant.people.accounts import StoredAccount, key_of, person_of, stored_accounts
from descant.people.expiring import ExpiringValues
from descant.people.roles import ALL, Person
from descant.people.throttling import Throttle


@dataclass(frozen=True)
class Session:
    """A sign-in. `csrf` goes into every form that writes: another site can send the cookie, but not this."""

    person: Person
    csrf: str

    @property
    def author(self) -> str:
        return self.person.name


class Authentication:
    """Knows a store's accounts, and the server's own `tokens`, which are (name, token) pairs and belong to admins."""

    def __init__(self, store: Path, tokens: Sequence[tuple[str, str]]) -> None:
        self._store, self._tokens = store, tokens
        self._sessions = ExpiringValues(store, "sessions")
        self.throttle = Throttle(store)

    @property
    def knows_anyone(self) -> bool:
        return bool(self._tokens or stored_accounts(self._store))

    @property
    def takes_passwords(self) -> bool:
        return any(account["password"] for account in stored_accounts(self._store).values())

    def person_with(self, token: str) -> Person | None:
        return found[0] if (found := self._by_token(token)) else None

    def sign_in(self, address: str, *, name: str = "", password: str = "", token: str = "") -> str:
        """Begins a session with a token, or else a name and password, and returns its cookie."""
        if token:
            self.throttle.begin_sign_in("", address)
            if not (found := self._by_token(token)):
                raise ForbiddenError("That is not one of this server's tokens.")
            self.throttle.forgive("", address)
        else:
            account = self.check_password(name, password, address)
            found = person_of(account), _credential(account)
        (person, credential), cookie = found, secrets.token_urlsafe(32)
        stored = {"name": person.name, "proof": _keyed(cookie, credential)}
        with self._sessions.locked():
            self._sessions.put(cookie, stored, limits.SESSION_SECONDS)
        return cookie

    def check_password(self, name: str, password: str, address: str) -> StoredAccount:
        """Returns the account. Raises ForbiddenError for a wrong password, and TooSoonError after too many."""
        self.throttle.begin_sign_in(name, address)
        account = stored_accounts(self._store).get(key_of(name))
        if not (credentials.is_password(password, account["password"] if account else None) and account):
            raise ForbiddenError("That name and password do not match.")
        self.throttle.forgive(name, address)
        return account

    def session(self, cookie: str) -> Session | None:
        if stored := cookie and self._sessions.get(cookie):
            for person, credential in self._credentials_of(stored["name"]):
                if hmac.compare_digest(_keyed(cookie, credential), stored["proof"]):
                    return Session(person, _keyed(cookie, ""))
        return None

    def sign_out(self, cookie: str) -> None:
        with self._sessions.locked():
            self._sessions.remove(cookie)

    def _by_token(self, token: str) -> tuple[Person, str] | None:
        # Only digests are compared, so the timing reveals nothing of a token. The server's own tokens come first, so
        # that they work even if the accounts are damaged.
        digest = credentials.digest_of(token)
        for name, known in self._tokens:
            if hmac.compare_digest(credentials.digest_of(known), digest):
                return Person(name, {ALL: "admin"}), known
        owners = (account for account in stored_accounts(self._store).values() if digest in account["tokens"])
        return next(((person_of(account), _credential(account, digest)) for account in owners), None)

    def _credentials_of(self, name: str) -> Iterator[tuple[Person, str]]:
        yield from ((Person(name, {ALL: "admin"}), token) for owner, token in self._tokens if owner == name)
        if account := stored_accounts(self._store).get(key_of(name)):
            yield from ((person_of(account), _credential(account, digest)) for digest in ("", *account["tokens"]))


def _credential(account: StoredAccount, token_digest: str = "") -> str:
    """Returns what a session is tied to. A new password ends even the sessions that a token began."""
    return f"{account['password']} {token_digest}"


def _keyed(cookie: str, text: str) -> str:
    """Hashes a text with the cookie as key. The store lacks the cookie, so its files give nothing to guess against."""
    return hmac.new(credentials.as_bytes(cookie), credentials.as_bytes(text), "sha256").hexdigest()
