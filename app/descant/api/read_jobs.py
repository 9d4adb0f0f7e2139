"""Stops a read that turns out to be large. How much lies under a concept is not known until it has been walked."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import TypeVar

from descant import limits
from descant.api.store import Store
from descant.store.sqlite_index import OverrunError

T = TypeVar("T")


def attempt(store: Store, id: str | None, cpu_seconds: float, read: Callable[[], T]) -> T | None:
    """None if `read` was still at the index of vocabulary `id`, or of any, after that much of this thread's time."""
    snapshot = store._snapshot()
    deadline = time.thread_time() + cpu_seconds

    def is_late() -> bool:
        return time.thread_time() >= deadline

    with suppress(OverrunError), ExitStack() as stack:
        for each in snapshot.thesauri:
            if id in (None, each):
                stack.enter_context(snapshot.indexes[each].limited(is_late, limits.READ_FAMILY_BYTES))
        return read()
    return None
