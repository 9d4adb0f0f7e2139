"""Lookup, explosion and search."""

from typing import Annotated, Any, Literal

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from descant import limits
from descant.api.search_engines import EngineQuery
from descant.api.vocabulary import walk_options
from descant.formats.search_engines.clauses import Over
from descant.thesaurus.results import Concept, Expansion, Explosion, SearchResults
from descant.web import examples, negotiation
from descant.web.requests import Id, Lang
from descant.web.responses import as_json, cacheable, documented, media_type_of
from descant.web.service import service_of

router = APIRouter(prefix="/api", tags=["Concepts"])

EngineName = Literal["lucene", "solr", "elasticsearch", "opensearch"]

_CONCEPT_FORMATS = {**negotiation.JSON, **negotiation.RDF}


class Which(BaseModel):
    uri: str | None = Field(None, description="Give one of uri, label and notation.")
    label: str | None = Field(None, description="Preferred or variant.", examples=["violoncello"])
    notation: str | None = None
    lang: str | None = Field(None, description="The language for labels. Comes before Accept-Language.")


class Lookup(Which):
    format: str | None = Field(None, description="json, turtle, jsonld, rdfxml or ntriples. Comes before Accept.")


class Reach(BaseModel):
    relations: list[str] = Field([], description="Link types: generic, partitive, instance, untyped. All by default.")
    strict: bool = Field(False, description="Follows only the chains that compose.")
    depth: int | None = Field(None, ge=0)


class Shaping(Reach):
    limit: int = Field(limits.EXPLOSION_PAGE, ge=0, le=limits.EXPLOSION_PAGE_MAX)
    lang: Lang = None
    format: Literal["json", EngineName] = Field("json", description="An engine's name gives a query for it.")
    field: str = Field("subject", description="The engine's field that the query searches.")
    over: Over = Field("labels", description="What that field holds.")

    def arguments(self, request: Request) -> dict[str, Any]:
        format = None if self.format == "json" else self.format
        return dict(self) | {"lang": negotiation.languages(request, self.lang), "format": format}


class Walk(Shaping, Which):
    offset: int = Field(0, ge=0)


_LOOKUP_PARAMETERS = [
    {"name": "id", "in": "path", "required": True, "schema": {"type": "string", "examples": ["media"]}},
    *(
        {"name": name, "in": "query", "description": schema.get("description", ""), "schema": schema}
        for name, schema in Lookup.model_json_schema()["properties"].items()
    ),
]


# Handing over to a thread, or having FastAPI check the parameters, would each take longer than the lookup.
@router.get(
    "/vocabularies/{id}/concept",
    response_model=Concept,
    responses=documented(examples.CONCEPT, *negotiation.RDF),
    openapi_extra={"parameters": _LOOKUP_PARAMETERS},
)
async def concept(request: Request) -> Response:
    """One concept, as JSON or RDF. A label that names several is a 409 with the `candidates`."""
    asked = request.query_params.get
    format = negotiation.choose_format(request, asked("format"), _CONCEPT_FORMATS)
    vocabulary = service_of(request).store.vocabulary(request.path_params["id"])
    lang = negotiation.languages(request, asked("lang"))
    found = vocabulary.concept(uri=asked("uri"), label=asked("label"), notation=asked("notation"), lang=lang)
    content = orjson.dumps(found) if format == "json" else vocabulary.concept_as_rdf(found.uri, format)
    return cacheable(request, content, media_type_of(format), vocabulary.version)


@router.get(
    "/vocabularies/{id}/explode", response_model=Explosion | EngineQuery, responses=documented(examples.EXPLOSION)
)
def explode(request: Request, id: Id, walk: Annotated[Walk, Query()]) -> Response:
    """A concept and everything under it, as a list or as a search engine's query."""
    vocabulary, arguments = service_of(request).store.vocabulary(id), walk.arguments(request)
    if walk.format != "json":
        return as_json(vocabulary.explode(**arguments))
    options = walk_options(walk.relations, walk.strict, walk.depth, walk.limit, walk.offset, arguments["lang"])
    named = {"uri": walk.uri, "label": walk.label, "notation": walk.notation}
    return as_json(orjson.Fragment(vocabulary._explosion_as_json(named, options)))


@router.get(
    "/vocabularies/{id}/expand", response_model=Expansion | EngineQuery, responses=documented(examples.EXPANSION)
)
def expand(request: Request, id: Id, walk: Annotated[Walk, Query()]) -> Response:
    """The explosion, and the related, broader and mapped concepts, each with a reason and a weight."""
    return as_json(service_of(request).store.vocabulary(id).expand(**walk.arguments(request)))


@router.get("/search", response_model=SearchResults, responses=documented(examples.SEARCH))
def search(
    request: Request,
    q: Annotated[str, Query(examples=["violonc"])],
    vocab: Annotated[list[str] | None, Query(description="All by default.")] = None,
    under: Annotated[str | None, Query(description="Keeps to the subtree of this concept.")] = None,
    deprecated: Annotated[bool, Query(description="Takes in deprecated concepts.")] = False,
    limit: Annotated[int, Query(ge=0, le=limits.SEARCH_PAGE_MAX)] = limits.SEARCH_PAGE,
    offset: Annotated[int, Query(ge=0)] = 0,
    lang: Lang = None,
) -> Response:
    """Labels that equal `q`, then begin with it, then have words that begin with its words."""
    wanted = negotiation.languages(request, lang)
    store = service_of(request).store
    return as_json(
        store.search(q, vocab=vocab, under=under, deprecated=deprecated, limit=limit, offset=offset, lang=wanted)
    )
