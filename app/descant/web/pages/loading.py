"""The page that loads a vocabulary or imports records from files. It asks before it replaces anything."""

from contextlib import closing
from dataclasses import replace
from functools import partial
from typing import Any

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import FormData

from descant.api import hosting
from descant.api.problems import problem_of
from descant.api.record_profiles import profile_of
from descant.api.store import Store
from descant.errors import DescantError, InputError, NotFoundError, StaleVersionError
from descant.formats.column_choices import parse_choices
from descant.jobs import load_previews, reading_previews, store_jobs
from descant.jobs.store_jobs import Upload
from descant.records.profiles import BUILT_IN, OWN_RULES
from descant.validation.catalogue import catalogue
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.reading_step import ReadingStep
from descant.web.server import bounds
from descant.web.server.kept_uploads import KeptUpload

router = APIRouter()

_RECORD_PROFILES = (*BUILT_IN, OWN_RULES)
_SETTINGS = ("profile", "title", "language", "namespace")
_FIELDS = ("id", *_SETTINGS, "encoding", "local_edits", "accept_violations", "record_columns")
_NO_OUTCOME = dict.fromkeys(("loaded", "imported", "problem", "preview", "cancelled", "reading", "is_unseen"))


@router.get("/load")
@bounds.needs_role("admin", anywhere=True)
async def loading_form(context: RouteContext, id: str = "", profile: str = "") -> Response:
    context.editor()
    return _page(context, {"id": id, "profile": profile})


@router.post("/load")
@bounds.needs_role("admin", anywhere=True)
async def load(context: RouteContext) -> Response:
    _, form = await context.editors_form()
    fields = {name: forms.text(form, name) for name in _FIELDS}
    if "ticket" in form:
        try:
            return await _take_answer(context, form)
        except DescantError as error:
            return _failure(context, fields, error)
    context.editor().person.require("admin", fields["id"])
    # The secret differs from that of a preview, so that neither kind of ticket passes for the other.
    secret = f"reading {context.editor().csrf}"
    inspector = partial(context.service.write_in_worker, reading_previews.before_load, fields["id"])
    with closing(ReadingStep(context, form, secret, inspector)) as reading:
        try:
            return await _read_and_go_on(context, form, fields, reading)
        except DescantError as error:
            if await reading.show_doubts_of(error):
                return _page(context, fields, 400, reading=reading)
            return _failure(context, fields, error, reading)


async def _read_and_go_on(
    context: PageContext, form: FormData, fields: dict[str, str], reading: ReadingStep
) -> Response:
    """Shows how term lists would be read, unless that has been seen and agreed to. Then it goes on with the load."""
    await reading.begin()
    if not reading.files:
        raise InputError("Choose a file to load.")
    # A program that posts the form's fields without `show_reading` expects its files to be stored in one request.
    if fields["profile"] not in _RECORD_PROFILES and ("show_reading" in form or reading.is_resumed):
        await reading.inspect()
    if reading.preview.files:
        # Each file was inspected alone. Several may settle each other's doubts, which the load itself will find out.
        is_stopped = reading.preview.is_doubted and len(reading.files) == 1
        if reading.wants_another_look or not reading.is_resumed or is_stopped:
            return _page(context, fields, reading=reading)
        if not reading.is_as_shown:
            return _page(context, fields, reading=reading, is_unseen=True)
    response = await _store_or_ask(context, reading.uploads, fields)
    await reading.discard_files()
    return response


async def _store_or_ask(
    context: PageContext, files: list[Upload], fields: dict[str, str], stale: bool = False
) -> Response:
    """Stores files that would replace nothing. For any others, it shows what would change, and keeps them."""
    service, id = context.service, fields["id"]
    if fields["profile"] in _RECORD_PROFILES:
        _check_own_profile(context, fields)
        columns = parse_choices(filter(str.strip, fields["record_columns"].splitlines()))
        files = [replace(each, source=replace(each.source, columns=columns)) for each in files]
    if version := hosting.version_of(context.store, id):
        job = load_previews.preview_import if fields["profile"] in _RECORD_PROFILES else load_previews.preview_load
        preview = await service.write_in_worker(job, id, *files, **_options(context, fields, version))
        if preview.replaces or stale:
            kept = KeptUpload(files, fields | {"version": str(version)})
            ticket = await run_in_threadpool(service.kept_uploads.keep, context.editor().csrf, kept)
            names, settings = [each.source.name for each in files], {n: fields[n] for n in _SETTINGS if fields[n]}
            return _page(
                context,
                fields,
                preview=preview,
                of_records=fields["profile"] in _RECORD_PROFILES,
                ticket=ticket,
                names=names,
                settings=settings,
                version=version,
                stale=stale,
            )
    elif stale:
        raise StaleVersionError(f"Someone has deleted {id} since the preview, so nothing was stored.")
    return await _store(context, files, fields, version)


def _check_own_profile(context: PageContext, fields: dict[str, str]) -> None:
    if fields["profile"] == OWN_RULES and profile_of(context.store, fields["id"]).rules != OWN_RULES:
        raise InputError(
            f"{fields['id']} has no profile of its own yet. Give it one below, and then import the records."
        )


@router.post("/load/profile")
@bounds.needs_role("admin")
async def set_profile(context: RouteContext) -> Response:
    author, form = await context.editors_form()
    fields = {"id": forms.text(form, "collection"), "profile": OWN_RULES}
    try:
        if len(files := forms.files(form)) != 1:
            raise InputError("Choose one file of SHACL or DCTAP.")
        await context.service.write_in_worker(store_jobs.set_profile, fields["id"], files[0], author=author)
    except DescantError as error:
        return _failure(context, fields, error)
    return context.redirect(f"/collections/{fields['id']}")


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
    if fields["profile"] in _RECORD_PROFILES:
        return _page(context, fields, imported=await write(store_jobs.import_records, id, *files, **options))
    return _page(context, fields, loaded=await write(Store.load, id, *files, **options))


def _options(context: PageContext, fields: dict[str, str], version: int) -> dict[str, Any]:
    # A kept upload names its own id, and the role may have been taken away since its preview.
    context.editor().person.require("admin", fields["id"])
    options: dict[str, Any] = {"author": context.editor().author, "if_version": version}
    options["accept_violations"] = bool(fields["accept_violations"])
    if fields["profile"] not in _RECORD_PROFILES:
        options |= {name: fields[name] or None for name in _SETTINGS}
        options["local_edits"] = fields["local_edits"] if fields["local_edits"] in ("keep", "discard") else None
    elif fields["profile"] in BUILT_IN:
        options["profile"] = fields["profile"]
    return options


def _failure(
    context: PageContext, fields: dict[str, str], error: DescantError, reading: ReadingStep | None = None
) -> Response:
    problem = problem_of(error)
    return _page(context, fields, problem["status"], problem=problem, reading=reading)


def _page(context: PageContext, fields: dict[str, str], status: int = 200, **outcome: Any) -> Response:
    return context.render("load", status, form=fields, profiles=catalogue().profiles, **_NO_OUTCOME | outcome)
