"""The route that checks the music fields of a whole file. It uses a worker process, as validation does."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from descant.api.music_checks.report import FieldFinding, MusicCheck
from descant.jobs import music_check_jobs
from descant.validation.findings import Counts
from descant.web.routes.validating import FORMATS, Format, report_response
from descant.web.server import bounds
from descant.web.server.requests import FILE_BODY, Encoding, FileName, uploaded
from descant.web.server.responses import documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/music", tags=["Music"])

_PROBLEM = 'The media are not in LCSH\'s order. Use "Sonatas (Oboe and piano)".'
_FINDING = FieldFinding(
    rule="heading-invalid",
    severity="violation",
    focus="b1",
    value="$a Sonatas (Piano and oboe)",
    message=f'Record b1, 650 "$a Sonatas (Piano and oboe)": {_PROBLEM}',
    file="scores.mrk",
    line=4,
    clause="H 1917.5",
    tag="650",
    correction="$a Sonatas (Oboe and piano)",
    problem=_PROBLEM,
)
_REPORT = MusicCheck(False, "music", ["scores.mrk"], 0, 1, Counts(1, 0, 0), 0, [_FINDING], checked=1)


@router.post(
    "/check", response_model=MusicCheck, responses=documented(_REPORT, *list(FORMATS)[1:]), openapi_extra=FILE_BODY
)
@bounds.by_worker("validation")
async def check_music(
    request: Request,
    format: Format = None,
    name: FileName = "upload",
    encoding: Encoding = None,
    column: Annotated[str | None, Query(description="The column of a table that has the headings.")] = None,
    media_vocab: Annotated[str | None, Query(description="The thesaurus of media. By default LCMPT.")] = None,
    lcsh_vocab: Annotated[str | None, Query(description="The LCSH vocabulary. By default all that are loaded.")] = None,
) -> Response:
    """Checks each 650, 240, 7XX and 382 of a MARC file, or a list of headings. Stores nothing."""
    source = await uploaded(request, name, None, encoding)
    options = {"column": column, "media_vocab": media_vocab, "lcsh_vocab": lcsh_vocab}
    store = service_of(request).settings.store
    return await report_response(request, format, music_check_jobs.report, source, store, options)
