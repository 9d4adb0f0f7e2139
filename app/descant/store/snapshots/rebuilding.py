"""Builds datasets again from the journal: all of them, or those that a snapshot has damaged or out of date."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress

from descant.store.integrity import DamageError
from descant.store.journal import versions
from descant.store.journal.files import Journal
from descant.store.kinds import Kind
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.staging import Staging
from descant.store.writes import gate
from descant.thesaurus.graphs import Graphs


def sequences_by_dataset(journal: Journal, first: int, last: int) -> dict[str, list[int]]:
    """Groups the numbers of the sound entries in this range by their dataset."""
    found = defaultdict(list)
    for sequence in range(first, last + 1):
        with suppress(DamageError):
            if id := journal.link(sequence).dataset:
                found[id].append(sequence)
    return found


def known_sequences(journal: Journal, snapshot: Snapshot | None, ids: Collection[str]) -> dict[str, list[int]]:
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
            scanned = scanned or sequences_by_dataset(journal, 1, snapshot.manifest.sequence)
            if len(scanned[id]) == snapshot.manifest.versions[id]:
                found[id] = scanned[id]
    return found


def replay(journal: Journal, kinds: Mapping[str, Kind], staging: Staging, sequences: list[int]) -> None:
    """Stages the last version of the dataset that has these entries."""
    entries = versions.entries_needed(journal, sequences)
    state = versions.State.after(entries)
    if state.base:
        graphs = Graphs.of(state.graph(journal))
        found = kinds[state.base.kind].violations(graphs.entailed, state.base.settings.validation)
        staging.put(entries[-1], sequences, state.base, graphs, gate.count_violations(found))
    else:
        staging.drop(entries[-1], sequences)
