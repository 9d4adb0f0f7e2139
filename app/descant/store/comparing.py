"""Differences between versions, files and drafts."""

from descant.rdf.terms import Term
from descant.store import triplestore, versions
from descant.store.folder import Folder
from descant.store.journal import JournalEntry
from descant.store.snapshots import Snapshot
from descant.thesaurus import changes
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs


def history(folder: Folder, snapshot: Snapshot, vocabulary: str) -> list[JournalEntry]:
    """A deleted vocabulary still has one."""
    if vocabulary not in snapshot.manifest.versions:
        snapshot.holding(vocabulary)
    return versions.history(folder.journal, vocabulary, snapshot.manifest.sequence)


def draft_of(snapshot: Snapshot, vocabulary: str) -> Draft:
    def referrers(node: Term) -> list[Term]:
        found = triplestore.references(snapshot.database, vocabulary, node)
        return [subject for home, subject, _ in found if home == vocabulary]

    thesaurus = snapshot.thesauri[vocabulary]
    return Draft(thesaurus.index, thesaurus.schema, referrers)


def of_draft(snapshot: Snapshot, vocabulary: str, draft: Draft, reverse: bool = False) -> Diff:
    thesaurus = snapshot.thesauri[vocabulary]
    schema, lang = thesaurus.schema, thesaurus.default_language
    if reverse:
        return changes.compare(draft, draft.base, schema, draft.removed, draft.added, lang)
    return changes.compare(draft.base, draft, schema, draft.added, draft.removed, lang)


def of_versions(folder: Folder, vocabulary: str, first: int | None, second: int | None) -> Diff:
    """`second` is the last version unless given, and `first` the one before it."""
    snapshot = folder.current()
    entries = history(folder, snapshot, vocabulary)
    second = len(entries) if second is None else second
    new = versions.state_at(entries, second)
    old = versions.state_at(entries, max(0, second - 1) if first is None else first)
    present = versions.state_at(entries, len(entries))
    if not (present.shares_base(old) and present.shares_base(new)):
        return changes.between(Graphs.of(old.graph(folder.journal)), Graphs.of(new.graph(folder.journal)))
    # Both are a few edits from the present, which is indexed: no need to read either whole.
    was, now = draft_of(snapshot, vocabulary), draft_of(snapshot, vocabulary)
    was.change(*present.steps_to(old))
    now.change(*present.steps_to(new))
    thesaurus = snapshot.thesauri[vocabulary]
    return changes.compare(was, now, thesaurus.schema, *old.steps_to(new), thesaurus.default_language)
