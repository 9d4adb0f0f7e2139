"""The routes about the service itself: whether it is up, and its ontology."""

from dataclasses import replace
from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from descant import bundled
from descant.api import hosting
from descant.api.publishing import ExternalState
from descant.api.results import Verification
from descant.formats import writing
from descant.formats.reading import read
from descant.formats.sources import Source
from descant.records.ontology import describe_elements
from descant.web.server import bounds, negotiation
from descant.web.server.responses import documented
from descant.web.server.service import service_of

router = APIRouter(tags=["Service"])

_DAMAGE_LISTED = 100


class Health(BaseModel):
    status: Literal["ok", "degraded"]
    store: Verification | None = Field(default=None, description="While it is damaged.")
    externalStore: ExternalState | None = Field(default=None, description="Where one is configured.")


@router.get("/health", responses=documented({"status": "ok"}), response_model_exclude_unset=True)
@bounds.by_size("the damage that is listed")
async def health(request: Request) -> Health:
    """Answers 200 as long as the store can be read. It is degraded while it is damaged, or an external store fails."""
    service, health = service_of(request), Health(status="ok")
    hosting.version_of(service.store, "")  # This raises if there is no snapshot to read.
    if (found := service.watch.found) and not found.sound:
        health.status, health.store = "degraded", replace(found, damage=found.damage[:_DAMAGE_LISTED])
    if service.publisher:
        health.externalStore = service.publisher.state()
        health.status = "degraded" if health.externalStore.error else health.status
    return health


@router.get("/ontology", response_class=Response, responses=documented(None, *negotiation.RDF))
@bounds.by_size("Descant's own ontology")
def ontology(request: Request, format: str | None = None) -> Response:
    """Returns the terms that Descant defines, such as the typed hierarchical links and the sheet-music elements."""
    syntax = writing.syntax_named(negotiation.choose_format(request, format, negotiation.RDF))
    content = writing.write([*read([Source.from_path(bundled.ONTOLOGY)]).graph, *describe_elements()], syntax)
    return Response(content, media_type=syntax.media_type, headers={"Vary": "Accept"})
