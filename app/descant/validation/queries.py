"""Runs the few built-in shapes that are SPARQL queries, in Oxigraph.

This is not a general engine: each such shape has one target node, and is one query over the whole graph.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import cast

import pyoxigraph as ox

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, HOME, PREFIXES, RDF, SH, XSD
from descant.rdf.terms import Term, Triple, plain, to_ntriples
from descant.validation import samples
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result

# Oxigraph would store "01"^^xsd:int as 1. XSD datatypes are therefore swapped for ones that it does not know, so that
# each literal stays as written.
_REWRITTEN_DATATYPE = re.compile(re.escape(f'"^^<{XSD.base}') + r"(?!boolean)(?=\w+> \.\n)")
_OPAQUE_DATATYPE = f'"^^<{HOME}as-written/'
_EACH_TERM = "terms"


def is_query(shape: Term) -> bool:
    return bool(catalogue().graph.objects(shape, SH.sparql))


def run(rule_of: dict[Term, str], data: Graph) -> Iterator[Result]:
    """Yields the results of the given shapes. Those that need the same sample of the data share one store."""
    known = catalogue()
    by_sample: dict[str | None, list[Term]] = defaultdict(list)
    for shape, rule in rule_of.items():
        if all(needed in data.tables for needed in known.graph.objects(shape, DESCANT.needs)):
            named = next(iter(known.graph.objects(shape, DESCANT.decidedBy)), None)
            by_sample[_EACH_TERM if known.reach(rule) == _EACH_TERM else named].append(shape)
    for sample, shapes in by_sample.items():
        if triples := list(_sample(data, sample, shapes)):
            store = _store_of(triples)
            yield from (result for shape in shapes for result in _results(shape, store))


def _query(shape: Term) -> str:
    graph = catalogue().graph
    (constraint,) = graph.objects(shape, SH.sparql)
    return plain(graph.objects(constraint, SH.select)[0])


def _sample(data: Graph, sample: str | None, shapes: list[Term]) -> Iterable[Triple]:
    """Returns the triples of the sample's subjects, with only the properties that the queries mention."""
    if sample == _EACH_TERM:
        return samples.one_of_each_term(data)
    names = re.findall(r"\b(\w+):(\w+)", " ".join(map(_query, shapes)))
    mentioned = {RDF.type, *(f"<{PREFIXES[prefix]}{name}>" for prefix, name in names)}
    read = Graph.from_tables({predicate: data.table(predicate) for predicate in mentioned})
    if not sample:
        return read
    subjects = samples.SAMPLES[sample](data)
    return [(s, p, o) for p, table in read.tables.items() for s in subjects if s in table for o in table[s]]


def _store_of(triples: list[Triple]) -> ox.Store:
    # RDF 1.2 triple terms are left out, because SHACL does not know them.
    text = to_ntriples(triple for triple in triples if not triple[2].startswith("<<"))
    store = ox.Store()
    # The text is parsed separately, because `Store.load` would rename the blank nodes.
    store.extend(ox.parse(_REWRITTEN_DATATYPE.sub(_OPAQUE_DATATYPE, text), ox.RdfFormat.N_TRIPLES, lenient=True))
    return store


def _results(shape: Term, store: ox.Store) -> Iterator[Result]:
    (focus,) = catalogue().graph.objects(shape, SH.targetNode)
    for row in cast(ox.QuerySolutions, store.query(_query(shape), prefixes=PREFIXES)):
        value = focus if row["value"] is None else str(row["value"]).replace(_OPAQUE_DATATYPE, f'"^^<{XSD.base}')
        yield Result(shape, SH.SPARQLConstraintComponent, focus, value)
