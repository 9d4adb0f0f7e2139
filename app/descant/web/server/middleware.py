"""Applies what every request needs: CORS, HEAD, limits on bodies, metrics and the access log.

These share one middleware because each further layer would add to the time of every lookup.
"""

from asyncio import CancelledError
from collections.abc import Awaitable
from functools import partial
from time import perf_counter

import orjson
from starlette.middleware.cors import CORSMiddleware
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from descant import limits
from descant.api.problems import problem
from descant.jobs import abandonment
from descant.web.server import problems, shortcut
from descant.web.server.bodies import BodyLimits, LimitedBody
from descant.web.server.logs import AccessLog
from descant.web.server.service import Service

# Every client gets the same CORS headers, so that no response varies by Origin.
_OPEN_TO_ALL = [(b"access-control-allow-origin", b"*"), (b"access-control-expose-headers", b"ETag")]
_RETRY_AFTER = (b"retry-after", str(limits.RETRY_SECONDS).encode())
_METHODS = frozenset(("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS"))


class EveryRequest:
    def __init__(self, app: ASGIApp, service: Service) -> None:
        self._app = app
        self._store = service.store
        self._body_limits = BodyLimits(service.settings.upload_bytes)
        self._log = AccessLog(service.settings)
        self._metrics = service.metrics
        # Authorization is not allowed, so a page on another site can read and cannot write.
        self._preflight = CORSMiddleware(
            app, allow_origins=["*"], allow_methods=["GET", "HEAD", "POST"], allow_headers=["If-None-Match"]
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        start, method, status = perf_counter(), scope["method"], 0
        app, body, route = self._app, None, None
        if method == "HEAD":
            scope = {**scope, "method": "GET"}  # the server drops the body, since it still sees a HEAD
        elif method == "OPTIONS":
            app = self._preflight
        elif method != "GET":
            body = LimitedBody(self._body_limits, scope, receive)

        def send_with_headers(message: Message) -> Awaitable[None]:
            nonlocal status
            if not status:
                status = message["status"]
                if method != "OPTIONS":
                    message["headers"] = headers = [*message["headers"], *_OPEN_TO_ALL]
                    if status == 503:
                        headers.append(_RETRY_AFTER)
            return send(message)

        try:
            if method == "GET" and (response := shortcut.lookup(self._store, scope)):
                app, route = response, shortcut.ROUTE
            else:
                abandonment.client_leaving.set(partial(_until_disconnected, receive))
            await app(scope, body.receive if body else receive, send_with_headers)
        except CancelledError:
            if status:
                raise
            await _shutdown_response()(scope, receive, send_with_headers)
        finally:
            if body:
                body.release()
            seconds, status = perf_counter() - start, status or 500
            self._metrics.count(
                method if method in _METHODS else "other", route or _route_template(scope), status, seconds
            )
            if self._log.is_on:
                client = scope.get("client")
                self._log.add(client[0] if client else None, method, scope["path"], status, seconds)


async def _until_disconnected(receive: Receive) -> None:
    """Returns once the client has gone. It discards any body, so a route must read that before it starts a job."""
    while (await receive())["type"] != "http.disconnect":
        pass


def _route_template(scope: Scope) -> str:
    """Returns the matched route's path template. The path itself would let a client create any number of metrics."""
    # Newer releases of FastAPI keep the prefixes of included routers apart from the route.
    route = scope.get("fastapi", {}).get("effective_route_context") or scope.get("route")
    return getattr(route, "path", "unmatched")


def _shutdown_response() -> Response:
    detail = "The server is stopping, and could wait no longer. A write was made whole or not at all."
    return Response(orjson.dumps(problem(503, detail)), 503, media_type=problems.MEDIA_TYPE)
