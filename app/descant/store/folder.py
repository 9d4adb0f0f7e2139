"""A store's folder: opening it, locking it and committing to it."""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path

import filelock

from descant.errors import ConflictError, NotFoundError, StoreError
from descant.store import disk
from descant.store.integrity import Damage, DamageError
from descant.store.journal import checking, versions
from descant.store.journal.entries import JournalEntry
from descant.store.journal.files import Journal, Position, position_of
from descant.store.kinds import Kind
from descant.store.snapshots.leases import NO_SNAPSHOT, Snapshots, reached
from descant.store.snapshots.manifest import LAYOUT
from descant.store.snapshots.rebuilding import Rebuilder
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.staging import Staging, stage
from descant.thesaurus.collation import ICU_VERSION

REPLICA = "REPLICA"
_LOCK = "lock"
_DAMAGED = "DAMAGED"
_OURS = {_LOCK, "journal", "snapshots", "lost+found"}
# Before a write, this many of the newest entries are checked, whichever dataset they belong to.
_RECENT_ENTRIES = 200
BEHIND = Damage("snapshot", "snapshots/CURRENT", "names a snapshot that lacks the last writes")

_locked = threading.local()


@dataclass
class _Mender:
    """Rebuilds a damaged snapshot for the read that met the damage, so that the read can go on.

    It does not hold the `Folder`, which holds the snapshot: that cycle would keep old snapshots on the disk.
    """

    path: Path
    kinds: list[Kind]
    is_on: bool = True

    def __call__(self, error: DamageError) -> Snapshot:
        if self.path in getattr(_locked, "paths", ()) or not os.access(self.path, os.W_OK):
            raise error
        if not self.is_on:
            raise DamageError.of(error.damage, "It is being rebuilt from the journal. Try again shortly.")
        return Folder(self.path, self.kinds).mend()


