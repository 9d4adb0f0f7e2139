"""Gives a ledger's content as tables, and changes them under its lock."""

import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock

from descant.errors import ConflictError, StoreError
from descant.store.folder import REPLICA
from descant.store.journal.files import Journal, Position
from descant.store.ledgers.files import Changes, LedgerFiles

Table = Mapping[str, Any]


class Ledger:
    """The tables of one ledger, as of the last write by any process. Get one with `ledger`."""

    def __init__(self, files: LedgerFiles) -> None:
        self.files = files
        self._lock = filelock.FileLock(files.folder / "lock", poll_interval=0.005)
        self._reading = threading.Lock()
        self._digests = [""]
        self._tables: dict[str, dict[str, Any]] = {}

    def table(self, name: str) -> Table:
        """Returns a table, in the order in which its keys were first written. Do not change it or its values."""
        with self._reading:
            self._catch_up()
            return self._tables.get(name, {})

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps every other thread and process from writing, so that what is read within stays true. It may nest."""
        if (self.files.store / REPLICA).exists():
            raise ConflictError("This store is a read-only replica. Make the change in the store that it copies.")
        try:
            self.files.create()
            with self._lock:
                yield
        except OSError as error:
            raise StoreError(f"Cannot write to {self.files.store}: {error}") from error

    def write(self, changes: Changes) -> None:
        """Sets the keys of each table, or removes those whose value is None. All of it is on the disk, or none."""
        with self.locked():
            with self._reading:
                self._catch_up()
                sequence, previous = len(self._digests), self._digests[-1]
            # An earlier release would ignore the roles and policies, and leave the ledgers out of its backups.
            Journal(self.files.store).raise_format()
            if sequence == 1:
                self.files.write_head(0)
            self.files.write(sequence, previous, changes)
            # The write stands even if this fails, since readers look beyond the head.
            with suppress(OSError):
                self.files.write_head(sequence)

    def _catch_up(self) -> None:
        head = self.files.head()
        last = self.files.last_sequence(head)
        known = len(self._digests) - 1
        # Another store may have been put in this one's place, as when a backup is restored.
        if known and (last < known or not self._is_unchanged(known, head)):
            self._digests, self._tables = [""], {}
        copied = set()
        for sequence in range(len(self._digests), last + 1):
            entry = self.files.entry(sequence)
            if entry.previous not in ("", self._digests[-1]):
                raise self.files.failure(sequence - 1)
            if head and head.sequence == sequence and head.digest != entry.digest:
                raise self.files.failure(sequence)
            for name, changes in entry.changes.items():
                # A table is copied before it changes, because another thread may be going through it.
                if name not in copied:
                    self._tables[name] = dict(self._tables.get(name, {}))
                    copied.add(name)
                self._tables[name].update(changes)
                for key in (key for key, value in changes.items() if value is None):
                    del self._tables[name][key]
            self._digests.append(entry.digest)

    def _is_unchanged(self, sequence: int, head: Position | None) -> bool:
        digest = self._digests[sequence]
        return head == (sequence, digest) or self.files.entry(sequence).digest == digest


_opened: dict[tuple[Path, str], Ledger] = {}


def ledger(store: Path, name: str) -> Ledger:
    """Returns a store's ledger, which need not exist until it is written to. `store` is an absolute path."""
    return _opened.get((store, name)) or _opened.setdefault((store, name), Ledger(LedgerFiles(store, name)))
