"""Reads and writes the journal's files. Nothing that is read here is returned unless it matches its checksum.

Each entry holds its own checksum and the digest of the entry before. `HEAD` names the last entry, so that losing the
end of the journal shows. Entries of format 1 have no checksum: upgrading leaves them as they are and lists their
digests in `SEAL`. Blobs are named by their digest.
"""

import gzip
import io
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from hashlib import sha256
from itertools import islice
from pathlib import Path
from sys import intern
from typing import NamedTuple

import orjson

from descant.errors import StoreError
from descant.rdf.graph import Graph
from descant.rdf.terms import Triple, from_ntriples
from descant.store import disk, integrity
from descant.store.integrity import Damage, DamageError
from descant.store.journal.entries import FORMAT, JournalEntry

# Less than this is compressed in less time than it takes to hand it to a thread.
_THREAD_BYTES = 50_000


class Position(NamedTuple):
    """A place in the journal: an entry's number and digest. An empty journal is at 0, with no digest."""

    sequence: int = 0
    digest: str = ""


class Head(NamedTuple):
    """The last entry that is known to be committed, the size and digest of the seal, and the journal's format."""

    last: Position
    sealed: int
    seal: str
    format: int


class Link(NamedTuple):
    """As much of an entry as it takes to check the chain. `previous` is None for an entry of format 1."""

    sequence: int
    digest: str
    previous: str | None
    dataset: str
    blobs: list[str]


