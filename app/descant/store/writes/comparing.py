"""Describes the differences between two versions of a dataset, or between a dataset and a draft."""

from collections import Counter

from descant.rdf.graph import Graph
from descant.store.folder import Folder
from descant.store.journal.entries import VOCABULARY
from descant.store.kinds import Kind
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs


def of_draft(snapshot: Snapshot, id: str, draft: Draft, reverse: bool = False) -> Diff:
    compare = snapshot.kind_of(id).compare_edit
    if reverse:
        return compare(snapshot, id, draft, draft.base, draft.removed, draft.added)
    return compare(snapshot, id, draft.base, draft, draft.added, draft.removed)


def of_versions(folder: Folder, id: str, first: int | None, second: int | None) -> Diff:
    """Compares two versions. By default `second` is the last version, and `first` the one before `second`."""
    snapshot = folder.current()
    second = len(folder.sequences(snapshot, id)) if second is None else second
    new = folder.state(snapshot, id, second)
    old = folder.state(snapshot, id, max(0, second - 1) if first is None else first)
    present = folder.state(snapshot, id)
    if present.shares_base(old) and present.shares_base(new):
        # Both versions are a few edits away from the present one, which is indexed. Neither has to be read whole.
        was, now = snapshot.draft(id), snapshot.draft(id)
        was.change(*present.steps_to(old))
        now.change(*present.steps_to(new))
        return snapshot.kind_of(id).compare_edit(snapshot, id, was, now, *old.steps_to(new))
    # A deleted version has no kind of its own, and is compared as an empty dataset of the other's kind.
    kinds = [snapshot.kinds[state.base.kind] for state in (old, new) if state.base] or [snapshot.kinds[VOCABULARY]]
    return of_graphs(kinds[0], Graphs.of(old.graph(folder.journal)), kinds[-1], Graphs.of(new.graph(folder.journal)))


def of_graphs(old_kind: Kind, old: Graphs, new_kind: Kind, new: Graphs) -> Diff:
    """Compares two whole datasets. If an id was used again for another kind, all of one went and the other came."""
    if old_kind is new_kind:
        return new_kind.compare_whole(old, new)
    nothing = Graphs.of(Graph())
    went, came = old_kind.compare_whole(old, nothing), new_kind.compare_whole(nothing, new)
    counts = Counter(went.counts) + Counter(came.counts)
    return Diff(dict(counts), came.triplesAdded, went.triplesRemoved, came.changes + went.changes)
