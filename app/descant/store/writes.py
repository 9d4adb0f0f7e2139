"""The four ways to change a store. Each takes the lock, passes the gate and commits one journal entry."""

from collections.abc import Callable, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import NamedTuple

from descant.errors import ConflictError, InputError, StaleVersionError
from descant.formats.reading import Reading
from descant.formats.sources import Source
from descant.rdf.graph import Graph
from descant.rdf.terms import Triple, resource
from descant.records.triples import records_in
from descant.store import comparing, gate, record_guard, versions
from descant.store.folder import Folder
from descant.store.journal import Action, Base, JournalEntry, VocabularySettings
from descant.store.local_edits import LocalEdits, to_repeat
from descant.store.snapshots import Snapshot
from descant.thesaurus import census
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.validation import checking

Files = Callable[[], list[tuple[str, str]]]
Progress = Callable[[str], None]


@dataclass(frozen=True)
class Request:
    """`expected` is the version that the writer last saw, if the write is to fail after any other."""

    vocabulary: str
    author: str
    message: str
    expected: int | None = None
    accept_violations: bool = False
    dry_run: bool = False


class Size(NamedTuple):
    concepts: int
    records: int

    @classmethod
    def of(cls, entailed: Graph) -> "Size":
        return cls(census.concept_count(entailed), len(records_in(entailed)))


@dataclass(frozen=True)
class Outcome:
    """`version` is the vocabulary's after the write, or the present one if nothing was written."""

    version: int
    written: bool
    size: Size
    verdict: gate.Verdict
    diff: Diff | None
    added: Sequence[Triple] = ()
    removed: Sequence[Triple] = ()


def load(
    folder: Folder,
    request: Request,
    sources: list[Source],
    reading: Reading,
    choose_settings: Callable[[VocabularySettings], VocabularySettings],
    local_edits: LocalEdits | None,
    progress: Progress,
) -> Outcome:
    vocabulary = request.vocabulary
    with folder.writing() as snapshot:
        check_version(snapshot, request)
        if vocabulary in snapshot.collections:
            raise ConflictError(f"{vocabulary} is a collection of records. Choose another id for the vocabulary.")
        held = snapshot.manifest.holdings.get(vocabulary)
        settings = choose_settings(held.base.settings if held else VocabularySettings())
        progress("Validating")
        graphs = Graphs.of(reading.graph)
        added, removed = to_repeat(folder, snapshot, vocabulary, graphs, local_edits)
        if added or removed:
            graphs = Graphs.of(reading.graph.minus(removed).plus(added))
        rules = gate.blocking_rules(settings.validation)
        observations = checking.check_reading(reading, graphs, settings.validation, only=rules, lang=settings.language)
        verdict = gate.judge_whole(snapshot, vocabulary, observations)

        def keep_files() -> list[tuple[str, str]]:
            progress("Storing")
            return [(source.name, folder.journal.put_blob(source.content)) for source in sources]

        def keep_triples() -> versions.State:
            base = Base(folder.journal.put_triples(reading.graph), reading.prefixes, reading.language_tags, settings)
            return versions.State(base, set(added), set(removed))

        return commit_whole(folder, snapshot, request, "load", graphs, verdict, keep_triples, keep_files)


def edit(folder: Folder, request: Request, change: Callable[[Snapshot, Draft], None]) -> Outcome:
    # A preview holds nobody up.
    with nullcontext(folder.current()) if request.dry_run else folder.writing() as snapshot:
        snapshot.either(request.vocabulary)
        check_version(snapshot, request)
        draft = comparing.draft_of(snapshot, request.vocabulary)
        change(snapshot, draft)
        return commit_draft(
            folder, snapshot, request, "edit", draft, gate.judge_edit(snapshot, request.vocabulary, draft)
        )


def rollback(folder: Folder, request: Request, version: int) -> Outcome:
    vocabulary = request.vocabulary
    with folder.writing() as snapshot:
        entries = comparing.history(folder, snapshot, vocabulary)
        check_version(snapshot, request)
        present, target = versions.state_at(entries, len(entries)), versions.state_at(entries, version)
        if not (base := target.base):
            raise InputError(f"{vocabulary} had no content at version {version}. Choose another.")
        if target.shares_base(present):
            draft = comparing.draft_of(snapshot, vocabulary)
            draft.change(*present.steps_to(target))
            verdict = gate.judge_edit(snapshot, vocabulary, draft)
            return commit_draft(folder, snapshot, request, "rollback", draft, verdict, target)

        graphs = Graphs.of(target.graph(folder.journal))
        verdict = gate.judge_whole(snapshot, vocabulary, gate.violations(graphs.entailed, base.settings.validation))
        return commit_whole(folder, snapshot, request, "rollback", graphs, verdict, lambda: target)


