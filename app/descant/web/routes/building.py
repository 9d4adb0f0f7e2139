"""The routes that start a vocabulary, and add or change concepts by a form or a pasted list."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import AliasChoices, Field

from descant.api.drafting import FormToFill
from descant.api.results import AddResult, EditResult, WriteResult
from descant.api.store import Store
from descant.jobs.store_jobs import InJson
from descant.thesaurus.editing.concept_forms import ConceptForm
from descant.thesaurus.editing.operations import Several
from descant.web.server import bounds, reads
from descant.web.server.requests import Author, BasedOn, Body, DryRun, Id, Message, WriteBody, expected_version
from descant.web.server.responses import as_json
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/vocabularies", tags=["Editing"])


class NewVocabulary(WriteBody):
    id: str
    title: str
    language: Several = Field(
        description="One language tag, or several with the default first.",
        validation_alias=AliasChoices("language", "languages"),
    )
    namespace: str | None = Field(None, description="Where URIs are minted. By default, under the server's base URL.")
    description: str | None = None
    licence: str | None = Field(
        None, description="The licence's address, or its name.", validation_alias=AliasChoices("licence", "license")
    )
    profile: str | None = None


class FilledForm(Body):
    concept: ConceptForm = Field(description="The concept as it should be.")
    was: ConceptForm | None = Field(None, description="The form as it was read. By default, the concept as it is now.")


class Terms(Body):
    text: str = Field(description="A list, an outline, a table with headings, or tagged text.")
    broader: str | None = Field(None, description="The concept that they go under. By default, the top.")
    scheme: str | None = Field(None, description="The scheme of new top concepts, if there are several.")
    language: Several = Field([], description="The language of each text on a line, in order.")


class FormToSave(FilledForm, WriteBody):
    based_on: int | None = Field(None, ge=1, description="As the parameter.")


class TermsToAdd(Terms, WriteBody):
    pass


@router.post("", response_model=WriteResult, responses={201: {"model": WriteResult}})
@bounds.needs_role("admin")
async def new_vocabulary(
    request: Request, author: Author, asked: NewVocabulary, dry_run: DryRun = False, message: Message = None
) -> Response:
    """Starts an empty vocabulary, with its scheme. An id that is in use makes it a 409."""
    service = service_of(request)
    facts = asked.content() | {"namespace": asked.namespace or service.settings.namespace_for(asked.id)}
    del facts["id"]
    result = await service.write(InJson(Store.new), asked.id, **facts, **asked.options(author, dry_run, message))
    return as_json(result, 201 if result.written else 200, result.version)


@router.get("/{id}/form", response_model=FormToFill)
@reads.time_limited
def concept_form(
    store: Store, id: Id, uri: Annotated[str | None, Query(description="Without it, the form is empty.")] = None
) -> Response:
    """Returns a whole concept in the shape in which it is saved, and the vocabulary's languages."""
    return as_json(store.drafting(id).form(uri))


@router.post("/{id}/form", response_model=EditResult)
@bounds.needs_role("editor")
async def save_concept(
    request: Request,
    id: Id,
    author: Author,
    asked: FormToSave,
    based_on: BasedOn = None,
    dry_run: DryRun = False,
    message: Message = None,
) -> Response:
    """Adds a concept, or makes it as its form says, as one version."""
    write = asked.options(author, dry_run, message) | {"if_version": expected_version(request, id)}
    form = asked.content() | {"based_on": asked.based_on or based_on}
    result = await service_of(request).write(InJson(Store.save_concept), id, **form, **write)
    return as_json(result, version=result.version)


@router.post("/{id}/terms", response_model=AddResult)
@bounds.needs_role("editor")
async def add_terms(
    request: Request, id: Id, author: Author, asked: TermsToAdd, dry_run: DryRun = False, message: Message = None
) -> Response:
    """Adds the terms of a pasted list or outline, as one version."""
    write = asked.options(author, dry_run, message) | {"if_version": expected_version(request, id)}
    result = await service_of(request).write_in_worker(InJson(Store.add_terms), id, **asked.content(), **write)
    return as_json(result, version=result.version)
