"""Stops a read that turns out to be large. How much lies under a concept is not known until it has been walked."""

import sqlite3
import time
from collections.abc import Callable
from typing import TypeVar

from descant.api.store import Store

T = TypeVar("T")

_STEPS_BETWEEN_CHECKS = 2_000


def attempt(store: Store, id: str | None, cpu_seconds: float, read: Callable[[], T]) -> T | None:
    """None if `read` was still at the index of vocabulary `id`, or of any, after that much of this thread's time."""
    snapshot = store._snapshot()
    # Each thread has its own connections, so no other read is stopped.
    connections = [snapshot.indexes[each]._db for each in snapshot.thesauri if id in (None, each)]
    deadline = time.thread_time() + cpu_seconds

    def is_late() -> bool:
        return time.thread_time() >= deadline

    for connection in connections:
        connection.set_progress_handler(is_late, _STEPS_BETWEEN_CHECKS)
    try:
        return read()
    except sqlite3.DatabaseError:
        if is_late():
            return None
        raise
    finally:
        for connection in connections:
            connection.set_progress_handler(None, 0)
