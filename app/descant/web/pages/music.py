"""The access-point builder and the heading checker. Their forms are GETs, so that a result can be linked to."""

from collections.abc import Callable
from typing import Any, get_args

from fastapi import APIRouter, Response

from descant.api.access_points import access_point, check_access_point
from descant.api.headings import analyse_heading, draft_heading_record
from descant.api.problems import problem_of
from descant.errors import DescantError
from descant.music.access_points.model import Omission, Role
from descant.music.headings.parts import Kind
from descant.web.pages import forms, reading
from descant.web.pages.context import PageContext, RouteContext

router = APIRouter(prefix="/music")

_TEXTS = (
    *("composer", "title", "serial", "opus", "thematic", "key", "language", "omit"),
    *("year", "published", "place", "publisher", "other", "characteristic", "distinctive"),
)
_FLAGS = ("compilation", "popular", "unaccompanied")


@router.get("/access-point")
@reading.time_limited
def build_access_point(context: RouteContext) -> Response:
    form = context.request.query_params
    medium = [row for row in forms.rows(form, "medium", "term", "count", "role") if row["term"].strip()]
    work: dict[str, Any] = {name: text for name in _TEXTS if (text := forms.text(form, name))}
    work |= {name: name in form for name in _FLAGS}
    work["medium"] = [{part: text for part, text in row.items() if text.strip()} for row in medium]
    existing = [line for line in forms.text(form, "existing").split("\n") if line.strip()]
    return _answer(
        context,
        "access_point",
        lambda: access_point(work, existing=existing, store=context.store) if "title" in form else None,
        medium=medium,
        roles=get_args(Role),
        omissions=get_args(Omission),
    )


@router.get("/access-point/check")
@reading.time_limited
def check_an_access_point(context: RouteContext, q: str = "") -> Response:
    return _answer(
        context, "access_point_check", lambda: check_access_point(q, store=context.store) if q.strip() else None
    )


@router.get("/heading")
@reading.time_limited
def check_a_heading(context: RouteContext, q: str = "", kind: str = "") -> Response:
    def analyse() -> object:
        options: dict[str, Any] = {"kind": kind or None, "store": context.store}
        heading = analyse_heading(q, **options)
        return heading, draft_heading_record(q, **options) if heading.verdict == "needs-record" else None

    return _answer(context, "heading", lambda: analyse() if q.strip() else None, kinds=get_args(Kind))


def _answer(context: PageContext, template: str, work: Callable[[], object], **values: Any) -> Response:
    values["form"] = context.request.query_params
    try:
        return context.render(template, result=work(), problem=None, **values)
    except DescantError as error:
        problem = problem_of(error)
        return context.render(template, problem["status"], result=None, problem=problem, **values)
