"""Handles a request that failed: shows the error as a page, or redirects if the address is a concept's own URI."""

from typing import Any
from urllib.parse import unquote

from fastapi import Request, Response

from descant.api import hosting
from descant.api.problems import problem_of
from descant.errors import DescantError
from descant.rdf.namespaces import RDF, SKOS
from descant.web.pages import reading
from descant.web.pages.context import PageContext

_FOR_PROGRAMS = ("/api/", "/rest/", "/sparql", "/graph-store", "/health", "/ontology")


async def instead_of(request: Request, problem: dict[str, Any]) -> Response | None:
    """Returns the response to send in place of a problem document, or None to send the document."""
    context = PageContext.of(request)
    if context.path.startswith(_FOR_PROGRAMS):
        return None
    if problem["status"] == 404 and "route" not in request.scope and request.method == "GET":
        try:
            if context.settings.base_url and (found := await reading.run_time_limited(context, "read", _resolve)):
                return found
        except DescantError as error:
            # A 404 would tell a client that a URI is gone, when the server only could not look.
            problem.update(problem_of(error))
    if "text/html" in request.headers.get("accept", ""):
        template = "resend" if problem["status"] == 403 and context.unsent is not None else "problem"
        return context.render(template, problem["status"], problem=problem)
    return None


def _resolve(context: PageContext) -> Response | None:
    """Redirects a request for the URI of a concept, a group or a scheme under the base URL to its page.

    The status is 303, since a concept is not a document. The page that it leads to negotiates the format.
    """
    sent = context.absolute(context.path)
    spellings = sent, unquote(sent)
    format = context.request.query_params.get("format")
    vocabularies = hosting.vocabularies_that_may_describe(context.store, [*spellings, *(f"{s}#" for s in spellings)])
    for vocabulary in vocabularies:
        for uri in spellings:
            if found := vocabulary.find(uri=uri):
                return context.redirect(f"/vocabularies/{vocabulary.info.id}/concept", uri=found[0], format=format)
    for vocabulary in vocabularies:
        home = f"/vocabularies/{vocabulary.info.id}"
        # A client never sends a fragment, so all that can be asked for of `scheme#oboe` is the scheme.
        schemes = {scheme.uri.partition("#")[0] for scheme in vocabulary.schemes(limit=None).schemes}
        for uri in spellings:
            if SKOS.Collection in vocabulary.describe(uri).get(RDF.type, ()):
                return context.redirect(f"{home}/collections", uri=uri)
            if uri in schemes:
                return context.redirect(home, format=format)
    return None
