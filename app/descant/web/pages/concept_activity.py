"""One concept's history and findings. Each is a page, and with `part` a fragment that the concept's page fetches."""

from fastapi import APIRouter, Response

from descant.jobs import work_list_jobs
from descant.jobs.store_jobs import on_store
from descant.thesaurus.results import Reference
from descant.web.pages import reading
from descant.web.pages.context import Offset, PageContext, RouteContext
from descant.web.server import bounds

router = APIRouter(prefix="/vocabularies/{id}")

_VERSIONS, _VERSIONS_IN_A_PART = 50, 5
_FINDINGS = 50


@router.get("/concept-history")
@reading.time_limited
def concept_history(context: RouteContext, id: str, uri: str, offset: Offset = 0, part: bool = False) -> Response:
    size = _VERSIONS_IN_A_PART if part else _VERSIONS
    history = context.store.concept_history(id, uri, limit=size, offset=offset)
    return _render(context, "concept_history", id, history.uri, part, history=history, offset=offset, size=size)


@router.get("/concept-findings")
@bounds.by_worker("validation")
async def concept_findings(context: RouteContext, id: str, uri: str, part: bool = False) -> Response:
    context.store.vocabulary(id)
    job, filters = work_list_jobs.findings, {"concept": uri, "limit": _FINDINGS}
    tasks = await context.service.validate(on_store, context.store.path, job, (id,), filters)
    return _render(context, "concept_findings", id, uri, part, tasks=tasks)


def _render(context: PageContext, template: str, id: str, uri: str, is_part: bool, **values: object) -> Response:
    vocabulary = context.store.vocabulary(id)
    concept = Reference(uri, vocabulary.label(uri, lang=context.languages))
    return context.render(template, 200, dataset=vocabulary.info, concept=concept, is_part=is_part, **values)
