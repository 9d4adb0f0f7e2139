"""With a base URL, the URIs under it lead to what they name."""

from urllib.parse import unquote

from fastapi import Response

from descant.thesaurus import browsing
from descant.web.pages.visits import Visit


def resolve(visit: Visit) -> Response | None:
    """303, since a concept is not a document. The page that it leads to negotiates the format."""
    if not (base := visit.service.settings.base_url) or visit.request.method != "GET":
        return None
    sent = base.rstrip("/") + visit.path
    format = visit.request.query_params.get("format")
    for held in visit.store.vocabularies():
        thesaurus, home = visit.store.vocabulary(held.id)._browsable, f"/vocabularies/{held.id}"
        # A client never sends a fragment, so all that can be asked for of `scheme#oboe` is the scheme.
        schemes = {scheme.partition("#")[0] for scheme in thesaurus.index.groups("scheme")}
        for uri in (sent, unquote(sent)):
            if found := thesaurus.by_uri(uri):
                return visit.go(f"{home}/concept", uri=found[0], format=format)
            if browsing.is_collection(thesaurus, uri):
                return visit.go(f"{home}/collections", uri=uri)
            if uri in schemes:
                return visit.go(home, format=format)
    return None
