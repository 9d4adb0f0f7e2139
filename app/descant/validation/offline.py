"""Keeps rdflib's SPARQL engine from fetching anything on behalf of a shape.

This is a module of its own because rdflib is slow to import, and is needed only when pySHACL runs.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rdflib.plugins import sparql
from rdflib.plugins.sparql.parserutils import CompValue

from descant.errors import InputError

_running_shapes = ContextVar("running_shapes", default=False)


@contextmanager
def offline() -> Iterator[None]:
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
