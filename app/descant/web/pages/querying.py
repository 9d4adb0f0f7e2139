"""The SPARQL editor."""

from itertools import chain, islice
from typing import Any

from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.errors import DescantError
from descant.formats import tables
from descant.formats.notices import parse_error
from descant.rdf.namespaces import PREFIXES
from descant.sparql.evaluation import QueryResult
from descant.sparql.named import named_queries, named_query
from descant.web.pages import forms, reading, result_tables
from descant.web.pages.downloads import download, suffix_of
from descant.web.pages.linking import pages_of
from descant.web.pages.visits import Visit, Visiting

router = APIRouter()

_ROWS = 1_000
# A larger result is read by a worker.
_SMALL_BYTES = 256 * 1024


@router.get("/query")
@router.post("/query")
async def query(visit: Visiting) -> Response:
    form = await visit.form() if visit.request.method == "POST" else visit.request.query_params
    text, vocab, format = "".join(forms.texts(form, "query")), forms.text(form, "vocab"), forms.text(form, "download")
    if not text.strip():
        return _page(visit, named_query(forms.text(form, "example") or "top-concepts").query, vocab)
    try:
        return await _answer(visit, text, vocab, format)
    except DescantError as error:
        problem = problem_of(error)
        if line := problem.get("line"):
            problem = problem_of(
                parse_error("Query", text.encode(), line, problem["column"], str(error).partition(": ")[2])
            )
        return _page(visit, text, vocab, problem["status"], problem=problem)


async def _answer(visit: Visit, text: str, vocab: str, format: str) -> Response:
    service, is_table = visit.service, format in ("", "csv")
    formats = result_tables.FORMATS if is_table else format
    result = await service.in_queue("query", lambda: visit.store.query(text, format=formats, vocab=vocab))
    if not is_table:
        return download(result.body, f"results.{suffix_of(format)}", result.media_type)
    page = _csv if format else _table
    if isinstance(result.body, bytes) and len(result.body) <= _SMALL_BYTES:
        return await service.in_queue("read", lambda: page(visit, result, text, vocab))
    return await reading.in_worker(visit, "walk", page, result, text, vocab)


def _table(visit: Visit, result: QueryResult, text: str, vocab: str) -> Response:
    table = result_tables.table_of(result)
    rows = list(islice(table.rows, _ROWS + 1))
    pages = pages_of(visit, (cell.text for row in rows for cell in row if cell.is_iri), vocab)
    return _page(visit, text, vocab, table=table, rows=rows[:_ROWS], truncated=len(rows) > _ROWS, pages=pages)


def _csv(_: Visit, result: QueryResult, *asked: str) -> Response:
    """The endpoint's CSV is the W3C's, in which a spreadsheet would run a label that begins with =."""
    table = result_tables.table_of(result)
    rows = ([cell.text for cell in row] for row in table.rows)
    return download(tables.write_csv(chain([table.columns], rows)), "results.csv", "text/csv")


def _page(visit: Visit, text: str, vocab: str, status: int = 200, **outcome: Any) -> Response:
    held = [each.id for each in visit.store.vocabularies()] + [each.id for each in visit.store.collections()]
    context: dict[str, Any] = {"table": None, "problem": None} | outcome
    return visit.page(
        "query", status, text=text, vocab=vocab, ids=held, examples=named_queries(), prefixes=PREFIXES, **context
    )
