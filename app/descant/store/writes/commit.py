"""The write path. Every change to a store, of any kind of dataset, goes through `write`.

The caller supplies a function that prepares the change from the latest snapshot, and validates it. Everything else is
done here, once: locking, checking the version, enforcing the verdict, protecting records, and committing.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from typing import assert_never

from descant.errors import ConflictError, StaleVersionError
from descant.formats.sources import Source
from descant.rdf.graph import Graph
from descant.rdf.terms import Triple, resource
from descant.store.folder import Folder
from descant.store.integrity import DamageError
from descant.store.journal.entries import Action, Base, JournalEntry
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.staging import Staging
from descant.store.writes import comparing
from descant.store.writes.gate import Verdict
from descant.store.writes.protection import protect
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Request:
    """Who writes to which dataset, and how. If `expected` is set, the write fails unless that is the last version."""

    id: str
    author: str
    message: str
    expected: int | None = None
    accept_violations: bool = False
    dry_run: bool = False
    proposal: int | None = None
    reviewer: str | None = None


@dataclass(frozen=True, kw_only=True)
class _Change:
    """What the journal records of a change: `base`, or else the last version, less `removed` and plus `added`."""

    action: Action
    verdict: Verdict
    base: Base | None = None
    added: set[Triple] = field(default_factory=set)
    removed: set[Triple] = field(default_factory=set)
    files: Sequence[Source] = ()


@dataclass(frozen=True, kw_only=True)
class Amendment(_Change):
    """A change to a few triples. Its cost follows the size of the change, and not that of the dataset."""

    draft: Draft

    @classmethod
    def of(cls, draft: Draft, verdict: Verdict, action: Action = "edit", files: Sequence[Source] = ()) -> "Amendment":
        return cls(action=action, verdict=verdict, draft=draft, added=draft.added, removed=draft.removed, files=files)


@dataclass(frozen=True, kw_only=True)
class Replacement(_Change):
    """New content for a whole dataset. `base_triples` is set if the journal does not have the base's triples yet."""

    base: Base
    graphs: Graphs
    base_triples: Graph | None = None


@dataclass(frozen=True, kw_only=True)
class Deletion(_Change):
    action: Action = "delete"
    verdict: Verdict = field(default_factory=lambda: Verdict([], Counter()))


Change = Amendment | Replacement | Deletion


@dataclass(frozen=True)
class Outcome:
    """What a write did, or for a preview what it would do.

    `version` is the dataset's last version afterwards, and `size` counts its items, such as concepts or records.
    """

    version: int
    written: bool
    kind: str
    size: int
    change: Change
    diff: Diff | None


def write(
    folder: Folder,
    request: Request,
    prepare: Callable[[Snapshot], Change],
    *,
    creates: str | None = None,
    revives: bool = False,
    progress: Progress = lambda step: None,
) -> Outcome:
    """Makes one new version of a dataset, or changes nothing.

    The dataset must exist, unless the write `creates` one of the kind named or `revives` one that was deleted.
    """
    try:
        return _write(folder, request, prepare, creates, revives, progress)
    except DamageError as error:
        # A snapshot cannot be rebuilt in the middle of a write, so the write starts again afterwards.
        if not (folder.mender.is_on and error.damage[0].part == "snapshot"):
            raise
    folder.mend()
    return _write(folder, request, prepare, creates, revives, progress)


def _write(
    folder: Folder,
    request: Request,
    prepare: Callable[[Snapshot], Change],
    creates: str | None,
    revives: bool,
    progress: Progress,
) -> Outcome:
    # A preview takes no lock, so that it never holds up a writer.
    with nullcontext(folder.current()) if request.dry_run else folder.writing(request.id) as snapshot:
        _check_target(snapshot, request, creates, revives)
        change = prepare(snapshot)
        outcome = _review(snapshot, request, change)
        is_empty = isinstance(change, Amendment) and not (change.base or change.added or change.removed)
        if request.dry_run or is_empty:
            return outcome
        progress("Storing")
        entry = _journal_entry(folder, snapshot, request, outcome)
        sequences = [*(folder.sequences(snapshot, request.id) if outcome.version else ()), entry.sequence]
        folder.commit(snapshot, entry, lambda staging: _apply(staging, entry, sequences, change))
        return replace(outcome, version=entry.version, written=True)


