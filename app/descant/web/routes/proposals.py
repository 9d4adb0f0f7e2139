"""The routes for a vocabulary's proposals, its policy on review, and the public's suggestions."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import AliasChoices, ConfigDict, Field

from descant import limits
from descant.errors import InputError
from descant.jobs import drafting_jobs
from descant.people.roles import Policy
from descant.proposals.results import Proposal, ProposalList, Receipt, Status
from descant.proposals.suggestions import Kind
from descant.thesaurus.editing.operations import Operation
from descant.web.routes import examples
from descant.web.routes.building import FilledForm, Terms
from descant.web.routes.work_list import Fixing, Mending
from descant.web.server import bounds, logs, proposing
from descant.web.server.proposing import Proposing
from descant.web.server.requests import Body, Caller, DryRun, Id, expected_version
from descant.web.server.responses import as_json
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/vocabularies/{id}", tags=["Proposals"])

Number = Annotated[int, Path(description="The proposal.", examples=[1])]

_EXAMPLE = {"operations": examples.OPERATIONS["operations"]}


class _WithOperations(Body):
    """A body with `operations`, or else with what a route that writes would take, from which they are worked out."""

    operations: list[Operation] | None = Field(None, min_length=1)
    form: FilledForm | None = Field(None, description="In place of operations: what `/form` would save.")
    terms: Terms | None = Field(None, description="In place of operations: what `/terms` would add.")
    mends: Mending | None = Field(None, description="In place of operations: what `/mends` would mend.")
    fix: Fixing | None = Field(None, description="In place of operations: what `/fix` would repair.")

    async def batch(self, request: Request, id: str) -> list[dict[str, Any]]:
        given = [name for name in _WithOperations.model_fields if getattr(self, name) is not None]
        if len(given) != 1:
            raise InputError("Give `operations`, or else one of `form`, `terms`, `mends` and `fix`")
        if self.operations:
            return [operation.model_dump(by_alias=True, exclude_unset=True) for operation in self.operations]
        job, asked = drafting_jobs.BY_ROUTE[given[0]], getattr(self, given[0]).model_dump()
        return await service_of(request).in_worker("walk", job, id, **asked)


class NewProposal(_WithOperations):
    model_config = ConfigDict(json_schema_extra={"examples": [{"title": "Add an older name", **_EXAMPLE}]})

    title: str
    description: str = Field("", validation_alias=AliasChoices("description", "message"))
    dry_run: bool = Field(False, description="As the parameter.")


class MoreOperations(_WithOperations):
    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    replacing: bool = Field(False, description="Puts these in place of the operations that it has.")


class StepToTakeOut(Body):
    step: int = Field(ge=1, description="The place of the operation in `operations`, counted from 1.", examples=[2])
    operation: dict[str, Any] | None = Field(None, description="The operation that you saw there. Another is a 409.")


class Reworking(Body):
    kind: Kind = "term"
    term: str = Field(description="The new term, the variant, or a better preferred term.", examples=["bass oboe"])
    concept: str = Field("", description="The URI, label or notation of the concept that it is for, or goes under.")
    top: bool = Field(False, description="Makes a new term a top concept.")
    scheme: str | None = Field(None, description="The scheme that it is to be top of, if there are several.")
    lang: str | None = None


class NewComment(Body):
    text: str = Field(examples=["Is it not a baritone oboe?"], validation_alias=AliasChoices("text", "comment", "body"))


class Acceptance(Body):
    seen: str | None = Field(None, description="The `fingerprint` that you reviewed. By default, its first.")


class Refusal(Body):
    reason: str = Field(examples=["It is a variant of heckelphone."])


class PolicyChange(Body):
    """What is left out stays as it is."""

    review: bool | None = Field(None, description="Editors too must propose, and nobody accepts their own proposal.")
    suggestions: bool | None = Field(None, description="The public may suggest terms and corrections.")


class NewSuggestion(Body):
    kind: Kind = "term"
    term: str = Field("", description="The new term, the variant, or a better preferred term.", examples=["bass oboe"])
    uri: str | None = Field(None, description="The concept that it is for, or that a new term would go under.")
    lang: str | None = None
    note: str = Field("", description="For the editors alone.")
    name: str = Field("", description="Yours. It goes into the public history if the suggestion is accepted.")


@router.get("/proposals", response_model=ProposalList)
@bounds.needs_role("contributor")
async def list_proposals(
    request: Request,
    id: Id,
    caller: Caller,
    status: Annotated[Status | None, Query(description="By default, any.")] = None,
    limit: int = limits.SEARCH_PAGE,
    offset: int = 0,
) -> Response:
    """Lists proposals, newest first."""
    return as_json(await Proposing(request, id, caller).list(status, limit, offset))


@router.post(
    "/proposals",
    response_model=Proposal,
    status_code=201,
    responses={200: {"model": Proposal, "description": "A dry run."}},
)
@bounds.needs_role("contributor")
async def propose(request: Request, id: Id, caller: Caller, new: NewProposal, dry_run: DryRun = False) -> Response:
    """Opens a proposal, which changes nothing until it is accepted."""
    dry_run, batch = dry_run or new.dry_run, await new.batch(request, id)
    proposal = await Proposing(request, id, caller).propose(new.title, batch, new.description, dry_run)
    return as_json(proposal, 200 if dry_run else 201)


@router.get("/proposals/{number}", response_model=Proposal)
@bounds.needs_role("contributor")
async def get_proposal(request: Request, id: Id, number: Number, caller: Caller) -> Response:
    """Returns a proposal with its comments, and what it would do to the vocabulary as it is now."""
    return as_json(await Proposing(request, id, caller).get(number))


@router.post("/proposals/{number}/operations", response_model=Proposal)
@bounds.needs_role("contributor")
async def add_to_proposal(request: Request, id: Id, number: Number, caller: Caller, more: MoreOperations) -> Response:
    """Adds operations to your own proposal. An editor may add to anyone's."""
    return as_json(await Proposing(request, id, caller).add(number, await more.batch(request, id), more.replacing))


