"""The routes about the service itself: whether it is up, and its ontology."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from descant import bundled
from descant.api.publishing import ExternalState
from descant.formats import writing
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.records.ontology import describe_elements
from descant.web.server import negotiation
from descant.web.server.responses import documented
from descant.web.server.service import service_of

router = APIRouter(tags=["Service"])


class Health(BaseModel):
    status: Literal["ok", "degraded"]
    externalStore: ExternalState | None = Field(default=None, description="Where one is configured.")


@router.get("/health", responses=documented({"status": "ok"}), response_model_exclude_unset=True)
async def health(request: Request) -> Health:
    """Answers 200 as long as the store can be read. The status is degraded while an external store fails."""
    service = service_of(request)
    service.store.vocabularies()
    if not service.publisher:
        return Health(status="ok")
    external = service.publisher.state()
    return Health(status="degraded" if external.error else "ok", externalStore=external)


@router.get("/ontology", response_class=Response, responses=documented(None, *negotiation.RDF))
def ontology(request: Request, format: str | None = None) -> Response:
    """Returns the terms that Descant defines, such as the typed hierarchical links and the sheet-music elements."""
    syntax = writing.syntax_named(negotiation.choose_format(request, format, negotiation.RDF))
    content = writing.write([*read([Source.from_path(bundled.ONTOLOGY)]).graph, *describe_elements()], syntax)
    return Response(content, media_type=syntax.media_type, headers={"Vary": "Accept"})
