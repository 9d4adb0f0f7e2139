"""Writing records. They pass the same gate and journal as a vocabulary's changes."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import chain

from descant.errors import ConflictError, NotFoundError
from descant.formats.records import PREFIXES
from descant.formats.records.intake import Intake
from descant.formats.sources import Source
from descant.rdf.graph import Graph, triples_of
from descant.rdf.terms import Term, Triple, plain
from descant.records import assignments, triples
from descant.records.elements import PROFILE
from descant.store import comparing, gate, versions, writes
from descant.store.folder import Folder
from descant.store.journal import Action, Base, VocabularySettings
from descant.store.snapshots import Snapshot
from descant.store.writes import Outcome, Request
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
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    skipped: list[Finding] = field(default_factory=list)


def import_records(folder: Folder, request: Request, given: Import) -> tuple[Outcome, Tally]:
    """Adds records, and replaces those with the same ID."""
    collection = request.vocabulary
    with folder.writing() as snapshot:
        writes.check_version(snapshot, request)
        if collection in snapshot.thesauri:
            raise ConflictError(f"{collection} is a vocabulary. Choose another id for the collection.")
        held = snapshot.manifest.holdings.get(collection)
        remembered = held.base.settings if held else VocabularySettings(RuleSettings(PROFILE))
        settings = replace(remembered, validation=given.settings or remembered.validation)
        describe = snapshot.indexes[collection].stated if held else lambda _: {}
        new, old, places = _changes(collection, describe, given)
        tally = Tally(Counter(unchanged=len(given.intake.items) - len(new)))

        def judge() -> gate.Verdict:
            others = _untouched(snapshot, collection, new) if held and settings != remembered else {}
            single = len(given.intake.items) == 1
            verdict = gate.judge_records(snapshot, collection, settings.validation, new | others, describe, single)
            for finding in verdict.new:
                finding.file, finding.line = places.get(finding.focus, (None, None))
            return verdict

        verdict = judge()
        if given.skip_invalid and (faults := [f for f in verdict.new_violations if f.focus in places]):
            tally.skipped, at_fault = faults, {finding.focus for finding in faults}
            new = {node: record for node, record in new.items() if plain(node) not in at_fault}
            verdict = judge()
        tally.counts.update("updated" if old[node] else "created" for node in new)
        added, removed = list(chain(*new.values())), [triple for node in new for triple in old[node]]

        def keep_files() -> list[tuple[str, str]]:
            return [(source.name, folder.journal.put_blob(source.content)) for source in given.sources]

        if held and settings == remembered and len(new) <= CHANGES_IN_PLACE:
            draft = comparing.draft_of(snapshot, collection)
            draft.change(add=added, remove=removed)
            action: Action = "import" if given.sources else "edit"
            return writes.commit_draft(folder, snapshot, request, action, draft, verdict, files=keep_files), tally

        present = snapshot.indexes[collection].graph(entailed=False) if held else Graph()
        graphs = Graphs.of(present.minus(removed).plus(added))

        def keep_triples() -> versions.State:
            return versions.State(Base(folder.journal.put_triples(graphs.stated), PREFIXES, [], settings))

        return writes.commit_whole(
            folder, snapshot, request, "import", graphs, verdict, keep_triples, keep_files
        ), tally


def _changes(
    collection: str, describe: triples.Describe, given: Import
) -> tuple[dict[Term, list[Triple]], dict[Term, list[Triple]], dict[str, tuple[str, int | None]]]:
    """The new and the old triples of each record that would change, and where the files have it."""
    decided = assignments.read(collection, describe)
    new, old, places = {}, {}, {}
    items = given.intake.items
    for key, (record, file, line) in zip(triples.keys(item.record for item in items), items, strict=True):
        node = triples.record_node(collection, key)
        stored = triples.stated_triples(node, describe)
        if stored and given.only_new:
            raise ConflictError(f"{collection} already has a record {key!r}")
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
        snapshot.collection(request.vocabulary)
        if not (stored := triples.stated_triples(triples.record_node(request.vocabulary, key), draft.stated)):
            raise NotFoundError(f"There is no record {key!r} in {request.vocabulary}")
        draft.change(remove=stored)

    return writes.edit(folder, request, change)


def assign(folder: Folder, request: Request, decisions: dict[str, str]) -> Outcome:
    """Moves each term to its element in every record, and remembers to do so for later ones."""
    collection = request.vocabulary

    def change(snapshot: Snapshot, draft: Draft) -> None:
        shelves = folder.shelving.shelves(snapshot, [snapshot.collection(collection).id])
        for text, element in decisions.items():
            node = assignments.node_of(collection, text)
            former = triples_of(node, draft.stated(node))
            draft.change(add=assignments.to_triples(collection, text, element), remove=former)
        decided = assignments.read(collection, draft.stated)
        for _, segment, live, read in shelves:
            numbers = [
                n for text in decisions for n in segment.terms_called(text) if segment.terms[n][0] == "unassigned"
            ]
            for at in (live & segment.with_terms(numbers)).nonzero()[0]:
                record = read(node := segment.nodes[at])
                assignments.apply(decided, record)
                draft.change(add=triples.to_triples(node, record), remove=triples.stated_triples(node, draft.stated))

    return writes.edit(folder, request, change)
