"""The routes for history, diffs and rollbacks, which vocabularies and collections of records share, and for reverts."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import Field

from descant import limits
from descant.api import hosting
from descant.api.results import ConceptHistory, History, RollbackResult, WriteResult
from descant.api.store import Store
from descant.errors import InputError
from descant.jobs.store_jobs import InJson
from descant.people.roles import Person
from descant.thesaurus.changes import Diff
from descant.web.routes import examples
from descant.web.server import access, bounds, reads
from descant.web.server.requests import AcceptViolations, Caller, DryRun, Id, Message, WriteBody, expected_version
from descant.web.server.responses import as_json, documented
from descant.web.server.service import service_of

router = APIRouter(tags=["History"])
vocabulary_router = APIRouter(prefix="/api/vocabularies/{id}", tags=["History"])

_KINDS = {"vocabularies": "vocabulary", "collections": "collection"}


Version = Annotated[int | None, Query(ge=1, description="Needed, unless the body has it.", examples=[1])]


class GoingBack(WriteBody):
    """The parameters of a rollback or a revert, which may be sent as a JSON body instead."""

    version: int | None = Field(None, ge=1)
    accept_violations: bool = False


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
    body: GoingBack | None = None,
    version: Version = None,
    accept_violations: AcceptViolations = False,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Makes a new version with the content of an earlier one."""
    asked = _merged(body, version, accept_violations, dry_run, message)
    return await _go_back(request, Store.rollback, id, caller, asked)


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


@vocabulary_router.post("/revert", response_model=WriteResult)
@bounds.needs_role("editor")
async def revert(
    request: Request,
    id: Id,
    caller: Caller,
    body: GoingBack | None = None,
    version: Version = None,
    accept_violations: AcceptViolations = False,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Undoes one version and keeps the later ones. If a later change is in the way, it is a 409 with the `clashes`."""
    service_of(request).store.vocabulary(id)
    asked = _merged(body, version, accept_violations, dry_run, message)
    return await _go_back(request, Store.revert, id, caller, asked)


def _merged(
    body: GoingBack | None, version: int | None, accept_violations: bool, dry_run: bool, message: str | None
) -> GoingBack:
    """Returns what the parameters and the body ask for together."""
    if version and body and body.version not in (None, version):
        raise InputError("The parameter and the body name different versions")
    query = GoingBack(version=version, accept_violations=accept_violations, dry_run=dry_run, message=message)
    return query.model_copy(update=body.model_dump(exclude_defaults=True) if body else {})


async def _go_back(
    request: Request, method: Callable[..., WriteResult], id: str, caller: Person, asked: GoingBack
) -> Response:
    service, expected = service_of(request), expected_version(request, id)
    access.check_may_restore(service.store, caller, id, asked.accept_violations)
    if not asked.version:
        raise InputError("Give the `version`, as a parameter or in the body")
    options = asked.model_dump() | {"author": caller.name, "if_version": expected}
    result = await service.write_in_worker(InJson(method), id, options.pop("version"), **options)
    return as_json(result, version=result.version)
