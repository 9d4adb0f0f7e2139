"""Signed-in editors. A session is a signed cookie, so any server process can check it and none stores it.

The key is the editor's token: withdrawing a token ends its sessions, and the cookie does not hold the token.
"""

import hmac
import re
import secrets
import time
from dataclasses import dataclass

from descant import limits
from descant.settings import Settings

COOKIE = "descant_session"


@dataclass(frozen=True)
class Session:
    """`csrf` goes into every form that writes. Another site can send the cookie, but cannot know this."""

    author: str
    csrf: str


def new_cookie(token: str) -> str:
    claim = f"{int(time.time()) + limits.SESSION_SECONDS}.{secrets.token_hex(16)}"
    return f"{claim}.{_signature(token, claim)}"


def session_of(cookie: str, settings: Settings) -> Session | None:
    parts = re.fullmatch(r"(([0-9]{1,12})\.[0-9a-f]{32})\.([0-9a-f]{64})", cookie)
    if not parts or int(parts[2]) < time.time():
        return None
    for author, token in settings.authors():
        if hmac.compare_digest(_signature(token, parts[1]), parts[3]):
            return Session(author, _signature(token, f"csrf {parts[1]}"))
    return None


def _signature(token: str, claim: str) -> str:
    return hmac.new(token.encode(), claim.encode(), "sha256").hexdigest()
