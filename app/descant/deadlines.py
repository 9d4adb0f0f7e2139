"""Lets a server stop a read that proves too slow or too large for the thread that it is running in.

A thread cannot be killed, so the read has to notice for itself. Queries of an index do so unasked. A loop that can run
long without making a query calls `check_time`, and code that has fetched something of any size calls `check_size`.
Without `start`, as in a worker process or on the command line, neither does anything.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTimeError(Exception):
    """A read has used up its CPU time."""


class TooLargeError(Exception):
    """A read has met more data in one piece than it may work through."""


class _Allowance(threading.local):
    deadline: float | None = None
    size_bytes: int | None = None


_allowance = _Allowance()


def start(cpu_seconds: float, size_bytes: int) -> None:
    """Allows this thread that much CPU time, and pieces of data up to that size, until `end` is called."""
    _allowance.deadline, _allowance.size_bytes = time.thread_time() + cpu_seconds, size_bytes


def end() -> None:
    _allowance.deadline = _allowance.size_bytes = None


@contextmanager
def paused() -> Iterator[None]:
    """Stops the clock for work that fills a cache which all requests share, and whose size no request decides.

    If such work were stopped, every request would begin it again, and the cache would stay empty.
    """
    deadline, size_bytes, paused_at = _allowance.deadline, _allowance.size_bytes, time.thread_time()
    _allowance.deadline = _allowance.size_bytes = None
    try:
        yield
    finally:
        _allowance.deadline = None if deadline is None else deadline + time.thread_time() - paused_at
        _allowance.size_bytes = size_bytes


def is_late() -> bool:
    deadline = _allowance.deadline
    return deadline is not None and time.thread_time() >= deadline


def check_time() -> None:
    if is_late():
        raise OutOfTimeError


def check_size(size_bytes: int) -> None:
    if _allowance.size_bytes is not None and size_bytes > _allowance.size_bytes:
        raise TooLargeError
