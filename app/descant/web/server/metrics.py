"""Counts what a server process has done, and adds up the counts of all the server's processes.

A request only updates numbers in memory. With several processes, each saves its numbers to its own file once a second,
and whichever process is scraped sums the files. The counters of a dead process still count, so that totals never fall,
but its gauges are left out.
"""

import os
import threading
import time
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

import orjson

from descant.jobs.pool import Pool
from descant.jobs.queues import JobQueue, QueueName
from descant.jobs.temporary_files import TemporaryFile

BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 60.0, float("inf"))

Row = tuple[str, tuple[str, ...], float]
"""A metric's name, the values of its labels, and its value."""

_GAUGES = ("jobs_running", "jobs_waiting", "temporary_bytes")


class Metrics:
    """The metrics of one process. `folder` is where several processes share theirs, and is None for a single one."""

    def __init__(
        self, folder: Path | None, job_queues: Mapping[QueueName, JobQueue], pools: Mapping[str, Pool]
    ) -> None:
        self._file = folder / f"{os.getpid()}-{time.time_ns()}.json" if folder else None
        self._queues, self._pools = job_queues, pools
        # Each list has a count for every bucket, followed by the sum of the seconds.
        self._requests: defaultdict[tuple[str, str, int], list[float]] = defaultdict(lambda: [0] * (len(BUCKETS) + 1))
        self._saving = threading.Lock()
        self._saved = b""

    def count(self, method: str, route: str, status: int, seconds: float) -> None:
        counts = self._requests[method, route, status]
        counts[bisect_left(BUCKETS, seconds)] += 1
        counts[-1] += seconds

    def save(self) -> None:
        """Writes this process's rows to its file, if they have changed."""
        if self._file:
            with self._saving, suppress(OSError):
                if (rows := orjson.dumps(list(self._rows()))) != self._saved:
                    draft = self._file.with_suffix(".new")
                    draft.write_bytes(rows)
                    draft.replace(self._file)
                    self._saved = rows

    def totals(self) -> dict[str, dict[tuple[str, ...], float]]:
        """Returns the sum over all processes, by the metric's name and then the values of its labels."""
        totals: dict[str, dict[tuple[str, ...], float]] = defaultdict(lambda: defaultdict(float))
        for name, labels, value in self._rows_of_all_processes(self._file.parent) if self._file else self._rows():
            totals[name][tuple(labels)] += value
        return totals

    def _rows_of_all_processes(self, folder: Path) -> Iterator[Row]:
        # This process's rows come from its file too, so that no count falls if the next scrape goes to another.
        self.save()
        for file in folder.glob("[0-9]*-[0-9]*.json"):
            is_alive = _is_alive(int(file.name.partition("-")[0]))
            yield from (row for row in orjson.loads(file.read_bytes()) if is_alive or row[0] not in _GAUGES)

    def _rows(self) -> Iterator[Row]:
        for (method, route, status), (*counts, seconds) in self._requests.copy().items():
            yield "requests", (method, route, str(status)), sum(counts)
            yield "seconds", (method, route), seconds
            yield from (("bucket", (method, route, str(n)), count) for n, count in enumerate(counts) if count)
        for name, queue in self._queues.items():
            yield "jobs_running", (name,), queue.running
            yield "jobs_waiting", (name,), max(0, queue.length - queue.running)
            yield from (("jobs", (name, outcome), count) for outcome, count in dict(queue.outcomes).items())
        yield "temporary_bytes", (), TemporaryFile.total_bytes()
        for kind, pool in self._pools.items():
            yield from (("worker_restarts", (kind, reason), count) for reason, count in dict(pool.ended).items())


def _is_alive(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True
