"""Runs the few built-in shapes that are SPARQL queries, in Oxigraph.

This is not a general engine: each such shape has one target node, and is one query over the whole graph.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import cast

import pyoxigraph as ox

from descant.rdf.namespaces import DESCANT, HOME, PREFIXES, RDF, SH, XSD
from descant.rdf.packed import PackedGraph
from descant.rdf.terms import Term, plain
from descant.validation import samples
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result

# Oxigraph would store "01"^^xsd:int as 1. XSD datatypes are therefore swapped for ones that it does not know, so that
# each literal stays as written.
_REWRITTEN_DATATYPE = re.compile(re.escape(f'"^^<{XSD.base}') + r"(?!boolean)(?=\w+> \.\n)")
_OPAQUE_DATATYPE = f'"^^<{HOME}as-written/'
# It would also rename blank nodes, so each that begins or ends a line is given an IRI.
_BLANK_NODE = re.compile(r"_:(?:(?<![^\n]_:)|(?=[^\s\"]+ \.\n)(?<= _:))(\S+)")
_FOR_A_BLANK_NODE = f"{HOME}blank/"
_EACH_TERM = "terms"
_BYTES_FOR_A_THREAD = 100_000


def is_query(shape: Term) -> bool:
    return bool(catalogue().graph.objects(shape, SH.sparql))


@contextmanager
def running(shapes: dict[Term, str], data: PackedGraph) -> Iterator[list[Result]]:
    """Runs the shapes' queries while the caller does other work. The list has their results once the block has ended.

    `shapes` has the rule of each shape. Those that need the same sample of the data share one store.
    """
    results: list[Result] = []
    parts = [(_as_ntriples(_sample(data, sample, group)), group) for sample, group in _by_sample(shapes, data).items()]
    with ThreadPoolExecutor(1) as thread:
        # Oxigraph lets go of the interpreter while it works. For a small sample, a thread would only add delay.
        answers = [
            thread.submit(_answers, *part).result if len(part[0]) > _BYTES_FOR_A_THREAD else partial(_answers, *part)
            for part in parts
        ]
        yield results
        results += [result for answer in answers for shape, rows in answer() for result in _results(shape, rows)]


def _by_sample(shapes: dict[Term, str], data: PackedGraph) -> dict[str | None, list[Term]]:
    known = catalogue()
    groups = defaultdict(list)
    for shape, rule in shapes.items():
        if all(needed in data.tables for needed in known.graph.objects(shape, DESCANT.needs)):
            named = next(iter(known.graph.objects(shape, DESCANT.decidedBy)), None)
            groups[_EACH_TERM if known.reach(rule) == _EACH_TERM else named].append(shape)
    return groups


def _query(shape: Term) -> str:
    graph = catalogue().graph
    (constraint,) = graph.objects(shape, SH.sparql)
    return plain(graph.objects(constraint, SH.select)[0])


def _sample(data: PackedGraph, sample: str | None, shapes: list[Term]) -> PackedGraph:
    """Returns the triples of the sample's subjects, with only the properties that the queries mention."""
    if sample == _EACH_TERM:
        return samples.one_of_each_term(data)
    names = re.findall(r"\b(\w+):(\w+)", " ".join(map(_query, shapes)))
    mentioned = {RDF.type, *(f"<{PREFIXES[prefix]}{name}>" for prefix, name in names)}
    read = {predicate: data.links(predicate) for predicate in mentioned}
    if sample:
        subjects = samples.SAMPLES[sample](data)
        read = {predicate: links.starting_in(data.terms.nodes(subjects)) for predicate, links in read.items()}
    return data.with_tables(read)


def _as_ntriples(part: PackedGraph) -> bytes:
    """Writes a graph for Oxigraph. RDF 1.2 triple terms are left out, because SHACL does not know them."""
    text = "".join([f"{s} {p} {o} .\n" for p in part.tables for s, o in part.pairs(p) if not o.startswith("<<")])
    text = _BLANK_NODE.sub(rf"<{_FOR_A_BLANK_NODE}\1>", text)
    return _REWRITTEN_DATATYPE.sub(_OPAQUE_DATATYPE, text).encode()


def _answers(triples: bytes, shapes: list[Term]) -> list[tuple[Term, bytes]]:
    """Returns each shape with the answer to its query, as JSON."""
    if not triples:
        return []
    store = ox.Store()
    store.load(triples, ox.RdfFormat.N_TRIPLES, lenient=True)
    answers = (cast(ox.QuerySolutions, store.query(_query(shape), prefixes=PREFIXES)) for shape in shapes)
    return list(
        zip(shapes, (rows.serialize(format=ox.QueryResultsFormat.JSON) or b"" for rows in answers), strict=True)
    )


def _results(shape: Term, answer: bytes) -> Iterator[Result]:
    (focus,) = catalogue().graph.objects(shape, SH.targetNode)
    for row in cast(ox.QuerySolutions, ox.parse_query_results(answer, ox.QueryResultsFormat.JSON)):
        value = focus if row["value"] is None else str(row["value"]).replace(_OPAQUE_DATATYPE, f'"^^<{XSD.base}')
        if value.startswith(f"<{_FOR_A_BLANK_NODE}"):
            value = f"_:{plain(value).removeprefix(_FOR_A_BLANK_NODE)}"
        yield Result(shape, SH.SPARQLConstraintComponent, focus, value)
