"""Bringing in a vocabulary or records from files."""

from typing import Any

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from descant.api.problems import problem_of
from descant.api.store import Store
from descant.errors import DescantError, InputError
from descant.jobs import store_jobs
from descant.records.elements import PROFILE
from descant.store.writes.local_edits import LocalEdits
from descant.validation.catalogue import catalogue
from descant.web.pages import forms
from descant.web.pages.visits import Visit, Visiting

router = APIRouter()

_LOCAL_EDITS: dict[str, LocalEdits] = {"keep": "keep", "discard": "discard"}


@router.get("/load")
async def loading_form(visit: Visiting, id: str = "", profile: str = "") -> Response:
    visit.editor()
    return _page(visit, FormData(id=id, profile=profile))


@router.post("/load")
async def load(visit: Visiting) -> Response:
    author, form = await visit.editors_form()
    service, id, profile = visit.service, forms.text(form, "id"), forms.text(form, "profile") or None
    options: dict[str, Any] = {"author": author, "accept_violations": "accept_violations" in form}
    try:
        if not (files := await visit.files()):
            raise InputError("Choose a file to load.")
        if profile == PROFILE:
            imported = await service.write_in_worker(store_jobs.import_records, id, *files, **options)
            return _page(visit, form, imported=imported)
        options |= {name: forms.text(form, name) or None for name in ("title", "language", "namespace")}
        options |= {"profile": profile, "local_edits": _LOCAL_EDITS.get(forms.text(form, "local_edits"))}
        return _page(visit, form, loaded=await service.write_in_worker(Store.load, id, *files, **options))
    except DescantError as error:
        problem = problem_of(error)
        return _page(visit, form, problem["status"], problem=problem)


def _page(visit: Visit, form: FormData, status: int = 200, **outcome: Any) -> Response:
    outcome = dict.fromkeys(("loaded", "imported", "problem")) | outcome
    return visit.page("load", status, form=form, profiles=catalogue().profiles, **outcome)
