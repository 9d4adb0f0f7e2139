"""The page that loads a vocabulary or imports records from files."""

from typing import Any

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from descant.api.problems import problem_of
from descant.api.store import Store
from descant.errors import DescantError, InputError
from descant.jobs import store_jobs
from descant.records.elements import PROFILE
from descant.validation.catalogue import catalogue
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.server import bounds

router = APIRouter()


@router.get("/load")
@bounds.needs_token
async def loading_form(context: RouteContext, id: str = "", profile: str = "") -> Response:
    context.editor()
    return _page(context, FormData(id=id, profile=profile))


@router.post("/load")
@bounds.needs_token
async def load(context: RouteContext) -> Response:
    author, form = await context.editors_form()
    service, id, profile = context.service, forms.text(form, "id"), forms.text(form, "profile") or None
    options: dict[str, Any] = {"author": author, "accept_violations": "accept_violations" in form}
    try:
        if not (files := await context.files()):
            raise InputError("Choose a file to load.")
        if profile == PROFILE:
            imported = await service.write_in_worker(store_jobs.import_records, id, *files, **options)
            return _page(context, form, imported=imported)
        options |= {name: forms.text(form, name) or None for name in ("title", "language", "namespace")}
        choice = forms.text(form, "local_edits")
        options |= {"profile": profile, "local_edits": choice if choice in ("keep", "discard") else None}
        return _page(context, form, loaded=await service.write_in_worker(Store.load, id, *files, **options))
    except DescantError as error:
        problem = problem_of(error)
        return _page(context, form, problem["status"], problem=problem)


def _page(context: PageContext, form: FormData, status: int = 200, **outcome: Any) -> Response:
    outcome = dict.fromkeys(("loaded", "imported", "problem")) | outcome
    return context.render("load", status, form=form, profiles=catalogue().profiles, **outcome)
