"""Pages for accounts and their roles, and for how a vocabulary takes changes."""

from collections.abc import Awaitable
from functools import partial
from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Response

from descant.api.problems import problem_of
from descant.errors import DescantError, ForbiddenError, InputError, NotFoundError
from descant.people.accounts import key_of
from descant.people.roles import ALL
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.server import bounds, logs
from descant.web.server.managing import Managing

router = APIRouter()


@router.get("/users")
@bounds.needs_role("admin", anywhere=True)
async def people(context: RouteContext) -> Response:
    return _people_page(context)


@router.post("/users")
@bounds.needs_role("admin")
async def add_person(context: RouteContext) -> Response:
    _, form = await context.editors_form()
    name, role, password = forms.text(form, "name"), forms.text(form, "role"), forms.password(form, "password")
    try:
        added = await _managing(context).add(name, role, _dataset_named(form), password or None)
    except DescantError as error:
        return _people_page(context, problem_of(error), form)
    return _account_page(context, added.name, token=added.token, is_new=True)


@router.get("/account")
@bounds.needs_role("contributor", anywhere=True)
async def own_account(context: RouteContext) -> Response:
    name = context.editor().person.name
    try:
        return _account_page(context, name)
    except NotFoundError:
        return context.render("account", account=None)


@router.get("/users/{name}")
@bounds.needs_role("admin", anywhere=True)
async def account(context: RouteContext, name: str) -> Response:
    return _account_page(context, name)


@router.post("/users/{name}/role")
@bounds.needs_role("admin", anywhere=True)
async def set_role(context: RouteContext, name: str) -> Response:
    _, form = await context.editors_form()
    setting = _managing(context).set_role(name, forms.text(form, "role") or None, _dataset_named(form))
    return await _attempt(context, name, setting, "role")


@router.post("/users/{name}/password")
@bounds.needs_role("contributor", anywhere=True)
async def set_password(context: RouteContext, name: str) -> Response:
    _, form = await context.editors_form()
    managing, password = _managing(context), forms.password(form, "password")
    managing.account(name)
    try:
        if password != forms.password(form, "repeated"):
            raise InputError("The two new passwords differ.")
        await managing.set_password(name, password, forms.password(form, "current"))
    except DescantError as error:
        return _account_page(context, name, problem_of(error))
    if _is_own(context, name):
        return context.redirect("/sign-in", next=context.to("/account", done="password"))
    return context.redirect(_address_of(context, name), done="password")


@router.post("/users/{name}/tokens")
@bounds.needs_role("contributor", anywhere=True)
async def add_token(context: RouteContext, name: str) -> Response:
    _, form = await context.editors_form()
    made = await _managing(context).add_token(name, forms.text(form, "label"))
    return _account_page(context, name, token=made.token)


@router.post("/users/{name}/tokens/{token_id}/revoke")
@bounds.needs_role("contributor", anywhere=True)
async def revoke_token(context: RouteContext, name: str, token_id: str) -> Response:
    await context.editors_form()
    return await _attempt(context, name, _managing(context).revoke_token(name, token_id), "revoked")


@router.post("/users/{name}/remove")
@bounds.needs_role("admin")
async def remove_person(context: RouteContext, name: str) -> Response:
    await context.editors_form()
    await _managing(context).remove(name)
    return context.redirect("/users", done="removed")


@router.get("/vocabularies/{id}/settings")
@bounds.needs_role("admin")
async def settings(context: RouteContext, id: str) -> Response:
    accounts = _managing(context).accounts().users
    return context.render(
        "settings",
        dataset=context.store.vocabulary(id).info,
        policy=context.store.proposals(id).policy,
        members=[each for each in accounts if each.roles.keys() & {id, ALL}],
    )


@router.post("/vocabularies/{id}/settings")
@bounds.needs_role("admin")
async def set_policy(context: RouteContext, id: str) -> Response:
    author, form = await context.editors_form()
    policy = {part: part in form for part in ("review", "suggestions")}
    await context.service.in_queue("write", partial(context.store.proposals(id).set_policy, **policy))
    logs.event("write", action="proposals.set_policy", id=id, version=None, author=author)
    return context.redirect(context.path, done="policy")


def _managing(context: PageContext) -> Managing:
    return Managing(context.request, context.editor().person)


def _dataset_named(form: forms.Fields) -> str | None:
    """Returns the id that a role is for, or None for all."""
    return None if (id := forms.text(form, "id")) == ALL else id


def _is_own(context: PageContext, name: str) -> bool:
    return key_of(name) == key_of(context.signed_in().person.name)


def _address_of(context: PageContext, name: str) -> str:
    return "/account" if _is_own(context, name) else f"/users/{quote(name, safe='')}"


async def _attempt(context: PageContext, name: str, change: Awaitable[object], done: str) -> Response:
    try:
        await change
    except ForbiddenError:
        raise
    except DescantError as error:
        return _account_page(context, name, problem_of(error))
    return context.redirect(_address_of(context, name), done=done)


def _datasets(context: PageContext) -> dict[str, str]:
    """Returns what to call each place in which one can have a role."""
    vocabularies = {
        each.id: f"{each.title} ({each.id})" if each.title != each.id else each.id
        for each in context.store.vocabularies()
    }
    return {
        ALL: "All vocabularies and collections",
        **vocabularies,
        **{each.id: each.id for each in context.store.collections()},
    }


def _people_page(
    context: PageContext, problem: dict[str, Any] | None = None, sent: forms.Fields | None = None
) -> Response:
    accounts, status = _managing(context).accounts().users, problem["status"] if problem else 200
    return context.render(
        "people", status, accounts=accounts, datasets=_datasets(context), problem=problem, sent=sent or {}
    )


def _account_page(
    context: PageContext, name: str, problem: dict[str, Any] | None = None, token: str = "", is_new: bool = False
) -> Response:
    is_own = _is_own(context, name)
    # An admin of one vocabulary may see an account's roles. The template shows them nothing else of it.
    found = context.store.people().account(name) if context.may("admin") else _managing(context).account(name)
    response = context.render(
        "account",
        problem["status"] if problem else 200,
        account=found,
        is_own=is_own,
        datasets=_datasets(context),
        problem=problem,
        token=token,
        is_new=is_new,
    )
    response.headers["Cache-Control"] = "no-store"
    return response
