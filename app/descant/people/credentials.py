"""Makes and checks passwords and API tokens, of which only hashes are ever stored."""

import secrets
import unicodedata
from functools import cache
from hashlib import sha256

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from descant import limits
from descant.errors import InputError

_hasher = PasswordHasher()


def new_token() -> str:
    """Returns a token. Its prefix lets a scanner find one that has leaked, and keeps it from looking like an option."""
    return f"descant_{secrets.token_hex(32)}"


def digest_of(secret: str) -> str:
    """Hashes a token or a session's cookie. These are random and long, so the hash need not be a slow one."""
    return sha256(as_bytes(secret)).hexdigest()


def as_bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def hash_password(password: str) -> str:
    least, most = limits.PASSWORD_CHARACTERS_LEAST, limits.PASSWORD_CHARACTERS
    if not least <= len(password) <= most:
        raise InputError(f"A password has from {least} to {most:,} characters, and this has {len(password):,}.")
    return _hasher.hash(_normalised(password))


def is_password(password: str, hashed: str | None) -> bool:
    """Checks a password. With no hash it takes as long, so that the time does not show who has an account."""
    try:
        return _hasher.verify(hashed or _hash_of_no_password(), _normalised(password))
    except (VerificationError, InvalidHashError):
        return False


@cache
def _hash_of_no_password() -> str:
    return _hasher.hash(secrets.token_bytes())


def _normalised(password: str) -> bytes:
    """Returns a password in one normal form, since keyboards differ in how they encode an accent."""
    return as_bytes(unicodedata.normalize("NFKC", password))
