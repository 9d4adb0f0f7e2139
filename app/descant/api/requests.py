"""What every write begins with."""

import getpass
import re
from collections.abc import Iterable

from descant.errors import InputError
from descant.rdf.terms import storable
from descant.store.writes.commit import Request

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


def listed(names: Iterable[str]) -> str:
    every = list(names)
    return ", ".join(every[:5]) + (f" and {len(every) - 5:,} more" if len(every) > 5 else "")


def named_briefly(files: Iterable[str]) -> str:
    """For a message in the history, where a reader has no use for the folders."""
    return listed(file.rpartition("/")[2] or file for file in files)
