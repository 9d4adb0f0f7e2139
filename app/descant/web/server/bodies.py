"""Limits the size of each request body, and the total that a server process holds at once.

The middleware reads every body through a `LimitedBody`, which counts its bytes as they arrive. A body has the small
limit of JSON and forms unless its route calls `expect_file` first.
"""

import re
from asyncio import timeout
from typing import Any

from starlette.exceptions import HTTPException
from starlette.types import Message, Receive, Scope

from descant import limits
from descant.web.server import bounds

_KEY = "descant.body"
_PAGES_THAT_TAKE_FILES = ("/load", "/validate")
# A body this small is always accepted, so that large bodies cannot shut out ordinary ones.
_SMALL_BYTES = 64 * 1024
_JSON_STRING = re.compile(rb'"(?:[^"\\]++|\\.?)*+"?', re.DOTALL)


class BodyLimit:
    """Limits the bytes of one kind of body: of `each` one, and of all together. `bytes_in_use` is the total now."""

    def __init__(self, what: str, each: int, in_all: int) -> None:
        self.what, self.each, self.in_all = what, each, in_all
        self.bytes_in_use = 0


class BodyLimits:
    def __init__(self, upload_bytes: int) -> None:
        self.files = BodyLimit("a file", upload_bytes, limits.UPLOADS_HELD * upload_bytes)
        self.others = BodyLimit(
            "JSON, a query or a form", min(upload_bytes, limits.BODY_BYTES), limits.BODIES_HELD_BYTES
        )


class LimitedBody:
    """Receives one request's body within the limits.

    Only bytes that have arrived count towards the total, so a large Content-Length takes nothing from other requests.
    """

    def __init__(self, body_limits: BodyLimits, scope: Scope, receive: Receive) -> None:
        self._limits, self._scope, self._receive = body_limits, scope, receive
        self._limit = body_limits.others
        self._size = 0
        self._json: list[bytes] | None = None
        self._has_begun = self._has_ended = False
        scope[_KEY] = self

    async def receive(self) -> Message:
        if self._has_ended:
            return await self._receive()
        if not self._has_begun:
            self._begin()
        try:
            async with timeout(limits.CLIENT_SILENCE_SECONDS):
                message = await self._receive()
        except TimeoutError:
            raise HTTPException(408, f"No more of the request came for {limits.CLIENT_SILENCE_SECONDS:g} s.") from None
        chunk, self._has_ended = message.get("body", b""), not message.get("more_body")
        self._check(len(chunk))
        self._size += len(chunk)
        self._limit.bytes_in_use += len(chunk)
        if self._json is not None:
            self._json.append(chunk)
            if self._has_ended:
                _check_values(b"".join(self._json))
                self._json = None
        return message

    def expect_file(self) -> None:
        self._limit = self._limits.files

    def release(self) -> None:
        self._limit.bytes_in_use -= self._size
        del self._scope[_KEY]

    def _begin(self) -> None:
        self._has_begun = True
        headers, route = dict(self._scope["headers"]), self._scope.get("route")
        is_multipart = headers.get(b"content-type", b"").lower().startswith(b"multipart/form-data")
        if is_multipart and getattr(route, "path", None) in _PAGES_THAT_TAKE_FILES:
            self.expect_file()
        if _takes_json_without_token(route):
            self._json = []
        declared = headers.get(b"content-length", b"")
        self._check(int(declared) if declared.isdigit() else 0)

    def _check(self, more: int) -> None:
        limit, size = self._limit, self._size + more
        if size > limit.each:
            raise HTTPException(413, f"The request is larger than the limit of {limit.each:,} bytes for {limit.what}.")
        if size > _SMALL_BYTES and limit.bytes_in_use + more > limit.in_all:
            total = f"its limit of {limit.in_all:,} bytes of such requests at once"
            raise HTTPException(503, f"The server is at {total}. Try again shortly.")


def expect_file(scope: Scope) -> None:
    """Gives the body the larger limit of a file. Call it before reading, and write the body to disk."""
    scope[_KEY].expect_file()


def _takes_json_without_token(route: Any) -> bool:
    """Returns whether anyone may send JSON to this route.

    Such a body needs a limit on its values, because each may become a validation error of its own. On other routes the
    token is checked first.
    """
    takes_json = getattr(route, "body_field", None) and route.body_field.field_info.media_type == "application/json"
    return bool(takes_json) and not bounds.need_of(route.endpoint)


def _check_values(json: bytes) -> None:
    """Refuses JSON with too many values, without parsing it, by counting the commas and brackets outside strings."""
    if len(json) > limits.BODY_VALUES:
        bare, strings = _JSON_STRING.subn(b"", json, count=2 * limits.BODY_VALUES)
        if strings == 2 * limits.BODY_VALUES or sum(map(bare.count, (b",", b"[", b"{"))) > limits.BODY_VALUES:
            raise HTTPException(413, f"The request has more than the limit of {limits.BODY_VALUES:,} JSON values.")
