"""Builds responses and their ETags, and describes them for the OpenAPI document."""

import os
from asyncio import timeout
from collections.abc import Mapping
from contextlib import closing, suppress
from typing import Any

import orjson
from anyio import to_thread
from fastapi import Request, Response
from starlette.types import Receive, Scope, Send

from descant import limits
from descant.formats.writing import syntax_named
from descant.jobs.store_jobs import Rendered
from descant.jobs.temporary_files import Content, TemporaryFile, content_hash

Responses = dict[int | str, dict[str, Any]]

NOT_MODIFIED: Responses = {304: {"description": "It still has the ETag in If-None-Match."}}

_VARY = "Accept, Accept-Language"
_CHUNK_BYTES = 256 * 1024


def as_json(result: object, status: int = 200, version: int | None = None) -> Response:
    """Responds with JSON. This bypasses FastAPI's conversion of the result, which costs more than most lookups."""
    headers = {"Vary": _VARY} if version is None else {"ETag": f'"{version}"'}
    content = result.content if isinstance(result, Rendered) else orjson.dumps(result)
    return content_response(content, "application/json", headers, status)


def cacheable(request: Request, content: Content, media_type: str, version: int) -> Response:
    """Responds with the content and an ETag, or with 304 if the client already has it.

    The tag begins with the data's version, so the tag of any response can be sent back in a write's If-Match.
    """
    tag = f'"{version}-{content_hash(content)}"'
    headers = {"ETag": tag, "Vary": _VARY, "Cache-Control": "no-cache"}
    known = request.headers.get("if-none-match", "")
    if tag in known or known == "*":
        return Response(status_code=304, headers=headers)
    return content_response(content, media_type, headers)


def content_response(
    content: Content, media_type: str | None, headers: Mapping[str, str], status: int = 200
) -> Response:
    """Responds with content that is in memory, or streams it from its temporary file."""
    if isinstance(content, TemporaryFile):
        return _FileResponse(content, status, headers, media_type)
    return Response(content, status, headers, media_type)


class _FileResponse(Response):
    def __init__(self, file: TemporaryFile, status: int, headers: Mapping[str, str], media_type: str | None) -> None:
        super().__init__(None, status, {**headers, "content-length": str(file.size)}, media_type)
        self._file = file

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        # A client that stops reading loses its connection, or it could keep the file for good.
        with closing(self._file) as file, suppress(TimeoutError):
            await send({"type": "http.response.start", "status": self.status_code, "headers": self.raw_headers})
            for start in range(0, file.size, _CHUNK_BYTES):
                chunk = await to_thread.run_sync(os.pread, file.descriptor, _CHUNK_BYTES, start)
                more = start + _CHUNK_BYTES < file.size
                async with timeout(limits.CLIENT_SILENCE_SECONDS):
                    await send({"type": "http.response.body", "body": chunk, "more_body": more})


def media_type_of(format: str) -> str:
    return "application/json" if format == "json" else syntax_named(format).media_type


def documented(example: Any = None, *media_types: str) -> Responses:
    """Returns a route's OpenAPI response, with an example of its JSON and a list of its other media types.

    A body in a JSON format is described as an object or an array, and any other as a string.
    """
    content: dict[str, Any] = {
        kind: {"schema": {"type": ["object", "array"] if kind.endswith("json") else "string"}} for kind in media_types
    }
    if example is not None:
        content["application/json"] = {"example": orjson.loads(orjson.dumps(example))}
    return {200: {"content": content}}
