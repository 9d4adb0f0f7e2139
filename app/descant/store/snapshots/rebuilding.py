"""Builds datasets again from the journal: all of them, or those that a snapshot has damaged or out of date."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass

from descant.rdf.graph import bulk_work
from descant.store.integrity import Damage, DamageError
from descant.store.journal import checking, versions
from descant.store.journal.entries import FORMAT
from descant.store.journal.files import Journal, Position
from descant.store.kinds import Kind
from descant.store.snapshots.leases import LEASE, Snapshots
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.staging import Staging, stage
from descant.store.writes import gate
from descant.thesaurus.graphs import Graphs


@dataclass(frozen=True)
class Rebuilder:
    """Keeps a store's snapshot true to its journal. Whoever calls a method holds the store's lock.

    `require_sound_journal` reads the whole journal, and raises an error that states a consequence if it is damaged.
    """

    journal: Journal
    snapshots: Snapshots
    kinds: Mapping[str, Kind]
    require_sound_journal: Callable[[Position, str], None]

    def rebuild(self) -> None:
        """Builds the whole snapshot again. A damaged journal is refused, and the snapshot that there is stays."""
        present = self.snapshots.current() or self.salvage()
        self.require_sound_journal(present.manifest.position if present else Position(), "Nothing was rebuilt.")
        self.replay(None)

    def mend(self, open_replica: Callable[[], Snapshot] | None) -> Snapshot:
        """Rebuilds the damaged parts of the snapshot, as far as the journal allows, and returns the snapshot.

        A replica must not run ahead of what was copied to it, so its snapshot comes from `open_replica`.
        """
        if any(self.snapshots.damage()):
            self.snapshots.last_opened = None
        snapshot = open_replica() if open_replica else self.catch_up()
        if not open_replica and any(checking.damaged_bookkeeping(self.journal)):
            self.require_sound_journal(snapshot.manifest.position, "Writes have stopped, and reads go on.")
            checking.mend_bookkeeping(self.journal, snapshot.manifest.position)
        damage = snapshot.damage(fresh=True)
        return self.replay(snapshot, damage, up_to=snapshot.manifest.sequence) if damage else snapshot

    def catch_up(self) -> Snapshot:
        """Returns a snapshot that has every entry, and builds one if need be."""
        is_current_format = self.journal.check_format() == FORMAT
        snapshot = self.snapshots.current() or self.salvage()
        if not (snapshot and is_current_format):
            known = snapshot.manifest.position if snapshot else Position()
            # A damaged blob may not be needed, but a damaged entry could be the last version of any dataset.
            entries, blobs = checking.check_all(self.journal, known, fresh=True)
            if entries or (blobs and not is_current_format):
                self.require_sound_journal(known, "There is no snapshot to read instead.")
            return self.replay(None)
        if self.journal.entry_path(snapshot.manifest.sequence + 1).exists():
            return self.replay(snapshot, snapshot.damage())
        return snapshot

    @bulk_work()
    def replay(
        self,
        previous: Snapshot | None,
        damage: Collection[Damage] = (),
        up_to: int | None = None,
        elsewhere: Snapshots | None = None,
    ) -> Snapshot:
        """Builds from the journal each dataset that is damaged or has later entries, and publishes the result.

        With `up_to` or `elsewhere`, nothing in the journal's folder is written.
        """
        journal, snapshots = self.journal, elsewhere or self.snapshots
        is_ours = elsewhere is None and up_to is None
        if is_ours and journal.check_format() < FORMAT:
            checking.upgrade(journal)
        known = previous.manifest.position if previous else Position()
        last = journal.last_sequence() if up_to is None else up_to
        # The snapshot's own last entry is checked too, since the later ones must follow from it.
        first = max(known.sequence, 1) if last > known.sequence else last + 1
        if broken := checking.damaged_entries(journal, range(first, last + 1), known):
            raise DamageError.of(broken.values())
        later = _sequences_by_dataset(journal, known.sequence + 1, last)
        damaged = {each.dataset for each in damage}
        earlier = _known_sequences(journal, previous, {*later, *filter(None, damaged)})
        if unknown := [each for each in damage if each.dataset and each.dataset not in earlier]:
            raise DamageError.of(unknown)

        def build(staging: Staging) -> None:
            for id in sorted(earlier):
                _stage_last_version(journal, self.kinds, staging, earlier[id] + later.get(id, []))

        position = Position(last, journal.link(last).digest) if last > known.sequence else known
        # The database is changed by comparing with a dataset's old index, which a damaged dataset does not have.
        new_graph = None in damaged or not damaged.isdisjoint(later)
        staging = stage(snapshots.folder, previous, self.kinds, position, build, new_graph)
        if is_ours:
            checking.mend_bookkeeping(journal, position)
        return snapshots.switch_to(staging.path)

    def salvage(self) -> Snapshot | None:
        """Finds and publishes a snapshot that is whole, after `CURRENT` or its lease was lost."""
        found, head = [], self.journal.head()
        for path in self.snapshots.paths():
            (path / LEASE).touch()
            # A snapshot that is ahead of `HEAD` was staged for a write that may never have been committed.
            if (snapshot := self.snapshots.open(path)) and (not head or snapshot.manifest.position == head.last):
                found.append(snapshot)
        if found:
            self.snapshots.publish(max(found, key=lambda each: each.manifest.sequence).path)
        return self.snapshots.current()


def _sequences_by_dataset(journal: Journal, first: int, last: int) -> dict[str, list[int]]:
    """Groups the numbers of the sound entries in this range by their dataset."""
    found = defaultdict(list)
    for sequence in range(first, last + 1):
        with suppress(DamageError):
            if id := journal.link(sequence).dataset:
                found[id].append(sequence)
    return found


def _known_sequences(journal: Journal, snapshot: Snapshot | None, ids: Collection[str]) -> dict[str, list[int]]:
    """Returns the numbers of these datasets' entries up to the snapshot. Leaves out any for which some are unknown."""
    if snapshot is None:
        return {id: [] for id in ids}
    found: dict[str, list[int]] = {}
    scanned = None
    for id in ids:
        if id not in snapshot.manifest.versions:
            found[id] = []
            continue
        try:
            found[id] = snapshot.descriptor(id).sequences
        except DamageError:
            scanned = scanned or _sequences_by_dataset(journal, 1, snapshot.manifest.sequence)
            if len(scanned[id]) == snapshot.manifest.versions[id]:
                found[id] = scanned[id]
    return found


def _stage_last_version(journal: Journal, kinds: Mapping[str, Kind], staging: Staging, sequences: list[int]) -> None:
    """Stages the last version of the dataset that has these entries."""
    entries = versions.entries_needed(journal, sequences)
    state = versions.State.after(entries)
    if state.base:
        graphs = Graphs.of(state.graph(journal))
        found = kinds[state.base.kind].violations(graphs.entailed, state.base.settings.validation)
        staging.put(entries[-1], sequences, state.base, graphs, gate.count_violations(found))
    else:
        staging.drop(entries[-1], sequences)
