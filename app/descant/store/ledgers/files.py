"""Reads and writes the files of a ledger. Nothing is returned unless it matches its checksum."""

from collections.abc import Mapping
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from descant.store import disk, integrity
from descant.store.integrity import Damage, DamageError
from descant.store.journal.files import Position

Changes = Mapping[str, Mapping[str, Any]]

LEDGERS = "ledgers"


class LedgerEntry(NamedTuple):
    """One write. `previous` is empty for the first, and for one that a repair wrote without knowing it."""

    sequence: int
    digest: str
    previous: str
    changes: Changes


class LedgerFiles:
    def __init__(self, store: Path, name: str) -> None:
        self.store, self.name = store, name
        self.folder = store / LEDGERS / name
        self.head_file = store / "journal" / "heads" / name

    def path(self, sequence: int) -> Path:
        return self.folder / f"{sequence:08}.json"

    def head(self) -> Position | None:
        stored = integrity.read_checked_json(self.head_file)
        return Position(**stored) if stored else None

    def last_sequence(self, head: Position | None) -> int:
        """Returns the number of the last entry that there should be. A writer that died may have left `head` behind."""
        listed = (int(path.stem) for path in self.folder.glob("[0-9]*.json") if path.stem.isdecimal())
        last = head.sequence if head else max(listed, default=0)
        while self.path(last + 1).exists():
            last += 1
        return last

    def entry(self, sequence: int) -> LedgerEntry:
        try:
            content = self.path(sequence).read_bytes()
        except OSError as error:
            raise self.failure(sequence, integrity.describe_failure(error)) from None
        if not (stored := integrity.checked_json(content)):
            raise self.failure(sequence, "does not match its checksum")
        if (stored.get("ledger"), stored.get("sequence")) != (self.name, sequence):
            raise self.failure(sequence)
        digest = stored["replaces"] or sha256(content).hexdigest()
        return LedgerEntry(sequence, digest, stored["previous"], stored["changes"])

    def failure(self, sequence: int, problem: str = "is not the entry that was written there") -> DamageError:
        return DamageError.of([Damage("ledger", self.path(sequence).relative_to(self.store).as_posix(), problem)])

    def create(self) -> None:
        if not (self.folder.is_dir() and self.head_file.parent.is_dir()):
            self.head_file.parent.mkdir(parents=True, exist_ok=True)
            self.folder.mkdir(mode=0o770, parents=True, exist_ok=True)
            for each in (self.folder.parent, self.head_file.parent.parent, self.store):
                disk.sync(each)

    def write(self, sequence: int, previous: str, changes: Changes, replaces: str = "") -> None:
        entry = {"ledger": self.name, "sequence": sequence, "previous": previous, "replaces": replaces}
        disk.write_atomically(self.path(sequence), integrity.with_checksum(entry | {"changes": changes}))

    def write_head(self, last: int) -> None:
        position = Position(last, self.entry(last).digest) if last else Position()
        disk.write_atomically(self.head_file, integrity.with_checksum(position._asdict()))


def all_files(store: Path) -> list[LedgerFiles]:
    """Returns each ledger of which the store has any trace."""
    traces = [*(store / LEDGERS).glob("[a-z]*/"), *(store / "journal" / "heads").glob("[a-z]*")]
    return [LedgerFiles(store, name) for name in sorted({path.name for path in traces})]
