"""Validates records a few thousand at a time. Only a shared ID ties one record to another."""

from collections.abc import Container, Iterable, Iterator
from itertools import chain, groupby

from descant.rdf.graph import Graph
from descant.rdf.namespaces import HOME, SM
from descant.rdf.terms import Term, Triple, literal
from descant.records import triples
from descant.records.elements import ID_PATTERNS, PROFILE
from descant.validation import checking
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation
from descant.validation.engines import Engine
from descant.validation.settings import RuleSettings

RECORDS_AT_A_TIME = 2_000


def check(
    records: Iterable[list[Triple]],
    settings: RuleSettings,
    *,
    only: Container[str] | None = None,
    engine: Engine | None = None,
) -> list[Observation]:
    """`records` holds the triples of each."""
    rules = {*catalogue().profiles[PROFILE].rules, *settings.own_rules()}
    only = {rule for rule in rules if only is None or rule in only}
    graphs = (Graph(chain(batch, institutions(settings))) for batch in _batches(records))
    return checking.in_order([o for graph in graphs for o in checking.check(graph, settings, only=only, engine=engine)])


def records_of(graph: Graph) -> Iterator[list[Triple]]:
    return (triples.stated_triples(node, graph.describe) for node in triples.records_in(graph))


def institutions(settings: RuleSettings) -> Iterator[Triple]:
    """The ID patterns, as data for the shapes."""
    for number, (name, pattern) in enumerate({**ID_PATTERNS, **settings.institutions}.items()):
        node: Term = f"<{HOME}institutions/{number}>"
        yield node, SM.institutionName, literal(name)
        yield node, SM.idPattern, literal(pattern)


def _batches(records: Iterable[list[Triple]]) -> Iterator[list[Triple]]:
    def first_id(record: list[Triple]) -> Term:
        return next((o for _, predicate, o in record if predicate == SM.id), record[0][0])

    batch: list[Triple] = []
    for number, (_, namesakes) in enumerate(groupby(sorted(records, key=first_id), first_id), 1):
        batch += chain.from_iterable(namesakes)
        if number % RECORDS_AT_A_TIME == 0:
            yield batch
            batch = []
    if batch:
        yield batch
