"""Refuses, before anything is evaluated, a query that would reach outside the store."""

import re

import pyoxigraph as ox

from descant import limits
from descant.errors import InputError
from descant.formats import nesting
from descant.rdf.namespaces import HOME, PREFIXES

_SERVICE = re.compile("service", re.IGNORECASE)
_SERVICE_CLAUSE = re.compile(r"service(\s*silent)?", re.IGNORECASE)
_UPDATE = re.compile(
    r"(?:\s|#.*+|PREFIX\s*[^\s:]*:\s*<[^>]*>|BASE\s*<[^>]*>)*+"
    r"(INSERT|DELETE|LOAD|CLEAR|DROP|CREATE|ADD|MOVE|COPY|WITH)\b",
    re.IGNORECASE,
)
_TOKEN = re.compile(rf"([][(){{}}])|<[^<>\s]*+>|\\.|#[^\r\n]*+|{nesting.QUOTED}", re.DOTALL)
_POSITION = re.compile(r"error at (\d+):(\d+): (.*)", re.DOTALL)

READ_ONLY = "This endpoint answers queries only. Change a vocabulary with edits, or replace it with PUT."


def refuse_service(query: str) -> None:
    """Oxigraph has no switch for SERVICE, and finding the keyword takes a parser, so its own is asked.

    With every "service" misspelt, a query that still parses had the word only in names and text.
    """
    _check_nesting(query)
    if not _SERVICE.search(query):
        return
    misspelt = _SERVICE.sub(lambda word: word[0][:-1] + ("Z" if word[0][-1].isupper() else "z"), query)
    if not (error := _syntax_error(misspelt)):
        return
    # GRAPH has the same grammar, so this tells the keyword from some other mistake.
    if not _syntax_error(_SERVICE_CLAUSE.sub("GRAPH", query)):
        raise InputError("SERVICE is not allowed: this endpoint makes no requests to other servers.")
    raise explain(query, error)


def explain(query: str, error: SyntaxError) -> InputError:
    if _UPDATE.match(query):
        return InputError(READ_ONLY)
    if not (found := _POSITION.match(str(error))):
        return InputError(f"The query is not valid SPARQL: {error}")
    line, column, cause = int(found[1]), int(found[2]), " ".join(found[3].split())
    cause = cause if len(cause) < 200 else "the query cannot go on like this"
    return InputError(
        f"The query is not valid SPARQL at line {line}, column {column}: {cause}", line=line, column=column, cause=cause
    )


def _check_nesting(query: str) -> None:
    """Before the parser first sees the query, since it recurses. What this misses costs only a worker."""
    if nesting.deepest(token[1] in "([{" for token in _TOKEN.finditer(query) if token[1]) > limits.QUERY_NESTING:
        raise nesting.too_deep("The query", "brackets", limits.QUERY_NESTING)


def _syntax_error(query: str) -> SyntaxError | None:
    if _SERVICE.search(query):
        return SyntaxError("SERVICE is not allowed")
    try:
        ox.Store().query(query, base_iri=HOME, prefixes=PREFIXES)
    except SyntaxError as error:
        return error
    except (OSError, RuntimeError):
        pass  # it parsed, and then failed on the empty store
    return None
