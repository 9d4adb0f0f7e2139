"""The routes of the reconciliation service, of which each vocabulary has its own."""

from importlib.metadata import version
from typing import Annotated
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, Field

from descant import limits
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import InputError
from descant.web.reconciliation import columns, matching, messages, preview
from descant.web.reconciliation.messages import (
    CONCEPT,
    Completions,
    Described,
    ExtendedData,
    Named,
    PropertyProposal,
    ReconciliationResult,
    ServiceManifest,
)
from descant.web.routes import examples
from descant.web.server import bounds
from descant.web.server.reads import run_time_limited, time_limited
from descant.web.server.requests import Id
from descant.web.server.responses import as_json
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/vocabularies/{id}/reconcile", tags=["Reconciliation"])

Lang = Annotated[
    str | None,
    Query(
        description="The language for labels. A client keeps it in the service's address.",
        max_length=limits.LANGUAGES_CHARACTERS,
    ),
]
Cursor = Annotated[int, Query(ge=0, lt=2**31, description="How many to skip.")]
Answer = ServiceManifest | ExtendedData | dict[str, ReconciliationResult]


class ReconciliationRequest(BaseModel):
    queries: str | None = Field(None, description="A batch, as JSON.", examples=['{"q0": {"query": "violoncello"}}'])
    extend: str | None = Field(None, description="Ids and properties, as JSON.")


@router.get("", response_model=Answer)
@bounds.by_size("the manifest")
@bounds.by_time_limit("read")
async def reconcile_by_get(
    request: Request, id: Id, queries: str | None = None, extend: str | None = None, lang: Lang = None
) -> Response:
    """Returns the service's manifest, or with `queries` or `extend` the same answer as a POST."""
    return await reconcile_by_post(request, id, ReconciliationRequest(queries=queries, extend=extend), lang)


@router.post("", response_model=Answer)
@bounds.by_time_limit("read")
async def reconcile_by_post(
    request: Request, id: Id, asked: Annotated[ReconciliationRequest, Form()], lang: Lang = None
) -> Response:
    """Returns candidates for each of `queries`, or the properties that `extend` asks for."""
    vocabulary = service_of(request).store.vocabulary(id)
    if request.method == "GET" and asked.queries is None and asked.extend is None:
        return as_json(_manifest(request, vocabulary, lang))
    return await run_time_limited(request, _answer, id, asked, lang)


@router.get("/suggest/entity", response_model=Completions)
@time_limited
def suggest_entity(store: Store, id: Id, prefix: str = "", cursor: Cursor = 0, lang: Lang = None) -> Response:
    """Suggests concepts as a search ranks them, or the one that a URI names."""
    return as_json(Completions(matching.complete(store, id, prefix, cursor, lang)))


@router.get("/suggest/property", response_model=Completions)
@bounds.by_size("the fixed list of properties")
def suggest_property(request: Request, id: Id, prefix: str = "", cursor: Cursor = 0) -> Response:
    service_of(request).store.vocabulary(id)
    typed = prefix.strip().lower()
    found = [Described(key, c.name, "") for key, c in columns.COLUMNS.items() if typed in f"{key} {c.name}".lower()]
    return as_json(Completions(found[cursor:]))


@router.get("/properties", response_model=PropertyProposal)
@bounds.by_size("the fixed list of properties")
def propose_properties(
    request: Request, id: Id, type: str = CONCEPT.id, limit: Annotated[int | None, Query(ge=0)] = None
) -> Response:
    """Lists the properties that `extend` can fetch."""
    service_of(request).store.vocabulary(id)
    return as_json(PropertyProposal(type, [Named(key, c.name) for key, c in columns.COLUMNS.items()][: limit or None]))


@router.get("/preview", response_class=HTMLResponse)
@time_limited
def preview_entity(
    store: Store, id: Id, uri: Annotated[str, Query(examples=[examples.OBOE])], lang: Lang = None
) -> Response:
    """Returns a small page about a concept, which any site may frame."""
    return preview.card(store.vocabulary(id).concept(uri=uri, lang=lang))


def _answer(store: Store, id: str, asked: ReconciliationRequest, lang: str | None) -> Response:
    vocabulary = store.vocabulary(id)
    if asked.queries is not None and asked.extend is None:
        return as_json(
            matching.reconcile(vocabulary, messages.parse("queries", asked.queries, messages.QUESTIONS), lang)
        )
    if asked.extend is not None and asked.queries is None:
        return as_json(columns.extend(vocabulary, messages.parse("extend", asked.extend, messages.EXTENSION), lang))
    raise InputError("Send exactly one of queries and extend. In a POST it is a form field that holds JSON.")


def _manifest(request: Request, vocabulary: Vocabulary, lang: str | None) -> ServiceManifest:
    info = vocabulary.info
    base = (service_of(request).settings.base_url or str(request.base_url)).rstrip("/")
    here = f"{base}/api/vocabularies/{info.id}/reconcile"
    in_language = f"?{urlencode({'lang': lang})}" if lang else ""
    of_concept = f"{in_language}{'&' if lang else '?'}uri={{{{id}}}}"
    language = {"name": "lang", "label": "Language", "type": "text", "default": lang or "", "help_text": "Such as en"}
    return ServiceManifest(
        versions=["0.2"],
        name=f"{info.title} ({lang})" if lang else info.title,
        # Ids are whole URIs. Were this their namespace, OpenRefine would cut it off those that it is given.
        identifierSpace=info.graph,
        schemaSpace=CONCEPT.id,
        serviceVersion=version("descant"),
        defaultTypes=[CONCEPT],
        batchSize=limits.RECONCILIATION_QUERIES,
        view={"url": f"{base}/vocabularies/{info.id}/concept{of_concept}"},
        preview={"url": f"{here}/preview{of_concept}", "width": preview.WIDTH, "height": preview.HEIGHT},
        suggest={
            "entity": {"service_url": here, "service_path": f"/suggest/entity{in_language}"},
            "property": {"service_url": here, "service_path": "/suggest/property"},
        },
        extend={
            "propose_properties": {"service_url": here, "service_path": "/properties"},
            "property_settings": [language],
        },
    )