@router.post("/proposals/{number}/take-out", response_model=Proposal)
@bounds.needs_role("contributor")
async def take_out_step(request: Request, id: Id, number: Number, caller: Caller, asked: StepToTakeOut) -> Response:
    """Takes one operation out of your own proposal. An editor may take one out of anyone's."""
    return as_json(await Proposing(request, id, caller).take_out(number, asked.step, asked.operation))


@router.post("/proposals/{number}/rework", response_model=Proposal)
@bounds.needs_role("editor", live=False)
async def rework_suggestion(request: Request, id: Id, number: Number, caller: Caller, asked: Reworking) -> Response:
    """Makes a visitor's suggestion into another, with a new title and operations. The visitor's note stays."""
    return as_json(await Proposing(request, id, caller).rework(number, **asked.model_dump()))


@router.post("/proposals/{number}/comments", response_model=Proposal, status_code=201)
@bounds.needs_role("contributor")
async def comment_on_proposal(request: Request, id: Id, number: Number, caller: Caller, new: NewComment) -> Response:
    return as_json(await Proposing(request, id, caller).comment(number, new.text), 201)


@router.post("/proposals/{number}/accept", response_model=Proposal)
@bounds.needs_role("editor", live=False)
async def accept_proposal(
    request: Request, id: Id, number: Number, caller: Caller, acceptance: Acceptance | None = None
) -> Response:
    """Makes it live. New violations make it a 422. If it no longer applies, or its effect has changed, it is a 409."""
    seen = acceptance.seen if acceptance else None
    accepted = await Proposing(request, id, caller).accept(number, seen, expected_version(request, id))
    return as_json(accepted, version=accepted.version)


@router.post("/proposals/{number}/decline", response_model=Proposal)
@bounds.needs_role("editor", live=False)
async def decline_proposal(request: Request, id: Id, number: Number, caller: Caller, refusal: Refusal) -> Response:
    return as_json(await Proposing(request, id, caller).decline(number, refusal.reason))


@router.post("/proposals/{number}/withdraw", response_model=Proposal)
@bounds.needs_role("contributor")
async def withdraw_proposal(request: Request, id: Id, number: Number, caller: Caller) -> Response:
    """Closes your own proposal. An admin may withdraw anyone's."""
    return as_json(await Proposing(request, id, caller).withdraw(number))


@router.get("/policy", response_model=Policy)
@bounds.by_size("two settings")
async def get_policy(request: Request, id: Id) -> Response:
    """Says whether the vocabulary requires review, and whether it takes suggestions."""
    return as_json(service_of(request).store.proposals(id).policy)


@router.put("/policy", response_model=Policy)
@bounds.needs_role("admin")
async def set_policy(request: Request, id: Id, caller: Caller, change: PolicyChange) -> Response:
    service = service_of(request)
    policy = await service.in_queue("write", lambda: service.store.proposals(id).set_policy(**change.model_dump()))
    logs.event("write", action="proposals.set_policy", id=id, version=None, author=caller.name)
    return as_json(policy)


@router.post("/suggestions", response_model=Receipt, status_code=201)
@bounds.by_rate("suggestion")
async def send_suggestion(request: Request, id: Id, new: NewSuggestion) -> Response:
    """Takes a suggestion from anyone, where the policy allows. Only those with a role see it until it is accepted."""
    return as_json(await proposing.suggest(request, id, new.model_dump()), 201)
