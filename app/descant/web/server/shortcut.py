"""Answers an ordinary concept lookup at once, since routing it or handing it to a thread takes longer than it does.

Anything else, every error included, is left to the route, which gives the same answers.
"""

import re
from functools import lru_cache
from urllib.parse import parse_qsl

from fastapi import Request, Response
from starlette.types import Scope

from descant.api.hosting import quick_concept_as_json, vocabulary_or_none
from descant.api.store import Store
from descant.errors import DescantError
from descant.thesaurus.languages import wanted_languages
from descant.web.routes.concepts import CONCEPT_FORMATS
from descant.web.server import negotiation
from descant.web.server.responses import cacheable

ROUTE = "/api/vocabularies/{id}/concept"

_PATH = re.compile(ROUTE.format(id="([^/]+)"))


def lookup(store: Store, scope: Scope) -> Response | None:
    """Returns the response to a quick concept lookup, or None if the request must go to its route."""
    if not (path := _PATH.fullmatch(scope["path"])):
        return None
    asked, header = dict(parse_qsl(scope["query_string"].decode("latin-1"), True)).get, dict(scope["headers"][::-1]).get
    try:
        lang = _languages_if_json(asked("format"), asked("lang"), header(b"accept"), header(b"accept-language"))
        if lang is None or not (vocabulary := vocabulary_or_none(store, path[1])):
            return None
        named = {"uri": asked("uri"), "label": asked("label"), "notation": asked("notation")}
        content = quick_concept_as_json(vocabulary, named, lang)
    except DescantError:
        return None
    return cacheable(Request(scope), content, "application/json", vocabulary.version) if content else None


@lru_cache(maxsize=256)
def _languages_if_json(
    format: str | None, lang: str | None, accept: bytes | None, accept_language: bytes | None
) -> tuple[str, ...] | None:
    """Returns the languages that a request asks for, or None if it asks for a format other than JSON."""
    headers = [(b"accept", accept or b""), (b"accept-language", accept_language or b"")]
    request = Request({"type": "http", "headers": headers})
    if negotiation.choose_format(request, format, CONCEPT_FORMATS) != "json":
        return None
    return wanted_languages(negotiation.languages(request, lang))
