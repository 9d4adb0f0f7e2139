"""The page on which anyone can add field 382 to a MARC file. Nothing is stored."""

from typing import Any

from fastapi import APIRouter, Response
from starlette.datastructures import FormData

from descant.api.problems import problem_of
from descant.errors import DescantError, InputError
from descant.formats.sources import Source
from descant.jobs import derivation_jobs
from descant.jobs.store_jobs import Upload
from descant.web.pages import forms
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.downloads import download
from descant.web.server import bounds

router = APIRouter(prefix="/music")

_EXAMPLE = r"""=LDR  00000ncm a2200000 a 4500
=001  example-1
=245  00$aTwo nocturnes.
=650  \0$aSongs (High voice) with oboe$vScores.

=LDR  00000ncm a2200000 a 4500
=001  example-2
=245  00$aMusic for a garden.
=650  \0$aWind quintets$vScores and parts.
"""


@router.get("/derive")
@bounds.by_size("an empty form")
async def derivation_form(context: RouteContext, example: bool = False) -> Response:
    return _page(context, FormData(text=_EXAMPLE if example else ""))


@router.post("/derive")
@bounds.by_worker("validation")
async def derive(context: RouteContext) -> Response:
    form, service = await context.form(), context.service
    step = forms.text(form, "step")
    try:
        source = await _source(context, form)
        arguments = (source, service.settings.store, forms.text(form, "encoding") or None)
        if step not in ("records", "json"):
            return _page(context, form, outcome=await service.validate(derivation_jobs.short_report, *arguments))
        file = await service.validate(derivation_jobs.derived_file, *arguments, None, step == "json")
    except DescantError as error:
        problem = problem_of(error)
        return _page(context, form, problem["status"], problem=problem)
    stem = (source.source if isinstance(source, Upload) else source).name.partition(".")[0]
    return download(file.content, f"{stem}-382.{file.suffix}", file.media_type)


async def _source(context: PageContext, form: FormData) -> Upload | Source:
    files, text = await context.files(), "".join(forms.texts(form, "text")).strip()
    if len(files) + bool(text) != 1:
        raise InputError("Choose one MARC file, or paste records, but not both.")
    return files[0] if files else Source("pasted", f"{text}\n".encode())


def _page(context: PageContext, form: FormData, status: int = 200, **values: Any) -> Response:
    return context.render("derive", status, form=form, **{"outcome": None, "problem": None, **values})
