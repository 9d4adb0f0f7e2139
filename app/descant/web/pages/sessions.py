"""Sessions of signed-in editors. A session is a signed cookie, so any server process can check it and none stores it.

The signing key is the editor's token. Withdrawing a token therefore ends its sessions, and the cookie need not hold it.
"""

import hashlib
import secrets
from contextlib import suppress
from dataclasses import dataclass

from itsdangerous import BadSignature, TimestampSigner

from descant import limits
from descant.settings import Settings

COOKIE = "descant_session"


@dataclass(frozen=True)
class Session:
    """An editor's session. `csrf` goes into every form that writes: another site can send the cookie, but not this."""

    author: str
    csrf: str


def new_cookie(token: str) -> str:
    """Returns a new session's cookie, which holds a random CSRF value, the time and a signature."""
    return _signer(token).sign(secrets.token_hex(16)).decode()


def session_of(cookie: str, settings: Settings) -> Session | None:
    """Returns the cookie's session, or None if it has expired or no editor's token signed it."""
    for author, token in settings.authors():
        with suppress(BadSignature):
            return Session(author, _signer(token).unsign(cookie, max_age=limits.SESSION_SECONDS).decode())
    return None


def _signer(token: str) -> TimestampSigner:
    return TimestampSigner(token, salt=COOKIE, key_derivation="hmac", digest_method=hashlib.sha256)
