"""Rendering results, with ETags, and documenting them."""

from hashlib import blake2b
from typing import Any

import orjson
from fastapi import Request, Response

from descant.formats.writing import syntax_named

_VARY = "Accept, Accept-Language"


def as_json(result: object, status: int = 200, version: int | None = None) -> Response:
    """Bypasses FastAPI's conversion of the result, which costs more than most lookups."""
    headers = {"Vary": _VARY} if version is None else {"ETag": f'"{version}"'}
    return Response(orjson.dumps(result), status, headers, "application/json")


def cacheable(request: Request, content: bytes, media_type: str, version: int) -> Response:
    """The tag begins with the vocabulary's version, so that any of them will do for If-Match."""
    tag = f'"{version}-{blake2b(content, digest_size=8).hexdigest()}"'
    headers = {"ETag": tag, "Vary": _VARY, "Cache-Control": "no-cache"}
    known = request.headers.get("if-none-match", "")
    if tag in known or known == "*":
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=media_type)


def media_type_of(format: str) -> str:
    return "application/json" if format == "json" else syntax_named(format).media_type


def documented(example: Any = None, *media_types: str) -> dict[int | str, dict[str, Any]]:
    """A route's OpenAPI response: an example of its JSON, and its other media types."""
    content: dict[str, Any] = {media_type: {"schema": {"type": "string"}} for media_type in media_types}
    if example is not None:
        content["application/json"] = {"example": orjson.loads(orjson.dumps(example))}
    return {200: {"content": content}}
