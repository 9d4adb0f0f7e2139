"""Renders pages that may read a whole vocabulary, moving to a worker if they overrun, as `web.server.reads` does."""

import inspect
from collections.abc import Awaitable, Callable
from functools import wraps
from typing import Any, Literal

from fastapi import Request, Response

from descant.api.store import Store
from descant.settings import Settings
from descant.web.pages.context import PageContext
from descant.web.server import reads

Page = Callable[..., Response]
"""A function that renders a page from its context. It may not use `service`, and it and its arguments must pickle."""


def time_limited(page: Page) -> Callable[..., Awaitable[Response]]:
    """Makes a route of a page that is nearly always quick. If it overruns, it starts again in a worker."""

    @wraps(page)
    async def route(context: PageContext, **parameters: Any) -> Response:
        # Pickle finds a function by its name, which is now the route's.
        return await run_time_limited(context, route, **parameters)  # type: ignore[arg-type]

    return route


async def run_time_limited(context: PageContext, page: Page, /, *arguments: Any, **options: Any) -> Response:
    request = reads.picklable_request(context.request)
    return await reads.run_time_limited(context.request, _make, request, context.settings, page, *arguments, **options)


async def run_in_worker(
    context: PageContext, queue: Literal["walk", "export"], page: Page, /, *arguments: Any
) -> Response:
    """Renders a page that is known to be slow, straight away in a worker."""
    request = reads.picklable_request(context.request)
    return await reads.run_in_worker(context.request, queue, _make, request, context.settings, page, *arguments)


def _make(
    store: Store, request: Request, settings: Settings, page: Page, /, *arguments: Any, **options: Any
) -> Response:
    return inspect.unwrap(page)(PageContext(request, store, settings), *arguments, **options)  # type: ignore[no-any-return]
