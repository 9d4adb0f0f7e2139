"""The routes that read and write collections and the records in them."""

from typing import Annotated, Any, Literal
from urllib.parse import quote

import orjson
from fastapi import APIRouter, Body, Path, Query, Request, Response
from pydantic import BaseModel, Field

from descant.api.results import CollectionInfo, CollectionList, ImportResult, ProfileWrite, RecordWrite, StoredRecord
from descant.api.store import Store
from descant.jobs import store_jobs
from descant.jobs.store_jobs import InJson
from descant.records.formats import MEDIA_TYPES
from descant.records.results import UnassignedTerms
from descant.web.routes import examples
from descant.web.server import bounds, negotiation, reads
from descant.web.server.requests import (
    FILE_BODY,
    AcceptViolations,
    Author,
    Columns,
    DryRun,
    Earlier,
    Encoding,
    FileName,
    Message,
    expected_version,
    small_file,
    uploaded,
)
from descant.web.server.responses import NOT_MODIFIED, as_json, cacheable, documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/collections", tags=["Records"])

Id = Annotated[str, Path(description="The collection.", examples=["sheet-music"])]
Key = Annotated[str, Path(description="The record's ID.", examples=["sample-001"])]
Format = Annotated[str | None, Query(description="json, mods, oai_dc, csv or an RDF format. Comes before Accept.")]

_FORMATS = {media_type: name for name, media_type in MEDIA_TYPES.items()}
_RECORD_TYPES: dict[str, Any] = {
    "application/json": {"schema": {"type": "object"}, "example": examples.RECORD},
    "text/turtle": {"schema": {"type": "string"}},
}
_RECORD_BODY = {"requestBody": {"required": True, "content": _RECORD_TYPES}}


class ImportOptions(BaseModel):
    # Only a name is taken, since the library would read any other text as a path on the server.
    profile: Literal["in-harmony", "dublin-core"] | None = Field(
        None, description="By default the collection's own, or in-harmony for a new one. Put any other profile first."
    )
    column: Columns = None
    accept_violations: AcceptViolations = False
    skip_invalid: bool = Field(False, description="Leaves out the records at fault, and imports the rest.")
    institution: str | None = Field(None, description="For the records that name none.")
    dry_run: DryRun = False
    message: Message = None
    name: FileName = "upload"
    encoding: Encoding = None


@router.get("", response_model=CollectionList)
@bounds.by_size("one summary for each collection")
async def list_collections(request: Request) -> Response:
    return as_json(CollectionList(service_of(request).store.collections()))


@router.get("/{id}", response_model=CollectionInfo, responses=NOT_MODIFIED)
@bounds.by_size("one summary")
async def get_collection(request: Request, id: Id) -> Response:
    info = service_of(request).store.collection(id).info
    return cacheable(request, orjson.dumps(info), "application/json", info.version)


@router.delete("/{id}", status_code=204)
@bounds.needs_role("admin")
async def delete_collection(request: Request, id: Id, author: Author, message: Message = None) -> Response:
    """Stops serving a collection. Its history stays, and a rollback brings it back."""
    service, expected = service_of(request), expected_version(request, id)
    id = service.store.collection(id).info.id
    await service.write_in_worker(Store.delete, id, author=author, message=message, if_version=expected)
    return Response(status_code=204)


@router.post("/{id}/import", response_model=ImportResult, openapi_extra=FILE_BODY)
@bounds.needs_role("admin")
async def import_records(
    request: Request, id: Id, author: Author, asked: Annotated[ImportOptions, Query()]
) -> Response:
    """Takes MODS, MARC, oai_dc, tables, JSON or RDF. A record at fault makes it a 422 that names each `refused`."""
    service, expected = service_of(request), expected_version(request, id)
    source = await uploaded(request, asked.name, None, asked.encoding, columns=asked.column)
    options = asked.model_dump(exclude={"name", "encoding", "column"})
    result = await service.write_in_worker(
        InJson(store_jobs.import_records), id, source, author=author, if_version=expected, **options
    )
    return as_json(result, version=result.version)


