"""Collections of records as a kind of dataset."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT
from descant.rdf.terms import Term, Triple, plain
from descant.records import changes, profiles, term_checks, triples, validation
from descant.records.linking import Link, linker_for
from descant.records.profiles.model import RecordProfile
from descant.records.search.segment_cache import SEGMENT, SegmentCache, writing_segment
from descant.store.kinds import Loss
from descant.store.snapshots import triplestore
from descant.store.snapshots.snapshot import Snapshot
from descant.store.writes import gate
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.index import Hierarchy, Node
from descant.thesaurus.plurals import plural
from descant.validation import checking
from descant.validation.checking import Observation
from descant.validation.settings import RuleSettings

COLLECTION = "collection"


class CollectionKind:
    """Implements `store.kinds.Kind` for collections of records. Each open store has its own, for the cache's sake."""

    name = COLLECTION
    description = "a collection of records"
    index_suffixes = (SEGMENT,)

    def __init__(self) -> None:
        self.cache = SegmentCache()

    def release_old_snapshots(self, current: Snapshot) -> None:
        self.cache.release_old_snapshots(current)

    def size(self, entailed: Graph) -> int:
        return len(triples.records_in(entailed))

    def violations(self, entailed: Graph, settings: RuleSettings) -> list[Observation]:
        profile = profiles.stored_in(entailed.describe(next(iter(entailed.table(DESCANT.recordProfile)), "")))
        return validation.check(
            validation.records_of(entailed), settings, profile, only=gate.blocking_rules(settings), blocking=True
        )

    def judge_edit(self, snapshot: Snapshot, id: str, draft: Draft) -> gate.Verdict:
        owners = {triples.owner(subject) for subject, _, _ in (*draft.added, *draft.removed)}
        records = {node: triples.stated_triples(node, draft.stated) for node in owners - {triples.collection_node(id)}}
        settings = snapshot.dataset(id).base.settings.validation
        profile = triples.profile_of(triples.collection_node(id), draft.stated)
        return judge_records(snapshot, id, settings, profile, records, draft.stated, with_warnings=False)

    def compare_whole(self, old: Graphs, new: Graphs) -> Diff:
        added, removed = list(new.stated.difference(old.stated)), list(old.stated.difference(new.stated))
        return changes.compare(old, new, added, removed)

    def compare_edit(
        self, snapshot: Snapshot, id: str, old: Hierarchy, new: Hierarchy, added: set[Triple], removed: set[Triple]
    ) -> Diff:
        return changes.compare(old, new, added, removed)

    def indexing(
        self, stem: Path, nodes: Iterable[tuple[Term, Node]], describe: triples.Describe
    ) -> Iterable[tuple[Term, Node]]:
        return writing_segment(stem, nodes, describe)

    def dependents(self, snapshot: Snapshot, loss: Loss) -> Iterator[str]:
        """Finds the records that have one of the lost URIs, or that only a lost label links to the concept."""
        if not (collections := snapshot.ids(COLLECTION)):
            return
        concepts, linker = {Link(loss.vocabulary, uri) for uri in (loss.concept, *loss.uris)}, linker_for(snapshot)
        spellings = [text for label in loss.labels for text in (label, plural(label))]
        for _, segment, live, _ in self.cache.segments(snapshot, collections):
            used = [number for uri in loss.uris for number in segment.terms_called(uri)]
            named = {n for text in spellings for n in segment.terms_called(text) + segment.statements_naming(text)}
            for number in named:
                term = segment.terms[number]
                control = segment.element_of(term).control
                if not linker.link(control, "", term.uri) and concepts.intersection(
                    linker.links(control, term.text, "")
                ):
                    used.append(number)
            yield from (plain(segment.nodes[at]) for at in (live & segment.with_terms(used)).nonzero()[0])


def judge_records(
    snapshot: Snapshot,
    id: str,
    settings: RuleSettings,
    profile: RecordProfile,
    changed: dict[Term, list[Triple]],
    describe: triples.Describe,
    with_warnings: bool,
) -> gate.Verdict:
    """Validates the changed records, and the others that share an ID with one of them.

    `changed` has each record's new triples, or none for a record that goes. `describe` reads the other records.
    """
    records = changed | _sharing_an_id(snapshot, id, profile.namespace.id, changed, describe)
    warnings = {rule for rule, severity in settings.active().items() if severity == "warning" and with_warnings}
    only = warnings | gate.blocking_rules(settings)
    linker = linker_for(snapshot) if only & term_checks.RULES else None
    found = validation.check(
        filter(None, records.values()), settings, profile, linker, only=only, blocking=not with_warnings
    )
    accepted, judged = snapshot.accepted_violations(id), set(map(plain, records))
    # A user's own shape can find fault with one of a record's values, whose node is under the record's URI.
    kept = Counter({key: times for key, times in accepted.items() if key[1].partition("#")[0] not in judged})
    new = [observation.finding for observation in checking.beyond(found, accepted)]
    # What a vocabulary says of a term can change with no write to the collection, so that is never put on record.
    return gate.Verdict(new, kept | gate.count_violations(o for o in found if o.finding.rule not in term_checks.RULES))


def _sharing_an_id(
    snapshot: Snapshot, id: str, id_property: Term, changed: dict[Term, list[Triple]], describe: triples.Describe
) -> dict[Term, list[Triple]]:
    """Returns the other records that have an ID which a changed one had or gets, and in turn those that share theirs.

    They are looked up by ID, since a key says nothing of a second ID, and deletions leave gaps among the suffixes.
    """
    if id not in snapshot.indexes:
        return {}
    ids = {o for record in changed.values() for _, predicate, o in record if predicate == id_property}
    ids.update(o for node in changed for o in snapshot.indexes[id].stated(node).get(id_property, ()))
    others: dict[Term, list[Triple]] = {}
    pending = list(ids)
    while pending:
        for node in triplestore.subjects(snapshot.database, id, id_property, pending.pop()):
            if node not in changed and node not in others:
                others[node] = triples.stated_triples(node, describe)
                pending += set(describe(node)[id_property]) - ids
                ids.update(describe(node)[id_property])
    return others
