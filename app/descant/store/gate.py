"""What every write has to pass: it adds no violation, and takes away no concept that records use."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from descant.errors import ConflictError, RefusedError
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DCT, RDF, SKOS, SKOSXL
from descant.rdf.terms import Term, is_blank, plain, resource
from descant.store import triplestore
from descant.store.snapshots import Snapshot
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import is_concept, is_deprecated
from descant.thesaurus.explosion import predecessors
from descant.thesaurus.index import Hierarchy
from descant.validation import checking, neighbourhood
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation
from descant.validation.findings import Finding, FindingKey, count
from descant.validation.settings import RuleSettings

_NOT_RECORDS = frozenset({SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection, SKOSXL.Label})


class Verdict(NamedTuple):
    """The findings that a write adds, and the violations on record after it."""

    new: list[Finding]
    on_record: Counter[FindingKey]

    @property
    def new_violations(self) -> list[Finding]:
        return [finding for finding in self.new if finding.severity == "violation"]

    def enforce(self) -> None:
        if found := self.new_violations:
            message = f"Refused, and nothing was changed: this would add {count(len(found), 'violation')}."
            raise RefusedError(message, findings=found)


def blocking_rules(settings: RuleSettings) -> set[str]:
    """The rules that can give a violation. An editor's own shapes might, whatever their id."""
    return {rule for rule, severity in settings.active().items() if severity == "violation"} | settings.own_rules()


def violations(entailed: Graph, settings: RuleSettings) -> list[Observation]:
    return checking.check(entailed, settings, only=blocking_rules(settings))


def keys(observations: Iterable[Observation]) -> Counter[FindingKey]:
    """Of the violations among them. A reader's notice is about a file, and does not stay on record."""
    return Counter(o.finding.key for o in observations if o.finding.severity == "violation" and o.result)


def judge_whole(snapshot: Snapshot, vocabulary: str, observations: list[Observation]) -> Verdict:
    new = checking.beyond(observations, snapshot.accepted_violations(vocabulary))
    return Verdict([observation.finding for observation in new], keys(observations))


def judge_edit(snapshot: Snapshot, vocabulary: str, draft: Draft) -> Verdict:
    """Validates the edit's neighbourhood only, unless a rule that can refuse it needs to see everything."""
    holding, index = snapshot.holding(vocabulary), snapshot.indexes[vocabulary]
    settings = holding.base.settings.validation
    changed = draft.changed_nodes()
    telling = [rule for rule, severity in settings.active().items() if severity != "info"]
    local = {rule for rule in telling if catalogue().reach(rule) != "vocabulary"}
    witness = index.witness({plain(node) for node in changed})

    def is_linked(*nodes: Term) -> bool:
        descriptions = (state.node(node).entailed for state in (index, draft) for node in nodes)
        return any(SKOS.broader in said or SKOS.narrower in said for said in descriptions)

    # With no link outside the edit, it may turn a flat list into a hierarchy or back.
    if witness and blocking_rules(settings) <= local and (is_linked(resource(witness)) or not is_linked(*changed)):
        old, new = neighbourhood.extract(index, draft, witness)
    else:
        old = index.graph(entailed=True)
        was, now = draft.changed_graphs()
        new, local = old.minus(was).plus(now), local | blocking_rules(settings)
    before, after = (checking.check(graph, settings, only=local, lang=holding.default_language) for graph in (old, new))
    added = checking.beyond(after, Counter(observation.finding.key for observation in before))
    on_record = snapshot.accepted_violations(vocabulary) + keys(after) - keys(before)
    return Verdict([observation.finding for observation in added], on_record)


def protect_records(snapshot: Snapshot, vocabulary: str, after: Hierarchy, candidates: Iterable[Term]) -> None:
    """Refuses if one of the candidates was a concept, is gone in `after`, and indexes a record."""
    thesaurus = snapshot.thesauri[vocabulary]
    for node in sorted(candidates):
        said = after.node(node).entailed
        if is_concept(said) or is_deprecated(said) or not (entry := thesaurus.entry(plain(node))):
            continue
        used = [node, *(resource(uri) for uri in predecessors(thesaurus, entry))]
        if records := sorted({record for concept in used for record in _records(snapshot, vocabulary, concept)}):
            raise ConflictError(
                f"{entry.label(thesaurus.languages(())) or plain(node)!r} cannot be removed: it indexes "
                f"{count(len(records), 'record')}, such as <{records[0]}>. Merge or deprecate it instead.",
                records=records[:100],
            )


def _records(snapshot: Snapshot, vocabulary: str, concept: Term) -> Iterator[str]:
    """A record is anything in the store that refers to the concept and is not itself part of a thesaurus."""
    for home, subject, predicate in triplestore.references(snapshot.database, vocabulary, concept):
        if predicate in SKOS or predicate in (DCT.isReplacedBy, DCT.replaces):
            continue
        said = snapshot.indexes[home].node(subject).entailed
        in_thesaurus = is_deprecated(said) or not _NOT_RECORDS.isdisjoint(said.get(RDF.type, ()))
        if not in_thesaurus and (home != vocabulary or not _is_part_of(snapshot, vocabulary, subject, concept)):
            yield plain(subject)


def _is_part_of(snapshot: Snapshot, vocabulary: str, subject: Term, concept: Term) -> bool:
    """A change note that points back at its concept, say, or a cell of a collection's list."""
    said = snapshot.indexes[vocabulary].node(concept).stated
    return is_blank(subject) or any(subject in objects for objects in said.values())
