"""Edits and history."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from descant.api.results import EditResult, History, WriteResult
from descant.thesaurus.changes import Diff
from descant.thesaurus.editing.operations import Operation
from descant.web import examples
from descant.web.requests import AcceptViolations, Author, DryRun, Id, Message, expected_version
from descant.web.responses import as_json, documented
from descant.web.service import service_of

router = APIRouter(prefix="/api/vocabularies/{id}", tags=["Editing"])


class Batch(BaseModel):
    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [examples.OPERATIONS]})

    operations: list[Operation] = Field(min_length=1)
    message: str | None = None
    dry_run: bool = False


@router.post("/edits", response_model=EditResult, responses=documented(examples.EDIT))
async def edit(
    request: Request, id: Id, author: Author, batch: Batch, dry_run: DryRun = False, message: Message = None
) -> Response:
    """Applies all of the operations or none. New violations make it a 422 with the `findings`."""
    service, expected = service_of(request), expected_version(request, id)
    result = await service.in_lane(
        "write",
        lambda: service.store.edit(
            id,
            [operation.model_dump(by_alias=True) for operation in batch.operations],
            dry_run=dry_run or batch.dry_run,
            author=author,
            message=batch.message or message,
            if_version=expected,
        ),
    )
    return as_json(result, version=result.version)


@router.get("/history", response_model=History, responses=documented(examples.HISTORY))
def history(request: Request, id: Id) -> Response:
    """Every version, newest first."""
    return as_json(service_of(request).store.history(id))


@router.get("/diff", response_model=Diff, responses=documented(examples.DIFF))
async def diff(
    request: Request,
    id: Id,
    old: Annotated[int | None, Query(alias="from", ge=0, description="By default, the one before `to`.")] = None,
    new: Annotated[int | None, Query(alias="to", ge=0, description="By default, the last.")] = None,
) -> Response:
    """What changed between two versions."""
    service = service_of(request)
    return as_json(await service.in_lane("export", lambda: service.store.diff(id, old, new)))


@router.post("/rollback", response_model=WriteResult)
async def rollback(
    request: Request,
    id: Id,
    author: Author,
    version: Annotated[int, Query(ge=1, examples=[1])],
    accept_violations: AcceptViolations = False,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Makes a new version with the content of an earlier one."""
    service, expected = service_of(request), expected_version(request, id)
    result = await service.in_lane(
        "write",
        lambda: service.store.rollback(
            id,
            version,
            accept_violations=accept_violations,
            dry_run=dry_run,
            author=author,
            message=message,
            if_version=expected,
        ),
    )
    return as_json(result, version=result.version)
