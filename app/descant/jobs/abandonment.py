"""Tells a job that its client has gone, so that no more time is spent on an answer which nobody will read.

The server says how to wait for the client of each request to leave. While a job waits or runs, its queue watches for
that. A job that is still waiting is dropped. For a running one, a flag is set, at which its pool kills the worker.
"""

import threading
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from descant.errors import WorkerError

# Nearly every job is over by then, and is spared the cost of a task to watch it.
_UNWATCHED_SECONDS = 0.1

client_leaving: ContextVar[Callable[[], Awaitable[None]] | None] = ContextVar("client_leaving", default=None)
"""A function that returns once the client of the present request has disconnected."""

_abandoned: ContextVar[threading.Event | None] = ContextVar("abandoned", default=None)


@contextmanager
def watching(drop_if_waiting: Callable[[], None]) -> Iterator[None]:
    """Watches the request's client. The threads that are started meanwhile learn of its leaving from `check`."""
    # Only a server has clients, and a command should not wait for this import.
    import asyncio

    abandoned, loop, tasks = threading.Event(), asyncio.get_running_loop(), []

    async def watch() -> None:
        if leaving := client_leaving.get():
            await leaving()
            abandoned.set()
            drop_if_waiting()

    token = _abandoned.set(abandoned)
    timer = loop.call_later(_UNWATCHED_SECONDS, lambda: tasks.append(loop.create_task(watch())))
    try:
        yield
    finally:
        _abandoned.reset(token)
        timer.cancel()
        for task in tasks:
            task.cancel()


def check() -> None:
    """Raises an error if the client of the job in this thread has gone."""
    if (abandoned := _abandoned.get()) and abandoned.is_set():
        raise error()


def error() -> WorkerError:
    return WorkerError("The client left before its answer was ready.", reason="abandoned")
