"""The page on which anyone can check the music fields of a MARC file, or a list of headings. Nothing is stored."""

from dataclasses import replace

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from descant.api.problems import problem_of
from descant.errors import DescantError, InputError
from descant.formats.sources import Source
from descant.jobs import music_check_jobs
from descant.jobs.store_jobs import Upload, with_large_result_on_disk
from descant.validation.report_format import ReportFormat
from descant.web.pages import forms
from descant.web.pages.context import RouteContext
from descant.web.pages.downloads import download
from descant.web.server import bounds

router = APIRouter(prefix="/music")

_EXAMPLE = """Sonatas (Piano and oboe)--Scores
Waltzes (Piano)
Madrigals, Italian
Trios, violin, cello, piano, op. 8
382 01 $a violin $n 2 $a viola $n 1 $s 4 $2 lcmpt
Jazz musicians--Biography
"""


@router.get("/check")
@bounds.by_size("an empty form")
async def music_check_form(context: RouteContext, example: bool = False) -> Response:
    return context.render("music_check", form=FormData(text=_EXAMPLE if example else ""), result=None, problem=None)


@router.post("/check")
@bounds.by_worker("validation")
async def check_a_music_file(context: RouteContext) -> Response:
    form, run = await context.form(), context.service.validate
    store, options = context.service.settings.store, {"column": forms.text(form, "column") or None}
    try:
        source = _source(form)
        if (step := forms.text(form, "step")) in list(ReportFormat):
            chosen = ReportFormat.named(step)
            report = await run(with_large_result_on_disk, music_check_jobs.report, source, store, options, step)
            return download(report, f"music-findings.{chosen.suffixes[0]}", chosen.media_type)
        result = await run(music_check_jobs.overview, source, store, options)
    except DescantError as error:
        problem = problem_of(error)
        return context.render("music_check", problem["status"], form=form, result=None, problem=problem)
    return context.render("music_check", form=form, result=result, problem=None)


def _source(form: FormData) -> Upload | Source:
    if files := forms.files(form):
        return replace(files[0], source=replace(files[0].source, encoding=forms.text(form, "encoding") or None))
    if text := "".join(forms.texts(form, "text")).rstrip():
        return Source("pasted", f"{text}\n".encode())
    raise InputError("Choose a file, or paste a list of headings.")