class Journal:
    """`reached` returns how many entries the store's snapshot took in, or None if no snapshot was ever published."""

    def __init__(self, store: Path, reached: Callable[[], int | None] = lambda: None) -> None:
        self._reached = reached
        self.folder = store / "journal"
        self.format_file, self.head_file, self.seal_file = (self.folder / name for name in ("FORMAT", "HEAD", "SEAL"))
        self._identity = ""
        self._recovered_seal: list[str] = []

    def exists(self) -> bool:
        """A snapshot shows that there was a journal, even if all of it is lost. An unfinished copy has none."""
        return self.format_file.exists() or self.head_file.exists() or self._reached() is not None

    def create(self) -> None:
        self.blob_path("").mkdir(parents=True, exist_ok=True)
        self.write_head(Position(), [])
        self.write_format()
        disk.sync(self.folder.parent)
        disk.sync(self.folder.parent.parent)

    def damage(self, path: Path, problem: str, dataset: str | None = None) -> Damage:
        return Damage("journal", path.relative_to(self.folder.parent).as_posix(), problem, dataset)

    # The format, the head and the seal.

    def stated_format(self) -> int | None:
        """Returns the number in `FORMAT`, or None if that file is missing or holds something else."""
        with suppress(OSError):
            if (text := self.format_file.read_bytes()[:20].strip()).isdigit() and int(text):
                return int(text)
        return None

    def check_format(self) -> int:
        """Returns 1 if the journal must be upgraded before it is read, and otherwise this release's format.

        Raises if the store is from a newer release, which this one must not touch.
        """
        stated, head = self.stated_format(), integrity.read_checked_json(self.head_file)
        found = max(stated or 0, head["format"] if head else 0)
        if found > FORMAT and head and head["format"] < found:
            problem = f"says format {found}, from a newer Descant, but the last write was in format {head['format']}"
            advice = f"Upgrade Descant. If no newer one has used this store, write {head['format']} in that file."
            raise DamageError.of([self.damage(self.format_file, problem)], advice)
        if found > FORMAT:
            raise StoreError(
                f"The store in {self.folder.parent} has format {found}, from a newer Descant. "
                f"This one reads up to format {FORMAT}. Upgrade Descant."
            )
        return 1 if self.is_unsealed() else FORMAT

    def is_unsealed(self) -> bool:
        """Returns whether the journal has yet to be upgraded, or has lost all that an upgrade recorded."""
        if self.stated_format() == 1:
            # An upgrade that was cut short has sealed every entry. A later write shows that `FORMAT` is damaged.
            return not (head := self.head()) or head.last.sequence <= head.sealed
        if self.head() is None and self.stated_seal() is None:
            with suppress(OSError, ValueError):
                return integrity.remembered(_read_link, self.entry_path(1)).previous is None
        return False

    def write_format(self) -> None:
        disk.write_atomically(self.format_file, f"{FORMAT}\n".encode())

    def raise_format(self) -> None:
        """Marks a journal of format 2 as format 3. Call it before writing what an earlier release would misread."""
        if self.stated_format() == 2:
            # The digit is changed in place, which needs no lock. A ledger's writer does not hold the store's.
            with self.format_file.open("r+b") as file:
                file.write(f"{FORMAT}\n".encode())
            disk.sync(self.format_file)

    def head(self) -> Head | None:
        """Returns None if `HEAD` is damaged, or if the journal has format 1 and so has none."""
        stored = integrity.read_checked_json(self.head_file)
        if not stored:
            return None
        return Head(Position(stored["sequence"], stored["digest"]), stored["sealed"], stored["seal"], stored["format"])

    def write_head(self, last: Position, seal: list[str]) -> None:
        self.raise_format()
        head = {"format": FORMAT, **last._asdict(), "sealed": len(seal), "seal": _seal_digest(seal)}
        disk.write_atomically(self.head_file, integrity.with_checksum(head))

    def stated_seal(self, fresh: bool = False) -> list[str] | None:
        """Returns the digests in `SEAL`, or None if that file is missing or damaged."""
        with suppress(OSError):
            return integrity.remembered(_read_seal, self.seal_file, fresh)
        return None

    def seal(self) -> list[str]:
        """Returns the digests of the format-1 entries. If `SEAL` is damaged, `HEAD` can still vouch for them."""
        if (stated := self.stated_seal()) is not None:
            return stated
        if not self._recovered_seal and (head := self.head()):
            with suppress(OSError):
                seal = [integrity.remembered(integrity.sha256, self.entry_path(n + 1)) for n in range(head.sealed)]
                if _seal_digest(seal) == head.seal:
                    self._recovered_seal = seal
        return self._recovered_seal

    def write_seal(self, seal: list[str]) -> None:
        if seal:
            disk.write_atomically(self.seal_file, integrity.with_checksum({"digests": seal}))

    # Entries.

    def entry_path(self, sequence: int) -> Path:
        return self.folder / f"{sequence:08}.json"

    def listed_sequences(self) -> list[int]:
        return sorted(int(path.stem) for path in self.folder.glob("[0-9]*.json") if path.stem.isdecimal())

    def last_sequence(self) -> int:
        """Returns the number of the last entry that there should be. A writer that died may have left `HEAD` behind."""
        last = head.last.sequence if (head := self.head()) else max([self._reached() or 0, *self.listed_sequences()])
        while self.entry_path(last + 1).exists():
            last += 1
        return last

    def identity(self) -> str:
        """Returns a digest that a store shares with its copies and with no other store. There must be an entry."""
        self._identity = self._identity or self.link(1).digest
        return self._identity

    def entry(self, sequence: int) -> JournalEntry:
        path = self.entry_path(sequence)
        try:
            entry, link = _read_entry(path)
        except (OSError, ValueError) as error:
            raise self._failure(path, error) from None
        self._check_place(sequence, link)
        return entry

    def link(self, sequence: int, fresh: bool = False) -> Link:
        """Checks an entry as `entry` does, but reads it again only if it has changed."""
        path = self.entry_path(sequence)
        try:
            link = integrity.remembered(_read_link, path, fresh)
        except (OSError, ValueError) as error:
            raise self._failure(path, error) from None
        self._check_place(sequence, link)
        return link

    def write(self, entry: JournalEntry) -> None:
        """Commits an entry: once this returns, the write has happened."""
        self.raise_format()
        disk.write_atomically(self.entry_path(entry.sequence), integrity.with_checksum(entry))

    def retract(self, entry: JournalEntry) -> None:
        """Removes the last entry after writing it failed. The write was never acknowledged, so nothing is lost."""
        self.entry_path(entry.sequence).unlink(missing_ok=True)
        disk.sync(self.folder)

    def _check_place(self, sequence: int, link: Link) -> None:
        if link.sequence != sequence:
            problem = f"holds entry {link.sequence}"
        elif link.previous is None and self.seal()[sequence - 1 : sequence] != [link.digest] and not self.is_unsealed():
            problem = "does not match its checksum"
        else:
            return
        raise DamageError.of([self.damage(self.entry_path(sequence), problem)])

    def _failure(self, path: Path, error: Exception) -> DamageError:
        problem = integrity.describe_failure(error) if isinstance(error, OSError) else str(error)
        return DamageError.of([self.damage(path, problem)])

    # Blobs.

    def blob_path(self, digest: str) -> Path:
        return self.folder / "blobs" / digest

    def put_blob(self, content: bytes) -> str:
        digest = sha256(content).hexdigest()
        self.blob_path("").mkdir(exist_ok=True)
        disk.write_atomically(self.blob_path(digest), content)
        return digest

    def put_triples(self, graph: Graph) -> str:
        """Stores triples as gzipped N-Triples. Each part is compressed on another core while the next is written."""
        packed = io.BytesIO()
        with (
            gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as file,
            ThreadPoolExecutor(1) as thread,
        ):
            writing = None
            for part in map(str.encode, ntriples_in_parts(graph)):
                if writing:
                    writing.result()
                if len(part) < _THREAD_BYTES:
                    file.write(part)
                else:
                    writing = thread.submit(file.write, part)
            if writing:
                writing.result()
        return self.put_blob(packed.getvalue())

    def blob(self, digest: str) -> bytes:
        path = self.blob_path(digest)
        try:
            content = path.read_bytes()
        except OSError as error:
            raise self._failure(path, error) from None
        if sha256(content).hexdigest() != digest:
            raise DamageError.of([self.damage(path, "does not match its checksum")])
        return content

    def triples(self, digest: str) -> Iterator[Triple]:
        with gzip.open(io.BytesIO(self.blob(digest)), "rt", encoding="utf-8", newline="\n") as lines:
            for line in lines:
                subject, predicate, value = from_ntriples(line)
                yield intern(subject), intern(predicate), value if value[0] == '"' else intern(value)


