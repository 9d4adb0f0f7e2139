"""Pages for reviewing: a vocabulary's proposals, and one proposal with all that can be done to it."""

from collections.abc import Awaitable
from functools import partial
from typing import Any, get_args

from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.errors import DescantError, ForbiddenError
from descant.people.accounts import key_of
from descant.proposals import wording
from descant.proposals.results import Proposal, Status
from descant.web.pages import forms
from descant.web.pages.context import Offset, PageContext, RouteContext
from descant.web.server import bounds
from descant.web.server.proposing import Proposing

router = APIRouter(prefix="/vocabularies/{id}/proposals")

_PROPOSALS = 50
_CHANGES = 200
_SCHEMES = 200
_CHANGED_MEANWHILE = "What this would do has changed since you opened it, so it was not accepted. Read it again."


@router.get("")
@bounds.needs_role("contributor")
async def proposals(context: RouteContext, id: str, status: str = "open", offset: Offset = 0) -> Response:
    proposing = _proposing(context, id)
    return context.render(
        "proposals",
        dataset=context.store.vocabulary(id).info,
        listed=await proposing.list(status, _PROPOSALS, offset),
        totals={each: (await proposing.list(each, 0, 0)).total for each in get_args(Status)},
        status_shown=status,
        offset=offset,
        size=_PROPOSALS,
    )


@router.get("/{number}")
@bounds.needs_role("contributor")
async def proposal(context: RouteContext, id: str, number: int, offset: Offset = 0) -> Response:
    return await _page(context, id, number, offset=offset)


@router.post("/{number}/comments")
@bounds.needs_role("contributor")
async def comment(context: RouteContext, id: str, number: int) -> Response:
    _, form = await context.editors_form()
    return await _attempt(context, id, number, _proposing(context, id).comment(number, forms.text(form, "text")))


@router.post("/{number}/accept")
@bounds.needs_role("editor", live=False)
async def accept(context: RouteContext, id: str, number: int) -> Response:
    _, form = await context.editors_form()
    return await _attempt(context, id, number, _proposing(context, id).accept(number, forms.text(form, "seen")))


@router.post("/{number}/decline")
@bounds.needs_role("editor", live=False)
async def decline(context: RouteContext, id: str, number: int) -> Response:
    _, form = await context.editors_form()
    return await _attempt(context, id, number, _proposing(context, id).decline(number, forms.text(form, "reason")))


@router.post("/{number}/withdraw")
@bounds.needs_role("contributor")
async def withdraw(context: RouteContext, id: str, number: int) -> Response:
    await context.editors_form()
    return await _attempt(context, id, number, _proposing(context, id).withdraw(number))


@router.post("/{number}/take-out")
@bounds.needs_role("contributor")
async def take_out(context: RouteContext, id: str, number: int) -> Response:
    _, form = await context.editors_form()
    step, operation = forms.number(form, "step") or 0, forms.json_value(form, "operation", dict)
    return await _attempt(context, id, number, _proposing(context, id).take_out(number, step, operation))


@router.post("/{number}/rework")
@bounds.needs_role("editor", live=False)
async def rework(context: RouteContext, id: str, number: int) -> Response:
    _, form = await context.editors_form()
    return await _attempt(context, id, number, _rework(_proposing(context, id), number, form))


async def _rework(proposing: Proposing, number: int, form: forms.Fields) -> Proposal:
    """The concept is the one that was picked from the list, unless something else has been typed over it."""
    typed = forms.text(form, "concept.text")
    uri, _, label = forms.text(form, "concept.picked").partition(" ")
    parts = {"kind": forms.text(form, "kind"), "term": forms.text(form, "term"), "lang": forms.text(form, "language")}
    kind, _, scheme = parts["kind"].partition(" ")
    if kind == "top":
        return await proposing.rework(number, top=True, scheme=scheme, **parts | {"kind": "term"})
    return await proposing.rework(number, concept=uri if label == typed else typed, **parts)


def _proposing(context: PageContext, id: str) -> Proposing:
    return Proposing(context.request, id, context.editor().person)


async def _attempt(context: PageContext, id: str, number: int, change: Awaitable[Proposal]) -> Response:
    """Makes a change and leads back to the proposal. If it is refused, the page says why and keeps what was typed."""
    try:
        await change
    except ForbiddenError:
        raise
    except DescantError as error:
        problem = problem_of(error) | ({"detail": _CHANGED_MEANWHILE} if "fingerprint" in error.details else {})
        return await _page(context, id, number, problem=problem, sent=await context.form())
    return context.redirect(f"/vocabularies/{id}/proposals/{number}")


async def _page(
    context: PageContext,
    id: str,
    number: int,
    offset: int = 0,
    problem: dict[str, Any] | None = None,
    sent: forms.Fields | None = None,
) -> Response:
    found = await _proposing(context, id).get(number)
    return await context.service.in_queue("read", partial(_render, context, found, offset, problem, sent))


def _render(
    context: PageContext, found: Proposal, offset: int, problem: dict[str, Any] | None, sent: forms.Fields | None
) -> Response:
    vocabulary, me = context.store.vocabulary(found.id), context.signed_in().person.name
    # A concept that the proposal adds has no label in the vocabulary yet.
    new_labels = {change.uri: change.prefLabel for change in found.diff.changes}

    def label_of(uri: str) -> str | None:
        return vocabulary.label(uri, lang=context.languages) or new_labels.get(uri)

    changes, operations = found.diff.changes[offset:][:_CHANGES], found.operations[offset:][:_CHANGES]
    is_own = key_of(me) in map(key_of, found.authors)
    return context.render(
        "proposal",
        problem["status"] if problem else 200,
        dataset=vocabulary.info,
        proposal=found,
        changes=changes,
        steps=[(each, wording.in_words(each, label_of)) for each in operations],
        pages=context.pages_of([*(change.uri for change in changes), *filter(None, [found.about])], found.id),
        about=found.about and label_of(found.about),
        tops=_ways_to_the_top(context, found.id) if found.public else [],
        needs_colleague=is_own and context.store.proposals(found.id).policy.review,
        problem=problem,
        sent=sent or {},
        offset=offset,
        size=_CHANGES,
    )


def _ways_to_the_top(context: PageContext, id: str) -> list[tuple[str, str]]:
    """Returns the form's choices for making a term a top concept: one for each scheme, where there are several."""
    schemes = context.store.vocabulary(id).schemes(limit=_SCHEMES, lang=context.languages).schemes
    if len(schemes) < 2:
        return [("top", "a new top concept")]
    return [(f"top {each.uri}", f"a new top concept of {each.prefLabel or each.uri}") for each in schemes]
