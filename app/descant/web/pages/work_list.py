"""A vocabulary's findings as a list of work, from which each can be mended, proposed for mending or dismissed."""

from collections import Counter
from collections.abc import Awaitable
from functools import partial
from typing import Any

from fastapi import APIRouter, Response

from descant import limits
from descant.api.problems import problem_of
from descant.api.store import Store
from descant.api.work_list import Task, Tasks
from descant.errors import ConflictError, DescantError, ForbiddenError
from descant.jobs import work_list_jobs
from descant.jobs.store_jobs import on_store
from descant.rdf.namespaces import RDF, SKOS
from descant.validation.catalogue import catalogue
from descant.validation.right_answers import CERTAIN_RULES
from descant.web.pages import forms
from descant.web.pages.context import Offset, PageContext, RouteContext
from descant.web.pages.downloads import download
from descant.web.server import bounds
from descant.web.server.proposing import Proposing

router = APIRouter(prefix="/vocabularies/{id}/findings")

_FINDINGS = 50
_FILTERS = ("rule", "severity", "q", "concept", "status")
# The choices that mean the same for every finding of a rule, by the part of their name before any colon.
_CHOICES_FOR_ALL = {
    "reword": "Correct the text",
    "remove": "Remove the term",
    "variant": "Keep it as a variant",
    "hidden": "Keep it as a hidden term",
    "tag": "Tag it as {}",
    "unlink": "Remove the {} link",
    "replacement": "Link to the replacement",
    "type": "Keep only the {} link",
    "broader": "State the broader link",
    "narrower": "Keep it under its broader concept",
    "top": "Make it a top concept",
}


@router.get("")
@bounds.by_worker("validation")
async def work_list(context: RouteContext, id: str, offset: Offset = 0, format: str = "") -> Response:
    info, asked = context.store.vocabulary(id).info, _filters(context)
    options: dict[str, Any] = {"text" if name == "q" else name: value for name, value in asked.items()}
    options["lang"] = context.language_among(info)
    in_worker = partial(context.service.validate, on_store, context.store.path)
    if format == "csv":
        content = await in_worker(work_list_jobs.findings_as_csv, (id,), options | {"limit": None})
        return download(content, f"{id}-findings.csv", "text/csv; charset=utf-8")
    tasks: Tasks = await in_worker(work_list_jobs.findings, (id,), options | {"limit": _FINDINGS, "offset": offset})
    if offset and not tasks.findings:
        # The last finding of the last page has been mended or dismissed.
        last_page = max(tasks.total - 1, 0) // _FINDINGS * _FINDINGS
        return context.redirect(context.path, **dict(context.request.query_params) | {"offset": last_page})
    uris = {uri for task in tasks.findings for uri in (task.focus, task.value) if uri}
    return context.render(
        "work_list",
        dataset=info,
        tasks=tasks,
        asked=asked,
        rules=catalogue().rules,
        certain_rules=CERTAIN_RULES,
        edit_forms=_edit_forms(context, id, tasks.findings),
        choices=_common_choices(context, id, tasks.findings),
        pages=context.pages_of(uris, id),
        offset=offset,
        size=_FINDINGS,
    )


@router.post("/mend")
@bounds.needs_role("editor")
async def mend(context: RouteContext, id: str) -> Response:
    author, form = await context.editors_form()
    return await _attempt(context, id, _mend(context, id, author, form))


@router.post("/propose")
@bounds.needs_role("contributor")
async def propose_mend(context: RouteContext, id: str) -> Response:
    _, form = await context.editors_form()
    return await _attempt(context, id, _propose(context, id, form))


@router.post("/dismiss")
@bounds.needs_role("editor", live=False)
async def dismiss(context: RouteContext, id: str) -> Response:
    author, form = await context.editors_form()
    finding, reason = forms.text(form, "finding"), forms.text(form, "reason")
    await context.service.write_in_worker(work_list_jobs.dismiss, id, finding, reason, author=author)
    return _back(context, id, done="dismissed")


@router.post("/restore")
@bounds.needs_role("editor", live=False)
async def restore(context: RouteContext, id: str) -> Response:
    author, form = await context.editors_form()
    await context.service.write(work_list_jobs.reopen, id, forms.text(form, "finding"), author=author)
    return _back(context, id, done="restored")


