"""The page that starts an empty vocabulary."""

import re
from typing import Any

from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.api.store import Store
from descant.errors import DescantError, InputError
from descant.thesaurus.labels import fold
from descant.validation.catalogue import catalogue
from descant.validation.settings import RuleSettings
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.edit_forms import tags_in
from descant.web.server import bounds

router = APIRouter()

_OPTIONAL = ("namespace", "description", "licence", "profile")
_FIELDS = ("id", "title", "language", *_OPTIONAL)


@router.get("/new")
@bounds.needs_role("admin")
async def starting_form(context: RouteContext) -> Response:
    context.editor()
    return _page(context, dict.fromkeys(_FIELDS, ""))


@router.post("/new")
@bounds.needs_role("admin")
async def start(context: RouteContext) -> Response:
    author, sent = await context.editors_form()
    form = {name: forms.text(sent, name) for name in _FIELDS}
    try:
        id = form["id"] or _id_from(form["title"])
        facts = {name: form[name] or None for name in _OPTIONAL}
        facts["namespace"] = facts["namespace"] or context.settings.namespace_for(id)
        language = tags_in(form["language"])
        await context.service.write(Store.new, id, title=form["title"], language=language, author=author, **facts)
    except DescantError as error:
        return _page(context, form, problem_of(error))
    return context.redirect(f"/vocabularies/{id}")


def _id_from(title: str) -> str:
    if not (words := re.findall(r"[a-z0-9]+", fold(title))):
        raise InputError("Give the vocabulary a title, and a short name in Latin letters for its address.")
    return "-".join(words)[:64]


def _page(context: PageContext, form: dict[str, str], problem: dict[str, Any] | None = None) -> Response:
    every = catalogue().profiles
    profiles = {name: every[name] for name in every if not RuleSettings().with_profile(name).is_for_records}
    return context.render("start", problem["status"] if problem else 200, form=form, problem=problem, profiles=profiles)
