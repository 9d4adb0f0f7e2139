"""Runs pySHACL, the reference engine, and keeps it from fetching anything on behalf of a shape.

Import this module only when it is needed, because rdflib is slow to import.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import pyshacl
import rdflib
from rdflib.plugins import sparql
from rdflib.plugins.sparql.parserutils import CompValue

from descant.errors import InputError
from descant.formats.rdflib_terms import from_rdflib, to_rdflib_graph
from descant.rdf.graph import Graph
from descant.rdf.namespaces import SH
from descant.rdf.terms import Term
from descant.validation.shacl.evaluation import Result

_running_shapes = ContextVar("running_shapes", default=False)
# rdflib logs a traceback for each malformed literal, which a shape reports in its own words.
logging.getLogger("rdflib.term").addFilter(lambda _: not _running_shapes.get())


def validate(shapes: Graph, data: Graph) -> list[Result]:
    try:
        with _offline():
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


@contextmanager
def _offline() -> Iterator[None]:
    # Otherwise rdflib would fetch the graph that a FROM clause names.
    sparql.SPARQL_LOAD_GRAPHS = False
    sparql.CUSTOM_EVALS[__name__] = _refuse_service
    token = _running_shapes.set(True)
    try:
        yield
    finally:
        _running_shapes.reset(token)


def _refuse_service(_context: object, part: CompValue) -> None:
    """Refuses a SERVICE clause. rdflib calls this for each part of a parsed query.

    pySHACL's own check is not enough: it only searches the query's text, and skips the queries of targets and rules.
    """
    if part.name == "ServiceGraphPattern" and _running_shapes.get():
        raise InputError("SERVICE is not allowed in a shape: Descant makes no requests to other servers.")
    # This tells rdflib to evaluate the part in its usual way.
    raise NotImplementedError
