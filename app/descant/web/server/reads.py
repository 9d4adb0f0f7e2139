"""Runs reads that are nearly always quick, but may take in a whole vocabulary.

A read's size is not known in advance, so each starts in a thread of the server. One that passes its limit of CPU time
is stopped, and starts again from the beginning in a worker process, where it cannot slow other requests.

A read is a function that takes the store first. It, its arguments and its result must be picklable, though the result
may be a response.
"""

import inspect
from collections.abc import Awaitable, Callable
from functools import wraps
from typing import Any, Literal, NamedTuple, TypeVar

from fastapi import Request, Response

from descant import limits
from descant.api.hosting import read_within
from descant.api.store import Store
from descant.jobs.temporary_files import Content, on_disk_if_large
from descant.web.server import bounds
from descant.web.server.responses import as_json, content_response
from descant.web.server.service import service_of

T = TypeVar("T")
ThreadQueue = Literal["read", "search"]

_PLAIN_SCOPE = (
    *("type", "method", "scheme", "server", "headers", "query_string"),
    *("path", "raw_path", "root_path", "app_root_path", "path_params"),
)


class _PicklableResponse(NamedTuple):
    content: Content
    headers: dict[str, str]
    status: int


def time_limited(read: Callable[..., Response]) -> Callable[..., Awaitable[Response]]:
    """Turns a read into a route that runs it within the time limit. The read may have a parameter named `request`."""
    return _as_route(read, "read")


def time_limited_search(read: Callable[..., Response]) -> Callable[..., Awaitable[Response]]:
    """Does as `time_limited` for a search of records, which has a queue of its own and a longer limit."""
    return _as_route(read, "search")


async def run_time_limited(request: Request, read: Callable[..., T], /, *arguments: Any, **options: Any) -> T:
    """Runs a read in a thread, and again in a worker if it proves large."""
    return await run_in_queue(request, "read", read, *arguments, **options)


async def run_in_queue(
    request: Request, queue: ThreadQueue, read: Callable[..., T], /, *arguments: Any, **options: Any
) -> T:
    """Does as `run_time_limited`, with the threads and the time limit of the queue that is named."""
    service = service_of(request)
    # Only the server has the records' links to the vocabularies cached, so moving a search to a worker costs more.
    seconds = limits.RECORD_SEARCH_CPU_SECONDS if queue == "search" else limits.READ_CPU_SECONDS

    def here() -> tuple[T]:
        return (inspect.unwrap(read)(service.store, *arguments, **options),)

    if finished := await service.in_queue(queue, lambda: read_within(seconds, here)):
        return finished[0]
    return await run_in_worker(request, "walk", read, *arguments, **options)


async def run_in_worker(
    request: Request, queue: Literal["walk", "export"], read: Callable[..., T], /, *arguments: Any, **options: Any
) -> T:
    """Runs a read that is known to be large straight away in a worker."""
    result = await service_of(request).in_worker(queue, _in_worker, read, arguments, options)
    if isinstance(result, _PicklableResponse):
        result = content_response(result.content, None, result.headers, result.status)
    return result  # type: ignore[no-any-return]


async def call_vocabulary(
    request: Request, id: str, method: Callable[..., object], arguments: dict[str, Any]
) -> Response:
    """Calls a method of `Vocabulary` within the time limit, and responds with its result as JSON."""
    return await run_time_limited(request, _call, id, method, arguments)


def picklable_request(request: Request) -> Request:
    """Returns a copy of a request that has only its address and headers."""
    return Request({key: request.scope[key] for key in _PLAIN_SCOPE if key in request.scope})


def _as_route(read: Callable[..., Response], queue: ThreadQueue) -> Callable[..., Awaitable[Response]]:
    store, *others = inspect.signature(read).parameters.values()
    takes_request = any(parameter.name == "request" for parameter in others)

    @bounds.by_time_limit(queue)
    @wraps(read)
    async def route(request: Request, **parameters: Any) -> Response:
        if takes_request:
            parameters["request"] = picklable_request(request)
        # Pickle finds a function by its name, which now refers to the route. So the route is sent, and unwrapped.
        return await run_in_queue(request, queue, route, **parameters)  # type: ignore[arg-type]

    parameters = others if takes_request else [store.replace(name="request", annotation=Request), *others]
    route.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    return route


def _call(store: Store, id: str, method: Callable[..., object], arguments: dict[str, Any]) -> Response:
    return as_json(method(store.vocabulary(id), **arguments))


def _in_worker(store: Store, read: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]) -> Any:
    result = inspect.unwrap(read)(store, *arguments, **options)
    if isinstance(result, Response):
        return _PicklableResponse(on_disk_if_large(bytes(result.body)), dict(result.headers), result.status_code)
    return result
