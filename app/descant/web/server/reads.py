"""Runs reads that are nearly always quick, but may take in a whole vocabulary.

A read's size is not known in advance, so each starts in a thread of the server. One that passes its limit of CPU time
is stopped, and starts again from the beginning in a worker process, where it cannot slow other requests.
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
from descant.web.server.responses import as_json, content_response
from descant.web.server.service import service_of

Read = Callable[..., Response]
"""A function that takes the store first and returns a response. It and its arguments must be picklable."""

_PLAIN_SCOPE = (
    *("type", "method", "scheme", "server", "headers", "query_string"),
    *("path", "raw_path", "root_path", "app_root_path", "path_params"),
)


async def run_time_limited(request: Request, read: Read, /, *arguments: Any, **options: Any) -> Response:
    """Runs a read in a thread, and again in a worker if it proves large."""
    service = service_of(request)
    store = service.store

    def here() -> Response:
        return inspect.unwrap(read)(store, *arguments, **options)  # type: ignore[no-any-return]

    if response := await service.in_queue("read", lambda: read_within(limits.READ_CPU_SECONDS, here)):
        return response
    return await run_in_worker(request, "walk", read, *arguments, **options)


async def run_in_worker(
    request: Request, queue: Literal["walk", "export"], read: Read, /, *arguments: Any, **options: Any
) -> Response:
    """Runs a read that is known to be large straight away in a worker."""
    content, headers, status = await service_of(request).in_worker(queue, _in_worker, read, arguments, options)
    return content_response(content, None, headers, status)


def picklable_request(request: Request) -> Request:
    """Returns a copy of a request that has only its address and headers, and so can be pickled."""
    return Request({key: request.scope[key] for key in _PLAIN_SCOPE if key in request.scope})


def time_limited(read: Read) -> Callable[..., Awaitable[Response]]:
    """Turns a read into a route that calls `run_time_limited`. The route takes the request in place of the store."""

    @wraps(read)
    async def route(request: Request, **parameters: Any) -> Response:
        # Pickle finds a function by its name, which now refers to the route. So the route is sent, and unwrapped.
        return await run_time_limited(request, route, **parameters)  # type: ignore[arg-type]

    store, *others = inspect.signature(read).parameters.values()
    route.__signature__ = inspect.Signature([store.replace(name="request", annotation=Request), *others])  # type: ignore[attr-defined]
    return route


async def call_vocabulary(
    request: Request, id: str, method: Callable[..., object], arguments: dict[str, Any]
) -> Response:
    """Calls a method of `Vocabulary` through `run_time_limited`, and responds with its result as JSON."""
    return await run_time_limited(request, _call, id, method, arguments)


def _call(store: Store, id: str, method: Callable[..., object], arguments: dict[str, Any]) -> Response:
    return as_json(method(store.vocabulary(id), **arguments))


def _in_worker(
    store: Store, read: Read, arguments: tuple[Any, ...], options: dict[str, Any]
) -> tuple[Content, dict[str, str], int]:
    response = inspect.unwrap(read)(store, *arguments, **options)
    return on_disk_if_large(response.body), dict(response.headers), response.status_code
