"""Pages for signing in, with a password or a token, and for signing out."""

import re
from functools import partial

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import RedirectResponse

from descant import limits
from descant.api.problems import problem_of
from descant.errors import ForbiddenError, TooSoonError
from descant.web.pages import forms
from descant.web.pages.context import COOKIE, PageContext, RouteContext
from descant.web.server import access, bounds

router = APIRouter()


@router.get("/sign-in")
@bounds.by_size("an empty form")
async def sign_in_form(context: RouteContext, next: str = "") -> Response:
    context.check_writable()
    return _page(context, next)


@router.post("/sign-in")
@bounds.by_rate("sign-in")
async def sign_in(context: RouteContext) -> Response:
    context.check_writable()
    context.check_sent_from_here("Sign in from Descant's own page.")
    form = await context.form()
    name, token, wanted = (forms.text(form, each) for each in ("name", "token", "next"))
    password = forms.password(form, "password")
    address = access.address_of(context.request)
    attempt = partial(context.authentication.sign_in, address, name=name, password=password, token=token)
    try:
        cookie = await context.service.in_queue("sign-in", attempt)
    except (ForbiddenError, TooSoonError) as error:
        refusal = _page(context, wanted, problem_of(error)["status"], str(error), name, bool(token))
        refusal.headers.update(access.retry_header(error))
        return refusal
    await _end_session(context)
    is_ours = re.fullmatch(r"/(?![/\\])[!-~]*", wanted)
    response = RedirectResponse(wanted if is_ours else context.to("/"), 303)
    response.set_cookie(
        COOKIE,
        cookie,
        max_age=limits.SESSION_SECONDS,
        path=context.root or "/",
        secure=context.request.url.scheme == "https" or (context.settings.base_url or "").startswith("https:"),
        httponly=True,
        samesite="lax",
    )
    return response


@router.post("/sign-out")
@bounds.by_size("the form, at most BODY_BYTES")
async def sign_out(context: RouteContext) -> Response:
    response = context.redirect("/")
    if context.session:
        await context.signed_form()
        await _end_session(context)
        response.delete_cookie(COOKIE, path=context.root or "/")
    return response


async def _end_session(context: PageContext) -> None:
    if context.session:
        await run_in_threadpool(context.authentication.sign_out, context.request.cookies[COOKIE])


def _page(
    context: PageContext, next: str, status: int = 200, refusal: str = "", name: str = "", by_token: bool = False
) -> Response:
    passwords = context.authentication.takes_passwords
    return context.render(
        "sign_in", status, next=next, refusal=refusal, name=name, by_token=by_token, passwords=passwords
    )
