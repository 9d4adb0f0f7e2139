"""Gives each kind of slow work its own threads and a queue of limited length, so that none can starve another."""

from collections import Counter
from collections.abc import Callable
from contextlib import nullcontext
from typing import Literal, TypeVar

from anyio import CancelScope, CapacityLimiter, to_thread

from descant import limits
from descant.errors import DescantError, WorkerError
from descant.jobs import abandonment

T = TypeVar("T")
QueueName = Literal["read", "search", "walk", "query", "validation", "export", "write", "load", "sign-in", "suggestion"]


class JobQueue:
    """Runs jobs in up to `running` threads, lets `waiting` more wait, and refuses the rest.

    `length` counts the jobs that are running or waiting. `what` names them in error messages. A job is given up
    if its client leaves, unless the queue is one that `writes`.
    """

    def __init__(self, what: str, running: int, waiting: int, writes: bool = False) -> None:
        self.outcomes: Counter[str] = Counter()
        self.length = 0
        self._what, self._writes = what, writes
        self._max_length = running + waiting
        self._threads = CapacityLimiter(running)

    @property
    def running(self) -> int:
        return self._threads.borrowed_tokens

    async def run(self, work: Callable[[], T]) -> T:
        if self.length >= self._max_length:
            self.outcomes["busy"] += 1
            raise busy(f"its limit of {self._max_length} {self._what} running or waiting")
        self.length += 1
        outcome = "failed"
        try:
            # Cancelling ends only the wait for a thread. A thread that has started is always waited for.
            with CancelScope() as waiting, nullcontext() if self._writes else abandonment.watching(waiting.cancel):
                result = await to_thread.run_sync(work, limiter=self._threads)
                outcome = "done"
                return result
            raise abandonment.error()
        except DescantError as error:
            is_abandoned = error.details.get("reason") == "abandoned"
            outcome = "abandoned" if is_abandoned else "failed" if isinstance(error, WorkerError) else "refused"
            raise
        finally:
            self.length -= 1
            self.outcomes[outcome] += 1


def job_queues(waiting: int) -> dict[QueueName, JobQueue]:
    return {
        "read": JobQueue("reads", 4, limits.QUICK_JOBS_WAITING),
        # These may have to wait while the records' index is built, which must not hold up other reads.
        "search": JobQueue("searches of records", 4, limits.QUICK_JOBS_WAITING),
        "write": JobQueue("edits", 4, limits.QUICK_JOBS_WAITING, writes=True),
        # Checking a password takes 64 MB, and anyone can ask for it.
        "sign-in": JobQueue("sign-ins", 2, limits.QUICK_JOBS_WAITING),
        "suggestion": JobQueue("suggestions", 1, waiting, writes=True),
        # Every query gets a thread, and waits there for a worker for no longer than a query may take.
        "query": JobQueue("queries", limits.QUERIES_HELD, 0),
        "walk": JobQueue("large reads", limits.WALK_WORKERS, waiting),
        "validation": JobQueue("validations", limits.VALIDATION_WORKERS, waiting),
        "export": JobQueue("exports", limits.EXPORT_WORKERS, waiting),
        # The store takes one writer at a time.
        "load": JobQueue("loads", 1, waiting, writes=True),
    }


def busy(limit: str) -> WorkerError:
    """Returns the error for a request that is turned away because the server is at `limit`."""
    return WorkerError(f"The server is at {limit}. Try again shortly.", reason="busy")