@router.put("/{id}/profile", response_model=ProfileWrite, openapi_extra=FILE_BODY)
@bounds.needs_role("admin")
async def put_profile(
    request: Request,
    id: Id,
    author: Author,
    name: FileName = "profile",
    accept_violations: AcceptViolations = False,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Gives a collection a record profile of your own, as SHACL or DCTAP, and creates the collection if need be."""
    service, expected = service_of(request), expected_version(request, id)
    options = {"accept_violations": accept_violations, "dry_run": dry_run, "message": message, "if_version": expected}
    source = await uploaded(request, name, None, None)
    result = await service.write_in_worker(InJson(store_jobs.set_profile), id, source, author=author, **options)
    return as_json(result, version=result.version)


@router.get("/{id}/export", response_class=Response, responses=documented(None, *_FORMATS) | NOT_MODIFIED)
@bounds.by_worker("export")
async def export_records(request: Request, id: Id, format: Format = None, version: Earlier = None) -> Response:
    service, chosen = service_of(request), negotiation.choose_format(request, format, _FORMATS)
    if version is None:
        id = service.store.collection(id).info.id  # gives a 404 if deleted, unless a version is asked for
    file = await service.in_worker("export", store_jobs.export_records, id, chosen, version=version)
    return cacheable(request, file.content, MEDIA_TYPES[chosen], file.version)


@router.get("/{id}/unassigned", response_model=UnassignedTerms)
@reads.time_limited_search
def unassigned_terms(store: Store, id: Id) -> Response:
    """Lists the subject terms that have no element yet, each with a suggestion."""
    return as_json(store.collection(id).unassigned())


@router.post("/{id}/assignments", response_model=RecordWrite)
@bounds.needs_role("editor")
async def assign_terms(
    request: Request,
    id: Id,
    author: Author,
    elements: Annotated[dict[str, str], Body(examples=[{"Rivers": "topicalSubject"}])],
    message: Message = None,
) -> Response:
    """Gives each term an element, or `discard`, in every record of the collection now and later."""
    service, expected = service_of(request), expected_version(request, id)
    result = await service.write_in_worker(
        InJson(store_jobs.assign_terms), id, elements, author=author, message=message, if_version=expected
    )
    return as_json(result, version=result.version)


@router.post(
    "/{id}/records",
    response_model=StoredRecord,
    status_code=201,
    responses={200: {"model": StoredRecord, "description": "A dry run."}},
    openapi_extra=_RECORD_BODY,
)
@bounds.needs_role("editor")
async def create_record(
    request: Request, id: Id, author: Author, dry_run: DryRun = False, message: Message = None
) -> Response:
    """Adds one record. An ID that is in use makes it a 409."""
    return await _write(request, id, None, author, dry_run, message)


@router.get("/{id}/records/{key:path}", responses=documented(examples.RECORD, *list(_FORMATS)[1:]) | NOT_MODIFIED)
@reads.time_limited
def get_record(store: Store, request: Request, id: Id, key: Key, format: Format = None) -> Response:
    collection, chosen = store.collection(id), negotiation.choose_format(request, format, _FORMATS)
    # The version is read before the content. If a write comes between, a later If-Match fails, which is safe.
    version = collection.info.version
    content = orjson.dumps(collection.get(key)) if chosen == "json" else collection.export(chosen, record=key)
    return cacheable(request, content, MEDIA_TYPES[chosen], version)


@router.put(
    "/{id}/records/{key:path}",
    response_model=StoredRecord,
    responses={201: {"model": StoredRecord}},
    openapi_extra=_RECORD_BODY,
)
@bounds.needs_role("editor")
async def put_record(
    request: Request, id: Id, key: Key, author: Author, dry_run: DryRun = False, message: Message = None
) -> Response:
    """Adds or replaces one record. Violations make it a 422 with the `findings`."""
    return await _write(request, id, key, author, dry_run, message)


@router.delete("/{id}/records/{key:path}", status_code=204)
@bounds.needs_role("editor")
async def delete_record(request: Request, id: Id, key: Key, author: Author, message: Message = None) -> Response:
    service, expected = service_of(request), expected_version(request, id)
    await service.write(store_jobs.delete_record, id, key, author=author, message=message, if_version=expected)
    return Response(status_code=204)


async def _write(
    request: Request, id: str, key: str | None, author: str, dry_run: bool, message: str | None
) -> Response:
    # Here If-None-Match is about the record, and not the collection.
    only_new = key is None or request.headers.get("if-none-match") == "*"
    service, expected = service_of(request), expected_version(request, id) or None
    source = await small_file(request, "record")
    options: dict[str, Any] = {"only_new": only_new, "dry_run": dry_run, "message": message, "if_version": expected}
    result = await service.write(store_jobs.put_record, id, source, key, author=author, **options)
    response = as_json(result, 201 if result.created and result.written else 200, result.version)
    if response.status_code == 201:
        response.headers["Location"] = f"{router.prefix}/{id}/records/{quote(result.id, safe='')}"
    return response
