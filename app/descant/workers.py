"""Runs work that may never end, or may crash, in processes that can be killed and replaced."""

import os
import resource
import signal
import socket
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from descant.errors import DescantError, WorkerError
from descant.limits import MEGABYTE

T = TypeVar("T")

_START_SECONDS = 60


class Pool:
    """Workers start when first needed. `what` names the work in errors."""

    def __init__(self, what: str, size: int, memory_bytes: int) -> None:
        self._what = what
        self._memory_bytes = memory_bytes
        self._places = threading.BoundedSemaphore(size)
        self._idle: list[_Worker] = []
        self._all: set[_Worker] = set()

    def run(self, seconds: float, function: Callable[..., T], *arguments: Any) -> T:
        """`function` must be importable by its name."""
        if not self._places.acquire(timeout=seconds):
            raise WorkerError(f"The server is too busy to start this {self._what}. Try again.", reason="busy")
        try:
            outcome = self._run(self._take(), seconds, function, arguments)
        finally:
            self._places.release()
        if isinstance(outcome, Exception):
            raise outcome
        result: T = outcome
        return result

    def close(self) -> None:
        for worker in list(self._all):
            self._dismiss(worker)

    def _run(self, worker: "_Worker", seconds: float, function: Callable[..., Any], arguments: Any) -> Any:
        try:
            outcome = worker.call(seconds, function, arguments)
        except BaseException as error:
            self._dismiss(worker)
            if isinstance(error, TimeoutError):
                message = f"The {self._what} was stopped at the time limit of {seconds:g} s."
                raise WorkerError(message, reason="time") from None
            if isinstance(error, EOFError | OSError):
                raise WorkerError(
                    f"The {self._what} crashed its worker. It may be nested too deeply, or need more than "
                    f"the limit of {self._memory_bytes // MEGABYTE} MB of memory.",
                    reason="crash",
                ) from None
            raise
        self._idle.append(worker)
        return outcome

    def _take(self) -> "_Worker":
        with suppress(IndexError):
            while (worker := self._idle.pop()).process.poll() is not None:
                self._dismiss(worker)
            return worker
        worker = _Worker(self._memory_bytes)
        self._all.add(worker)
        return worker

    def _dismiss(self, worker: "_Worker") -> None:
        self._all.discard(worker)
        worker.stop()


class _Worker:
    def __init__(self, memory_bytes: int) -> None:
        ours, theirs = socket.socketpair()
        with theirs:
            # Nothing is written to its standard input. That closes when this process ends, however it ends.
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, str(theirs.fileno()), str(memory_bytes)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
            )
        self._connection = Connection(ours.detach())

    def call(self, seconds: float, function: Callable[..., Any], arguments: Any) -> Any:
        self._connection.send((seconds, function, arguments))
        # The clock starts once the worker has the job: starting up is not the job's time.
        self._receive(_START_SECONDS)
        return self._receive(seconds)

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        if self.process.stdin:
            self.process.stdin.close()

    def _receive(self, seconds: float) -> Any:
        if not self._connection.poll(seconds):
            raise TimeoutError
        return self._connection.recv()


def _work(connection: Connection, memory_bytes: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(ValueError):  # a lower limit is already in force
        resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, memory_bytes))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        seconds, function, arguments = connection.recv()
        connection.send(None)
        # In case the parent dies while the job holds the interpreter lock.
        signal.alarm(int(seconds) + 5)
        connection.send(_outcome(function, arguments))
        signal.alarm(0)


def _outcome(function: Callable[..., Any], arguments: Any) -> Any:
    try:
        return function(*arguments)
    except DescantError as error:
        return error
    except MemoryError:
        os._exit(1)
    except Exception:
        return RuntimeError(f"A worker failed:\n{traceback.format_exc()}")


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


if __name__ == "__main__":
    with suppress(EOFError, ConnectionError):
        _work(Connection(int(sys.argv[1])), int(sys.argv[2]))
