"""The SPARQL 1.1 Graph Store Protocol, which offers the vocabulary routes by graph IRI."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from descant.api.results import WriteResult
from descant.errors import InputError, NotFoundError
from descant.store.snapshots.triplestore import GRAPHS
from descant.web.routes import vocabularies
from descant.web.server import bounds, negotiation
from descant.web.server.requests import FILE_BODY, Caller, Message
from descant.web.server.responses import NOT_MODIFIED, documented

router = APIRouter(prefix="/graph-store", tags=["SPARQL"])

GraphIri = Annotated[str, Query(description=f"{GRAPHS} and the vocabulary's id.", examples=[f"{GRAPHS}media"])]


class GraphLoadOptions(vocabularies.LoadOptions):
    graph: str = Field(description=f"{GRAPHS} and the vocabulary's id.")


@router.get("", response_class=Response, responses=documented(None, *negotiation.RDF) | NOT_MODIFIED)
@bounds.by_worker("export")
async def get_graph(request: Request, graph: GraphIri) -> Response:
    """Returns the triples as they were written."""
    id = _id(graph, NotFoundError)
    return await vocabularies.export_vocabulary(request, id, negotiation.choose_format(request, None, negotiation.RDF))


@router.put("", response_model=WriteResult, responses={201: {"model": WriteResult}}, openapi_extra=FILE_BODY)
@bounds.needs_role("admin", anywhere=True)
async def put_graph(request: Request, caller: Caller, asked: Annotated[GraphLoadOptions, Query()]) -> Response:
    """Adds or replaces a vocabulary, under the same rules as any load."""
    caller.require("admin", id := _id(asked.graph, InputError))
    loading = vocabularies.LoadOptions(**asked.model_dump(exclude={"graph"}))
    return await vocabularies.put_vocabulary(request, id, caller.name, loading)


@router.delete("", status_code=204)
@bounds.needs_role("admin", anywhere=True)
async def delete_graph(request: Request, graph: GraphIri, caller: Caller, message: Message = None) -> Response:
    caller.require("admin", id := _id(graph, NotFoundError))
    return await vocabularies.delete_vocabulary(request, id, caller.name, message)


def _id(graph: str, error: type[NotFoundError | InputError]) -> str:
    if not graph.startswith(GRAPHS):
        raise error(f"A graph here is named {GRAPHS} followed by a vocabulary's id, and <{graph}> is not.")
    return graph.removeprefix(GRAPHS)
