"""The service itself: whether it is up, and its ontology."""

from fastapi import APIRouter, Request, Response

from descant import bundled
from descant.formats import writing
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.records.ontology import describe_elements
from descant.web import negotiation
from descant.web.responses import documented
from descant.web.service import service_of

router = APIRouter(tags=["Service"])


@router.get("/health", responses=documented({"status": "ok"}))
async def health(request: Request) -> dict[str, str]:
    """200 as long as the store can be read."""
    service_of(request).store.vocabularies()
    return {"status": "ok"}


@router.get("/ontology", response_class=Response, responses=documented(None, *negotiation.RDF))
def ontology(request: Request, format: str | None = None) -> Response:
    """The typed hierarchical links, the sheet-music elements, and the other terms that Descant defines."""
    syntax = writing.syntax_named(negotiation.choose_format(request, format, negotiation.RDF))
    content = writing.write([*read([Source.from_path(bundled.ONTOLOGY)]).graph, *describe_elements()], syntax)
    return Response(content, media_type=syntax.media_type, headers={"Vary": "Accept"})