def ntriples_in_parts(graph: Graph) -> Iterator[str]:
    """Writes a graph a few thousand triples at a time."""
    for p in graph.tables:
        pairs = graph.pairs(p)
        while part := "".join([f"{s} {p} {o} .\n" for s, o in islice(pairs, 10_000)]):
            yield part


def position_of(entry: JournalEntry) -> Position:
    """Returns where the journal will be once this new entry is written."""
    return Position(entry.sequence, entry.replaces or sha256(integrity.with_checksum(entry)).hexdigest())


def _read_entry(path: Path) -> tuple[JournalEntry, Link]:
    content = path.read_bytes()
    if not (is_chained := integrity.has_checksum(content)):
        try:
            entry = JournalEntry.from_json(orjson.loads(content))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise ValueError("is not a whole entry") from None
    elif stored := integrity.checked_json(content):
        entry = JournalEntry.from_json(stored)
    else:
        raise ValueError("does not match its checksum")
    digest, previous = entry.replaces or sha256(content).hexdigest(), entry.previous if is_chained else None
    return entry, Link(entry.sequence, digest, previous, entry.dataset, entry.blobs)


def _read_link(path: str) -> Link:
    return _read_entry(Path(path))[1]


def _read_seal(path: str) -> list[str] | None:
    stored = integrity.read_checked_json(Path(path))
    return stored["digests"] if stored else None


def _seal_digest(seal: list[str]) -> str:
    return sha256("".join(seal).encode()).hexdigest()
