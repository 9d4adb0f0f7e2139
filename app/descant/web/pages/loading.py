"""The page that loads a vocabulary or imports records from files. It asks before it replaces anything."""

from typing import Any

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import FormData

from descant.api import hosting
from descant.api.problems import problem_of
from descant.api.store import Store
from descant.errors import DescantError, InputError, NotFoundError, StaleVersionError
from descant.jobs import load_previews, store_jobs
from descant.jobs.store_jobs import Upload
from descant.records.elements import PROFILE
from descant.validation.catalogue import catalogue
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.server import bounds
from descant.web.server.kept_uploads import KeptUpload

router = APIRouter()

_SETTINGS = ("profile", "title", "language", "namespace")
_FIELDS = ("id", *_SETTINGS, "local_edits", "accept_violations")
_NO_OUTCOME = dict.fromkeys(("loaded", "imported", "problem", "preview", "cancelled"))


@router.get("/load")
@bounds.needs_token
async def loading_form(context: RouteContext, id: str = "", profile: str = "") -> Response:
    context.editor()
    return _page(context, {"id": id, "profile": profile})


@router.post("/load")
@bounds.needs_token
async def load(context: RouteContext) -> Response:
    _, form = await context.editors_form()
    fields = {name: forms.text(form, name) for name in _FIELDS}
    try:
        if "ticket" in form:
            return await _take_answer(context, form)
        if not (files := await context.files()):
            raise InputError("Choose a file to load.")
        return await _store_or_ask(context, files, fields)
    except DescantError as error:
        return _failure(context, fields, error)


async def _store_or_ask(
    context: PageContext, files: list[Upload], fields: dict[str, str], stale: bool = False
) -> Response:
    """Stores files that would replace nothing. For any others, it shows what would change, and keeps them."""
    service, id = context.service, fields["id"]
    if version := hosting.version_of(context.store, id):
        job = load_previews.preview_import if fields["profile"] == PROFILE else load_previews.preview_load
        preview = await service.write_in_worker(job, id, *files, **_options(context, fields, version))
        if preview.replaces or stale:
            kept = KeptUpload(files, fields | {"version": str(version)})
            ticket = await run_in_threadpool(service.kept_uploads.keep, context.editor().csrf, kept)
            names, settings = [each.source.name for each in files], {n: fields[n] for n in _SETTINGS if fields[n]}
            return _page(
                context,
                fields,
                preview=preview,
                of_records=fields["profile"] == PROFILE,
                ticket=ticket,
                names=names,
                settings=settings,
                version=version,
                stale=stale,
            )
    elif stale:
        raise StaleVersionError(f"Someone has deleted {id} since the preview, so nothing was stored.")
    return await _store(context, files, fields, version)


async def _take_answer(context: PageContext, form: FormData) -> Response:
    """Stores or drops a previewed upload. Its files, settings and version all come from what the server kept."""
    take = context.service.kept_uploads.take
    if not (kept := await run_in_threadpool(take, context.editor().csrf, forms.text(form, "ticket"))):
        raise NotFoundError("That preview has expired, or has already been answered. Choose the files again.")
    files, fields = kept
    try:
        if forms.text(form, "step") != "store":
            return _page(context, fields, cancelled=True)
        # The tick accepts the violations that were shown, so it does not carry over to another preview.
        accepted = {"accept_violations": fields["accept_violations"] or forms.text(form, "accept_shown")}
        try:
            return await _store(context, files, fields | accepted, int(fields["version"]))
        except StaleVersionError:
            return await _store_or_ask(context, files, fields, stale=True)
    except DescantError as error:
        return _failure(context, fields, error)
    finally:
        for each in files:
            each.file.close()


async def _store(context: PageContext, files: list[Upload], fields: dict[str, str], version: int) -> Response:
    write, id, options = context.service.write_in_worker, fields["id"], _options(context, fields, version)
    if fields["profile"] == PROFILE:
        return _page(context, fields, imported=await write(store_jobs.import_records, id, *files, **options))
    return _page(context, fields, loaded=await write(Store.load, id, *files, **options))


def _options(context: PageContext, fields: dict[str, str], version: int) -> dict[str, Any]:
    options: dict[str, Any] = {"author": context.editor().author, "if_version": version}
    options["accept_violations"] = bool(fields["accept_violations"])
    if fields["profile"] != PROFILE:
        options |= {name: fields[name] or None for name in _SETTINGS}
        options["local_edits"] = fields["local_edits"] if fields["local_edits"] in ("keep", "discard") else None
    return options


def _failure(context: PageContext, fields: dict[str, str], error: DescantError) -> Response:
    problem = problem_of(error)
    return _page(context, fields, problem["status"], problem=problem)


def _page(context: PageContext, fields: dict[str, str], status: int = 200, **outcome: Any) -> Response:
    return context.render("load", status, form=fields, profiles=catalogue().profiles, **_NO_OUTCOME | outcome)
