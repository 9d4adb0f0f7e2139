"""Load, edit, rollback and delete. Each prepares a change and hands it to the write path."""

from collections.abc import Callable
from dataclasses import replace

from descant.errors import InputError
from descant.formats.reading import Reading
from descant.formats.sources import Source
from descant.store.folder import Folder
from descant.store.journal.entries import VOCABULARY, Base, DatasetSettings
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import gate
from descant.store.writes.commit import Amendment, Change, Deletion, Outcome, Progress, Replacement, Request, write
from descant.store.writes.local_edits import LocalEdits, to_repeat
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.validation import checking


def load(
    folder: Folder,
    request: Request,
    files: list[Source],
    reading: Reading,
    choose_settings: Callable[[DatasetSettings], DatasetSettings],
    local_edits: LocalEdits | None,
    progress: Progress,
) -> Outcome:
    """Adds a vocabulary or replaces its content. `choose_settings` is given the settings that it remembers."""

    def prepare(snapshot: Snapshot) -> Replacement:
        present = snapshot.datasets.get(request.id)
        settings = choose_settings(present.base.settings if present else DatasetSettings())
        progress("Validating")
        graphs = Graphs.of(reading.graph)
        added, removed = to_repeat(folder, snapshot, request.id, graphs, local_edits)
        if added or removed:
            graphs = Graphs.of(reading.graph.minus(removed).plus(added))
        rules = gate.blocking_rules(settings.validation)
        observations = checking.check_reading(reading, graphs, settings.validation, only=rules, lang=settings.language)
        return Replacement(
            action="load",
            verdict=gate.judge_whole(snapshot, request.id, observations),
            graphs=graphs,
            base=Base(VOCABULARY, settings, reading.prefixes, reading.language_tags),
            base_triples=reading.graph,
            added=set(added),
            removed=set(removed),
            files=files,
        )

    return write(folder, request, prepare, creates=VOCABULARY, progress=progress)


def edit(folder: Folder, request: Request, change: Callable[[Snapshot, Draft], None]) -> Outcome:
    """Commits whatever `change` does to a draft of the dataset."""

    def prepare(snapshot: Snapshot) -> Amendment:
        draft = snapshot.draft(request.id)
        change(snapshot, draft)
        return Amendment.of(draft, snapshot.kind_of(request.id).judge_edit(snapshot, request.id, draft))

    return write(folder, request, prepare)


def rollback(folder: Folder, request: Request, version: int) -> Outcome:
    """Makes a new version with the content and settings of an earlier one."""
    return write(folder, request, lambda snapshot: rolled_back(folder, snapshot, request.id, version), revives=True)


def rolled_back(folder: Folder, snapshot: Snapshot, id: str, version: int) -> Change:
    """Prepares the change that brings an earlier version back."""
    present, target = folder.state(snapshot, id), folder.state(snapshot, id, version)
    if not (base := target.base):
        raise InputError(f"{id} had no content at version {version}. Choose another.")
    kind = snapshot.kinds[base.kind]
    if target.shares_base(present):
        draft = snapshot.draft(id)
        draft.change(*present.steps_to(target))
        change: Change = Amendment.of(draft, kind.judge_edit(snapshot, id, draft), "rollback")
    else:
        graphs = Graphs.of(target.graph(folder.journal))
        verdict = gate.judge_whole(snapshot, id, kind.violations(graphs.entailed, base.settings.validation))
        change = Replacement(action="rollback", verdict=verdict, graphs=graphs, base=base)
    return replace(change, base=base, added=target.added, removed=target.removed)


def delete(folder: Folder, request: Request) -> Outcome:
    return write(folder, request, lambda snapshot: Deletion())
