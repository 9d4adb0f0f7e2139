"""The history and downloads of a vocabulary or a collection of records, and a collection's findings."""

from cachetools import LRUCache
from fastapi import APIRouter, Response

from descant.api.results import CollectionInfo, VocabularyInfo
from descant.formats import exporting
from descant.jobs import store_jobs, validation_jobs
from descant.records import formats as record_files
from descant.validation.reports.overview import Overview
from descant.web.pages import forms, reading
from descant.web.pages.context import Offset, PageContext, RouteContext
from descant.web.pages.downloads import download, suffix_of
from descant.web.server import bounds

router = APIRouter()

_VERSIONS = 50
_CHANGES = 200

# Checking a whole collection is slow. Only the event loop uses this cache, so it needs no lock.
_overviews: LRUCache[object, Overview] = LRUCache(32)


@router.get("/collections/{id}/findings")
@bounds.by_worker("validation")
async def findings(context: RouteContext, id: str) -> Response:
    info, service = dataset_info(context, id), context.service
    key, job = (id, info.version, info.modified), validation_jobs.overview_of_collection
    if not (overview := _overviews.get(key)):
        overview = _overviews[key] = await service.validate(job, service.settings.store, id)
    pages = context.pages_of((finding.focus for group in overview.groups for finding, _ in group.shown), id)
    return context.render("findings", dataset=info, overview=overview, pages=pages)


@router.get("/vocabularies/{id}/history")
@router.get("/collections/{id}/history")
@reading.time_limited
def history(context: RouteContext, id: str, offset: Offset = 0) -> Response:
    info, shown = dataset_info(context, id), context.store.history(id, limit=_VERSIONS, offset=offset).versions
    return context.render("history", dataset=info, versions=shown, total=info.version, offset=offset, size=_VERSIONS)


@router.get("/vocabularies/{id}/changes")
@router.get("/collections/{id}/changes")
@bounds.by_worker("export")
async def changes(context: RouteContext, id: str, offset: Offset = 0) -> Response:
    dataset_info(context, id)
    return await reading.run_in_worker(context, "export", _changes, id, offset)


def _changes(context: PageContext, id: str, offset: int) -> Response:
    info, asked = dataset_info(context, id), context.request.query_params
    new = forms.number(asked, "new") or info.version
    old = new - 1 if (given := forms.number(asked, "old")) is None else given
    diff = context.store.diff(id, old, new)
    shown = diff.changes[offset : offset + _CHANGES]
    return context.render(
        "changes",
        dataset=info,
        diff=diff,
        shown=shown,
        pages=context.pages_of((change.uri for change in shown), id),
        old=old,
        version=next(each for each in context.store.history(id).versions if each.version == new),
        total=len(diff.changes),
        offset=offset,
        size=_CHANGES,
    )


@router.get("/vocabularies/{id}/download")
@bounds.by_worker("export")
async def download_vocabulary(context: RouteContext, id: str, format: str = "turtle") -> Response:
    context.store.vocabulary(id)
    format = exporting.format_named(format)
    file = await context.service.in_worker("export", store_jobs.export_vocabulary, id, format)
    return download(file.content, f"{id}.{suffix_of(format)}", exporting.MEDIA_TYPES[format])


@router.get("/collections/{id}/download")
@bounds.by_worker("export")
async def download_records(context: RouteContext, id: str, format: str = "json", record: str | None = None) -> Response:
    format = record_files.format_named(format)
    file = await context.service.in_worker("export", store_jobs.export_records, id, format, record)
    return download(file.content, f"{record or id}.{suffix_of(format)}", record_files.MEDIA_TYPES[format])


def dataset_info(context: PageContext, id: str) -> VocabularyInfo | CollectionInfo:
    store = context.store
    return store.vocabulary(id).info if context.path.startswith("/vocabularies/") else store.collection(id).info
