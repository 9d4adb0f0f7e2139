"""Runs SHACL shapes with one of three engines, which all have the same signature.

`reference` is pySHACL, and the others must agree with it. `rust` is the fast default. `oxigraph` runs the few built-in
shapes that the Rust engine gets wrong or is slow at.
"""

import re
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from typing import NamedTuple, cast

import pyoxigraph as ox

from descant.errors import InputError
from descant.rdf.graph import Graph
from descant.rdf.namespaces import HOME, PREFIXES, SH, XSD
from descant.rdf.terms import Term, from_ntriples, is_blank, plain, to_ntriples

# Oxigraph would store "01"^^xsd:int as 1. XSD datatypes are therefore swapped for ones that it does not know, so that
# each literal stays as written.
_REWRITTEN_DATATYPE = re.compile(re.escape(f'"^^<{XSD.base}') + r"(?!boolean)(?=\w+> \.\n)")
_OPAQUE_DATATYPE = f'"^^<{HOME}as-written/'
_WITH_TRIPLE_TERM = re.compile(r"^[^ ]+ [^ ]+ <<.*\n", re.MULTILINE)


class Result(NamedTuple):
    """One SHACL validation result, as an engine reports it."""

    shape: Term
    component: Term
    focus: Term
    value: Term | None
    message: str | None = None


Engine = Callable[[Graph, Graph], list[Result]]
"""A function that takes the shapes graph and the data graph, and returns the validation results."""


def engine_named(name: str | None) -> Engine:
    """Returns the engine that the user named. The default is the Rust engine where it is installed."""
    has_rust = find_spec("shacl") is not None
    if name in (None, "auto"):
        return rust if has_rust else reference
    if name == "rust" and not has_rust:
        raise InputError("The Rust engine is not installed; it has no build for this machine. Use pyshacl.")
    if name not in ("rust", "pyshacl"):
        raise InputError(f"Unknown engine {name!r}. Choose from: auto, rust, pyshacl")
    return rust if name == "rust" else reference


def rust(shapes: Graph, data: Graph) -> list[Result]:
    """Validates with the Rust engine.

    Use it only for SHACL Core: it drops the values that SPARQL constraints compute.
    """
    import shacl

    blank_nodes: dict[Term, None] = {}
    with _as_file(data, blank_nodes) as path:
        try:
            report = shacl.Shapes.from_text(to_ntriples(shapes), "ntriples").validate_file(path)
        except ValueError as error:
            raise InputError(f"The shapes cannot be run: {error}") from error
    # The engine numbers blank nodes in the order that it meets them, and it meets the shapes' first.
    first = len({end for s, _, o in shapes for end in (s, o) if is_blank(end)})
    ours = {f"_:0_b{number}": label for number, label in enumerate(blank_nodes, first)}
    return [
        Result(
            result.source_shape or "",
            f"<{result.component_iri}>",
            ours.get(result.focus_node, result.focus_node),
            result.value and ours.get(result.value, result.value),
        )
        for result in report.results
    ]


def oxigraph(shapes: Graph, data: Graph) -> list[Result]:
    """Validates by running built-in SPARQL constraints as Oxigraph queries.

    This is not a general engine: each constraint must have one target node and be one query over the whole graph. It
    also runs shapes of the form "`p+` is disjoint from `q`", for data on which the Rust engine is too slow.
    """
    store = ox.Store()
    for chunk in _as_ntriples(data):
        # The text is parsed separately, because `Store.load` would rename the blank nodes.
        text = _REWRITTEN_DATATYPE.sub(_OPAQUE_DATATYPE, chunk)
        store.extend(ox.parse(text, ox.RdfFormat.N_TRIPLES, lenient=True))
    results = []
    for shape, constraint in shapes.pairs(SH.sparql):
        (focus,) = shapes.objects(shape, SH.targetNode)
        (select,) = shapes.objects(constraint, SH.select)
        for row in cast(ox.QuerySolutions, store.query(plain(select), prefixes=PREFIXES)):
            value = focus if row["value"] is None else str(row["value"]).replace(_OPAQUE_DATATYPE, f'"^^<{XSD.base}')
            results.append(Result(shape, SH.SPARQLConstraintComponent, focus, value))
    for shape, other in shapes.pairs(SH.disjoint):
        (target,), (path,) = shapes.objects(shape, SH.targetSubjectsOf), shapes.objects(shape, SH.path)
        (step,) = shapes.objects(path, SH.oneOrMorePath)
        query = f"SELECT ?f ?v {{ ?f {target} [] ; {other} ?v FILTER EXISTS {{ ?f {step}+ ?v }} }}"
        rows = cast(ox.QuerySolutions, store.query(query))
        results += [Result(shape, SH.DisjointConstraintComponent, str(row["f"]), str(row["v"])) for row in rows]
    return results


@contextmanager
def _as_file(data: Graph, blank_nodes: dict[Term, None]) -> Iterator[str]:
    """Writes the data to a temporary file and yields its path. Adds its blank nodes to `blank_nodes`, in order.

    The Rust engine streams a file, whereas passing a string would put two more copies of the data in memory.
    """
    with tempfile.TemporaryDirectory(prefix="descant-") as folder:
        path = Path(folder, "data.nt")
        with path.open("w", encoding="utf-8", newline="\n") as file:
            for chunk in _as_ntriples(data):
                file.write(chunk)
                if "_:" in chunk:
                    triples = (from_ntriples(line) for line in chunk.split("\n") if "_:" in line)
                    blank_nodes |= {end: None for s, _, o in triples for end in (s, o) if is_blank(end)}
        yield str(path)


def _as_ntriples(data: Graph) -> Iterator[str]:
    """Yields the data as N-Triples, in chunks."""
    for predicate, table in data.tables.items():
        rows = iter(table.items())
        while text := "".join([f"{s} {predicate} {o} .\n" for s, objects in islice(rows, 50_000) for o in objects]):
            # RDF 1.2 triple terms are left out: no rule is about them, and the engines treat them differently.
            yield _WITH_TRIPLE_TERM.sub("", text) if "<<" in text else text


def reference(shapes: Graph, data: Graph) -> list[Result]:
    """Validates with pySHACL, which is not allowed to make network requests."""
    import pyshacl
    import rdflib

    from descant.formats.rdflib_terms import from_rdflib, to_rdflib_graph
    from descant.validation.offline import offline

    try:
        with offline():
            _, report, text = pyshacl.validate(
                to_rdflib_graph(data),
                shacl_graph=to_rdflib_graph(shapes),
                advanced=SH.target in shapes.tables,
                inplace=True,
            )
    except Exception as error:  # A faulty shape can raise an error from pyparsing, re or rdflib.
        raise InputError(f"The shapes cannot be run: {error}") from error
    if not isinstance(report, rdflib.Graph):
        raise InputError(f"The shapes cannot be run: {text}")

    def term(result: rdflib.term.Node, name: str) -> Term | None:
        found = report.value(result, rdflib.SH[name])
        return None if found is None else from_rdflib(found)

    return [
        Result(
            term(result, "sourceShape") or "",
            term(result, "sourceConstraintComponent") or "",
            term(result, "focusNode") or "",
            term(result, "value"),
            min(map(str, report.objects(result, rdflib.SH.resultMessage)), default=None),
        )
        for result in report.objects(None, rdflib.SH.result)
    ]
