"""The page on which anyone can check and repair a file. Nothing is stored."""

from contextlib import closing
from typing import Any

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from descant.api.problems import problem_of
from descant.errors import DescantError, InputError
from descant.formats import writing
from descant.formats.sources import Source
from descant.jobs import reading_previews, validation_jobs
from descant.jobs.reading_previews import ReadingPreview
from descant.jobs.store_jobs import Upload, with_large_result_on_disk
from descant.records.profiles import BUILT_IN
from descant.validation.catalogue import catalogue
from descant.validation.report_format import ReportFormat
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.downloads import download
from descant.web.pages.reading_step import ReadingStep
from descant.web.server import bounds
from descant.web.server.kept_uploads import ANONYMOUS

router = APIRouter()

_EXAMPLE = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix : <https://example.org/winds/> .

:scheme a skos:ConceptScheme ; skos:hasTopConcept :reed .

:reed a skos:Concept ; skos:prefLabel "reed instrument"@en .

:double-reed a skos:Concept ; skos:prefLabel "double reed instrument"@en ;
    skos:broader :reed .

:oboe a skos:Concept ; skos:prefLabel "oboe "@en ;
    skos:broader :double-reed ;
    skos:broader :reed .

:bassoon a skos:Concept ; skos:prefLabel "bassoon"@en .
"""


@router.get("/validate")
@bounds.by_size("an empty form")
async def validation_form(context: RouteContext, example: bool = False) -> Response:
    return _page(context, FormData(text=_EXAMPLE if example else ""))


@router.post("/validate")
@bounds.by_worker("validation")
@bounds.by_size("the files that are kept for visitors, and the columns that are shown")
async def validate(context: RouteContext) -> Response:
    form = await context.form()
    profile = forms.text(form, "profile") or None

    async def inspector(sources: list[Upload | Source], with_rdf: bool) -> ReadingPreview:
        return await context.service.validate(reading_previews.before_validation, sources, profile, with_rdf)

    with closing(ReadingStep(context, form, ANONYMOUS, inspector)) as reading:
        try:
            await reading.begin(_pasted(form), most_files=1)
            if not reading.sources:
                raise InputError("Choose a file, or paste one. Only a term list is kept from one step to the next.")
            if response := await _download(context, form, reading, profile):
                return response
            if profile not in BUILT_IN:
                await reading.inspect()
            return await _check(context, form, reading, profile)
        except DescantError as error:
            if await reading.show_doubts_of(error):
                return _page(context, form, 400, reading=reading)
            problem = problem_of(error)
            return _page(context, form, problem["status"], problem=problem, reading=reading)


async def _download(context: PageContext, form: FormData, reading: ReadingStep, profile: str | None) -> Response | None:
    """Returns the report or the repaired file, if the button that was pressed asks for one."""
    run, step, source = context.service.validate, forms.text(form, "step"), reading.sources[0]
    stem = (source.source if isinstance(source, Upload) else source).name.partition(".")[0]
    if step in list(ReportFormat):
        chosen = ReportFormat.named(step)
        report = await run(with_large_result_on_disk, validation_jobs.report_of_upload, source, profile, None, step)
        return download(report, f"{stem}-findings.{chosen.suffixes[0]}", chosen.media_type)
    if step == "repaired":
        content, format = await run(validation_jobs.repaired_file, source, profile, *_repair_options(form))
        syntax = writing.syntax_named(format)
        return download(content, f"{stem}-repaired.{syntax.suffixes[0]}", syntax.media_type)
    return None


async def _check(context: PageContext, form: FormData, reading: ReadingStep, profile: str | None) -> Response:
    """Shows the findings or the repairs, unless the reading is in doubt or is all that was asked for."""
    run, source = context.service.validate, reading.sources[0]
    if reading.preview.files and reading.wants_another_look:
        return _page(context, form, reading=reading)
    if reading.preview.is_doubted:
        return _page(context, form, 400, reading=reading)
    if forms.text(form, "step") == "repairs":
        fixed = await run(validation_jobs.list_repairs, source, profile, *_repair_options(form))
        return _page(context, form, reading=reading, fixed=fixed)
    return _page(
        context, form, reading=reading, overview=await run(validation_jobs.overview_of_upload, source, profile)
    )


def _repair_options(form: FormData) -> tuple[bool, str | None]:
    return "declare_tops" in form, forms.text(form, "language") or None


def _pasted(form: FormData) -> Source | None:
    text = "".join(forms.texts(form, "text")).rstrip()
    return Source("pasted", f"{text}\n".encode()) if text else None


def _page(context: PageContext, form: FormData, status: int = 200, **outcome: Any) -> Response:
    outcome = dict.fromkeys(("overview", "fixed", "problem", "reading")) | outcome
    return context.render("validate", status, form=form, profiles=catalogue().profiles, **outcome)
