"""The page on which a visitor suggests a term or a correction, where a vocabulary's admin allows it."""

from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.errors import DescantError, ForbiddenError
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.reading import time_limited
from descant.web.server import access, bounds, proposing

router = APIRouter(prefix="/vocabularies/{id}/suggest")

_FIELDS = ("kind", "term", "language", "note", "name")


@router.get("")
@time_limited
def suggestion_form(context: RouteContext, id: str, uri: str = "", term: str = "") -> Response:
    context.check_writable()
    context.store.proposals(id).check_takes_suggestions()
    return _page(context, id, uri, dict.fromkeys(_FIELDS, "") | {"term": term})


@router.post("")
@bounds.by_rate("suggestion")
async def suggest(context: RouteContext, id: str, uri: str = "") -> Response:
    context.check_writable()
    context.check_sent_from_here("Send a suggestion from Descant's own page.")
    form = await context.form()
    typed = {name: forms.text(form, name) for name in _FIELDS}
    parts = {name: typed[name] for name in ("term", "note", "name")}
    parts |= {"kind": typed["kind"] or "term", "lang": typed["language"], "uri": uri}
    try:
        receipt = await proposing.suggest(context.request, id, parts)
    except ForbiddenError:
        raise
    except DescantError as error:
        refusal = await context.service.in_queue(
            "suggestion", partial(_page, context, id, uri, typed, problem_of(error))
        )
        refusal.headers.update(access.retry_header(error))
        return refusal
    return context.redirect(context.path, uri=uri, sent=receipt.number)


def _page(
    context: PageContext, id: str, uri: str, typed: dict[str, str], problem: dict[str, Any] | None = None
) -> Response:
    vocabulary = context.store.vocabulary(id)
    concept = vocabulary.concept(uri=uri, lang=context.languages) if uri else None
    status = problem["status"] if problem else 200
    return context.render("suggest", status, dataset=vocabulary.info, concept=concept, typed=typed, problem=problem)
