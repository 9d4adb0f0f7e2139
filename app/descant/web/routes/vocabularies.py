"""The routes that list, read, replace and delete whole vocabularies."""

from typing import Annotated, Literal

import orjson
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from descant.api.results import LoadResult, VocabularyInfo, VocabularyList
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.formats.exporting import MEDIA_TYPES
from descant.jobs import store_jobs
from descant.jobs.store_jobs import InJson
from descant.thesaurus.about import About
from descant.web.routes import examples
from descant.web.server import bounds, negotiation, reads
from descant.web.server.requests import (
    FILE_BODY,
    AcceptViolations,
    Author,
    Base,
    Columns,
    DryRun,
    Earlier,
    Encoding,
    FileName,
    Id,
    Lang,
    Layout,
    Message,
    Names,
    current_version,
    expected_version,
    uploaded,
)
from descant.web.server.responses import NOT_MODIFIED, as_json, cacheable, documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/vocabularies", tags=["Vocabularies"])

_EXPORTS = {media_type: name for name, media_type in MEDIA_TYPES.items()}


class LoadOptions(BaseModel):
    """Settings that are left out stay as the vocabulary remembers them."""

    profile: str | None = Field(None, examples=["iso25964"])
    accept_violations: AcceptViolations = False
    local_edits: Literal["keep", "discard"] | None = Field(None, description="For edits that the file lacks.")
    dry_run: DryRun = False
    title: str | None = None
    language: str | None = Field(None, description="The default language.")
    namespace: str | None = Field(None, description="Where new URIs are minted.")
    message: Message = None
    name: FileName = "upload"
    base: Base = None
    encoding: Encoding = None
    names: Names = False
    column: Columns = None
    layout: Layout = None


@router.get("", response_model=VocabularyList, responses=documented(examples.VOCABULARIES))
@bounds.by_size("one summary for each vocabulary")
async def list_vocabularies(request: Request) -> Response:
    return as_json(VocabularyList(service_of(request).store.vocabularies()))


@router.get(
    "/{id}",
    response_model=VocabularyInfo,
    responses=documented(examples.VOCABULARY, *negotiation.RDF) | NOT_MODIFIED,
)
@bounds.by_size("one summary")
@bounds.by_worker("export")
async def get_vocabulary(request: Request, id: Id, format: str | None = None) -> Response:
    """Returns a summary as JSON, or the triples in an RDF format."""
    chosen = negotiation.choose_format(request, format, {**negotiation.JSON, **negotiation.RDF})
    if chosen != "json":
        return await export_vocabulary(request, id, chosen)
    info = service_of(request).store.vocabulary(id).info
    return cacheable(request, orjson.dumps(info), "application/json", info.version)


@router.get("/{id}/about", response_model=About, responses=documented(examples.ABOUT))
@bounds.by_time_limit("read")
async def about_vocabulary(request: Request, id: Id, lang: Lang = None) -> Response:
    """Returns what a vocabulary says about itself, such as its publisher and licence, with languages and counts."""
    return await reads.call_vocabulary(request, id, Vocabulary.about, {"lang": negotiation.languages(request, lang)})


@router.get("/{id}/export", response_class=Response, responses=documented(None, *_EXPORTS) | NOT_MODIFIED)
@bounds.by_worker("export")
async def export_vocabulary(
    request: Request,
    id: Id,
    format: str | None = None,
    inferred: Annotated[bool, Query(description="Adds everything that the shapes see.")] = False,
    version: Earlier = None,
) -> Response:
    """Returns the triples as they were written, a term list (`tagged`, `csv`), or a workbook to edit (`xlsx`)."""
    service = service_of(request)
    chosen = negotiation.choose_format(request, format, _EXPORTS)
    if version is None:
        service.store.vocabulary(id)  # gives a 404 if deleted, unless a version is asked for
    file = await service.in_worker("export", store_jobs.export_vocabulary, id, chosen, inferred, version)
    return cacheable(request, file.content, MEDIA_TYPES[chosen], file.version)


@router.put("/{id}", response_model=LoadResult, responses={201: {"model": LoadResult}}, openapi_extra=FILE_BODY)
@bounds.needs_role("admin")
async def put_vocabulary(request: Request, id: Id, author: Author, asked: Annotated[LoadOptions, Query()]) -> Response:
    """Adds or replaces a vocabulary. New violations make it a 422 with the `findings`."""
    service = service_of(request)
    is_new, expected = not current_version(request, id), expected_version(request, id)
    source = await uploaded(request, asked.name, asked.base, asked.encoding, asked.names, asked.column, asked.layout)
    options = asked.model_dump(exclude={"name", "base", "encoding", "names", "column", "layout"})
    result = await service.write_in_worker(
        InJson(Store.load), id, source, author=author, if_version=expected, **options
    )
    return as_json(result, 201 if is_new and result.written else 200, result.version)


@router.delete("/{id}", status_code=204)
@bounds.needs_role("admin")
async def delete_vocabulary(request: Request, id: Id, author: Author, message: Message = None) -> Response:
    """Stops serving a vocabulary. Its history stays, and a rollback brings it back."""
    service, expected = service_of(request), expected_version(request, id)
    service.store.vocabulary(id)  # gives a 404 for a collection, which `delete` would accept
    await service.write_in_worker(Store.delete, id, author=author, message=message, if_version=expected)
    return Response(status_code=204)
