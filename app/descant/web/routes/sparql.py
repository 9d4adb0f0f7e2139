"""The routes of the SPARQL 1.1 Protocol, for queries only, with the service description and the named queries."""

from collections.abc import Callable
from functools import partial
from typing import Annotated
from urllib.parse import parse_qsl

from fastapi import APIRouter, HTTPException, Path, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse
from starlette.datastructures import MultiDict

from descant import limits
from descant.errors import InputError, LimitError
from descant.formats import writing
from descant.rdf.namespaces import RDF, Namespace
from descant.rdf.terms import Triple, iri
from descant.sparql import guard
from descant.sparql.evaluation import GRAPH_FORMATS, TABLE_FORMATS, QueryResult
from descant.sparql.named import QueryList, named_queries
from descant.web.server import bounds, negotiation
from descant.web.server.responses import as_json, content_response, documented
from descant.web.server.service import service_of

router = APIRouter(tags=["SPARQL"])

_SD = Namespace("http://www.w3.org/ns/sparql-service-description#")
_FORM, _DIRECT = "application/x-www-form-urlencoded", "application/sparql-query"
_OFFERS = {
    **negotiation.RDF,
    **{format.media_type.partition(";")[0]: name for name, format in TABLE_FORMATS.items()},
    "application/json": "json",
    "application/xml": "xml",
    "text/xml": "xml",
    "text/plain": "ntriples",
}
_EXAMPLE = "SELECT ?label WHERE { [] skos:topConceptOf [] ; skos:prefLabel ?label }"
_RESULTS = documented(None, *_OFFERS)
_SHORT_FORM_CHARACTERS = 20_000
_TEXT = {"type": "string"}
_ANSWERED_BY = "Descant-Answered-By"
_RESULTS[200]["headers"] = {
    _ANSWERED_BY: {"description": "Which store ran the query.", "schema": _TEXT | {"enum": ["local", "external"]}}
}
_TO_EDITOR = {303: {"description": "For a browser that sends no parameters: the editor."}}
_PARAMETERS = [
    {"name": "query", "in": "query", "schema": _TEXT, "example": _EXAMPLE},
    {"name": "default-graph-uri", "in": "query", "schema": {"type": "array", "items": _TEXT}},
    {"name": "named-graph-uri", "in": "query", "schema": {"type": "array", "items": _TEXT}},
    {"name": "vocab", "in": "query", "schema": {"type": "array", "items": _TEXT}, "description": "All by default."},
    {"name": "format", "in": "query", "schema": _TEXT, "description": "Comes before Accept."},
]
_BODIES = {
    _DIRECT: {"schema": _TEXT, "example": _EXAMPLE},
    _FORM: {"schema": {"type": "object", "properties": {"query": _TEXT}, "required": ["query"]}},
}


@router.get(
    "/sparql", response_class=Response, responses=_RESULTS | _TO_EDITOR, openapi_extra={"parameters": _PARAMETERS}
)
@bounds.by_worker("query")
@bounds.by_size("the service description, three triples for each vocabulary")
async def query_by_get(request: Request) -> Response:
    """Runs a query. With no parameters, describes the service, or sends a browser to the editor."""
    if not request.query_params and request.headers.get("accept", "").startswith("text/html"):
        return RedirectResponse(f"{request.scope.get('root_path', '')}/query", 303, {"Vary": "Accept"})
    if request.query_params.keys() - {"format"}:
        return await _query(request, MultiDict(request.query_params.multi_items()))
    syntax = writing.syntax_named(
        negotiation.choose_format(request, request.query_params.get("format"), negotiation.RDF)
    )
    graphs = [vocabulary.graph for vocabulary in service_of(request).store.vocabularies()]
    triples = _describe_service(str(request.url.replace(query="")), graphs)
    return content_response(writing.write(triples, syntax, {"sd": _SD.base}), syntax.media_type, {"Vary": "Accept"})


