"""The context of one request for a page: who is asking, in what language, and how to link, render and redirect."""

import hmac
import re
from collections.abc import AsyncIterator, Iterable
from contextlib import suppress
from functools import cached_property
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Depends, HTTPException, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from starlette.datastructures import FormData

from descant import deadlines, limits
from descant.api.results import VocabularyInfo
from descant.api.store import Store
from descant.errors import StoreError
from descant.jobs.store_jobs import Upload
from descant.people.authentication import Authentication, Session
from descant.people.roles import Role, policy_of
from descant.settings import Settings
from descant.thesaurus.languages import choose_language, wanted_languages
from descant.web.pages import forms, multipart
from descant.web.pages.templating import templates
from descant.web.server import access, negotiation
from descant.web.server.service import Service, service_of

COOKIE = "descant_session"
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "private, no-cache",
    "Vary": "Accept, Accept-Language, Cookie",
}

# A chosen concept scheme stays chosen on the way between these pages of its vocabulary.
_BROWSING_PAGE = re.compile(r"/vocabularies/([^/]+)(?:/(?:index|collections|concept|explosion))?")


class PageContext:
    """What a page's code needs of its request. Templates know it as `page`."""

    def __init__(self, request: Request, store: Store, settings: Settings) -> None:
        self.request, self.store, self.settings = request, store, settings
        self.root: str = request.scope.get("root_path", "")
        self.lang = request.query_params.get("lang") or None
        self.scheme = request.query_params.get("scheme") or None
        self._form: FormData | None = None
        self._uploads: list[Upload] = []

    @classmethod
    def of(cls, request: Request) -> "PageContext":
        service = service_of(request)
        return cls(request, service.store, service.settings)

    @property
    def service(self) -> Service:
        """The server's queues and workers. A page that is rendered in a worker process cannot use this."""
        return service_of(self.request)

    @cached_property
    def languages(self) -> tuple[str, ...]:
        return wanted_languages(negotiation.languages(self.request, self.lang))

    @property
    def authentication(self) -> Authentication:
        return access.authentication(self.store, self.settings)

    @cached_property
    def session(self) -> Session | None:
        """The visitor's session, if any. There is none in a read-only store, or while the accounts are damaged."""
        with suppress(StoreError):
            session = self.authentication.session(self.request.cookies.get(COOKIE, ""))
            return None if session is None or self.is_read_only else session
        return None

    def may(self, role: Role, id: str | None = None) -> bool:
        """Says whether the visitor has this role or a higher one in a dataset, or with no `id` in any."""
        if not self.session:
            return False
        return self.session.person.has(role, id) if id else self.session.person.has_anywhere(role)

    def may_edit(self, id: str) -> bool:
        """Says whether the visitor may change a dataset directly, and not only by a proposal."""
        return self.session is not None and access.may_edit(self.store, self.session.person, id)

    def open_proposals(self, id: str) -> int:
        """Counts a vocabulary's open proposals for those who may see them. Damage to them must not stop browsing."""
        with suppress(StoreError):
            return self.store.proposals(id).list(status="open", limit=0).total if self.may("contributor", id) else 0
        return 0

    def takes_suggestions(self, id: str) -> bool:
        """Says whether to offer the public's form. Those with a role in the vocabulary make proposals instead."""
        with suppress(StoreError):
            return policy_of(self.store.path, id).suggestions and not (self.is_read_only or self.may("contributor", id))
        return False

    @cached_property
    def is_read_only(self) -> bool:
        return self.store.is_read_only

    @property
    def writes_are_on(self) -> bool:
        return self.authentication.knows_anyone and not self.is_read_only

    @property
    def path(self) -> str:
        """The request's path as it was sent, without the prefix of the base URL."""
        sent: str = self.request.scope["raw_path"].decode("latin-1")
        return sent.removeprefix(self.root) if f"{sent}/".startswith(f"{self.root}/") else sent

    def to(self, path: str, /, **parameters: Any) -> str:
        """Returns the address of a page, in the language and scheme that were chosen. Empty parameters are left out."""
        deadlines.check_time()  # A long page makes many links, and may make no query while it is rendered.
        chosen = {"lang": self.lang, "scheme": self._scheme_for(path)}
        given = {name: value for name, value in (chosen | parameters).items() if value}
        return f"{self.root}{path}?{urlencode(given, doseq=True, safe=':/')}".removesuffix("?")

    def _scheme_for(self, path: str) -> str | None:
        if not self.scheme or not (there := _BROWSING_PAGE.fullmatch(path)):
            return None
        here = _BROWSING_PAGE.fullmatch(self.path)
        return self.scheme if there[1] == (here[1] if here else self.request.query_params.get("vocab")) else None

    def here(self, **changes: Any) -> str:
        """Returns this page's address with some parameters changed. It drops `offset` unless that is one of them.

        It also drops those that only say what a form has just done, so that the notice is shown once.
        """
        asked: dict[str, Any] = {}
        for name, value in self.request.query_params.multi_items():
            asked.setdefault(name, []).append(value)
        return self.to(self.path or "/", **asked | dict.fromkeys(("offset", "saved", "done", "proposed")) | changes)

    def absolute(self, path: str) -> str:
        """Returns an address with its scheme and host, for another program to use."""
        return f"{(self.settings.base_url or str(self.request.base_url)).rstrip('/')}{path}"

    def concept(self, vocab: str, uri: str) -> str:
        return self.to(f"/vocabularies/{vocab}/concept", uri=uri)

    def record(self, collection: str, key: str) -> str:
        return self.to(f"/collections/{collection}/record", key=key)

    def pages_of(self, uris: Iterable[str], prefer: str) -> dict[str, str]:
        """Returns the page of each URI that is a concept or a record, in the vocabulary `prefer` if it is there."""
        return {
            uri: self.concept(place.dataset, uri) if place.key is None else self.record(place.dataset, place.key)
            for uri, place in self.store.locate(uris, prefer=prefer).items()
        }

    @property
    def sign_in(self) -> str:
        """The address of the sign-in form, which leads back to this page."""
        return self.to("/sign-in", next=self.here() if self.request.method == "GET" else None)

    def scheme_title(self, vocab: str) -> str | None:
        """Returns the name of the chosen concept scheme, if there is one."""
        return self.scheme and (self.store.vocabulary(vocab).label(self.scheme, lang=self.languages) or self.scheme)

    def language_among(self, info: VocabularyInfo) -> str:
        """Returns the vocabulary's language that suits this reader best, or "" if it has none."""
        wanted = (*self.languages, info.defaultLanguage or "")
        return choose_language(info.languages, wanted) if info.languages else ""

    def render(self, template: str, status: int = 200, **values: Any) -> Response:
        return HTMLResponse(templates.get_template(f"{template}.html").render(page=self, **values), status, HEADERS)

    def redirect(self, path: str, /, **parameters: Any) -> Response:
        return RedirectResponse(self.to(path, **parameters), 303)

    def check_writable(self) -> None:
        if self.is_read_only:
            raise HTTPException(403, "This server has a read-only copy. Make changes where the original is served.")

    def check_sent_from_here(self, advice: str) -> None:
        """Refuses a form from another site. With no session to tie it to, the browser is asked where the form was."""
        if self.request.headers.get("sec-fetch-site", "none") not in ("same-origin", "none"):
            raise HTTPException(403, advice)

    def signed_in(self) -> Session:
        """Returns the visitor's session. Raises a 403 that says why if there is none."""
        self.check_writable()
        if not self.writes_are_on:
            raise HTTPException(403, f"Editing is off. {access.HOW_TO_TURN_ON}")
        if self.session is None:
            raise HTTPException(403, "Sign in to make changes.")
        return self.session

    def editor(self) -> Session:
        """Returns the visitor's session, once it is known that they have the role that the route declares."""
        access.check_route(self.request, self.store, self.signed_in().person)
        return self.signed_in()

    def check_may_edit(self, id: str) -> None:
        access.check_may_edit(self.store, self.signed_in().person, id)

    async def form(self) -> FormData:
        if self._form is None:
            request = self.request
            if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
                self._form = await multipart.read(request)
            else:
                self._form = await request.form(max_fields=limits.FORM_FIELDS, max_part_size=limits.BODY_BYTES)
        return self._form

    async def files(self) -> list[Upload]:
        """Returns the form's uploaded files, which stay on disk until the context is closed."""
        self._uploads = self._uploads or forms.files(await self.form())
        return self._uploads

    async def close(self) -> None:
        """Closes the uploaded files. An error's traceback would otherwise keep them until garbage is collected."""
        for upload in self._uploads:
            upload.file.close()
        if self._form:
            await self._form.close()

    async def editors_form(self) -> tuple[str, FormData]:
        """Returns the author and the fields of a form that writes, after checking the role and the CSRF value."""
        if self.session:
            self.editor()
        form = await self.signed_form()
        return self.signed_in().author, form

    async def signed_form(self) -> FormData:
        """Returns a form's fields, after checking that it was sent from a page of this very session."""
        await self._keep_for_resending()
        session, form = self.signed_in(), await self.form()
        if not hmac.compare_digest(str(form.get("csrf", "")).encode(), session.csrf.encode()):
            raise HTTPException(403, "This form is from another site or an earlier sign-in.")
        self.request.state.unsent = None
        return form

    @property
    def unsent(self) -> list[tuple[str, object]] | None:
        """The fields of a form that was refused, if it may be offered for sending again."""
        return getattr(self.request.state, "unsent", None)

    async def _keep_for_resending(self) -> None:
        """Keeps a form's fields, so that they can be sent again if the session ended while the form was open.

        A form from another site is never kept, and one with files cannot be.
        """
        headers = self.request.headers
        has_no_files = headers.get("content-type", "").startswith("application/x-www-form-urlencoded")
        if self.writes_are_on and has_no_files and headers.get("sec-fetch-site") == "same-origin":
            self.request.state.unsent = [field for field in (await self.form()).multi_items() if field[0] != "csrf"]


async def _context(request: Request) -> AsyncIterator[PageContext]:
    context = PageContext.of(request)
    try:
        yield context
    finally:
        await context.close()


RouteContext = Annotated[PageContext, Depends(_context)]
Offset = Annotated[int, Query(ge=0, lt=2**31)]
