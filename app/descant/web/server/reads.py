"""Reads that are nearly always quick, but may take in a whole vocabulary.

Each starts in a thread of the server. One that overruns is stopped, and starts again in a worker process.
"""

import inspect
from collections.abc import Awaitable, Callable
from functools import wraps
from typing import Any, Literal

from fastapi import Request, Response

from descant import limits
from descant.api.hosting import read_within
from descant.api.store import Store
from descant.jobs.temporary_files import Content, on_disk_if_large
from descant.web.server.responses import as_json, sending
from descant.web.server.service import service_of

Read = Callable[..., Response]
"""Takes the store first. It and its arguments must be fit to pickle."""

_PLAIN_SCOPE = (
    *("type", "method", "scheme", "server", "headers", "query_string"),
    *("path", "raw_path", "root_path", "app_root_path", "path_params"),
)


async def answer(request: Request, read: Read, /, *arguments: Any, **options: Any) -> Response:
    service = service_of(request)
    store, id = service.store, request.path_params.get("id")

    def here() -> Response:
        return inspect.unwrap(read)(store, *arguments, **options)  # type: ignore[no-any-return]

    if response := await service.in_queue("read", lambda: read_within(store, id, limits.READ_CPU_SECONDS, here)):
        return response
    return await in_worker(request, "walk", read, *arguments, **options)


async def in_worker(
    request: Request, queue: Literal["walk", "export"], read: Read, /, *arguments: Any, **options: Any
) -> Response:
    """For a read that is known to be large."""
    content, headers, status = await service_of(request).in_worker(queue, _in_worker, read, arguments, options)
    return sending(content, None, headers, status)


def detached(request: Request) -> Request:
    """Its address and headers, fit to pickle."""
    return Request({key: request.scope[key] for key in _PLAIN_SCOPE if key in request.scope})


def bounded(read: Read) -> Callable[..., Awaitable[Response]]:
    """Makes a route of a function that takes the store where a route takes the request."""

    @wraps(read)
    async def route(request: Request, **parameters: Any) -> Response:
        # Pickle finds a function by its name, which is now the route's.
        return await answer(request, route, **parameters)  # type: ignore[arg-type]

    store, *others = inspect.signature(read).parameters.values()
    route.__signature__ = inspect.Signature([store.replace(name="request", annotation=Request), *others])  # type: ignore[attr-defined]
    return route


async def walked(request: Request, id: str, method: Callable[..., object], arguments: dict[str, Any]) -> Response:
    """The JSON of a method of `Vocabulary`."""
    return await answer(request, _call, id, method, arguments)


def _call(store: Store, id: str, method: Callable[..., object], arguments: dict[str, Any]) -> Response:
    return as_json(method(store.vocabulary(id), **arguments))


def _in_worker(
    store: Store, read: Read, arguments: tuple[Any, ...], options: dict[str, Any]
) -> tuple[Content, dict[str, str], int]:
    response = inspect.unwrap(read)(store, *arguments, **options)
    return on_disk_if_large(response.body), dict(response.headers), response.status_code
