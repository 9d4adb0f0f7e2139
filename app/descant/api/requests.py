"""What every write begins with."""

import getpass
import re

from descant.errors import InputError
from descant.rdf.terms import storable
from descant.store.writes import Request

_ID = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


def check_id(id: str) -> None:
    if not _ID.fullmatch(id):
        raise InputError(f"{id!r} cannot be an id. Use up to 64 lower-case letters, digits, - and _.")


def request_for(id: str, author: str | None, message: str, if_version: int | None) -> Request:
    try:
        author = author or getpass.getuser()
    except (KeyError, OSError):
        author = "unknown"
    return Request(id, storable(author), storable(message), if_version)
