"""What the routes share: the store, and the threads and processes for slow work."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal, TypeVar

from fastapi import Request

from descant import limits
from descant.api import store_jobs
from descant.api.publishing import Publisher
from descant.api.store import Store
from descant.errors import DescantError, WorkerError
from descant.settings import Settings
from descant.spools import Spool
from descant.web import logs
from descant.web.lanes import LaneName, busy, lanes
from descant.web.tally import Tally
from descant.workers import Pool

T = TypeVar("T")

_SECONDS = {"walk": limits.WALK_SECONDS, "export": limits.EXPORT_SECONDS}


class Service:
    """A job takes the store first, as the methods of `Store` and the functions of `store_jobs` do."""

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
        self._pools: dict[str, Pool] = {
            "query": self.store._querying.workers,
            "validation": Pool("validation", limits.VALIDATION_WORKERS, limits.VALIDATION_MEMORY_BYTES),
            "walk": Pool("request", limits.WALK_WORKERS, limits.WALK_MEMORY_BYTES),
            "export": Pool("export", limits.EXPORT_WORKERS, limits.EXPORT_MEMORY_BYTES),
            "load": Pool("write", 1, limits.LOAD_MEMORY_BYTES),
        }
        self._lanes = lanes(settings.jobs_waiting)
        self._is_closed = False
        self.tally = Tally(settings.metrics_folder, self._lanes, self._pools)

    async def in_lane(self, lane: LaneName, work: Callable[[], T]) -> T:
        """Slow work waits for threads of its own, so that it never uses up those that serve lookups."""
        if lane not in ("read", "write", "load") and Spool.bytes_held() > limits.SPOOLED_BYTES:
            raise busy(f"its limit of {limits.SPOOLED_BYTES // limits.MEGABYTE:,} MB in temporary files")
        return await self._lanes[lane].run(work)

    async def in_worker(
        self, lane: Literal["walk", "export"], job: Callable[..., T], /, *arguments: Any, **options: Any
    ) -> T:
        """A heavy read."""
        return await self.in_lane(lane, lambda: self._run(lane, _SECONDS[lane], job, arguments, options))

    async def validate(self, job: Callable[..., T], *arguments: object) -> T:
        """One of `validation_jobs`, which do not take the store."""
        pool = self._pools["validation"]
        return await self.in_lane("validation", lambda: pool.run(limits.VALIDATION_SECONDS, job, *arguments))

    async def write(self, job: Callable[..., T], id: str, /, *arguments: Any, **options: Any) -> T:
        """A small write, in this process."""
        return await self.in_lane("write", lambda: self.write_here(job, id, *arguments, **options))

    def write_here(self, job: Callable[..., T], id: str, /, *arguments: Any, **options: Any) -> T:
        """For work that is already in the write lane."""
        return _logged(job, id, options, job(self.store, id, *arguments, **options))

    async def write_in_worker(self, job: Callable[..., T], id: str, /, *arguments: Any, **options: Any) -> T:
        """A heavy write."""

        def write() -> T:
            try:
                return _logged(job, id, options, self._run("load", limits.LOAD_SECONDS, job, (id, *arguments), options))
            except WorkerError as error:
                # Or the next small edit would have to do it, in this process.
                if not self._is_closed:
                    with suppress(DescantError):
                        self._run("load", limits.LOAD_SECONDS, store_jobs.recover, (), {})
                advice = "The write was made whole or not at all: the history says which."
                raise WorkerError(f"{error} {advice}", **error.details) from None

        return await self.in_lane("load", write)

    def close(self) -> None:
        self._is_closed = True
        if self.publisher:
            self.publisher.stop()
        for pool in self._pools.values():
            pool.close()

    def _run(self, pool: str, seconds: float, job: Callable[..., T], arguments: Any, options: dict[str, Any]) -> T:
        path = self.store._folder.path
        result: T = self._pools[pool].run(seconds, store_jobs.on_store, path, job, arguments, options)
        return result


def _logged(job: Callable[..., T], id: str, options: dict[str, Any], result: T) -> T:
    if getattr(result, "written", True):
        version = getattr(result, "version", None)
        logs.event("write", action=job.__name__, id=id, version=version, author=options.get("author"))
    return result


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service
