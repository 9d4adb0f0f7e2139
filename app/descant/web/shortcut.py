"""Answers an ordinary concept lookup at once, since routing it or handing it to a thread takes longer than it does.

Anything else, every error included, is left to the route, which gives the same answers.
"""

import re

from fastapi import Request, Response
from starlette.types import Scope

from descant.api.store import Store
from descant.errors import DescantError
from descant.web import negotiation
from descant.web.concepts import CONCEPT_FORMATS
from descant.web.responses import cacheable

ROUTE = "/api/vocabularies/{id}/concept"

_PATH = re.compile(ROUTE.format(id="([^/]+)"))


def lookup(store: Store, scope: Scope) -> Response | None:
    if not (path := _PATH.fullmatch(scope["path"])):
        return None
    request = Request(scope)
    asked = request.query_params.get
    try:
        if negotiation.choose_format(request, asked("format"), CONCEPT_FORMATS) != "json":
            return None
        vocabulary = store.vocabulary(path[1])
        named = {"uri": asked("uri"), "label": asked("label"), "notation": asked("notation")}
        content = vocabulary._ordinary_concept_as_json(named, negotiation.languages(request, asked("lang")))
    except DescantError:
        return None
    return cacheable(request, content, "application/json", vocabulary.version) if content else None
