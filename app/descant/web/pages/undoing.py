"""The pages that undo: reverting one version, and rolling back to an earlier one. Each first shows what would go."""

from typing import Any

from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.api.store import Store
from descant.errors import ConflictError, DescantError, RefusedError
from descant.jobs.store_jobs import InJson
from descant.web.pages import forms, reading
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.datasets import dataset_info
from descant.web.server import access, bounds

router = APIRouter()


@router.get("/vocabularies/{id}/revert")
@router.get("/vocabularies/{id}/rollback")
@router.get("/collections/{id}/rollback")
@bounds.needs_role("editor")
async def preview_undoing(context: RouteContext, id: str, version: int = 0) -> Response:
    access.check_may_restore(context.store, context.editor().person, id)
    return await reading.run_in_worker(context, "export", _preview, id, version, "")


@router.post("/vocabularies/{id}/revert")
@router.post("/vocabularies/{id}/rollback")
@router.post("/collections/{id}/rollback")
@bounds.needs_role("editor")
async def undo(context: RouteContext, id: str) -> Response:
    """A rollback is refused if anyone has written since the version `seen`, since their work would go unseen."""
    author, form = await context.editors_form()
    access.check_may_restore(context.store, context.editor().person, id)
    home, _, action = context.path.rpartition("/")
    version, message = forms.number(form, "version") or 0, forms.text(form, "message")
    job, seen = (Store.revert, None) if action == "revert" else (Store.rollback, forms.number(form, "seen"))
    try:
        await context.service.write_in_worker(
            InJson(job), id, version, author=author, message=message or None, if_version=seen
        )
    except (ConflictError, RefusedError) as error:
        page = await reading.run_in_worker(context, "export", _preview, id, version, message)
        page.status_code = problem_of(error)["status"]
        return page
    return context.redirect(f"{home}/changes")


def _preview(context: PageContext, id: str, version: int, message: str) -> Response:
    store, action, info = context.store, context.path.rpartition("/")[2], dataset_info(context, id)
    outcome: dict[str, Any] = {"preview": None, "problem": None}
    try:
        outcome["preview"] = (store.revert if action == "revert" else store.rollback)(id, version, dry_run=True)
    except DescantError as error:
        outcome["problem"] = problem_of(error)
    named = store.history(id, limit=1, offset=info.version - version).versions if 0 < version <= info.version else []
    return context.render(
        "undo", dataset=info, action=action, number=version, version=next(iter(named), None), message=message, **outcome
    )