class Folder:
    def __init__(self, path: Path, kinds: Iterable[Kind]) -> None:
        self.path = path.absolute()
        self.kinds = {kind.name: kind for kind in kinds}
        self.mender = _Mender(self.path, list(self.kinds.values()))
        self.journal = Journal(self.path, partial(reached, self.path))
        self.snapshots = Snapshots(self.path, self.journal, self.kinds, self.mender)
        self._served = 0

    @property
    def rebuilder(self) -> Rebuilder:
        return Rebuilder(self.journal, self.snapshots, self.kinds, self.require_sound_journal)

    @property
    def is_replica(self) -> bool:
        return (self.path / REPLICA).exists()

    @property
    def is_read_only(self) -> bool:
        return self.is_replica or not os.access(self.path, os.W_OK)

    # Reading.

    def open(self, create: bool) -> None:
        with self.reporting_faults():
            if not self.journal.exists():
                self._create(create)
            self.journal.check_format()
            if snapshot := self.snapshots.current():
                self._served = self._caught_up(snapshot).manifest.sequence

    def _caught_up(self, snapshot: Snapshot) -> Snapshot:
        if self.journal.entry_path(snapshot.manifest.sequence + 1).exists() and not self.is_read_only:
            # A writer has appended an entry and not published its snapshot. It died, unless it has the lock.
            with self.reporting_faults(), suppress(filelock.Timeout, DamageError), self.lock(timeout=0):
                return self.rebuilder.catch_up()
        return snapshot

    def is_behind(self) -> bool:
        """Returns whether the current snapshot lacks committed writes that no writer is about to publish."""

        def lag() -> int:
            last, snapshot = self.journal.last_sequence(), self.snapshots.current()
            return last - snapshot.manifest.sequence if snapshot else 0

        if self.is_replica:
            # Its entries arrive before the snapshot that has them.
            return False
        if self.is_read_only:
            # It may be an image of a disk, taken in the middle of one write.
            return lag() > 1
        if lag() > 0:
            with suppress(filelock.Timeout, OSError), self.lock(timeout=0):
                return lag() > 0
        return False

    def current(self) -> Snapshot:
        if snapshot := self.snapshots.current():
            if snapshot.manifest.sequence < self._served:
                # An older snapshot was put back, as by copying a backup over the store.
                snapshot = self._caught_up(snapshot)
            self._served = snapshot.manifest.sequence
            return snapshot
        if not self.is_read_only:
            with self.reporting_faults(), self.lock():
                return self.rebuilder.catch_up()
        # A copy may be in progress, so the last snapshot is served until the next one is whole.
        if snapshot := self.snapshots.last_opened:
            return snapshot
        if self.is_replica and self.snapshots.pointer.exists() and not self.snapshots.current_has_other_layout:
            raise DamageError.of(list(self.snapshots.damage()) or [NO_SNAPSHOT], "It is a replica. Copy it again.")
        return self._stand_in_snapshot

    def state(self, snapshot: Snapshot, id: str, version: int | None = None) -> versions.State:
        """Returns a version of a dataset from the journal, even after its deletion. By default it is the last."""
        sequences = self.sequences(snapshot, id)
        return versions.state_at(self.journal, id, sequences, len(sequences) if version is None else version)

    def sequences(self, snapshot: Snapshot, id: str) -> list[int]:
        """Returns the numbers of a dataset's journal entries, oldest first, even after its deletion."""
        if id not in snapshot.manifest.versions:
            snapshot.dataset(id)
        return snapshot.descriptor(id).sequences

    def earlier(self, id: str, version: int, kind: str) -> versions.State:
        """Returns a version of a dataset. An id can be used again for another kind, so the version's own is checked."""
        state = self.state(self.current(), id, version)
        if state.base and state.base.kind != kind:
            raise NotFoundError(f"Version {version} of {id} is {self.kinds[state.base.kind].description}.")
        return state

    # Writing.

    @contextmanager
    def lock(self, timeout: float = -1) -> Iterator[None]:
        held = vars(_locked).setdefault("paths", set())
        with filelock.FileLock(self.path / _LOCK, timeout=timeout, poll_interval=0.01):
            held.add(self.path)
            try:
                yield
            finally:
                held.discard(self.path)

    @contextmanager
    def writing(self, id: str | None = None) -> Iterator[Snapshot]:
        """Waits for the lock, and gives the snapshot that has every write so far. `id` is the dataset to be written."""
        self.refuse_if_replica()
        with self.reporting_faults(), self.lock():
            snapshot = self.rebuilder.catch_up()
            self._refuse_if_damaged(snapshot, id)
            yield snapshot

    def commit(self, previous: Snapshot, entry: JournalEntry, build: Callable[[Staging], None]) -> None:
        """Builds the next snapshot, appends the entry and publishes the snapshot. Call it within `writing`.

        The snapshot is built first, so that the journal gets only writes from which a snapshot can be built.
        """
        position = position_of(entry)
        staging = stage(self.snapshots.folder, previous, self.kinds, position, build)
        try:
            self.journal.write(entry)
        except BaseException:
            staging.discard()
            self.journal.retract(entry)
            raise
        # The write stands even if this fails: the next to open the store finishes it from the journal.
        checking.mend_bookkeeping(self.journal, position)
        self._served = self.snapshots.switch_to(staging.path).manifest.sequence

    def refuse_if_replica(self) -> None:
        if self.is_replica:
            raise ConflictError("This store is a read-only replica. Make the change in the store that it copies.")

    @contextmanager
    def reporting_faults(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            raise StoreError(f"Cannot write to {self.path}: {error}") from error

    def note_journal_damage(self, is_damaged: bool) -> None:
        """Leaves a mark that stops every process's writes, or removes it. A store that is read-only needs none."""
        with suppress(OSError):
            if not is_damaged:
                (self.path / _DAMAGED).unlink(missing_ok=True)
            elif not self.is_read_only:
                (self.path / _DAMAGED).write_text("The journal was found damaged. Run `descant verify`.\n")

    def _refuse_if_damaged(self, snapshot: Snapshot, id: str | None) -> None:
        """Checks the part of the journal that a write builds on. Checking all of it would slow every write down."""
        journal, position = self.journal, snapshot.manifest.position
        own = snapshot.descriptor(id) if id and id in snapshot.manifest.versions else None
        recent = range(max(1, position.sequence - _RECENT_ENTRIES), max(position.sequence, journal.last_sequence()) + 1)
        blobs = {own.dataset.base.triples: own.dataset.id} if own and own.dataset else {}
        entries = checking.damaged_entries(journal, [*recent, *(own.sequences if own else ())], position)
        if entries or checking.damaged_blobs(journal, blobs) or (self.path / _DAMAGED).exists():
            self.require_sound_journal(position, "Writes have stopped, and reads go on.")

    def require_sound_journal(self, known: Position, consequence: str) -> None:
        """Reads the whole journal, and raises if it is damaged. `known` is where a snapshot says that it is."""
        entries, blobs = checking.check_all(self.journal, known, fresh=True)
        self.note_journal_damage(bool(entries or blobs))
        if entries or blobs:
            advice = f"{consequence} Run `descant verify`, which says what to do."
            raise DamageError.of([*entries.values(), *blobs.values()], advice)

    def rebuild(self) -> None:
        """Takes the lock, and builds the whole snapshot again."""
        self.refuse_if_replica()
        with self.reporting_faults(), self.lock():
            self.rebuilder.rebuild()

    def mend(self) -> Snapshot:
        """Takes the lock, rebuilds the damaged parts of the snapshot, and returns the snapshot."""
        with self.reporting_faults(), self.lock():
            return self.rebuilder.mend(self.current if self.is_replica else None)

    @cached_property
    def _stand_in_snapshot(self) -> Snapshot:
        """A snapshot in a temporary folder, for a store that has no usable one and cannot be written to.

        The processes that read the store share it, and the last of them removes it.
        """
        last = self.journal.last_sequence()
        name = f"{self.path} {last and self.journal.link(last).digest} {LAYOUT} {ICU_VERSION}"
        with self.reporting_faults():
            folder = disk.SharedTemporaryFolder(name)
            snapshots = Snapshots(folder.path, self.journal, self.kinds, _Mender(folder.path, [], is_on=False))
            with filelock.FileLock(folder.path / _LOCK):
                snapshot = snapshots.current() or self.rebuilder.replay(None, elsewhere=snapshots)
        snapshot.hold(folder)
        return snapshot

    def _create(self, allowed: bool) -> None:
        if self.journal.listed_sequences():
            damage = self.journal.damage(self.journal.format_file, "is missing")
            advice = "If this is a copy that was not finished, take it again. If not, write 2 in that file."
            raise DamageError.of([damage], advice)
        if not allowed:
            raise StoreError(f"There is no store in {self.path}. Load a vocabulary first, or name another store.")
        self.path.mkdir(parents=True, exist_ok=True)
        if any(path.name not in _OURS and not path.name.startswith(".") for path in self.path.iterdir()):
            raise StoreError(f"{self.path} holds other files and is not a store. Name a new or empty folder.")
        with self.lock():
            if not self.journal.exists():
                self.journal.create()
