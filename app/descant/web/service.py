"""What the routes share: the store, and the threads and processes for slow work."""

from collections.abc import Callable
from typing import Literal, TypeVar

from anyio import CapacityLimiter, to_thread
from fastapi import Request

from descant import limits
from descant.api.publishing import Publisher
from descant.api.store import Store
from descant.settings import Settings
from descant.workers import Pool

T = TypeVar("T")
Lane = Literal["query", "validation", "write", "export"]


class Service:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(
            settings.store,
            query_timeout=settings.query_timeout,
            query_workers=settings.query_workers,
            query_result_bytes=settings.query_result_bytes,
        )
        self.store.vocabularies()  # any recovery happens now, before /health answers
        self.publisher = Publisher(self.store, settings) if settings.external_graph_store else None
        if self.publisher:
            self.publisher.start()
        self.validators = Pool("validation", limits.VALIDATION_WORKERS, limits.VALIDATION_MEMORY_BYTES)
        threads: dict[Lane, int] = {"query": 100, "validation": 20, "write": 4, "export": 2}
        self._lanes = {lane: CapacityLimiter(size) for lane, size in threads.items()}

    async def in_lane(self, lane: Lane, work: Callable[[], T]) -> T:
        """Slow work waits for threads of its own, so that it never uses up those that serve lookups."""
        return await to_thread.run_sync(work, limiter=self._lanes[lane])

    def close(self) -> None:
        if self.publisher:
            self.publisher.stop()
        self.store.close()
        self.validators.close()


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service
