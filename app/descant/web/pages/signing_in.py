"""Pages for signing in with a token, and for signing out."""

import re

from fastapi import APIRouter, HTTPException, Response
from fastapi.responses import RedirectResponse

from descant import limits
from descant.web.pages import forms, sessions
from descant.web.pages.context import RouteContext
from descant.web.server import bounds
from descant.web.server.requests import author_of

router = APIRouter()


@router.get("/sign-in")
@bounds.by_size("an empty form")
async def sign_in_form(context: RouteContext, next: str = "") -> Response:
    context.check_writable()
    return context.render("sign_in", next=next, refused=False)


@router.post("/sign-in")
@bounds.by_size("the form, at most BODY_BYTES")
async def sign_in(context: RouteContext) -> Response:
    context.check_writable()
    # There is no session yet to tie the form to, so the browser is asked where the form was.
    if context.request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
        raise HTTPException(403, "Sign in from Descant's own page.")
    form, settings = await context.form(), context.service.settings
    token, wanted = forms.text(form, "token"), forms.text(form, "next")
    if author_of(token.encode(), settings) is None:
        return context.render("sign_in", 403, next=wanted, refused=True)
    is_ours = re.fullmatch(r"/(?![/\\])[!-~]*", wanted)
    response = RedirectResponse(wanted if is_ours else context.to("/"), 303)
    response.set_cookie(
        sessions.COOKIE,
        sessions.new_cookie(token),
        max_age=limits.SESSION_SECONDS,
        path=context.root or "/",
        secure=context.request.url.scheme == "https" or (settings.base_url or "").startswith("https:"),
        httponly=True,
        samesite="lax",
    )
    return response


@router.post("/sign-out")
@bounds.by_size("the form, at most BODY_BYTES")
async def sign_out(context: RouteContext) -> Response:
    response = context.redirect("/")
    if context.session:
        await context.editors_form()
        response.delete_cookie(sessions.COOKIE, path=context.root or "/")
    return response
