"""The program that a worker process runs. It takes jobs from its parent, one at a time, until either one ends.

The parent holds the other end of this process's standard input and never writes to it. A thread waits on that pipe, and
exits the process when the pipe closes, so a worker ends even if its parent is killed.
"""

import gc
import os
import resource
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from descant.errors import DescantError
from descant.jobs import temporary_files

_IDLE_SECONDS = 1.0

_idle_tasks: list[Callable[[], None]] = []


def when_idle(task: Callable[[], None]) -> Callable[[], None]:
    """Registers a function for a worker to call every second while it has no job."""
    _idle_tasks.append(task)
    return task


def work(connection: Connection, memory_bytes: int) -> None:
    # These signals may be sent to the whole process group. The parent lets the job finish, then ends this process.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    with suppress(ValueError):  # a lower limit is already in force
        resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, memory_bytes))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    while True:
        _do_job(connection)
        if not connection.poll(_IDLE_SECONDS):
            gc.collect()  # garbage may hold a snapshot
        while not connection.poll(_IDLE_SECONDS):
            for task in _idle_tasks:
                task()


def _do_job(connection: Connection) -> None:
    seconds, function, arguments = temporary_files.receive(connection)
    temporary_files.send(connection, None)
    # If the parent dies while the job holds the interpreter lock, only this alarm can end the process.
    signal.alarm(int(seconds) + 5)
    outcome = _outcome(function, arguments)
    temporary_files.send(connection, (outcome, _resident_bytes()))
    signal.alarm(0)


def _outcome(function: Callable[..., Any], arguments: Any) -> Any:
    """Returns the job's result, or the error for the parent to raise."""
    try:
        return function(*arguments)
    except DescantError as error:
        return error.with_traceback(None)
    except MemoryError:
        os._exit(1)
    except Exception:
        return RuntimeError(f"A worker failed:\n{traceback.format_exc()}")


def _resident_bytes() -> int:
    """Returns this process's resident memory in bytes, or its peak on a system with no /proc."""
    with suppress(OSError):
        return int(Path("/proc/self/statm").read_bytes().split()[1]) * resource.getpagesize()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _end_with_parent() -> None:
    os.read(0, 1)
    temporary_files.remove_folders_of(os.getpid())
    os._exit(0)


if __name__ == "__main__":
    # Jobs register their idle tasks with the imported module, which is not the same object as `__main__`.
    from descant.jobs import worker_process

    with suppress(EOFError, ConnectionError):
        worker_process.work(Connection(int(sys.argv[1])), int(sys.argv[2]))
