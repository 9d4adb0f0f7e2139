"""Differences between versions, files and drafts."""

from descant.errors import NotFoundError
from descant.rdf.terms import Term, Triple
from descant.records import changes as record_changes
from descant.records.triples import records_in
from descant.store import triplestore, versions
from descant.store.folder import Folder
from descant.store.journal import JournalEntry
from descant.store.snapshots import Snapshot
from descant.thesaurus import changes
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entailment import Schema
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.index import Hierarchy


def history(folder: Folder, snapshot: Snapshot, vocabulary: str) -> list[JournalEntry]:
    """A deleted vocabulary still has one."""
    if vocabulary not in snapshot.manifest.versions:
        snapshot.either(vocabulary)
    return versions.history(folder.journal, vocabulary, snapshot.manifest.sequence)


def earlier(folder: Folder, id: str, version: int, *, of_records: bool = False) -> versions.State:
    """An id can have held a vocabulary at one time and a collection at another, so the version's own kind decides."""
    state = versions.state_at(history(folder, folder.current(), id), version)
    if state.base and state.base.is_collection != of_records:
        kind = "a vocabulary" if of_records else "a collection of records"
        raise NotFoundError(f"Version {version} of {id} is {kind}.")
    return state


def draft_of(snapshot: Snapshot, vocabulary: str) -> Draft:
    def referrers(node: Term) -> list[Term]:
        found = triplestore.references(snapshot.database, vocabulary, node)
        return [subject for home, subject, _ in found if home == vocabulary]

    return Draft(snapshot.indexes[vocabulary], Schema(snapshot.either(vocabulary).declarations), referrers)


def of_draft(snapshot: Snapshot, vocabulary: str, draft: Draft, reverse: bool = False) -> Diff:
    if reverse:
        return _compare(snapshot, vocabulary, draft, draft.base, draft.removed, draft.added)
    return _compare(snapshot, vocabulary, draft.base, draft, draft.added, draft.removed)


def of_versions(folder: Folder, vocabulary: str, first: int | None, second: int | None) -> Diff:
    """`second` is the last version unless given, and `first` the one before it."""
    snapshot = folder.current()
    entries = history(folder, snapshot, vocabulary)
    second = len(entries) if second is None else second
    new = versions.state_at(entries, second)
    old = versions.state_at(entries, max(0, second - 1) if first is None else first)
    present = versions.state_at(entries, len(entries))
    if not (present.shares_base(old) and present.shares_base(new)):
        return of_graphs(Graphs.of(old.graph(folder.journal)), Graphs.of(new.graph(folder.journal)))
    # Both are a few edits from the present, which is indexed: no need to read either whole.
    was, now = draft_of(snapshot, vocabulary), draft_of(snapshot, vocabulary)
    was.change(*present.steps_to(old))
    now.change(*present.steps_to(new))
    return _compare(snapshot, vocabulary, was, now, *old.steps_to(new))


def of_graphs(old: Graphs, new: Graphs) -> Diff:
    if not (records_in(old.stated) or records_in(new.stated)):
        return changes.between(old, new)
    return record_changes.compare(
        old, new, list(new.stated.difference(old.stated)), list(old.stated.difference(new.stated))
    )


def _compare(
    snapshot: Snapshot, id: str, old: Hierarchy, new: Hierarchy, added: set[Triple], removed: set[Triple]
) -> Diff:
    if id in snapshot.collections:
        return record_changes.compare(old, new, added, removed)
    thesaurus = snapshot.thesauri[id]
    return changes.compare(old, new, thesaurus.schema, added, removed, thesaurus.default_language)
