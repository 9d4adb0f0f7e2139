"""Imports, deletes and reassigns records. Each prepares a change for the store's one write path."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain

import orjson

from descant.errors import ConflictError, InputError, NotFoundError
from descant.formats.sources import Source
from descant.rdf.graph import Graph, triples_of
from descant.rdf.namespaces import DESCANT
from descant.rdf.packed import PackedGraph
from descant.rdf.terms import Term, Triple, literal, plain
from descant.records import assignments, datatypes, profiles, triples
from descant.records.formats import PREFIXES
from descant.records.formats.intake import Intake
from descant.records.kind import COLLECTION, CollectionKind, judge_records
from descant.records.model import Record
from descant.records.profiles.model import ID, INSTITUTION, UNASSIGNED, RecordProfile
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
    """Records to write, and how.

    `settings` replaces those that the collection remembers, and with `sets_profile` the records' profile replaces the
    collection's. `skip_invalid` leaves out the records at fault.
    """

    sources: list[Source]
    intake: Intake
    settings: RuleSettings | None = None
    institution: str | None = None
    skip_invalid: bool = False
    only_new: bool = False
    sets_profile: bool = False


@dataclass
class ImportCounts:
    """What became of an import's records. `skipped` has the violations of those that were left out.

    Where there are violations, `replacing` says of each record that is written whether it replaces another.
    """

    created: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    skipped: list[Finding] = field(default_factory=list)
    replacing: dict[str, bool] = field(default_factory=dict)


def import_records(folder: Folder, request: Request, given: Import) -> tuple[Outcome, ImportCounts]:
    """Adds records, and replaces those with the same ID."""
    counts = ImportCounts()
    outcome = write(folder, request, lambda snapshot: _prepare(snapshot, request.id, given, counts), creates=COLLECTION)
    return outcome, counts


def remembered_columns(collection: str, describe: triples.Describe) -> dict[str, str]:
    """Returns the roles that earlier imports chose for columns, by their headings."""
    stored = describe(triples.collection_node(collection)).get(DESCANT.columns)
    return dict(orjson.loads(plain(stored[0]))) if stored else {}


def _prepare(snapshot: Snapshot, collection: str, given: Import, counts: ImportCounts) -> Change:
    present, profile = snapshot.datasets.get(collection), given.intake.profile
    remembered = present.base.settings if present else DatasetSettings(RuleSettings())
    settings = replace(remembered, validation=(given.settings or remembered.validation).with_profile(profile.rules))
    describe = snapshot.indexes[collection].stated if present else lambda _: {}
    was = triples.profile_of(triples.collection_node(collection), describe) if present else profile
    if was.stored != profile.stored and not given.sets_profile:
        raise ConflictError(f"The profile of {collection} was changed meanwhile, so nothing was written. Try again.")
    new, old, places = _changes(collection, describe, given)
    counts.unchanged = len(given.intake.items) - len(new)
    gone = _deleted(collection, describe, given.intake.deleted)
    counts.deleted = len(gone)
    is_in_place = bool(present) and settings == remembered and was.stored == profile.stored
    # Under other settings, the records that stay as they are have to be validated again too.
    stored = snapshot.indexes[collection].graph(entailed=False) if present and not is_in_place else Graph()

    def judge() -> tuple[gate.Verdict, dict[Term, list[Triple]]]:
        others = _untouched(stored, {*new, *gone}, was, profile)
        changed = new | others | {node: list[Triple]() for node in gone}
        is_single = len(given.intake.items) == 1 and not others
        verdict = judge_records(snapshot, collection, settings.validation, profile, changed, describe, is_single)
        for finding in verdict.new:
            finding.file, finding.line = places.get(finding.focus, (None, None))
        return verdict, others

    verdict, others = judge()
    if given.skip_invalid and (faults := [f for f in verdict.new_violations if f.focus in places]):
        counts.skipped, at_fault = faults, {finding.focus for finding in faults}
        new = {node: record for node, record in new.items() if plain(node) not in at_fault}
        verdict, others = judge()
    counts.updated = sum(node in old for node in new)
    counts.created = len(new) - counts.updated
    counts.replacing = {plain(node): node in old for node in new} if verdict.new_violations else {}
    own_added, own_removed = _own_triples(collection, describe, given)
    removed = [*own_removed, *chain(*gone.values()), *(triple for node in new for triple in old.get(node, ()))]

    if is_in_place and len(new) + len(gone) <= CHANGES_IN_PLACE:
        draft = snapshot.draft(collection)
        draft.change(add=[*own_added, *chain(*new.values())], remove=removed)
        return Amendment.of(draft, verdict, "import" if given.sources else "edit", given.sources)
    if is_in_place:
        stored = snapshot.indexes[collection].graph(entailed=False)
    elif was.stored != profile.stored:
        removed += [triple for node in others for triple in triples.stated_triples(node, stored.describe)]
        new |= others
    graphs = Graphs.of(PackedGraph.of_triples(chain(stored.minus(removed), own_added, _emptying(new))))
    base = Base(COLLECTION, settings, PREFIXES, [])
    return Replacement(
        action="import", verdict=verdict, graphs=graphs, base=base, base_triples=graphs.stated, files=given.sources
    )


def _emptying(records: dict[Term, list[Triple]]) -> Iterator[Triple]:
    """Yields the records' triples, and frees each record's list once it has been read."""
    for record in records.values():
        yield from record
        record.clear()


def _changes(
    collection: str, describe: triples.Describe, given: Import
) -> tuple[dict[Term, list[Triple]], dict[Term, list[Triple]], dict[str, tuple[str, int | None]]]:
    """Returns the new triples of each record that would change, any old ones, and where the files have it."""
    decided = assignments.read(collection, describe)
    old: dict[Term, list[Triple]] = {}
    new, places = {}, {}
    items, profile = given.intake.items, given.intake.profile
    if given.institution and not profile.institutions:
        raise InputError(f"The profile {profile.name} has no institutions")

    def stored_ids(key: str) -> list[str]:
        return triples.ids_of(describe(triples.record_node(collection, key)))

    keys = triples.keys((item.record for item in items), stored_ids)
    for key, (record, file, line) in zip(keys, items, strict=True):
        node = triples.record_node(collection, key)
        stored = triples.stated_triples(node, describe)
        if stored and given.only_new:
            raise ConflictError(f"{collection} already has a record {key!r}")
        if stored and (ids := stored_ids(key)) and record.text(ID) not in ids:
            raise ConflictError(
                f"In {collection} the key {key!r} belongs to a record whose ID is {ids[0]!r}, so nothing was changed. "
                "Delete that record first, or give this one another ID."
            )
        assignments.apply(decided, record)
        if (given.institution or (stored and given.sources)) and profile.institutions and not record[INSTITUTION]:
            # MARC cannot say, so importing again must not wipe it.
            known = triples.from_triples(node, describe, profile).text(INSTITUTION) if stored and given.sources else ""
            record.add(INSTITUTION, given.institution or known)
        stated = triples.to_triples(node, record)
        if not stored or set(stated) != set(stored):
            new[node], places[plain(node)] = stated, (file, line)
            old |= {node: stored} if stored else {}
    return new, old, places


def _deleted(collection: str, describe: triples.Describe, ids: list[str]) -> dict[Term, list[Triple]]:
    nodes = (triples.record_node(collection, id) for id in ids)
    return {node: stored for node in nodes if (stored := triples.stated_triples(node, describe))}


def _own_triples(collection: str, describe: triples.Describe, given: Import) -> tuple[list[Triple], list[Triple]]:
    """Returns the triples in which the collection keeps its profile and columns, and those that they replace."""
    node, intake = triples.collection_node(collection), given.intake
    choices = {**intake.remembered, **{name: role for source in given.sources for name, role in source.columns.items()}}
    added = list(profiles.to_triples(node, intake.profile))
    if choices := {name: role for name, role in choices.items() if name[0] not in "#*"}:
        added.append((node, DESCANT.columns, literal(orjson.dumps(choices, option=orjson.OPT_SORT_KEYS).decode())))
    replaced = (DESCANT.recordProfile, DESCANT.columns) if given.sources or given.sets_profile else ()
    return added, [(node, p, o) for p in replaced for o in describe(node).get(p, ())]


def _untouched(stored: Graph, changed: set[Term], was: RecordProfile, now: RecordProfile) -> dict[Term, list[Triple]]:
    """Returns the triples of the stored records that an import does not replace, under the profile that it sets."""
    nodes = sorted(set(triples.records_in(stored)) - changed)
    if was.stored == now.stored:
        return {node: triples.stated_triples(node, stored.describe) for node in nodes}
    converted = {}
    for node in nodes:
        try:
            record = Record.from_json(triples.from_triples(node, stored.describe, was).as_json(), now)
        except InputError as error:
            raise ConflictError(
                f"The record {triples.key_of(node)!r} follows the profile {was.name}, and would lose values under "
                f"{now.name}, so nothing was changed. {error}"
            ) from None
        datatypes.settle(record)
        converted[node] = triples.to_triples(node, record)
    return converted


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
            draft.change(
                add=assignments.to_triples(collection, text, element, segments[0].segment.profile), remove=former
            )
        decided = assignments.read(collection, draft.stated)
        for _, segment, live, read in segments:
            numbers = [n for text in decisions for n in segment.terms_called(text) if segment.terms[n][0] == UNASSIGNED]
            for at in (live & segment.with_terms(numbers)).nonzero()[0]:
                record = read(node := segment.nodes[at])
                assignments.apply(decided, record)
                draft.change(add=triples.to_triples(node, record), remove=triples.stated_triples(node, draft.stated))

    return actions.edit(folder, request, change)