@router.post(
    "/sparql",
    response_class=Response,
    responses=_RESULTS,
    openapi_extra={"parameters": _PARAMETERS[1:], "requestBody": {"required": True, "content": _BODIES}},
)
@bounds.by_worker("query")
async def query_by_post(request: Request) -> Response:
    """Runs a query, sent as a form or as the body."""
    media_type = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if media_type == "application/sparql-update":
        raise InputError(guard.READ_ONLY)
    if media_type not in (_FORM, _DIRECT):
        raise HTTPException(415, f"Send the query as {_DIRECT} or {_FORM}.")
    try:
        body = (await request.body()).decode("utf-8-sig")
        if media_type == _FORM and body.count("&") >= limits.FORM_FIELDS:
            raise LimitError(f"A form has at most {limits.FORM_FIELDS:,} fields")
        fields = await _form_fields(body) if media_type == _FORM else [("query", body)]
    except UnicodeDecodeError as error:
        raise InputError("A query must be sent as UTF-8") from error
    return await _query(request, MultiDict([*request.query_params.multi_items(), *fields]))


@router.get("/api/queries", response_model=QueryList)
@bounds.by_size("the fixed list of queries")
async def list_queries() -> Response:
    """Lists the named queries, with their parameters and text."""
    return as_json(QueryList(list(named_queries().values())))


@router.get("/api/queries/{name}", response_class=Response, responses=_RESULTS)
@bounds.by_worker("query")
async def run_named_query(
    request: Request,
    name: Annotated[str, Path(examples=["top-concepts"])],
    vocab: Annotated[list[str] | None, Query(description="All by default.")] = None,
    format: str | None = None,
) -> Response:
    """Runs a named query. Give its parameters in the query string."""
    store, formats = service_of(request).store, _formats(request, format)
    arguments = {key: value for key, value in request.query_params.items() if key not in ("vocab", "format")}
    return await _answer(request, lambda: store.named_query(name, arguments, format=formats, vocab=vocab))


async def _form_fields(body: str) -> list[tuple[str, str]]:
    """Parses a form. Undoing the escapes of a long one would hold up the event loop, so a thread does that."""
    parse = partial(parse_qsl, body, errors="strict")
    return parse() if len(body) < _SHORT_FORM_CHARACTERS else await run_in_threadpool(parse)


async def _query(request: Request, fields: MultiDict) -> Response:
    if "update" in fields:
        raise InputError(guard.READ_ONLY)
    if len(fields.getlist("query")) != 1:
        raise InputError("Send exactly one query, in the parameter `query`")
    store, formats = service_of(request).store, _formats(request, fields.get("format"))
    vocab, default, named = map(fields.getlist, ("vocab", "default-graph-uri", "named-graph-uri"))
    return await _answer(
        request,
        lambda: store.query(fields["query"], format=formats, vocab=vocab, default_graphs=default, named_graphs=named),
    )


def _formats(request: Request, asked: str | None) -> list[str]:
    """Returns the wanted formats, best first.

    Clients send all sorts of values in `format`, so one that is not understood gives way to the Accept header.
    """
    syntax = writing.find_syntax(asked) if asked else None
    first = [_OFFERS.get(asked, asked), *([syntax.name] if syntax else [])] if asked else []
    return [*first, *negotiation.acceptable(request, _OFFERS)]


async def _answer(request: Request, run: Callable[[], QueryResult]) -> Response:
    result = await service_of(request).in_queue("query", run)
    headers = {"Vary": "Accept", _ANSWERED_BY: "external" if result.external else "local"}
    return content_response(result.body, result.media_type, headers)


def _describe_service(endpoint: str, graphs: list[str]) -> list[Triple]:
    """Returns the endpoint's SPARQL 1.1 Service Description."""
    service, dataset = "_:service", "_:dataset"
    triples = [
        (service, RDF.type, _SD.Service),
        (service, _SD.endpoint, iri(endpoint)),
        (service, _SD.supportedLanguage, _SD.SPARQL11Query),
        (service, _SD.feature, _SD.UnionDefaultGraph),
        (service, _SD.defaultDataset, dataset),
        (dataset, RDF.type, _SD.Dataset),
        (dataset, _SD.defaultGraph, "_:merged"),
        ("_:merged", RDF.type, _SD.Graph),
    ]
    triples += [(service, _SD.resultFormat, iri(format.iri)) for format in (TABLE_FORMATS | GRAPH_FORMATS).values()]
    for number, graph in enumerate(graphs):
        node = f"_:graph{number}"
        triples += [(dataset, _SD.namedGraph, node), (node, RDF.type, _SD.NamedGraph), (node, _SD["name"], iri(graph))]
    return triples
