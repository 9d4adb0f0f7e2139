"""What a long-running server needs of a store, beyond the calls that any program makes."""

import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import TypeVar

from descant import limits
from descant.api.store import Store
from descant.jobs.pool import Pool
from descant.store.index.sqlite_index import OverrunError

T = TypeVar("T")


def read_within(store: Store, id: str | None, cpu_seconds: float, read: Callable[[], T]) -> T | None:
    """Calls `read`, and returns None if it is still reading an index after that much of this thread's CPU time.

    The limit applies to the index of vocabulary `id`, or with no id to every vocabulary's.
    """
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


def check_kind(store: Store, id: str, kind: str) -> None:
    """Raises NotFoundError if `id` names a dataset of another kind. An id that is deleted or unknown passes."""
    if id in (snapshot := store._snapshot()).indexes:
        snapshot.dataset(id, kind)


def query_pool(store: Store) -> Pool:
    return store._querying.workers


def release_old_snapshots(store: Store) -> bool:
    """Lets go of old snapshots, so that they can be deleted. Returns whether any is still on the disk."""
    snapshots = store._folder.snapshots
    if current := snapshots.current():
        store._collections.release_old_snapshots(current)
    return sum(path.is_dir() for path in snapshots.folder.iterdir()) > 1


def recover(store: Store) -> None:
    """Finishes a dead writer's write if it reached the journal, and removes what the writer left half built."""
    with store._folder.writing():
        store._folder.snapshots.sweep()
