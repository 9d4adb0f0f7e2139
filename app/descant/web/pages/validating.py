"""The page on which anyone can check and repair a file. Nothing is stored."""

from typing import Any

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from descant.api.problems import problem_of
from descant.errors import DescantError, InputError
from descant.formats import writing
from descant.formats.sources import Source
from descant.jobs import validation_jobs
from descant.jobs.store_jobs import Upload, with_large_result_on_disk
from descant.validation.catalogue import catalogue
from descant.validation.report_format import ReportFormat
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.downloads import download
from descant.web.server import bounds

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
async def validate(context: RouteContext) -> Response:
    form, run = await context.form(), context.service.validate
    step, profile = forms.text(form, "step"), forms.text(form, "profile") or None
    try:
        name, source = _file(form, await context.files())
        stem = name.partition(".")[0]
        if step in list(ReportFormat):
            chosen = ReportFormat.named(step)
            report = await run(with_large_result_on_disk, validation_jobs.report_of_upload, source, profile, None, step)
            return download(report, f"{stem}-findings.{chosen.suffixes[0]}", chosen.media_type)
        if step not in ("repairs", "repaired"):
            return _page(context, form, overview=await run(validation_jobs.overview_of_upload, source, profile))
        tops, language = "declare_tops" in form, forms.text(form, "language") or None
        if step == "repairs":
            return _page(context, form, fixed=await run(validation_jobs.list_repairs, source, profile, tops, language))
        content, format = await run(validation_jobs.repaired_file, source, profile, tops, language)
        syntax = writing.syntax_named(format)
        return download(content, f"{stem}-repaired.{syntax.suffixes[0]}", syntax.media_type)
    except DescantError as error:
        problem = problem_of(error)
        return _page(context, form, problem["status"], problem=problem)


def _file(form: FormData, chosen: list[Upload]) -> tuple[str, Upload | Source]:
    """Returns the name and the content of the file that was uploaded or pasted."""
    if chosen:
        return chosen[0].source.name, chosen[0]
    if pasted := "".join(forms.texts(form, "text")).rstrip():
        return "pasted", Source("pasted", f"{pasted}\n".encode(), forms.text(form, "base") or None)
    raise InputError("Choose a file, or paste one. No file is kept between visits, so each step needs it again.")


def _page(context: PageContext, form: FormData, status: int = 200, **outcome: Any) -> Response:
    outcome = dict.fromkeys(("overview", "fixed", "problem")) | outcome
    return context.render("validate", status, form=form, profiles=catalogue().profiles, **outcome)
