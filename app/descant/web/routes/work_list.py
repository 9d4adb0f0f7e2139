"""The routes that list, mend and dismiss a stored vocabulary's findings."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, Field

from descant import limits
from descant.api.work_list import Dismissal, MendResult, Status, Task, Tasks
from descant.jobs import work_list_jobs
from descant.jobs.store_jobs import InJson, on_store
from descant.validation.findings import Severity
from descant.web.server import bounds
from descant.web.server.requests import Author, Body, DryRun, Id, Message, WriteBody, expected_version
from descant.web.server.responses import as_json, content_response, documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/vocabularies/{id}", tags=["Work list"])

FindingId = Annotated[str, Path(description="The finding's `id`.")]


class Filters(BaseModel):
    rule: str | None = None
    severity: Severity | None = None
    q: str | None = Field(None, description="Words that the message has.", max_length=limits.TERM_CHARACTERS)
    concept: str | None = Field(None, description="A concept's URI, label or notation.")
    status: Status = "open"
    lang: str | None = Field(None, description="The language for labels.", max_length=limits.NAME_CHARACTERS)
    limit: int | None = Field(None, ge=0, description=f"By default {limits.SEARCH_PAGE}, and for CSV all.")
    offset: int = Field(0, ge=0)
    format: Literal["json", "csv"] = "json"


class Mending(Body):
    findings: list[str] = Field([], description="The ids of the findings.")
    rule: str | None = Field(None, description="In place of ids: every open finding of this rule.")
    choice: str | None = Field(None, description="The mend to use, where none is certain.")


class Fixing(Body):
    declare_tops: bool = Field(False, description="Makes orphans top concepts.")
    scheme: str | None = Field(None, description="The scheme that they are to be tops of.")
    language: str | None = Field(None, description="Gives untagged labels and notes this tag.")
    all_redundant: bool = Field(False, description="Also removes redundant links that seem to be by design.")


class MendsToMake(Mending, WriteBody):
    pass


class FixesToMake(Fixing, WriteBody):
    pass


class Reason(Body):
    reason: str


@router.get("/work-list", response_model=Tasks, responses=documented(None, "text/csv"))
@bounds.by_worker("validation")
async def work_list(request: Request, id: Id, asked: Annotated[Filters, Query()]) -> Response:
    """Returns a page of the findings, each with its mends and any dismissal."""
    service = service_of(request)
    service.store.vocabulary(id)
    filters: dict[str, Any] = asked.model_dump(exclude={"q", "format"}) | {"text": asked.q}
    if asked.format == "csv":
        content = await service.validate(on_store, service.store.path, work_list_jobs.findings_as_csv, (id,), filters)
        return content_response(content, "text/csv; charset=utf-8", {})
    filters["limit"] = limits.SEARCH_PAGE if asked.limit is None else asked.limit
    return as_json(
        await service.validate(on_store, service.store.path, InJson(work_list_jobs.findings), (id,), filters)
    )


@router.post("/mends", response_model=MendResult)
@bounds.needs_role("editor")
async def mend(
    request: Request, id: Id, author: Author, asked: MendsToMake, dry_run: DryRun = False, message: Message = None
) -> Response:
    """Mends some findings, or all of one rule's, as one version."""
    write = asked.options(author, dry_run, message) | {"if_version": expected_version(request, id)}
    result = await service_of(request).write_in_worker(InJson(work_list_jobs.mend), id, **asked.content(), **write)
    return as_json(result, version=result.version)


@router.post("/fix", response_model=MendResult)
@bounds.needs_role("editor")
async def fix(
    request: Request, id: Id, author: Author, query: Annotated[FixesToMake, Query()], body: FixesToMake | None = None
) -> Response:
    """Makes the repairs that have one right answer, as one version. The options are parameters, or a JSON body."""
    asked = query.model_copy(update=body.model_dump(exclude_defaults=True) if body else {})
    write = {"author": author, "if_version": expected_version(request, id)}
    result = await service_of(request).write_in_worker(InJson(work_list_jobs.fix), id, **asked.model_dump(), **write)
    return as_json(result, version=result.version)


@router.put("/dismissals/{finding}", response_model=Task)
@bounds.needs_role("editor", live=False)
async def dismiss(request: Request, id: Id, finding: FindingId, author: Author, asked: Reason) -> Response:
    """Sets a finding aside. Validation and the gate still count it."""
    job = InJson(work_list_jobs.dismiss)
    return as_json(await service_of(request).write_in_worker(job, id, finding, asked.reason, author=author))


@router.delete("/dismissals/{finding}", response_model=Dismissal)
@bounds.needs_role("editor", live=False)
async def reopen(request: Request, id: Id, finding: FindingId, author: Author) -> Response:
    """Puts a dismissed finding back on the list, and returns the dismissal that it had."""
    return as_json(await service_of(request).write(work_list_jobs.reopen, id, finding, author=author))
