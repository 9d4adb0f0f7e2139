"""Validates records against the SHACL shapes, a few thousand at a time.

Batches are safe because only a shared ID ties one record to another, and such records are kept in the same batch.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from itertools import chain

from descant.rdf.graph import Graph
from descant.rdf.namespaces import HOME, SH, SM
from descant.rdf.terms import Term, Triple, is_literal, literal, plain
from descant.records import triples
from descant.records.elements import ELEMENTS, ID_PATTERNS, PROFILE
from descant.validation import checking
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation
from descant.validation.engines import Engine, Result
from descant.validation.evidence.context import Context, Evidence, quote
from descant.validation.settings import RuleSettings

RECORDS_AT_A_TIME = 2_000


def check(
    records: Iterable[list[Triple]],
    settings: RuleSettings,
    *,
    only: Container[str] | None = None,
    engine: Engine | None = None,
) -> list[Observation]:
    """Validates records, each given as its list of triples, and returns what the rules found."""
    rules = {*catalogue().profiles[PROFILE].rules, *settings.own_rules()}
    only = {rule for rule in rules if only is None or rule in only}
    graphs = (Graph(chain(batch, institutions(settings))) for batch in _batches(records))
    found = (checking.check(graph, settings, only=only, engine=engine, finder=_find_evidence) for graph in graphs)
    return checking.in_order(list(chain.from_iterable(found)))


def records_of(graph: Graph) -> Iterator[list[Triple]]:
    return (triples.stated_triples(node, graph.describe) for node in triples.records_in(graph))


def institutions(settings: RuleSettings) -> Iterator[Triple]:
    """Yields each institution's name and ID pattern as triples, for the shapes to read."""
    for number, (name, pattern) in enumerate({**ID_PATTERNS, **settings.institutions}.items()):
        node: Term = f"<{HOME}institutions/{number}>"
        yield node, SM.institutionName, literal(name)
        yield node, SM.idPattern, literal(pattern)


def _batches(records: Iterable[list[Triple]]) -> Iterator[list[Triple]]:
    batch: list[Triple] = []
    for number, same_id in enumerate(_grouped_by_id(records), 1):
        batch += chain.from_iterable(same_id)
        if number % RECORDS_AT_A_TIME == 0:
            yield batch
            batch = []
    if batch:
        yield batch


def _grouped_by_id(records: Iterable[list[Triple]]) -> Iterator[list[list[Triple]]]:
    """Yields the records in groups that share no ID with each other. A record with several IDs joins their groups."""
    waiting = dict(enumerate(records))
    ids = [[o for _, predicate, o in record if predicate == SM.id] for record in waiting.values()]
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


def _find_evidence(context: Context, result: Result) -> Iterator[Evidence]:
    """Translates a SHACL result, which names nodes, into the ID, element and text that a cataloguer needs."""
    node = triples.owner(result.value or "") if result.focus == SM.Record else result.focus
    description = context.graph.describe(node)
    words = {"record": _record_name(context, node)}
    if result.value in (None, node):
        path = next(iter(catalogue().graph.objects(result.shape, SH.path)), SM.id)
        element = next(element for element in ELEMENTS.values() if element.term == path)
        texts = [quote(_text(context, value)) for value in sorted(description.get(path, ()))]
        words |= {"element": element.label, "count": str(len(texts)), "values": ", ".join(texts[:6])}
        for name in description.get(SM.institution, ()):
            for institution in context.graph.instances(name, by=SM.institutionName):
                words |= {"institution": plain(name), "pattern": _text(context, institution, SM.idPattern)}
        yield Evidence(node, literal(element.name), path, words)
    else:
        element = next(element for element in ELEMENTS.values() if result.value in description.get(element.term, ()))
        yield Evidence(
            node, literal(_text(context, result.value or "")), element.term, words | {"element": element.label.lower()}
        )


def _record_name(context: Context, node: Term) -> str:
    ids = sorted(context.graph.objects(node, SM.id))[:1]
    titles = sorted(context.graph.objects(node, SM["title"]))[:1]
    return " ".join(["Record", *(quote(plain(id))[1:-1] for id in ids), *(quote(_text(context, t)) for t in titles)])


def _text(context: Context, value: Term, predicate: Term | None = None) -> str:
    if predicate:
        return plain(context.graph.objects(value, predicate)[0])
    found = None if is_literal(value) else triples.value_of(value, context.graph.describe)
    return found.shown or ", ".join(found.places) if found else plain(value)
