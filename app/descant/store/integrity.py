"""Detects damage to a store's files, and describes it.

Hashing a large file for every request would be too slow. So a process remembers what it worked out from a file until
the file's size or times change. That notices anything that writes to the file. A disk that rots changes neither, which
is why `descant verify`, backups and a server's daily check ask for `fresh` results.
"""

import hashlib
import os
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

import orjson
import xxhash

from descant.errors import StoreError

T = TypeVar("T")
Part = Literal["journal", "snapshot", "ledger"]

_OPENING = b'{\n  "checksum": "'
_HEADER_BYTES = len(_OPENING) + 64 + len(b'",\n')
_SMALL_BYTES = 2**20
_REMEMBERED_FILES = 100_000
# A file's times move in ticks, so a second change within the same tick would not show.
_TICK_NANOSECONDS = 20_000_000

_remembered: dict[Hashable, tuple[Hashable, Any]] = {}


@dataclass(frozen=True)
class Damage:
    """One damaged file. `file` is its path within the store, and `dataset` the id that it belongs to, if known."""

    part: Part
    file: str
    problem: str
    dataset: str | None = None

    @property
    def stops_writes(self) -> bool:
        """Entries and blobs hold the data. Every other file can be made again from them."""
        return self.part == "journal" and self.file.rpartition("/")[2] not in ("FORMAT", "HEAD", "SEAL")

    def __str__(self) -> str:
        return f"{self.file}{f', of {self.dataset},' if self.dataset else ''} {self.problem}"


class DamageError(StoreError):
    """A file that the request needs is damaged. Details: `damage`."""

    @classmethod
    def of(cls, damage: Iterable[Damage], advice: str = "") -> "DamageError":
        first, *others = damage
        more = f", and {len(others):,} more" if others else ""
        advice = advice or "Run `descant verify`, which says what to do."
        return cls(f"The {first.part} is damaged: {first}{more}. {advice}", damage=[first, *others[:99]])

    @property
    def damage(self) -> list[Damage]:
        return list(self.details["damage"])


def with_checksum(document: object, indent: bool = True) -> bytes:
    """Writes a JSON object whose second line holds the SHA-256 of all the lines after it."""
    body = orjson.dumps(document, option=orjson.OPT_APPEND_NEWLINE | (orjson.OPT_INDENT_2 if indent else 0))
    body = body[1:].removeprefix(b"\n")
    return _header(body) + body


def has_checksum(content: bytes) -> bool:
    return content.startswith(_OPENING)


def checked_json(content: bytes) -> dict[str, Any] | None:
    """Reads what `with_checksum` wrote. Returns None if any byte has changed."""
    if content[:_HEADER_BYTES] != _header(content[_HEADER_BYTES:]):
        return None
    document: dict[str, Any] = orjson.loads(content)
    del document["checksum"]
    return document


def read_checked_json(path: Path) -> dict[str, Any] | None:
    """Reads a file that `with_checksum` wrote. Returns None if it is missing, unreadable or altered."""
    try:
        return checked_json(path.read_bytes())
    except OSError:
        return None


def _header(body: bytes) -> bytes:
    return _OPENING + hashlib.sha256(body).hexdigest().encode() + b'",\n'


def xxh3(path: Path | str) -> str:
    """Hashes a snapshot's file. These are large and hashed by each process, so the hash is a fast one."""
    return _digest(path, xxhash.xxh3_128)


def sha256(path: Path | str) -> str:
    return _digest(path, hashlib.sha256)


def _digest(path: Path | str, algorithm: Any) -> str:
    with open(path, "rb", buffering=0) as file:  # noqa: PTH123 (making a Path would cost more than hashing a small file)
        return str(hashlib.file_digest(file, algorithm).hexdigest())


def remembered(compute: Callable[[str], T], path: Path | str, fresh: bool = False) -> T:
    """Returns `compute(path)`, which is worked out again only if the file has changed or `fresh` is set."""
    status = os.stat(path)  # noqa: PTH116
    # Each snapshot links to unchanged files anew, which moves their ctime. That must not cost a large file's hashing.
    is_small = status.st_size < _SMALL_BYTES
    key, state = (
        (compute, status.st_dev, status.st_ino),
        (status.st_size, status.st_mtime_ns, is_small and status.st_ctime_ns),
    )
    if not fresh and (known := _remembered.get(key)) and known[0] == state:
        result: T = known[1]
        return result
    is_settled = not is_small or abs(time.time_ns() - status.st_ctime_ns) > _TICK_NANOSECONDS
    result = compute(os.fspath(path))
    if len(_remembered) > _REMEMBERED_FILES:
        _remembered.clear()
    _remembered[key] = (state if is_settled else None, result)
    return result


def problem_with(path: Path | str, expected: str, digest: Callable[[str], str], fresh: bool = False) -> str | None:
    """Says what is wrong with a file, in words that follow its name, or returns None if its digest is as expected."""
    try:
        return None if remembered(digest, path, fresh) == expected else "does not match its checksum"
    except OSError as error:
        return describe_failure(error)


def describe_failure(error: OSError) -> str:
    return "is missing" if isinstance(error, FileNotFoundError) else f"cannot be read ({error.strerror})"
