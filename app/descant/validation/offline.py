"""Keeps rdflib's SPARQL engine from fetching anything on behalf of a shape."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rdflib.plugins import sparql
from rdflib.plugins.sparql.parserutils import CompValue

from descant.errors import InputError

_running_shapes = ContextVar("running_shapes", default=False)


@contextmanager
def offline() -> Iterator[None]:
    sparql.SPARQL_LOAD_GRAPHS = False  # or a FROM in a shape would be fetched
    sparql.CUSTOM_EVALS[__name__] = _refuse_service
    token = _running_shapes.set(True)
    try:
        yield
    finally:
        _running_shapes.reset(token)


def _refuse_service(_context: object, part: CompValue) -> None:
    """Asked about each part of a parsed query. pySHACL only searches the text, and not that of targets or rules."""
    if part.name == "ServiceGraphPattern" and _running_shapes.get():
        raise InputError("SERVICE is not allowed in a shape: Descant makes no requests to other servers.")
    raise NotImplementedError  # leaves the part to rdflib
