"""The route that applies a batch of edits to a vocabulary."""

from fastapi import APIRouter, Request, Response
from pydantic import ConfigDict, Field

from descant import limits
from descant.api.results import EditResult
from descant.api.store import Store
from descant.jobs.store_jobs import InJson
from descant.thesaurus.editing.operations import Operation
from descant.web.routes import examples
from descant.web.server import bounds
from descant.web.server.requests import Author, BasedOn, DryRun, Id, Message, WriteBody, expected_version
from descant.web.server.responses import as_json, documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/vocabularies/{id}", tags=["Editing"])


class Batch(WriteBody):
    model_config = ConfigDict(json_schema_extra={"examples": [examples.OPERATIONS]})

    operations: list[Operation] = Field(min_length=1)
    based_on: int | None = Field(None, ge=1, description="As the parameter.")


@router.post("/edits", response_model=EditResult, responses=documented(examples.EDIT))
@bounds.needs_role("editor")
async def edit(
    request: Request,
    id: Id,
    author: Author,
    batch: Batch,
    based_on: BasedOn = None,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Applies all of the operations or none. New violations make it a 422 with the `findings`."""
    service, expected = service_of(request), expected_version(request, id)
    is_small = len(batch.operations) <= limits.EDIT_OPERATIONS_IN_PROCESS
    result = await (service.write if is_small else service.write_in_worker)(
        InJson(Store.edit),
        id,
        [operation.model_dump(by_alias=True, exclude_unset=True) for operation in batch.operations],
        based_on=batch.based_on or based_on,
        if_version=expected,
        **batch.options(author, dry_run, message),
    )
    return as_json(result, version=result.version)
