"""Turns every error into a response with an RFC 9457 problem document."""

from collections.abc import Awaitable, Callable, Mapping
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from descant.api.problems import problem, problem_of
from descant.errors import DescantError
from descant.thesaurus.editing.operations import describe_fault
from descant.web.server import access

MEDIA_TYPE = "application/problem+json"

_SCHEMA = {
    "type": "object",
    "required": ["type", "title", "status", "detail"],
    "properties": {name: {"type": "string"} for name in ("type", "title", "detail")} | {"status": {"type": "integer"}},
}
_EXAMPLE = problem(404, "There is no concept 'obo' in media. Did you mean 'oboe'?")
DOCUMENTED: dict[int | str, dict[str, Any]] = {
    "4XX": {
        "description": "An RFC 9457 problem. It may have `findings`, `suggestions`, `candidates` or a position.",
        "content": {MEDIA_TYPE: {"schema": _SCHEMA, "example": _EXAMPLE}},
    },
    503: {"description": "Out of time, or of workers, or of disk.", "content": {MEDIA_TYPE: {"schema": _SCHEMA}}},
}


Alternative = Callable[[Request, dict[str, Any]], Awaitable[Response | None]]
"""A function that may answer a request's problem in another way, such as with an HTML page."""


def install(app: FastAPI, alternative: Alternative) -> None:
    async def respond(request: Request, document: dict[str, Any], headers: Mapping[str, str] | None = None) -> Response:
        other = await alternative(request, document)
        return other or Response(orjson.dumps(document), document["status"], headers, MEDIA_TYPE)

    @app.exception_handler(DescantError)
    async def known(request: Request, error: DescantError) -> Response:
        return await respond(request, problem_of(error), access.retry_header(error))

    @app.exception_handler(HTTPException)
    async def http(request: Request, error: HTTPException) -> Response:
        unrouted = {404: "There is nothing at {1}.", 405: "{1} does not take {0}."}.get(error.status_code)
        detail = unrouted.format(request.method, request.url.path) if unrouted else error.detail
        return await respond(request, problem(error.status_code, detail), error.headers)

    @app.exception_handler(RequestValidationError)
    async def malformed(request: Request, error: RequestValidationError) -> Response:
        if isinstance(error.body, bytes):
            return await respond(request, problem(415, "Send the body as JSON, with Content-Type: application/json."))
        # FastAPI would give 422, but that is kept for writes that the rules refuse.
        return await respond(request, problem(400, "; ".join(map(_described, error.errors()[:5]))))

    @app.exception_handler(ClientDisconnect)
    async def gone(request: Request, error: ClientDisconnect) -> Response:
        return await respond(request, problem(400, "The client left before it had sent the whole request."))

    @app.exception_handler(Exception)
    async def unforeseen(request: Request, error: Exception) -> Response:
        return await respond(request, problem(500, "Descant failed unexpectedly. The server's log has the cause."))


def _described(fault: Mapping[str, Any]) -> str:
    place = fault["loc"]
    if place[:2] == ("body", "operations") and place[2:]:
        return describe_fault(fault, place[2:]).rstrip(".")
    return f"{'.'.join(map(str, place))}: {fault['msg']}"