def delete(folder: Folder, request: Request) -> None:
    with folder.writing() as snapshot:
        held = snapshot.either(request.vocabulary)
        check_version(snapshot, request)
        entry = _entry(snapshot, request, "delete", {"removed": held.concepts + held.records}, [], versions.State())
        folder.commit(snapshot, entry, lambda staging: staging.drop(entry))


def commit_draft(
    folder: Folder,
    snapshot: Snapshot,
    request: Request,
    action: Action,
    draft: Draft,
    verdict: gate.Verdict,
    restored: versions.State | None = None,
    files: Files = list,
) -> Outcome:
    """Commits a few changes. `restored` is the state that a rollback's changes lead to."""
    vocabulary, held = request.vocabulary, snapshot.either(request.vocabulary)
    if not (held.is_collection or request.accept_violations):
        record_guard.protect(folder, snapshot, vocabulary, draft, draft.changed_nodes())
    if not (request.accept_violations or request.dry_run):
        verdict.enforce()
    diff = comparing.of_draft(snapshot, vocabulary, draft)
    added, removed = sorted(draft.added), sorted(draft.removed)
    old, new = map(Size.of, draft.changed_graphs())
    size = Size(held.concepts + new.concepts - old.concepts, held.records + new.records - old.records)
    if request.dry_run or not (added or removed or restored):
        return Outcome(held.version, False, size, verdict, diff, added, removed)
    entry = _entry(
        snapshot, request, action, diff.counts, files(), restored or versions.State(None, draft.added, draft.removed)
    )
    folder.commit(snapshot, entry, lambda staging: staging.amend(entry, draft, verdict.on_record))
    return Outcome(entry.version, True, size, verdict, diff, added, removed)


def commit_whole(
    folder: Folder,
    snapshot: Snapshot,
    request: Request,
    action: Action,
    graphs: Graphs,
    verdict: gate.Verdict,
    state: Callable[[], versions.State],
    files: Files = list,
) -> Outcome:
    """Commits all of the content. `state` and `files` write to the journal, so they are called only past the gate."""
    vocabulary, size = request.vocabulary, Size.of(graphs.entailed)
    if not (request.accept_violations or request.dry_run):
        verdict.enforce()
    diff = None
    if vocabulary in snapshot.indexes:
        diff = comparing.of_graphs(Graphs.of(snapshot.indexes[vocabulary].graph(entailed=False)), graphs)
        if vocabulary in snapshot.thesauri and not request.accept_violations:
            record_guard.protect(
                folder, snapshot, vocabulary, graphs, (resource(change.uri) for change in diff.changes)
            )
    if request.dry_run:
        return Outcome(snapshot.manifest.versions.get(vocabulary, 0), False, size, verdict, diff)
    entry = _entry(snapshot, request, action, diff.counts if diff else {"added": sum(size)}, files(), state())
    base = entry.base
    assert base
    folder.commit(snapshot, entry, lambda staging: staging.put(entry, base, graphs, verdict.on_record))
    return Outcome(entry.version, True, size, verdict, diff)


def check_version(snapshot: Snapshot, request: Request) -> None:
    held = snapshot.manifest.holdings.get(request.vocabulary)
    current = held.version if held else 0
    if request.expected not in (None, current):
        state = f"is at version {current}" if current else "does not exist"
        raise StaleVersionError(
            f"{request.vocabulary} {state}, not as you last saw it. Read it again.", version=current
        )


def _entry(
    snapshot: Snapshot,
    request: Request,
    action: Action,
    summary: dict[str, int],
    files: list[tuple[str, str]],
    state: versions.State,
) -> JournalEntry:
    return JournalEntry(
        sequence=snapshot.manifest.sequence + 1,
        time=datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
        author=request.author,
        message=request.message,
        vocabulary=request.vocabulary,
        version=snapshot.manifest.versions.get(request.vocabulary, 0) + 1,
        action=action,
        files=files,
        base=state.base,
        added=sorted(state.added),
        removed=sorted(state.removed),
        summary=summary,
    )
