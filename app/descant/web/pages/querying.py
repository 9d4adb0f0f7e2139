"""The SPARQL editor, which shows the result of any form of query as a table."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

import pyoxigraph as ox
from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.errors import DescantError
from descant.formats import tables
from descant.formats.notices import parse_error
from descant.rdf.namespaces import PREFIXES
from descant.sparql.evaluation import QueryResult
from descant.sparql.named import named_queries, named_query
from descant.web.pages import forms, reading
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.downloads import download, suffix_of
from descant.web.server import bounds

router = APIRouter()

_ROWS = 1_000
# A larger result is read by a worker.
_SMALL_BYTES = 256 * 1024
# These two can be read a row at a time.
_TABLE_FORMATS = ("tsv", "ntriples")


@dataclass
class Cell:
    """A term in the table. `note` is a literal's language or datatype."""

    text: str = ""
    is_iri: bool = False
    note: str | None = None


@dataclass
class Table:
    columns: list[str]
    rows: Iterator[list[Cell]]
    is_graph: bool = False


@router.get("/query")
@router.post("/query")
@bounds.by_size("the empty editor, with each dataset's id")
@bounds.by_worker("query")
async def query(context: RouteContext) -> Response:
    form = await context.form() if context.request.method == "POST" else context.request.query_params
    text, vocab, format = "".join(forms.texts(form, "query")), forms.text(form, "vocab"), forms.text(form, "download")
    if not text.strip():
        return _page(context, named_query(forms.text(form, "example") or "top-concepts").query, vocab)
    try:
        return await _answer(context, text, vocab, format)
    except DescantError as error:
        problem = problem_of(error)
        if "cause" in problem:  # A syntax error is shown with the line that it is on.
            problem = problem_of(
                parse_error("Query", text.encode(), problem["line"], problem["column"], problem["cause"])
            )
        return _page(context, text, vocab, problem["status"], problem=problem)


async def _answer(context: PageContext, text: str, vocab: str, format: str) -> Response:
    service, is_table = context.service, format in ("", "csv")
    formats = _TABLE_FORMATS if is_table else format
    result = await service.in_queue("query", lambda: context.store.query(text, format=formats, vocab=vocab))
    if not is_table:
        return download(result.body, f"results.{suffix_of(format)}", result.media_type)
    page = _csv if format else _table
    if isinstance(result.body, bytes) and len(result.body) <= _SMALL_BYTES:
        return await service.in_queue("read", lambda: page(context, result, text, vocab))
    return await reading.run_in_worker(context, "walk", page, result, text, vocab)


def _table(context: PageContext, result: QueryResult, text: str, vocab: str) -> Response:
    table = _as_table(result)
    rows = list(islice(table.rows, _ROWS + 1))
    pages = context.pages_of((cell.text for row in rows for cell in row if cell.is_iri), vocab)
    return _page(context, text, vocab, table=table, rows=rows[:_ROWS], truncated=len(rows) > _ROWS, pages=pages)


def _csv(_: PageContext, result: QueryResult, *asked: str) -> Response:
    """Writes a result as CSV that is safe to open. The W3C's would let a spreadsheet run a label that begins with =."""
    table = _as_table(result)
    rows = ([cell.text for cell in row] for row in table.rows)
    return download(tables.write_csv(chain([table.columns], rows)), "results.csv", "text/csv")


def _page(context: PageContext, text: str, vocab: str, status: int = 200, **outcome: Any) -> Response:
    ids = [each.id for each in context.store.vocabularies()] + [each.id for each in context.store.collections()]
    values: dict[str, Any] = {"table": None, "problem": None} | outcome
    return context.render(
        "query", status, text=text, vocab=vocab, ids=ids, examples=named_queries(), prefixes=PREFIXES, **values
    )


def _as_table(result: QueryResult) -> Table:
    if not result.media_type.startswith("text/tab"):
        triples = ox.parse(result.content, ox.RdfFormat.N_TRIPLES, lenient=True)
        rows = ([_cell(quad.subject), _cell(quad.predicate), _cell(quad.object)] for quad in triples)
        return Table(["subject", "predicate", "object"], rows, is_graph=True)
    answer = ox.parse_query_results(result.content, ox.QueryResultsFormat.TSV)
    if isinstance(answer, ox.QueryBoolean):
        return Table(["answer"], iter([[Cell("yes" if answer else "no")]]))
    return Table([variable.value for variable in answer.variables], (list(map(_cell, row)) for row in answer))


def _cell(term: Any) -> Cell:
    if isinstance(term, ox.NamedNode):
        return Cell(term.value, is_iri=True)
    if isinstance(term, ox.Literal):
        datatype = term.datatype.value.rpartition("#")[2]
        return Cell(term.value, note=term.language or (None if datatype == "string" else datatype))
    return Cell("" if term is None else str(term))
