"""Routes for lookup, explosion and search."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from descant import limits
from descant.api.arguments import walk_options
from descant.api.hosting import concept_as_json, explosion_as_json
from descant.api.search_engines import EngineQuery
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.formats.search_engines.clauses import Over
from descant.jobs.store_jobs import Rendered
from descant.thesaurus.explosion import Options
from descant.thesaurus.languages import wanted_languages
from descant.thesaurus.results import Concept, Expansion, Explosion, SearchResults
from descant.web.routes import examples
from descant.web.server import bounds, negotiation, reads
from descant.web.server.requests import Id, Lang
from descant.web.server.responses import NOT_MODIFIED, as_json, cacheable, documented, media_type_of

router = APIRouter(prefix="/api", tags=["Concepts"])

EngineName = Literal["lucene", "solr", "elasticsearch", "opensearch"]
SchemeUri = Annotated[str | None, Field(description="Keeps to the concept scheme with this URI.")]

CONCEPT_FORMATS = {**negotiation.JSON, **negotiation.RDF}


class Which(BaseModel):
    """The parameters that name one concept."""

    uri: str | None = Field(None, description="Give one of uri, label and notation.")
    label: str | None = Field(None, description="Preferred or variant.", examples=["violoncello"])
    notation: str | None = None
    lang: str | None = Field(None, description="The language for labels. Comes before Accept-Language.")


class Lookup(Which):
    format: str | None = Field(None, description="json, turtle, jsonld, rdfxml or ntriples. Comes before Accept.")


class Reach(BaseModel):
    """The parameters that say which links an explosion follows."""

    relations: list[str] = Field([], description="Link types: generic, partitive, instance, untyped. All by default.")
    strict: bool = Field(False, description="Follows only the chains that compose.")
    depth: int | None = Field(None, ge=0)


class Shaping(Reach):
    """The parameters that say how far an explosion goes and what form its result takes."""

    limit: int = Field(limits.EXPLOSION_PAGE, ge=0, le=limits.EXPLOSION_PAGE_MAX)
    lang: Lang = None
    format: Literal["json", EngineName] = Field("json", description="An engine's name gives a query for it.")
    field: str = Field("subject", description="The engine's field that the query searches.")
    over: Over = Field("labels", description="What that field holds.")

    def arguments(self, request: Request) -> dict[str, Any]:
        format = None if self.format == "json" else self.format
        return dict(self) | {"lang": negotiation.languages(request, self.lang), "format": format}


class Walk(Shaping, Which):
    scheme: SchemeUri = None
    offset: int = Field(0, ge=0)


class LabelSearchQuery(BaseModel):
    q: str = Field(examples=["violonc"])
    vocab: list[str] = Field([], description="All by default.")
    under: str | None = Field(None, description="Keeps to the subtree of this concept.")
    scheme: SchemeUri = None
    deprecated: bool = Field(False, description="Takes in deprecated concepts.")
    limit: int = Field(limits.SEARCH_PAGE, ge=0, le=limits.SEARCH_PAGE_MAX)
    offset: int = Field(0, ge=0)
    lang: Lang = None


@router.get(
    "/vocabularies/{id}/concept",
    response_model=Concept,
    responses=documented(examples.CONCEPT, *negotiation.RDF) | NOT_MODIFIED,
)
@bounds.by_time_limit("read")
async def concept(request: Request, id: Id, asked: Annotated[Lookup, Query()]) -> Response:
    """Returns one concept, as JSON or RDF. A label that names several is a 409 with the `candidates`."""
    format = negotiation.choose_format(request, asked.format, CONCEPT_FORMATS)
    return await reads.run_time_limited(request, _concept, reads.picklable_request(request), id, asked, format)


def _concept(store: Store, request: Request, id: str, asked: Lookup, format: str) -> Response:
    vocabulary, wanted = store.vocabulary(id), wanted_languages(negotiation.languages(request, asked.lang))
    return concept_response(request, vocabulary, asked, wanted, format)


def concept_response(
    request: Request, vocabulary: Vocabulary, which: Which, wanted: tuple[str, ...], format: str
) -> Response:
    """Responds with a concept as JSON or RDF."""
    named = {"uri": which.uri, "label": which.label, "notation": which.notation}
    if format == "json":
        content = concept_as_json(vocabulary, named, wanted)
    else:
        content = vocabulary.concept_as_rdf(vocabulary.concept(**named, lang=wanted).uri, format)
    return cacheable(request, content, media_type_of(format), vocabulary.version)


@router.get(
    "/vocabularies/{id}/explode", response_model=Explosion | EngineQuery, responses=documented(examples.EXPLOSION)
)
@bounds.by_time_limit("read")
async def explode(request: Request, id: Id, walk: Annotated[Walk, Query()]) -> Response:
    """Returns a concept and everything under it, as a list or as a search engine's query."""
    arguments = walk.arguments(request)
    if walk.format != "json":
        return await reads.call_vocabulary(request, id, Vocabulary.explode, arguments)
    options = walk_options(
        walk.relations, walk.strict, walk.depth, walk.limit, walk.offset, arguments["lang"], walk.scheme
    )
    named = {"uri": walk.uri, "label": walk.label, "notation": walk.notation}
    return await reads.run_time_limited(request, _explosion, id, named, options)


@router.get(
    "/vocabularies/{id}/expand", response_model=Expansion | EngineQuery, responses=documented(examples.EXPANSION)
)
@bounds.by_time_limit("read")
async def expand(request: Request, id: Id, walk: Annotated[Walk, Query()]) -> Response:
    """Returns the explosion and the related, broader and mapped concepts, each with a reason and a weight."""
    return await reads.call_vocabulary(request, id, Vocabulary.expand, walk.arguments(request))


@router.get("/search", response_model=SearchResults, responses=documented(examples.SEARCH))
@bounds.by_time_limit("read")
async def search(request: Request, asked: Annotated[LabelSearchQuery, Query()]) -> Response:
    """Finds labels that equal `q`, then begin with it, then have its words. A * stands for any text."""
    options = dict(asked) | {"lang": negotiation.languages(request, asked.lang)}
    return await reads.run_time_limited(request, _search, options.pop("q"), **options)


def _explosion(store: Store, id: str, named: dict[str, str | None], options: Options) -> Response:
    return as_json(Rendered(explosion_as_json(store.vocabulary(id), named, options)))


def _search(store: Store, text: str, **options: Any) -> Response:
    return as_json(store.search(text, **options))