def _check_target(snapshot: Snapshot, request: Request, creates: str | None, revives: bool) -> None:
    id = request.id
    if not (creates or (revives and id in snapshot.manifest.versions)):
        snapshot.dataset(id)
    present = snapshot.datasets.get(id)
    version = present.version if present else 0
    if request.expected not in (None, version):
        state = f"is at version {version}" if version else "does not exist"
        raise StaleVersionError(f"{id} {state}, not as you last saw it. Read it again.", version=version)
    if creates and present and present.kind != creates:
        raise ConflictError(f"{id} is {snapshot.kind_of(id).description}. Choose another id for the {creates}.")


def _review(snapshot: Snapshot, request: Request, change: Change) -> Outcome:
    """Works out what the change would do, and raises if it may not be made."""
    id, diff = request.id, None
    is_enforced = not (request.accept_violations or request.dry_run)
    protected = None if request.accept_violations else snapshot.thesauri.get(id)
    match change:
        case Amendment(draft=draft):
            if protected:
                protect(snapshot, protected, draft, draft.changed_nodes())
            if is_enforced:
                change.verdict.enforce()
            kind, diff = snapshot.kind_of(id), comparing.of_draft(snapshot, id, draft)
            size_before, size_after = map(kind.size, draft.changed_graphs())
            size = snapshot.dataset(id).size + size_after - size_before
        case Replacement(graphs=graphs):
            # Comparing whole datasets is slow, so a write that is refused anyway is refused first.
            if is_enforced:
                change.verdict.enforce()
            kind = snapshot.kinds[change.base.kind]
            size = kind.size(graphs.entailed)
            if id in snapshot.indexes:
                present = Graphs.of(snapshot.indexes[id].graph(entailed=False))
                diff = comparing.of_graphs(snapshot.kind_of(id), present, kind, graphs)
            if protected and diff:
                protect(snapshot, protected, graphs, (resource(each.uri) for each in diff.changes))
        case Deletion():
            kind, size = snapshot.kind_of(id), 0
        case _:
            assert_never(change)
    return Outcome(snapshot.manifest.versions.get(id, 0), False, kind.name, size, change, diff)


def _journal_entry(folder: Folder, snapshot: Snapshot, request: Request, outcome: Outcome) -> JournalEntry:
    """Stores the change's files and triples as blobs, and returns the entry that refers to them."""
    change, base = outcome.change, outcome.change.base
    files = [(file.name, folder.journal.put_blob(file.content)) for file in change.files]
    if isinstance(change, Replacement) and change.base_triples is not None:
        base = replace(change.base, triples=folder.journal.put_triples(change.base_triples))
    if isinstance(change, Deletion):
        summary = {"removed": snapshot.dataset(request.id).size}
    else:
        summary = outcome.diff.counts if outcome.diff else {"added": outcome.size}
    return JournalEntry(
        sequence=snapshot.manifest.sequence + 1,
        previous=snapshot.manifest.digest,
        author=request.author,
        message=request.message,
        dataset=request.id,
        kind=outcome.kind,
        version=outcome.version + 1,
        action=change.action,
        files=files,
        base=base,
        added=sorted(change.added),
        removed=sorted(change.removed),
        summary=summary,
        proposal=request.proposal,
        reviewer=request.reviewer,
    )


def _apply(staging: Staging, entry: JournalEntry, sequences: list[int], change: Change) -> None:
    match change:
        case Amendment():
            staging.amend(entry, sequences, change.draft, change.verdict.on_record)
        case Replacement():
            staging.put(entry, sequences, entry.base or change.base, change.graphs, change.verdict.on_record)
        case Deletion():
            staging.drop(entry, sequences)
        case _:
            assert_never(change)
