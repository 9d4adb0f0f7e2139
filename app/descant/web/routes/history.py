"""The routes for history, diffs and rollbacks, which vocabularies and collections of records share, and for reverts."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from descant import limits
from descant.api import hosting
from descant.api.results import ConceptHistory, History, RollbackResult, WriteResult
from descant.api.store import Store
from descant.errors import InputError
from descant.jobs.store_jobs import InJson
from descant.thesaurus.changes import Diff
from descant.web.routes import examples
from descant.web.server import access, bounds, reads
from descant.web.server.requests import AcceptViolations, Caller, DryRun, Id, Message, expected_version
from descant.web.server.responses import as_json, documented
from descant.web.server.service import service_of

router = APIRouter(tags=["History"])
vocabulary_router = APIRouter(prefix="/api/vocabularies/{id}", tags=["History"])

_KINDS = {"vocabularies": "vocabulary", "collections": "collection"}


def of_kind(kind: str) -> Callable[[Request], None]:
    """Returns a dependency that gives a 404 for an id of the other kind. A deleted id passes as either kind."""

    def check(request: Request) -> None:
        hosting.check_kind(service_of(request).store, request.path_params["id"], _KINDS[kind])

    return check


@router.get("/history", response_model=History, responses=documented(examples.HISTORY))
@reads.time_limited
def history(store: Store, id: Id) -> Response:
    """Lists every version, newest first."""
    return as_json(store.history(id))


@router.get("/diff", response_model=Diff, responses=documented(examples.DIFF))
@bounds.by_worker("export")
async def diff(
    request: Request,
    id: Id,
    old: Annotated[int | None, Query(ge=0, description="By default, the one before `new`.")] = None,
    new: Annotated[int | None, Query(ge=0, description="By default, the last.")] = None,
) -> Response:
    """Shows what changed between two versions."""
    return as_json(await service_of(request).in_worker("export", InJson(Store.diff), id, old, new))


@router.post("/rollback", response_model=RollbackResult)
@bounds.needs_role("editor")
async def rollback(
    request: Request,
    id: Id,
    caller: Caller,
    version: Annotated[int, Query(ge=1, examples=[1])],
    accept_violations: AcceptViolations = False,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Makes a new version with the content of an earlier one."""
    service, expected = service_of(request), expected_version(request, id)
    access.check_may_restore(service.store, caller, id, accept_violations)
    result = await service.write_in_worker(
        InJson(Store.rollback),
        id,
        version,
        accept_violations=accept_violations,
        dry_run=dry_run,
        author=caller.name,
        message=message,
        if_version=expected,
    )
    return as_json(result, version=result.version)


@vocabulary_router.get("/concept-history", response_model=ConceptHistory)
@reads.time_limited
def concept_history(
    store: Store,
    id: Id,
    uri: Annotated[str, Query(description="The concept, which may have been deleted, or a group.")],
    limit: int = limits.SEARCH_PAGE,
    offset: int = 0,
) -> Response:
    """Lists the versions that changed one concept, newest first, each with those changes."""
    return as_json(store.concept_history(id, uri, limit=limit, offset=offset))


class Reverted(BaseModel):
    model_config = ConfigDict(extra="forbid")

    version: int = Field(ge=1)
    message: str | None = None
    dry_run: bool = False


@vocabulary_router.post("/revert", response_model=WriteResult)
@bounds.needs_role("editor")
async def revert(
    request: Request,
    id: Id,
    caller: Caller,
    body: Reverted | None = None,
    version: Annotated[int | None, Query(ge=1, description="The version to undo, unless the body has it.")] = None,
    accept_violations: AcceptViolations = False,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Undoes one version and keeps the later ones. If a later change is in the way, it is a 409 with the `clashes`."""
    service, expected = service_of(request), expected_version(request, id)
    service.store.vocabulary(id)
    access.check_may_restore(service.store, caller, id, accept_violations)
    if not (version or body) or (version and body and version != body.version):
        raise InputError("Give the one `version` to undo")
    result = await service.write_in_worker(
        InJson(Store.revert),
        id,
        body.version if body else version,
        accept_violations=accept_violations,
        dry_run=dry_run or bool(body and body.dry_run),
        author=caller.name,
        message=(body and body.message) or message,
        if_version=expected,
    )
    return as_json(result, version=result.version)
