"""Holds what the routes share: the store, and the queues and worker pools for slow work."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal, TypeVar

from fastapi import Request

from descant import limits
from descant.api import hosting
from descant.api.publishing import Publisher
from descant.api.store import Store
from descant.errors import DescantError, WorkerError
from descant.jobs import store_jobs
from descant.jobs.pool import Pool
from descant.jobs.queues import QueueName, busy, job_queues
from descant.jobs.temporary_files import TemporaryFile
from descant.settings import Settings
from descant.web.server import logs
from descant.web.server.damage_watch import DamageWatch
from descant.web.server.kept_uploads import KeptUploads
from descant.web.server.metrics import Metrics

T = TypeVar("T")

_SECONDS = {"walk": limits.WALK_SECONDS, "export": limits.EXPORT_SECONDS}


class Service:
    """The state of one server process. A job passed to it takes the store first, as those in `store_jobs` do."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.store = Store(
            settings.store,
            query_timeout=settings.query_timeout,
            query_workers=settings.query_workers,
            query_result_bytes=settings.query_result_bytes,
        )
        self.watch = DamageWatch(self.store, lambda: self._run("load", limits.LOAD_SECONDS, hosting.mend, (), {}))
        self.publisher = Publisher(self.store, settings) if settings.external_graph_store else None
        if self.publisher:
            self.publisher.start()
        self._pools: dict[str, Pool] = {
            "query": hosting.query_pool(self.store),
            "validation": Pool("validation", limits.VALIDATION_WORKERS, limits.VALIDATION_MEMORY_BYTES),
            "walk": Pool("request", limits.WALK_WORKERS, limits.WALK_MEMORY_BYTES),
            "export": Pool("export", limits.EXPORT_WORKERS, limits.EXPORT_MEMORY_BYTES),
            "load": Pool("write", 1, limits.LOAD_MEMORY_BYTES),
        }
        self._queues = job_queues(settings.jobs_waiting)
        self._is_closed = False
        self.kept_uploads = KeptUploads(settings)
        self.metrics = Metrics(settings.metrics_folder, self._queues, self._pools)

    async def in_queue(self, queue: QueueName, work: Callable[[], T]) -> T:
        """Runs work in one of a queue's threads, so that it never uses up those that serve lookups."""
        if (
            queue not in ("read", "search", "write", "load", "sign-in")
            and TemporaryFile.total_bytes() > limits.TEMPORARY_FILE_BYTES
        ):
            raise busy(f"its limit of {limits.TEMPORARY_FILE_BYTES // limits.MEGABYTE:,} MB in temporary files")
        return await self._queues[queue].run(work)

    async def in_worker(
        self, queue: Literal["walk", "export"], job: Callable[..., T], /, *arguments: Any, **options: Any
    ) -> T:
        """Runs a heavy read in a worker process."""
        return await self.in_queue(queue, lambda: self._run(queue, _SECONDS[queue], job, arguments, options))

    async def validate(self, job: Callable[..., T], *arguments: object) -> T:
        """Runs one of `validation_jobs` in a worker process. Unlike other jobs, it is not given the store."""
        pool = self._pools["validation"]
        return await self.in_queue("validation", lambda: pool.run(limits.VALIDATION_SECONDS, job, *arguments))

    async def write(self, job: Callable[..., T], id: str, /, *arguments: Any, **options: Any) -> T:
        """Runs a small write in this process, through the write queue."""
        return await self.in_queue("write", lambda: self.write_here(job, id, *arguments, **options))

    def write_here(self, job: Callable[..., T], id: str, /, *arguments: Any, **options: Any) -> T:
        """Runs a write in the calling thread, for a caller that is already in the write queue."""
        return _log_write(job, id, options, job(self.store, id, *arguments, **options))

    async def write_in_worker(self, job: Callable[..., T], id: str, /, *arguments: Any, **options: Any) -> T:
        """Runs a heavy write in a worker process, and recovers the store if the worker dies."""

        def write() -> T:
            try:
                return _log_write(
                    job, id, options, self._run("load", limits.LOAD_SECONDS, job, (id, *arguments), options)
                )
            except WorkerError as error:
                # Recover in a worker now, or the next small edit would have to do it in this process.
                if not self._is_closed:
                    with suppress(DescantError):
                        self._run("load", limits.LOAD_SECONDS, hosting.recover, (), {})
                advice = "The write was made whole or not at all: the history says which."
                raise WorkerError(f"{error} {advice}", **error.details) from None

        return await self.in_queue("load", write)

    def close(self) -> None:
        self._is_closed = True
        self.kept_uploads.remove_all()
        self.watch.stop()
        if self.publisher:
            self.publisher.stop()
        for pool in self._pools.values():
            pool.close()

    def _run(self, pool: str, seconds: float, job: Callable[..., T], arguments: Any, options: dict[str, Any]) -> T:
        path = self.store.path
        result: T = self._pools[pool].run(seconds, store_jobs.on_store, path, job, arguments, options)
        return result


def _log_write(job: Callable[..., T], id: str, options: dict[str, Any], result: T) -> T:
    """Logs a write unless it changed nothing, and returns its result."""
    if getattr(result, "written", True):
        version = getattr(result, "version", None)
        logs.event("write", action=job.__name__, id=id, version=version, author=options.get("author"))
    return result


def service_of(request: Request) -> Service:
    service: Service = request.app.state.service
    return service
