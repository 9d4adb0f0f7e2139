"""A store's folder: opening it, locking it, committing to it and recovering it."""

import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from descant.errors import ConflictError, NotFoundError, StoreError
from descant.rdf.graph import bulk_work
from descant.store.journal import versions
from descant.store.journal.entries import JournalEntry
from descant.store.journal.files import Journal
from descant.store.kinds import Kind
from descant.store.snapshots.snapshot import Snapshot, Snapshots
from descant.store.snapshots.staging import Staging
from descant.store.writes import gate
from descant.thesaurus.graphs import Graphs

REPLICA = "REPLICA"
_LOCK = "lock"
_OURS = {_LOCK, "journal", "snapshots", "lost+found"}


class Folder:
    def __init__(self, path: Path, kinds: Iterable[Kind]) -> None:
        self.kinds = {kind.name: kind for kind in kinds}
        self.path = path.absolute()
        self.journal = Journal(self.path)
        self.snapshots = Snapshots(self.path, self.kinds)

    @property
    def is_replica(self) -> bool:
        return (self.path / REPLICA).exists()

    @property
    def is_read_only(self) -> bool:
        return self.is_replica or not os.access(self.path, os.W_OK)

    def open(self, create: bool) -> None:
        with self.reporting_faults():
            if not self.journal.exists():
                self._create(create)
            self.journal.check_format()
            snapshot = self.snapshots.current()
            if snapshot and snapshot.manifest.sequence != self.journal.last_sequence() and not self.is_read_only:
                # A writer has appended an entry and not published its snapshot. It died, unless it has the lock.
                with suppress(filelock.Timeout), self.lock(timeout=0):
                    self._catch_up(self.snapshots.current())

    def current(self) -> Snapshot:
        if snapshot := self.snapshots.current():
            return snapshot
        if self.is_read_only:
            # A copy may be in progress, so the last snapshot is served until the next one is whole.
            if snapshot := self.snapshots.last_opened:
                return snapshot
            raise StoreError(f"{self.path} is read-only, and has no snapshot that this release can use. Copy it again.")
        with self.writing() as snapshot:
            return snapshot

    def history(self, snapshot: Snapshot, id: str) -> list[JournalEntry]:
        """Returns a dataset's journal entries, oldest first, even after its deletion."""
        if id not in snapshot.manifest.versions:
            snapshot.dataset(id)
        return [entry for entry in self.journal.entries(snapshot.manifest.sequence) if entry.vocabulary == id]

    def earlier(self, id: str, version: int, kind: str) -> versions.State:
        """Returns a version of a dataset. An id can be used again for another kind, so the version's own is checked."""
        state = versions.state_at(self.history(self.current(), id), version)
        if state.base and state.base.kind != kind:
            raise NotFoundError(f"Version {version} of {id} is {self.kinds[state.base.kind].description}.")
        return state

    @contextmanager
    def writing(self) -> Iterator[Snapshot]:
        """Waits for the lock, and gives the snapshot that has every write so far."""
        self._refuse_if_replica()
        with self.reporting_faults(), self.lock():
            self.journal.check_format()
            yield self._catch_up(self.snapshots.current())

    def commit(self, previous: Snapshot, entry: JournalEntry, build: Callable[[Staging], None]) -> None:
        """Builds the next snapshot, appends the entry and publishes the snapshot. Call it within `writing`.

        The snapshot is built first, so that the journal gets only writes from which a snapshot can be built.
        """
        staging = self._stage(previous, entry.sequence, build)
        try:
            self.journal.append(entry)
        except BaseException:
            staging.discard()
            self.journal.retract(entry)
            raise
        # The write stands even if this fails: the next to open the store finishes it from the journal.
        self._publish(staging)

    def rebuild(self) -> None:
        self._refuse_if_replica()
        with self.reporting_faults(), self.lock():
            self._catch_up(None)

    def _refuse_if_replica(self) -> None:
        if self.is_replica:
            raise ConflictError("This store is a read-only replica. Make the change in the store that it copies.")

    def _create(self, allowed: bool) -> None:
        if not allowed:
            raise StoreError(f"There is no store in {self.path}. Load a vocabulary first, or name another store.")
        self.path.mkdir(parents=True, exist_ok=True)
        if any(path.name not in _OURS and not path.name.startswith(".") for path in self.path.iterdir()):
            raise StoreError(f"{self.path} holds other files and is not a store. Name a new or empty folder.")
        with self.lock():
            if not self.journal.exists():
                if self.journal.last_sequence():
                    raise StoreError(f"{self.journal.format_file} is missing: this is a damaged or partial store")
                self.journal.create()

    def lock(self, timeout: float = -1) -> filelock.BaseFileLock:
        return filelock.FileLock(self.path / _LOCK, timeout=timeout, poll_interval=0.01)

    def _catch_up(self, snapshot: Snapshot | None) -> Snapshot:
        """Builds again, from the journal, each dataset that the snapshot lacks the last version of."""
        included = snapshot.manifest.sequence if snapshot else 0
        if snapshot and not self.journal.entry_path(included + 1).exists():
            if included and not self.journal.entry_path(included).exists():
                raise StoreError(f"The journal in {self.path} has lost its last entries. Restore a backup.")
            return snapshot
        last = self.journal.last_sequence()
        entries = list(self.journal.entries(last))

        def replay(staging: Staging) -> None:
            for id in sorted({entry.vocabulary for entry in entries[included:]}):
                own = [entry for entry in entries if entry.vocabulary == id]
                state = versions.state_at(own, len(own))
                if state.base:
                    graphs = Graphs.of(state.graph(self.journal))
                    found = self.kinds[state.base.kind].violations(graphs.entailed, state.base.settings.validation)
                    staging.put(own[-1], state.base, graphs, gate.count_violations(found))
                else:
                    staging.drop(own[-1])

        with bulk_work():
            self._publish(self._stage(snapshot, last, replay))
        return self.current()

    def _stage(self, previous: Snapshot | None, sequence: int, build: Callable[[Staging], None]) -> Staging:
        staging = Staging(self.snapshots.folder, previous, self.kinds)
        try:
            staging.start()
            build(staging)
            staging.finish(sequence)
        except BaseException:
            staging.discard()
            raise
        return staging

    def _publish(self, staging: Staging) -> None:
        self.snapshots.publish(staging.path)
        self.snapshots.current()
        self.snapshots.sweep()

    @contextmanager
    def reporting_faults(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            raise StoreError(f"Cannot write to {self.path}: {error}") from error
