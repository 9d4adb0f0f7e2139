"""The routes that validate. They use worker processes, so a hostile or huge file cannot stall or crash the server."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from descant.api.results import RuleList
from descant.jobs import validation_jobs
from descant.jobs.store_jobs import with_large_result_on_disk
from descant.validation.findings import Report
from descant.validation.report_format import ReportFormat
from descant.validation.settings import RuleSettings
from descant.web.routes import examples
from descant.web.server import bounds, negotiation
from descant.web.server.requests import FILE_BODY, Base, Columns, Encoding, FileName, Id, Layout, Names, uploaded
from descant.web.server.responses import as_json, content_response, documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api", tags=["Validation"])

FORMATS = {**negotiation.JSON, **{each.media_type.partition(";")[0]: each.value for each in ReportFormat}}
_DOCUMENTED = documented(examples.REPORT, *list(FORMATS)[1:])

Profile = Annotated[
    str | None, Query(description="iso25964, skos, lcmpt, lcsh-music or in-harmony.", examples=["iso25964"])
]
Format = Annotated[str | None, Query(description=f"One of {', '.join(FORMATS.values())}. Comes before Accept.")]
MessageLang = Annotated[str | None, Query(description="The language of the labels in messages.")]


@router.post("/validate", response_model=Report, responses=_DOCUMENTED, openapi_extra=FILE_BODY)
@bounds.by_worker("validation")
async def validate(
    request: Request,
    profile: Profile = None,
    format: Format = None,
    lang: MessageLang = None,
    name: FileName = "upload",
    base: Base = None,
    encoding: Encoding = None,
    names: Names = False,
    column: Columns = None,
    layout: Layout = None,
) -> Response:
    """Checks a file and stores nothing. A file with violations is a 200; one that cannot be read is a 400."""
    source = await uploaded(request, name, base, encoding, names, column, layout)
    return await report_response(request, format, validation_jobs.report_of_upload, source, profile, lang)


@router.get("/vocabularies/{id}/findings", response_model=Report, responses=_DOCUMENTED)
@bounds.by_worker("validation")
async def findings(
    request: Request, id: Id, profile: Profile = None, format: Format = None, lang: MessageLang = None
) -> Response:
    """Checks a stored vocabulary, under the settings that it remembers or another `profile`."""
    service = service_of(request)
    service.store.vocabulary(id)
    return await report_response(
        request, format, validation_jobs.report_of_vocabulary, service.settings.store, id, profile, lang
    )


@router.get("/collections/{id}/findings", response_model=Report, responses=_DOCUMENTED)
@bounds.by_worker("validation")
async def record_findings(request: Request, id: str, format: Format = None) -> Response:
    """Checks a stored collection of records."""
    return await report_response(
        request, format, validation_jobs.report_of_collection, service_of(request).settings.store, id
    )


@router.get("/rules", response_model=RuleList)
@bounds.by_size("the fixed list of rules")
def rules(profile: Profile = None) -> Response:
    """Lists every rule, with its severity in a profile."""
    settings = RuleSettings().with_profile(profile)
    return as_json(RuleList(settings.profile, settings.all_rules()))


async def report_response(
    request: Request, format: str | None, job: Callable[..., bytes], *arguments: object
) -> Response:
    """Runs a job that renders a report in a worker, in the format that the request asks for."""
    service = service_of(request)
    chosen = negotiation.choose_format(request, format, FORMATS)
    content = await service.validate(with_large_result_on_disk, job, *arguments, chosen)
    return content_response(content, ReportFormat.named(chosen).media_type, {"Vary": "Accept"})
