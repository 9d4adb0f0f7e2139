"""Imports, deletes and reassigns records. Each prepares a change for the store's one write path."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain

from descant.errors import ConflictError, NotFoundError
from descant.formats.sources import Source
from descant.rdf.graph import Graph, triples_of
from descant.rdf.terms import Term, Triple, plain
from descant.records import assignments, triples
from descant.records.elements import PROFILE
from descant.records.formats import PREFIXES
from descant.records.formats.intake import Intake
from descant.records.kind import COLLECTION, CollectionKind, judge_records
from descant.store.folder import Folder
from descant.store.journal.entries import Base, DatasetSettings
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import actions, gate
from descant.store.writes.commit import Amendment, Change, Outcome, Replacement, Request, write
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.validation.findings import Finding
from descant.validation.settings import RuleSettings

# More changed records than this, and the collection is stored afresh instead of as triples added and removed.
CHANGES_IN_PLACE = 500


@dataclass
class Import:
    """`settings` replaces those that the collection remembers. `skip_invalid` leaves out the records at fault."""

    sources: list[Source]
    intake: Intake
    settings: RuleSettings | None = None
    institution: str | None = None
    skip_invalid: bool = False
    only_new: bool = False


@dataclass
class ImportCounts:
    """What became of an import's records. `skipped` has the violations of those that were left out."""

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    skipped: list[Finding] = field(default_factory=list)


def import_records(folder: Folder, request: Request, given: Import) -> tuple[Outcome, ImportCounts]:
    """Adds records, and replaces those with the same ID."""
    counts = ImportCounts()
    outcome = write(folder, request, lambda snapshot: _prepare(snapshot, request.id, given, counts), creates=COLLECTION)
    return outcome, counts


def _prepare(snapshot: Snapshot, collection: str, given: Import, counts: ImportCounts) -> Change:
    present = snapshot.datasets.get(collection)
    remembered = present.base.settings if present else DatasetSettings(RuleSettings(PROFILE))
    settings = replace(remembered, validation=given.settings or remembered.validation)
    describe = snapshot.indexes[collection].stated if present else lambda _: {}
    new, old, places = _changes(collection, describe, given)
    counts.unchanged = len(given.intake.items) - len(new)

    def judge() -> gate.Verdict:
        # Under other settings, the records that stay as they are have to be validated again too.
        others = _untouched(snapshot, collection, new) if present and settings != remembered else {}
        is_single = len(given.intake.items) == 1
        verdict = judge_records(snapshot, collection, settings.validation, new | others, describe, is_single)
        for finding in verdict.new:
            finding.file, finding.line = places.get(finding.focus, (None, None))
        return verdict

    verdict = judge()
    if given.skip_invalid and (faults := [f for f in verdict.new_violations if f.focus in places]):
        counts.skipped, at_fault = faults, {finding.focus for finding in faults}
        new = {node: record for node, record in new.items() if plain(node) not in at_fault}
        verdict = judge()
    counts.updated = sum(bool(old[node]) for node in new)
    counts.created = len(new) - counts.updated
    added, removed = list(chain(*new.values())), [triple for node in new for triple in old[node]]

    if present and settings == remembered and len(new) <= CHANGES_IN_PLACE:
        draft = snapshot.draft(collection)
        draft.change(add=added, remove=removed)
        return Amendment.of(draft, verdict, "import" if given.sources else "edit", given.sources)
    stored = snapshot.indexes[collection].graph(entailed=False) if present else Graph()
    graphs, base = Graphs.of(stored.minus(removed).plus(added)), Base(COLLECTION, settings, PREFIXES, [])
    return Replacement(
        action="import", verdict=verdict, graphs=graphs, base=base, base_triples=graphs.stated, files=given.sources
    )


def _changes(
    collection: str, describe: triples.Describe, given: Import
) -> tuple[dict[Term, list[Triple]], dict[Term, list[Triple]], dict[str, tuple[str, int | None]]]:
    """The new and the old triples of each record that would change, and where the files have it."""
    decided = assignments.read(collection, describe)
    new, old, places = {}, {}, {}
    items = given.intake.items

    def stored_ids(key: str) -> list[str]:
        return triples.ids_of(describe(triples.record_node(collection, key)))

    keys = triples.keys((item.record for item in items), stored_ids)
    for key, (record, file, line) in zip(keys, items, strict=True):
        node = triples.record_node(collection, key)
        stored = triples.stated_triples(node, describe)
        if stored and given.only_new:
            raise ConflictError(f"{collection} already has a record {key!r}")
        if stored and (ids := stored_ids(key)) and record.text("id") not in ids:
            raise ConflictError(
                f"In {collection} the key {key!r} belongs to a record whose ID is {ids[0]!r}, so nothing was changed. "
                "Delete that record first, or give this one another ID."
            )
        assignments.apply(decided, record)
        if not record["institution"]:
            # MARC cannot say, so importing again must not wipe it.
            known = triples.from_triples(node, describe).text("institution") if stored and given.sources else ""
            record.add("institution", given.institution or known)
        if set(stated := list(triples.to_triples(node, record))) != set(stored):
            new[node], old[node], places[plain(node)] = stated, stored, (file, line)
    return new, old, places


def _untouched(snapshot: Snapshot, collection: str, changed: Iterable[Term]) -> dict[Term, list[Triple]]:
    graph = snapshot.indexes[collection].graph(entailed=False)
    return {
        node: triples.stated_triples(node, graph.describe) for node in set(triples.records_in(graph)) - set(changed)
    }


def delete_record(folder: Folder, request: Request, key: str) -> Outcome:
    def change(snapshot: Snapshot, draft: Draft) -> None:
        snapshot.dataset(request.id, COLLECTION)
        if not (stored := triples.stated_triples(triples.record_node(request.id, key), draft.stated)):
            raise NotFoundError(f"There is no record {key!r} in {request.id}")
        draft.change(remove=stored)

    return actions.edit(folder, request, change)


def assign(folder: Folder, kind: CollectionKind, request: Request, decisions: dict[str, str]) -> Outcome:
    """Moves each term to its element in every record, and remembers to do so for later ones."""
    collection = request.id

    def change(snapshot: Snapshot, draft: Draft) -> None:
        segments = kind.cache.segments(snapshot, [snapshot.dataset(collection, COLLECTION).id])
        for text, element in decisions.items():
            node = assignments.node_of(collection, text)
            former = triples_of(node, draft.stated(node))
            draft.change(add=assignments.to_triples(collection, text, element), remove=former)
        decided = assignments.read(collection, draft.stated)
        for _, segment, live, read in segments:
            numbers = [
                n for text in decisions for n in segment.terms_called(text) if segment.terms[n][0] == "unassigned"
            ]
            for at in (live & segment.with_terms(numbers)).nonzero()[0]:
                record = read(node := segment.nodes[at])
                assignments.apply(decided, record)
                draft.change(add=triples.to_triples(node, record), remove=triples.stated_triples(node, draft.stated))

    return actions.edit(folder, request, change)
