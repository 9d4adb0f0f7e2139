"""The pages that a vocabulary and a collection of records have alike: findings, history and downloads."""

from fastapi import APIRouter, Response

from descant.api.results import CollectionInfo, VocabularyInfo
from descant.api.store import Store
from descant.formats import exporting
from descant.jobs import store_jobs, validation_jobs
from descant.jobs.store_jobs import InJson
from descant.records import formats as record_files
from descant.validation.reports.overview import Overview
from descant.web.pages import forms, reading
from descant.web.pages.downloads import download, suffix_of
from descant.web.pages.linking import pages_of
from descant.web.pages.recent import Recent
from descant.web.pages.visits import Offset, Visit, Visiting

router = APIRouter()

_VERSIONS = 50
_CHANGES = 200

_digests: Recent[Overview] = Recent(32)


@router.get("/vocabularies/{id}/findings")
@router.get("/collections/{id}/findings")
async def findings(visit: Visiting, id: str) -> Response:
    held, service = _held(visit, id), visit.service
    key, job = (id, held.version, held.modified, visit.lang), validation_jobs.overview_of_stored
    digest = _digests.get(key) or _digests.keep(
        key, await service.validate(job, service.settings.store, id, visit.lang)
    )
    pages = pages_of(visit, (finding.focus for group in digest.groups for finding, _ in group.shown), id)
    return visit.page("findings", held=held, digest=digest, pages=pages)


@router.get("/vocabularies/{id}/history")
@router.get("/collections/{id}/history")
def history(visit: Visiting, id: str, offset: Offset = 0) -> Response:
    held, versions = _held(visit, id), visit.store.history(id).versions
    shown = versions[offset : offset + _VERSIONS]
    return visit.page("history", held=held, versions=shown, total=len(versions), offset=offset, size=_VERSIONS)


@router.get("/vocabularies/{id}/changes")
@router.get("/collections/{id}/changes")
async def changes(visit: Visiting, id: str, offset: Offset = 0) -> Response:
    _held(visit, id)
    return await reading.in_worker(visit, "export", _changes, id, offset)


def _changes(visit: Visit, id: str, offset: int) -> Response:
    held, asked = _held(visit, id), visit.request.query_params
    new = forms.number(asked, "new") or held.version
    old = new - 1 if (given := forms.number(asked, "old")) is None else given
    diff = visit.store.diff(id, old, new)
    shown = diff.changes[offset : offset + _CHANGES]
    return visit.page(
        "changes",
        held=held,
        diff=diff,
        shown=shown,
        pages=pages_of(visit, (change.uri for change in shown), id),
        old=old,
        version=next(each for each in visit.store.history(id).versions if each.version == new),
        total=len(diff.changes),
        offset=offset,
        size=_CHANGES,
    )


@router.post("/vocabularies/{id}/rollback")
@router.post("/collections/{id}/rollback")
async def rollback(visit: Visiting, id: str) -> Response:
    author, form = await visit.editors_form()
    version, seen = forms.number(form, "version") or 0, forms.number(form, "seen")
    await visit.service.write_in_worker(InJson(Store.rollback), id, version, author=author, if_version=seen)
    return visit.go(visit.path.removesuffix("rollback") + "changes")


@router.get("/vocabularies/{id}/download")
async def download_vocabulary(visit: Visiting, id: str, format: str = "turtle") -> Response:
    visit.store.vocabulary(id)
    format = exporting.format_named(format)
    file = await visit.service.in_worker("export", store_jobs.export_vocabulary, id, format)
    return download(file.content, f"{id}.{suffix_of(format)}", exporting.MEDIA_TYPES[format])


@router.get("/collections/{id}/download")
async def download_records(visit: Visiting, id: str, format: str = "json", record: str | None = None) -> Response:
    format = record_files.format_named(format)
    file = await visit.service.in_worker("export", store_jobs.export_records, id, format, record)
    return download(file.content, f"{record or id}.{suffix_of(format)}", record_files.MEDIA_TYPES[format])


def _held(visit: Visit, id: str) -> VocabularyInfo | CollectionInfo:
    store = visit.store
    return store.vocabulary(id).info if visit.path.startswith("/vocabularies/") else store.collection(id).info
