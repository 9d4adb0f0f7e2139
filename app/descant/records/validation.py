"""Validates records against the SHACL shapes, a few thousand at a time.

Batches are safe because only a shared ID ties one record to another, and such records are kept in the same batch.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import partial
from itertools import chain

from descant.formats.notices import Notice
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, HOME, RDFS, SH
from descant.rdf.terms import Term, Triple, literal, plain
from descant.records import constraints, triples
from descant.records.linking import Linker
from descant.records.profiles import default_profile
from descant.records.profiles.model import INSTITUTION, RecordProfile
from descant.records.term_checks import TermChecks
from descant.validation import checking
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation
from descant.validation.engines import Engine, Result, engine_named
from descant.validation.evidence.context import Context, Evidence, quote
from descant.validation.settings import RuleSettings

RECORDS_AT_A_TIME = 2_000


def check(
    records: Iterable[list[Triple]],
    settings: RuleSettings,
    profile: RecordProfile | None = None,
    linker: Linker | None = None,
    *,
    only: Container[str] | None = None,
    engine: Engine | None = None,
    blocking: bool = False,
) -> list[Observation]:
    """Validates records, each given as its list of triples, and returns what the rules found.

    Terms are checked against their vocabularies only if there is a `linker`. With `blocking`, the profile's own shapes
    give only their violations.
    """
    profile, engine = profile or default_profile(), engine or engine_named(None)
    rules = {*catalogue().profiles[profile.rules].rules, *settings.own_rules()}
    only = {rule for rule in rules if only is None or rule in only}
    active, terms = only.intersection(settings.active()), TermChecks(profile, linker)
    found: list[Observation] = []
    for batch in _batches(records, profile.namespace.id):
        graph = Graph(chain(batch, institutions(settings, profile)))
        graph = graph.plus(terms.facts(graph, active))
        found += checking.check(graph, settings, only=only, engine=engine, finder=partial(_find_evidence, profile))
        own = constraints.check(graph, profile, settings, active, engine)
        found += [each for each in own if each.finding.severity == "violation" or not blocking]
    if "term-unknown" in active and not blocking:
        notices = [Notice("assumed-reading", "", None, "vocabulary", message) for message in terms.unloaded()]
        found += checking.of_notices(notices, settings)
    return checking.in_order(found)


def records_of(graph: Graph) -> Iterator[list[Triple]]:
    return (triples.stated_triples(node, graph.describe) for node in triples.records_in(graph))


def institutions(settings: RuleSettings, profile: RecordProfile) -> Iterator[Triple]:
    """Yields each institution's name and ID pattern as triples, for the shapes to read."""
    for number, (name, pattern) in enumerate({**profile.institutions, **settings.institutions}.items()):
        node: Term = f"<{HOME}institutions/{number}>"
        yield node, profile.namespace.institutionName, literal(name)
        yield node, profile.namespace.idPattern, literal(pattern)


def _batches(records: Iterable[list[Triple]], id_property: Term) -> Iterator[list[Triple]]:
    batch: list[Triple] = []
    for number, same_id in enumerate(_grouped_by_id(records, id_property), 1):
        batch += chain.from_iterable(same_id)
        if number % RECORDS_AT_A_TIME == 0:
            yield batch
            batch = []
    if batch:
        yield batch


def _grouped_by_id(records: Iterable[list[Triple]], id_property: Term) -> Iterator[list[list[Triple]]]:
    """Yields the records in groups that share no ID with each other. A record with several IDs joins their groups."""
    waiting = dict(enumerate(records))
    ids = [[o for _, predicate, o in record if predicate == id_property] for record in waiting.values()]
    holders: dict[Term, list[int]] = defaultdict(list)
    for number, own in enumerate(ids):
        for id in own:
            holders[id].append(number)
    for first in range(len(ids)):
        members = [first] if first in waiting else []
        for member in members:
            members += [other for id in ids[member] for other in holders.pop(id, ())]
        if members:
            yield [waiting.pop(member) for member in dict.fromkeys(members)]


def _find_evidence(profile: RecordProfile, context: Context, result: Result) -> Iterator[Evidence]:
    """Translates a SHACL result, which names nodes, into the ID, element and text that a cataloguer needs."""
    graph, namespace = context.graph, profile.namespace
    node = triples.owner(result.value or "") if result.focus == namespace.Record else result.focus
    description = graph.describe(node)
    words = {"record": constraints.record_name(graph, node, profile)}

    def text(value: Term) -> str:
        found = triples.value_of(value, graph.describe, namespace)
        return found.shown or ", ".join(found.places)

    if result.value is None or result.value == node:
        path = next(iter(catalogue().graph.objects(result.shape, SH.path)), namespace.id)
        element = profile.by_predicate[path]
        texts = [quote(text(value)) for value in sorted(description.get(path, ()))]
        words |= {"element": element.label, "count": str(len(texts)), "values": ", ".join(texts[:6])}
        for name in description.get(namespace[INSTITUTION], ()):
            for institution in graph.instances(name, by=namespace.institutionName):
                words |= {
                    "institution": plain(name),
                    "pattern": plain(graph.objects(institution, namespace.idPattern)[0]),
                }
        yield Evidence(node, literal(element.name), path, words)
        return
    if looked_up := graph.objects(result.value, DESCANT.element):
        element, words["advice"] = (
            profile.elements[plain(looked_up[0])],
            plain(graph.objects(result.value, RDFS.comment)[0]),
        )
    else:
        element = next(each for each in profile.elements.values() if result.value in description.get(each.term, ()))
    yield Evidence(node, literal(text(result.value)), element.term, words | {"element": element.label.lower()})
