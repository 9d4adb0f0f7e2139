"""What every write has to pass: it adds no violation."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from descant.errors import RefusedError
from descant.rdf.graph import Graph
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import Term, Triple, plain, resource
from descant.records import triples
from descant.records.elements import PROFILE
from descant.store.snapshots import Snapshot
from descant.thesaurus.editing.draft import Draft
from descant.validation import checking, neighbourhood, record_checks
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation
from descant.validation.findings import Finding, FindingKey, count
from descant.validation.settings import RuleSettings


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
    if settings.profile == PROFILE:
        return record_checks.check(record_checks.records_of(entailed), settings, only=blocking_rules(settings))
    return checking.check(entailed, settings, only=blocking_rules(settings))


def keys(observations: Iterable[Observation]) -> Counter[FindingKey]:
    """Of the violations among them. A reader's notice is about a file, and does not stay on record."""
    return Counter(o.finding.key for o in observations if o.finding.severity == "violation" and o.result)


def judge_whole(snapshot: Snapshot, vocabulary: str, observations: list[Observation]) -> Verdict:
    new = checking.beyond(observations, snapshot.accepted_violations(vocabulary))
    return Verdict([observation.finding for observation in new], keys(observations))


def judge_edit(snapshot: Snapshot, vocabulary: str, draft: Draft) -> Verdict:
    """Validates the edit's neighbourhood only, unless a rule that can refuse it needs to see everything."""
    holding, index = snapshot.either(vocabulary), snapshot.indexes[vocabulary]
    settings = holding.base.settings.validation
    changed = draft.changed_nodes()
    if holding.is_collection:
        owners = {triples.owner(subject) for subject, _, _ in (*draft.added, *draft.removed)}
        records = {
            node: triples.stated_triples(node, draft.stated) for node in owners - {triples.collection_node(vocabulary)}
        }
        return judge_records(snapshot, vocabulary, settings, records, draft.stated, with_warnings=False)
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


def judge_records(
    snapshot: Snapshot,
    collection: str,
    settings: RuleSettings,
    changed: dict[Term, list[Triple]],
    describe: triples.Describe,
    with_warnings: bool,
) -> Verdict:
    """`changed` has each record's new triples, or none for one that goes. `describe` gives the other records."""
    keys_used = {triples.key_of(node).removesuffix("~2") for node in changed}
    twins = {triples.record_node(collection, key + suffix) for key in keys_used for suffix in ("", "~2")}
    records = {node: triples.stated_triples(node, describe) for node in twins - changed.keys()} | changed
    telling = {rule for rule, severity in settings.active().items() if severity == "warning" and with_warnings}
    found = record_checks.check(filter(None, records.values()), settings, only=telling | blocking_rules(settings))
    accepted, judged = snapshot.accepted_violations(collection), set(map(plain, records))
    kept = Counter({key: times for key, times in accepted.items() if key[1] not in judged})
    return Verdict([observation.finding for observation in checking.beyond(found, accepted)], kept + keys(found))
