"""Reads and writes the journal's files: one for each entry, and blobs that are named by their SHA-256 digest."""

import gzip
import io
from collections.abc import Iterable, Iterator
from hashlib import sha256
from itertools import islice
from pathlib import Path
from sys import intern

import orjson

from descant.errors import StoreError
from descant.rdf.terms import Triple, from_ntriples, to_ntriples
from descant.store import disk
from descant.store.journal.entries import FORMAT, Base, JournalEntry


class Journal:
    def __init__(self, store: Path) -> None:
        self.folder = store / "journal"
        self._blobs = self.folder / "blobs"
        self._identity = ""

    def exists(self) -> bool:
        return self.format_file.exists()

    @property
    def format_file(self) -> Path:
        return self.folder / "FORMAT"

    def create(self) -> None:
        self._blobs.mkdir(parents=True, exist_ok=True)
        disk.write_atomically(self.format_file, f"{FORMAT}\n".encode())
        disk.sync(self.folder.parent)
        disk.sync(self.folder.parent.parent)

    def check_format(self) -> None:
        text = self.format_file.read_text(errors="replace").strip()
        if not text.isdecimal():
            raise StoreError(f"{self.format_file} is damaged: it should hold a format number")
        self._check(int(text))

    def identity(self) -> str:
        """Returns a digest that a store shares with its copies and with no other store. There must be an entry."""
        self._identity = self._identity or sha256(self.entry_path(1).read_bytes()).hexdigest()
        return self._identity

    def last_sequence(self) -> int:
        return max((int(path.stem) for path in self.folder.glob("[0-9]*.json") if path.stem.isdecimal()), default=0)

    def entry_path(self, sequence: int) -> Path:
        return self.folder / f"{sequence:08}.json"

    def entries(self, up_to: int) -> Iterator[JournalEntry]:
        return map(self._entry, range(1, up_to + 1))

    def append(self, entry: JournalEntry) -> None:
        """Commits a write: once this returns, the write has happened."""
        content = orjson.dumps(entry, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)
        disk.write_atomically(self.entry_path(entry.sequence), content)

    def retract(self, entry: JournalEntry) -> None:
        """Removes the last entry after appending it failed. The write was never acknowledged, so nothing is lost."""
        self.entry_path(entry.sequence).unlink(missing_ok=True)
        disk.sync(self.folder)

    def blob_path(self, digest: str) -> Path:
        return self._blobs / digest

    def put_blob(self, content: bytes) -> str:
        digest = sha256(content).hexdigest()
        self._blobs.mkdir(exist_ok=True)
        disk.write_atomically(self.blob_path(digest), content)
        return digest

    def put_triples(self, triples: Iterable[Triple]) -> str:
        packed = io.BytesIO()
        with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as file:
            remaining = iter(triples)
            while chunk := to_ntriples(islice(remaining, 50_000)):
                file.write(chunk.encode())
        return self.put_blob(packed.getvalue())

    def blob(self, digest: str) -> bytes:
        path = self.blob_path(digest)
        if not path.exists() or sha256(content := path.read_bytes()).hexdigest() != digest:
            raise StoreError(f"The journal is damaged: {path} is missing or altered. Restore a backup.")
        return content

    def triples(self, digest: str) -> Iterator[Triple]:
        with gzip.open(io.BytesIO(self.blob(digest)), "rt", encoding="utf-8", newline="\n") as lines:
            for line in lines:
                subject, predicate, value = from_ntriples(line)
                yield intern(subject), intern(predicate), value if value[0] == '"' else intern(value)

    def _entry(self, sequence: int) -> JournalEntry:
        path = self.entry_path(sequence)
        try:
            stored = orjson.loads(path.read_bytes())
            self._check(stored["format"])
            stored["base"] = stored["base"] and Base.from_json(stored["base"])
            stored |= {key: list(map(tuple, stored[key])) for key in ("files", "added", "removed")}
            return JournalEntry(**stored)
        except (OSError, ValueError, KeyError, TypeError) as error:
            raise StoreError(f"The journal is damaged at {path} ({error}). Restore a backup.") from error

    def _check(self, found: int) -> None:
        if found > FORMAT:
            raise StoreError(
                f"The store in {self.folder.parent} has format {found}, from a newer Descant. "
                f"This one reads up to format {FORMAT}. Upgrade Descant."
            )