async def _attempt(context: PageContext, id: str, work: Awaitable[Response]) -> Response:
    """Shows why a mend was refused, with the way back to the same list."""
    try:
        return await work
    except ForbiddenError:
        raise
    except DescantError as error:
        problem = problem_of(error)
        return await _unsaved(context, id, problem["status"], problem=problem, mended=None)


async def _unsaved(context: PageContext, id: str, status: int, **outcome: Any) -> Response:
    info, form = context.store.vocabulary(id).info, await context.form()
    return context.render("mend_preview", status, dataset=info, form=form, asked=_filters(context), **outcome)


async def _mend(context: PageContext, id: str, author: str, form: forms.Fields) -> Response:
    """Carries out one finding's mend, or a whole rule's. A choice for a whole rule is shown before it is saved."""
    service, version = context.service, forms.number(form, "version")
    if "operations" in form:
        operations = forms.json_value(form, "operations", list)
        write = service.write if len(operations) <= limits.EDIT_OPERATIONS_IN_PROCESS else service.write_in_worker
        result = await write(Store.edit, id, operations, based_on=version, author=author, message=_title(form))
        return _back(context, id, saved=result.written and result.version)
    asked = _whole_rule(form)
    is_preview = bool(asked["choice"]) and version is None
    options = {"dry_run": is_preview, "author": author, "message": _title(form), "if_version": version}
    mended = await service.write_in_worker(work_list_jobs.mend, id, **asked, **options)
    if mended.written:
        return _back(context, id, saved=mended.version)
    return await _unsaved(context, id, 200, problem=None, mended=mended)


async def _propose(context: PageContext, id: str, form: forms.Fields) -> Response:
    if "operations" in form:
        operations = forms.json_value(form, "operations", list)
    else:
        job, asked = work_list_jobs.operations_to_mend, _whole_rule(form)
        operations = await context.service.validate(on_store, context.store.path, job, (id,), asked)
        if not operations:
            raise ConflictError("No open finding of that rule can be mended in that way now.")
    proposal = await Proposing(context.request, id, context.editor().person).propose(_title(form), operations)
    return _back(context, id, proposed=proposal.number)


def _filters(context: PageContext) -> dict[str, str]:
    return {name: value for name in _FILTERS if (value := forms.text(context.request.query_params, name))}


def _back(context: PageContext, id: str, **notice: object) -> Response:
    """Leads back to the same page of the list. Each form's address carries the filters for this."""
    offset = forms.number(context.request.query_params, "offset")
    return context.redirect(f"/vocabularies/{id}/findings", **_filters(context), offset=offset, **notice)


def _whole_rule(form: forms.Fields) -> dict[str, Any]:
    return {name: forms.text(form, name) or None for name in ("rule", "choice")}


def _title(form: forms.Fields) -> str:
    return forms.text(form, "title")[: limits.TITLE_CHARACTERS]


def _edit_forms(context: PageContext, id: str, tasks: list[Task]) -> dict[str, str]:
    """Returns the name of the form that edits each finding's focus, if it is a concept, a scheme or a group."""
    vocabulary, found = context.store.vocabulary(id), {}
    for focus in {task.focus for task in tasks if task.focus}:
        classes = vocabulary.describe(focus).get(RDF.type, ())
        if vocabulary.find(uri=focus):
            found[focus] = "change"
        elif SKOS.ConceptScheme in classes or SKOS.Collection in classes:
            found[focus] = "scheme" if SKOS.ConceptScheme in classes else "group"
    return found


def _common_choices(context: PageContext, id: str, tasks: list[Task]) -> dict[str, str]:
    """Returns the words for each choice that several of these findings offer, by the choice's name."""
    offered = Counter(mend.choice for task in tasks for mend in task.mends if not mend.certain)
    found = {}
    for choice in (choice for choice, times in offered.items() if times > 1):
        way, _, detail = choice.partition(":")
        if way == "top" and detail:
            scheme = context.store.vocabulary(id).label(detail, lang=context.languages) or detail
            found[choice] = f"Make it a top concept of {scheme}"
        elif way in _CHOICES_FOR_ALL and bool(detail) == ("{}" in _CHOICES_FOR_ALL[way]):
            found[choice] = _CHOICES_FOR_ALL[way].format(detail)
    return found
