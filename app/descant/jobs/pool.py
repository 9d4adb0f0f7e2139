"""Runs work that may never end, or may crash, in processes that can be killed and replaced.

Each worker is a fresh interpreter with a socket of its own, so killing one never disturbs another. The calling thread
sends it a job, waits for an acknowledgement, and then waits for the outcome until the time limit. A worker that runs
out of time, dies, keeps too much memory or loses its client is discarded, and a later job starts a new one.
"""

import signal
import socket
import subprocess
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from descant import limits
from descant.errors import WorkerError
from descant.jobs import abandonment, temporary_files, worker_process

T = TypeVar("T")

_START_SECONDS = 60


class Pool:
    """A pool of up to `size` worker processes, each started when it is first needed.

    `what` names the work in error messages. `ended` counts the workers that had to be replaced, by reason: time, crash,
    killed, memory or abandoned.
    """

    def __init__(self, what: str, size: int, memory_bytes: int) -> None:
        self.ended: Counter[str] = Counter()
        self._what = what
        self._memory_bytes = memory_bytes
        self._slots = threading.BoundedSemaphore(size)
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()

    def run(self, seconds: float, function: Callable[..., T], *arguments: Any) -> T:
        """Calls `function` in a worker, and returns its result or raises its error.

        `function` must be importable by its name. `seconds` limits the wait for a free worker, and then the job itself.
        """
        if not _wait(lambda slice: self._slots.acquire(timeout=slice), seconds):
            raise WorkerError(f"The server is too busy to start this {self._what}. Try again.", reason="busy")
        try:
            abandonment.check()
            outcome = self._run(self._take_worker(), seconds, function, arguments)
        finally:
            self._slots.release()
        if isinstance(outcome, Exception):
            try:
                raise outcome
            finally:
                # Otherwise this frame and the error would form a cycle, which keeps the job's files open.
                del outcome
        result: T = outcome
        return result

    def close(self) -> None:
        for worker in list(self._all):
            self._stop(worker)

    def _run(self, worker: "_Worker", seconds: float, function: Callable[..., Any], arguments: Any) -> Any:
        try:
            outcome, resident_bytes = worker.call(seconds, function, arguments)
        except (EOFError, OSError) as error:
            reason = "time" if isinstance(error, TimeoutError) else "killed" if worker.was_killed() else "crash"
            self.ended[reason] += 1
            self._stop(worker)
            raise WorkerError(self._explain(reason, seconds), reason=reason) from None
        except WorkerError:
            self.ended["abandoned"] += 1
            self._stop(worker)
            raise
        except BaseException:
            self._stop(worker)
            raise
        # Ending is the only sure way for a process to give memory back.
        if resident_bytes > limits.IDLE_WORKER_BYTES:
            self.ended["memory"] += 1
            self._stop(worker)
        else:
            self._idle.append(worker)
        return outcome

    def _explain(self, reason: str, seconds: float) -> str:
        if reason == "time":
            return f"The {self._what} was stopped at the time limit of {seconds:g} s."
        if reason == "killed":
            return f"The worker for this {self._what} was killed, perhaps because the machine is short of memory."
        return (
            f"The {self._what} crashed its worker. It may be nested too deeply, or need more than "
            f"the limit of {self._memory_bytes // limits.MEGABYTE} MB of memory."
        )

    def _take_worker(self) -> "_Worker":
        """Returns an idle worker that is still alive, or else a new one."""
        with suppress(IndexError):
            while (worker := self._idle.pop()).process.poll() is not None:
                self.ended["killed"] += 1
                self._stop(worker)
            return worker
        worker = _Worker(self._what, self._memory_bytes)
        self._all.add(worker)
        return worker

    def _stop(self, worker: "_Worker") -> None:
        self._all.discard(worker)
        worker.stop()


class _Worker:
    def __init__(self, what: str, memory_bytes: int) -> None:
        """Starts the process. `what` is put on its command line only so that `ps` shows it."""
        ours, theirs = socket.socketpair()
        with theirs:
            # The worker exits when its standard input closes, which happens however this process ends.
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", worker_process.__name__, str(theirs.fileno()), str(memory_bytes), what],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )
        self._connection = Connection(ours.detach())

    def call(self, seconds: float, function: Callable[..., Any], arguments: Any) -> Any:
        """Runs a job, and returns its outcome and the bytes of memory that the worker still holds."""
        temporary_files.send(self._connection, (seconds, function, arguments))
        # The clock starts once the worker has the job: starting up is not the job's time.
        self._receive(self._connection.poll(_START_SECONDS))
        return self._receive(_wait(self._connection.poll, seconds))

    def was_killed(self) -> bool:
        """Returns whether the process was killed from outside, as opposed to crashing on its job."""
        with suppress(subprocess.TimeoutExpired):
            return self.process.wait(1) == -signal.SIGKILL
        return False

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        temporary_files.remove_folders_of(self.process.pid)
        if self.process.stdin:
            self.process.stdin.close()

    def _receive(self, has_come: bool) -> Any:
        if not has_come:
            raise TimeoutError
        return temporary_files.receive(self._connection)


def _wait(is_ready_within: Callable[[float], bool], seconds: float) -> bool:
    """Waits for something, and returns whether it came in time. Raises WorkerError if the job's client leaves first.

    It looks only now and then, so a short job ends by itself. That costs less than starting another worker.
    """
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        if is_ready_within(min(left, limits.ABANDONED_JOB_SECONDS)):
            return True
        abandonment.check()
    return False
