"""The route that adds field 382 to MARC records. It uses a worker process, as validation does."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from descant.formats.marc_insertion import MEDIA_TYPES
from descant.jobs import derivation_jobs
from descant.music.legacy.deriving import DerivationReport
from descant.web.routes.access_points import MediaVocab
from descant.web.server import bounds, negotiation
from descant.web.server.requests import FILE_BODY, Encoding, FileName, uploaded
from descant.web.server.responses import content_response, documented
from descant.web.server.service import service_of

router = APIRouter(prefix="/api/music", tags=["Music"])

_FORMATS = {**dict.fromkeys((*MEDIA_TYPES.values(), "application/xml"), "marc"), **negotiation.JSON}
_DOCUMENTED = documented(None, *MEDIA_TYPES.values())


@router.post("/derive", response_model=DerivationReport, responses=_DOCUMENTED, openapi_extra=FILE_BODY)
@bounds.by_worker("validation")
async def derive(
    request: Request,
    format: Annotated[
        str | None, Query(description="marc, for the records, or json, for the report. Comes before Accept.")
    ] = None,
    name: FileName = "upload",
    encoding: Encoding = None,
    media_vocab: MediaVocab = None,
) -> Response:
    """Returns MARC records in the format in which they came, with 382 added where the medium is certain.

    The header Descant-Summary counts them. As JSON, it returns what was added and what needs a cataloguer.
    """
    service = service_of(request)
    as_json = negotiation.choose_format(request, format, _FORMATS) == "json"
    source = await uploaded(request, name, None, None)
    arguments = (source, service.settings.store, encoding, media_vocab, as_json)
    file = await service.validate(derivation_jobs.derived_file, *arguments)
    return content_response(file.content, file.media_type, {"Vary": "Accept", "Descant-Summary": file.summary})
