"""Evaluates a query in a worker process, and serializes its result.

The query goes to the external store if there is one that would give the same answer. Otherwise, or if that store fails,
it runs on the local snapshot, which the worker keeps open between queries.
"""

import io
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

import pyoxigraph as ox

from descant.errors import InputError, LimitError
from descant.formats.writing import SYNTAXES, finish_xml
from descant.jobs import worker_process
from descant.jobs.temporary_files import Content, TemporaryFile, on_disk_if_large
from descant.rdf.namespaces import HOME, PREFIXES
from descant.sparql import datasets, guard
from descant.sparql.forwarding import Answer, Destination
from descant.store.replication.external import ExternalError

Format = TypeVar("Format")

TABLE_FORMATS = {
    "json": ox.QueryResultsFormat.JSON,
    "xml": ox.QueryResultsFormat.XML,
    "csv": ox.QueryResultsFormat.CSV,
    "tsv": ox.QueryResultsFormat.TSV,
}
GRAPH_FORMATS = {syntax.name: syntax.engine_format for syntax in SYNTAXES}
_GRAPH_ALIASES = {"json": ox.RdfFormat.JSON_LD, "xml": ox.RdfFormat.RDF_XML}

_opened: dict[str, ox.Store] = {}


@dataclass(frozen=True)
class Job:
    """A query for a worker. `formats` is in order of preference, and the first that suits the query's form is used.

    `merge_parts` are the database's graphs that make up the default graph of a query that names none.
    """

    database: str
    merge_parts: list[str | None]
    query: str
    formats: list[str]
    default_graphs: list[str]
    named_graphs: list[str]
    result_bytes: int
    destination: Destination | None = None


@dataclass(frozen=True)
class QueryResult:
    """A query's answer. `content` reads it into memory; `body` is the same, and may still be in a temporary file.

    `external` says whether an external store answered, and `fault` why it did not when it was asked.
    """

    media_type: str
    body: Content
    external: bool = field(default=False, repr=False, compare=False)
    fault: str | None = field(default=None, repr=False, compare=False)

    @property
    def content(self) -> bytes:
        return self.body.read() if isinstance(self.body, TemporaryFile) else self.body

    def rows(self) -> list[dict[str, str]]:
        """A SELECT's solutions as plain IRIs and text, by variable. Needs the format json, xml or tsv."""
        format = ox.QueryResultsFormat.from_media_type(self.media_type)
        solutions = ox.parse_query_results(self.content, format) if format else None
        if not isinstance(solutions, ox.QuerySolutions):
            raise InputError("Only the result of a SELECT query has rows")
        names = [variable.value for variable in solutions.variables]
        return [{n: getattr(row[n], "value", str(row[n])) for n in names if row[n] is not None} for row in solutions]


def evaluate(job: Job) -> QueryResult:
    guard.refuse_service(job.query)
    fault = None
    try:
        try:
            if job.destination and (result := _forwarded(job, job.destination)):
                return replace(result, external=True)
        except ExternalError as error:
            # A 400 means that the external engine rejects this query, which is not an outage.
            fault = None if error.details.get("status") == 400 else str(error)
        graphs = job.merge_parts, job.default_graphs, job.named_graphs
        store, dataset = datasets.choose(_open(job.database), job.query, *graphs)
        return replace(
            _serialized(job, store.query(job.query, base_iri=HOME, prefixes=PREFIXES, **dataset)), fault=fault
        )
    except SyntaxError as error:
        raise guard.explain(job.query, error) from None
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"The query failed: {error}") from None


def _forwarded(job: Job, destination: Destination) -> QueryResult | None:
    """Returns the external store's answer, or None if the query must be answered locally."""
    # Only what parses here as a query is sent on. That leaves out updates, and other engines' own functions.
    gives_graph = isinstance(ox.Store().query(job.query, base_iri=HOME, prefixes=PREFIXES), ox.QueryTriples)
    if not (dataset := destination.dataset(_open(job.database), job.query, job.default_graphs, job.named_graphs)):
        return None
    with destination.answer(job.query, dataset, gives_graph) as answer:
        result = _serialized(job, answer)
    return result if destination.is_current() else None


def _serialized(job: Job, answer: Answer) -> QueryResult:
    output = _BoundedOutput(job.result_bytes)
    if isinstance(answer, ox.QuerySolutions | ox.QueryBoolean):
        table = _first_offered(job.formats, TABLE_FORMATS)
        answer.serialize(output, table)
        return _result(table.media_type, output.getvalue())
    syntax = _first_offered(job.formats, GRAPH_FORMATS | _GRAPH_ALIASES)
    if isinstance(answer, ox.QueryTriples):
        answer.serialize(output, syntax)
    else:
        ox.serialize(answer, output, syntax)
    return _result(syntax.media_type, output.getvalue())


def _result(media_type: str, content: bytes) -> QueryResult:
    return QueryResult(media_type, on_disk_if_large(finish_xml(content) if "xml" in media_type else content))


def _open(database: str) -> ox.Store:
    if database not in _opened:
        _opened.clear()
        _opened[database] = ox.Store.read_only(database)
    return _opened[database]


@worker_process.when_idle
def _close_if_removed() -> None:
    """Closes a snapshot that has been deleted, since it takes up the disk for as long as its files are open."""
    if not all(Path(database).exists() for database in _opened):
        _opened.clear()


def _first_offered(names: list[str], offered: dict[str, Format]) -> Format:
    for name in names:
        if name in offered:
            return offered[name]
    raise InputError(f"The result of this query can be given as: {', '.join(offered)}", acceptable=list(offered))


class _BoundedOutput(io.BytesIO):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self._limit = limit

    def write(self, chunk: Any, /) -> int:
        written = super().write(chunk)
        if self.tell() > self._limit:
            raise LimitError(f"The result is larger than the limit of {self._limit:,} bytes. Use LIMIT and OFFSET.")
        return written
