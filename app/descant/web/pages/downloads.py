"""Builds the responses that a browser saves as a file."""

import re
from urllib.parse import quote

from fastapi import Response

from descant.formats import writing
from descant.jobs.temporary_files import Content
from descant.web.pages.context import HEADERS
from descant.web.server.responses import content_response

_SUFFIXES = {syntax.name: syntax.suffixes[0] for syntax in writing.SYNTAXES} | {
    "mods": "xml",
    "oai_dc": "xml",
    "tagged": "txt",
}


def download(content: Content, name: str, media_type: str) -> Response:
    plain = re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)
    disposition = f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}"
    return content_response(content, media_type, HEADERS | {"Content-Disposition": disposition})


def suffix_of(format: str) -> str:
    return _SUFFIXES.get(format, format)
