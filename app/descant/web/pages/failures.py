"""What a person gets in place of a problem document, and what an address with no route may turn out to be."""

from typing import Any

from fastapi import Request, Response

from descant.web.pages import resolving
from descant.web.pages.visits import Visit

_FOR_PROGRAMS = ("/api/", "/rest/", "/sparql", "/graph-store", "/health", "/ontology")


def instead_of(request: Request, problem: dict[str, Any]) -> Response | None:
    visit = Visit.of(request)
    if visit.path.startswith(_FOR_PROGRAMS):
        return None
    if problem["status"] == 404 and "route" not in request.scope and (found := resolving.resolve(visit)):
        return found
    if "text/html" in request.headers.get("accept", ""):
        template = "resend" if problem["status"] == 403 and visit.unsent is not None else "problem"
        return visit.page(template, problem["status"], problem=problem)
    return None
