"""Pages that may take in a whole vocabulary. They are made in a worker when need be, as `web.reads` does for data."""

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
"""Takes the context first, and may not use its `service`. It and its other arguments must be fit to pickle."""


def bounded(page: Page) -> Callable[..., Awaitable[Response]]:
    """Makes a route of a page that is nearly always quick."""

    @wraps(page)
    async def route(context: PageContext, **parameters: Any) -> Response:
        # Pickle finds a function by its name, which is now the route's.
        return await answer(context, route, **parameters)  # type: ignore[arg-type]

    return route


async def answer(context: PageContext, page: Page, /, *arguments: Any, **options: Any) -> Response:
    request = reads.detached(context.request)
    return await reads.answer(context.request, _make, request, context.settings, page, *arguments, **options)


async def in_worker(context: PageContext, queue: Literal["walk", "export"], page: Page, /, *arguments: Any) -> Response:
    """For a page that is known to be heavy."""
    request = reads.detached(context.request)
    return await reads.in_worker(context.request, queue, _make, request, context.settings, page, *arguments)


def _make(
    store: Store, request: Request, settings: Settings, page: Page, /, *arguments: Any, **options: Any
) -> Response:
    return inspect.unwrap(page)(PageContext(request, store, settings), *arguments, **options)  # type: ignore[no-any-return]
