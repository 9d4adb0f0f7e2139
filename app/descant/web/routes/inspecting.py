"""The route that shows how a file would be read. It uses a worker process, as validation does."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from descant.api.inspecting import Inspection
from descant.jobs import validation_jobs
from descant.web.server import bounds
from descant.web.server.requests import FILE_BODY, Base, Columns, Encoding, FileName, Layout, Names, uploaded
from descant.web.server.responses import as_json
from descant.web.server.service import service_of

router = APIRouter(prefix="/api", tags=["Validation"])


@router.post("/inspect", response_model=Inspection, openapi_extra=FILE_BODY)
@bounds.by_worker("validation")
async def inspect(
    request: Request,
    name: FileName = "upload",
    base: Base = None,
    encoding: Encoding = None,
    names: Names = False,
    column: Columns = None,
    layout: Layout = None,
    vocab: Annotated[str | None, Query(description="Reads the file as a load of this vocabulary would.")] = None,
    profile: Annotated[str | None, Query(description="Reads it as records: in-harmony or dublin-core.")] = None,
) -> Response:
    """Shows how a file would be read, and stores nothing. A file that is in doubt is a 200 with its `doubts`."""
    service = service_of(request)
    source = await uploaded(request, name, base, encoding, names, column, layout)
    store = service.settings.store
    return as_json(await service.validate(validation_jobs.inspection_of_upload, source, store, vocab, profile))
