"""The routes for search engines: they explode batches of terms, rewrite users' queries and write synonym files."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import ConfigDict, Field

from descant.api.search_engines import RewrittenQuery, TermAnswers
from descant.api.vocabulary import Vocabulary
from descant.errors import InputError
from descant.formats.search_engines.clauses import Operator
from descant.jobs import store_jobs
from descant.web.routes.concepts import EngineName, Reach, Shaping
from descant.web.server import bounds
from descant.web.server.reads import call_vocabulary
from descant.web.server.requests import Id
from descant.web.server.responses import NOT_MODIFIED, cacheable, documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/vocabularies/{id}", tags=["Search engines"])

Expand = Annotated[bool, Field(description="Adds related, broader and mapped concepts, with weights as boosts.")]


class TermBatch(Shaping):
    model_config = ConfigDict(extra="forbid")

    terms: list[str] = Field(description="Labels, URIs or notations.", examples=[["saxophone", "violoncello"]])
    expand: Expand = False


class RewriteOptions(Shaping):
    q: str = Field(description="As the user typed it.", examples=["sonatas for saxophones"])
    expand: Expand = False
    format: Literal["json", EngineName] = Field("lucene", description="The engine. json is lucene.")
    text_field: str | None = Field(None, description="Where the typed words are searched. Over labels, `field`.")
    operator: Operator = Field("and", description="Joins the terms and the other words.")


class SynonymOptions(Reach):
    explode: bool = Field(False, description="A term also finds everything under it.")
    lang: str | None = Field(None, description="Languages, with commas. The vocabulary's own by default.")


@router.post("/batch", response_model=TermAnswers)
@bounds.by_time_limit("read")
async def batch_of_terms(request: Request, id: Id, asked: TermBatch) -> Response:
    """Explodes or expands each term. One that is not found has a `problem`, and does not stop the others."""
    if misplaced := request.query_params.keys() & TermBatch.model_fields.keys():
        raise InputError(f"Send {min(misplaced)!r} in the body, beside `terms`, and not in the query string")
    return await call_vocabulary(request, id, Vocabulary.batch, asked.arguments(request))


@router.get("/rewrite", response_model=RewrittenQuery)
@bounds.by_time_limit("read")
async def rewrite_query(request: Request, id: Id, asked: Annotated[RewriteOptions, Query()]) -> Response:
    """Finds the vocabulary's terms in a user's query, and gives an engine's query with each exploded."""
    arguments = asked.arguments(request)
    arguments["text"] = arguments.pop("q")
    arguments["format"] = arguments["format"] or "lucene"
    return await call_vocabulary(request, id, Vocabulary.rewrite, arguments)


@router.get("/synonyms", response_class=Response, responses=documented(None, "text/plain") | NOT_MODIFIED)
@bounds.by_worker("export")
async def synonym_file(request: Request, id: Id, asked: Annotated[SynonymOptions, Query()]) -> Response:
    """Returns a synonym file for Solr, Elasticsearch or OpenSearch. Any warnings are comments at the top."""
    service = service_of(request)
    service.store.vocabulary(id)
    file = await service.in_worker("export", store_jobs.synonym_file, id, **dict(asked))
    return cacheable(request, file.content, "text/plain", file.version)
