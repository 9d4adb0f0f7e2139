"""Pages for writing records: the cataloguing form, and the review of terms that have no element yet."""

from typing import Any

from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.api.record_files import split_heading
from descant.api.record_profiles import profile_of
from descant.errors import DescantError, InputError, StaleVersionError
from descant.jobs import store_jobs
from descant.records import assignments
from descant.records.model import Record
from descant.records.profiles import BUILT_IN
from descant.records.profiles.model import UNASSIGNED, RecordProfile
from descant.web.pages import forms, reading, record_forms
from descant.web.pages.context import Offset, PageContext, RouteContext
from descant.web.server import bounds

router = APIRouter()

_TERMS = 100
_NO_OUTCOME = {"checked": None, "split": None, "problem": None, "heading": ""}


@router.get("/catalogue")
@bounds.needs_role("editor", anywhere=True)
def record_form(context: RouteContext, collection: str = "", key: str = "") -> Response:
    context.editor()
    stored = context.store.collection(collection).get(key) if key else {}
    record = Record.from_json(stored, _layout(context))
    return _page(context, collection, key, record, record_forms.fingerprint(stored))


@router.post("/catalogue")
@bounds.needs_role("editor", anywhere=True)
async def catalogue(context: RouteContext, key: str = "") -> Response:
    author, form = await context.editors_form()
    context.check_may_edit(forms.text(form, "collection"))
    return await context.service.in_queue("write", lambda: _check_or_save(context, key, author, form))


@router.post("/collections/{id}/delete-record")
@bounds.needs_role("editor")
async def delete_record(context: RouteContext, id: str, key: str) -> Response:
    author, _ = await context.editors_form()
    await context.service.write(store_jobs.delete_record, id, key, author=author)
    return context.redirect(f"/collections/{id}/changes")


@router.get("/collections/{id}/review")
@reading.time_limited_search
def review(context: RouteContext, id: str, offset: Offset = 0) -> Response:
    collection = context.store.collection(id)
    terms = collection.unassigned().terms
    return context.render(
        "review",
        dataset=collection.info,
        terms=terms[offset : offset + _TERMS],
        total=len(terms),
        offset=offset,
        size=_TERMS,
        profile=(profile := profile_of(context.store, id)),
        targets=assignments.targets(profile),
    )


@router.post("/collections/{id}/review")
@bounds.needs_role("editor")
async def assign(context: RouteContext, id: str) -> Response:
    author, form = await context.editors_form()
    rows, ticked = forms.rows(form, "term", "text", "element"), forms.texts(form, "ticked")
    if not (decisions := {row["text"]: row["element"] for row in rows if row["text"] in ticked}):
        raise InputError("Tick the terms to assign.")
    result = await context.service.write_in_worker(store_jobs.assign_terms, id, decisions, author=author)
    return context.redirect(f"/collections/{id}/review", saved=result.version)


def _layout(context: PageContext) -> RecordProfile:
    """Returns the profile that the form follows. The page's address gives it, both when shown and when posted."""
    asked = context.request.query_params
    return profile_of(context.store, asked.get("collection", ""), asked.get("profile"))


def _check_or_save(context: PageContext, key: str, author: str, form: forms.Fields) -> Response:
    id, record, opened = (
        forms.text(form, "collection"),
        record_forms.read(form, _layout(context)),
        forms.text(form, "opened"),
    )
    collection, heading = context.store.collection(id), forms.text(form, "heading")
    profile = record.profile
    try:
        if (own := profile_of(context.store, id, profile.name)).stored != profile.stored:
            raise InputError(f"This form is for the profile {profile.name}, and {id} would have {own.name}.")
        # A pasted heading is split whichever button was pressed, so that it is neither lost nor saved unseen.
        if heading and UNASSIGNED in profile.elements and not profile.is_plain:
            split = split_heading(heading)
            for element, value in split.values():
                record.append(element, value)
            # The Check and Save buttons send `step`, and bring the browser back to the top of the form.
            return _page(context, id, key, record, opened, split=split, at_top="step" in form)
        version = collection.info.version if key else None
        # The collection's version changes with every other record, so this record's own content is compared.
        if key and opened != (present := record_forms.fingerprint(collection.get(key))):
            opened = present
            raise StaleVersionError("Someone else has changed this record. Save again to replace their version.")
        saving = forms.text(form, "step") == "save"
        options = {"only_new": not key, "dry_run": not saving, "author": author, "if_version": version}
        options["profile"] = profile.name if profile.stored in BUILT_IN else None
        result = context.service.write_here(store_jobs.put_record, id, record.as_json(), key or None, **options)
    except DescantError as error:
        problem = problem_of(error)
        return _page(context, id, key, record, opened, problem["status"], problem=problem, heading=heading)
    if saving:
        return context.redirect(f"/collections/{id}/record", key=result.id, saved=result.version)
    return _page(context, id, key, record, opened, checked=result)


def _page(
    context: PageContext, id: str, key: str, record: Record, opened: str, status: int = 200, **outcome: Any
) -> Response:
    return context.render(
        "catalogue",
        status,
        collection=id,
        collections=context.store.collections(),
        key=key,
        record=record,
        opened=opened,
        profile=record.profile,
        built_in=BUILT_IN,
        **_NO_OUTCOME | outcome,
    )
