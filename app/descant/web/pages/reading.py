"""Renders pages that may read a whole vocabulary, moving to a worker if they overrun, as `web.server.reads` does.

A page here is a function that takes its context first. It may not use `service`, and it and its arguments must pickle.
"""

import inspect
from collections.abc import Awaitable, Callable
from functools import wraps
from typing import Any, Literal, TypeVar

from fastapi import Request, Response

from descant.api.store import Store
from descant.settings import Settings
from descant.web.pages.context import PageContext
from descant.web.server import bounds, reads

T = TypeVar("T")
Page = Callable[..., Response]


def time_limited(page: Page) -> Callable[..., Awaitable[Response]]:
    """Makes a route of a page that is nearly always quick. If it overruns, it starts again in a worker."""
    return _as_route(page, "read")


def time_limited_search(page: Page) -> Callable[..., Awaitable[Response]]:
    """Does as `time_limited` for a page that searches records, which has a queue of its own and a longer limit."""
    return _as_route(page, "search")


async def run_time_limited(
    context: PageContext, queue: reads.ThreadQueue, page: Callable[..., T], /, *arguments: Any, **options: Any
) -> T:
    """Renders a page, or works out a part of one, in a thread and again in a worker if it proves large."""
    request = reads.picklable_request(context.request)
    return await reads.run_in_queue(  # type: ignore[no-any-return]
        context.request, queue, _make, request, context.settings, page, *arguments, **options
    )


async def run_in_worker(
    context: PageContext, queue: Literal["walk", "export"], page: Page, /, *arguments: Any
) -> Response:
    """Renders a page that is known to be slow, straight away in a worker."""
    request = reads.picklable_request(context.request)
    return await reads.run_in_worker(  # type: ignore[no-any-return]
        context.request, queue, _make, request, context.settings, page, *arguments
    )


def _as_route(page: Page, queue: reads.ThreadQueue) -> Callable[..., Awaitable[Response]]:
    @bounds.by_time_limit(queue)
    @wraps(page)
    async def route(context: PageContext, **parameters: Any) -> Response:
        # Pickle finds a function by its name, which is now the route's.
        return await run_time_limited(context, queue, route, **parameters)  # type: ignore[arg-type]

    return route


def _make(
    store: Store, request: Request, settings: Settings, page: Callable[..., Any], /, *arguments: Any, **options: Any
) -> Any:
    return inspect.unwrap(page)(PageContext(request, store, settings), *arguments, **options)
