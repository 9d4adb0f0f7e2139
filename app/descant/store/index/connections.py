"""Lends out connections to the lookup indexes, and stops a thread's reading when its time is up.

A connection holds two files open. A store may have a thousand indexes and a server dozens of threads, so a connection
is borrowed for one query, and the process keeps only the idle ones that were used most recently.
"""

import sqlite3
import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

Values = Sequence[object] | Mapping[str, object]

_IDLE_CONNECTIONS = 96
_STEPS_BETWEEN_CHECKS = 2_000

# Each idle connection, oldest first, with the list of its index's idle connections.
_idle: OrderedDict[sqlite3.Connection, list[sqlite3.Connection]] = OrderedDict()
_lock = threading.RLock()


class OverrunError(Exception):
    """A read passed what `limited` allowed it."""


class _Limits(threading.local):
    is_late: Callable[[], bool] | None = None
    row_bytes: int | None = None


thread_limits = _Limits()


@contextmanager
def limited(is_late: Callable[[], bool], row_bytes: int) -> Iterator[None]:
    """Makes this thread's reads of any index raise OverrunError once it is late, or at a family's row over the size.

    All of a concept's children are one row, so a limit on time alone would not stop a read of very many.
    """
    thread_limits.is_late, thread_limits.row_bytes = is_late, row_bytes
    try:
        yield
    except sqlite3.DatabaseError:
        if is_late():
            raise OverrunError from None
        raise
    finally:
        thread_limits.is_late = thread_limits.row_bytes = None


@contextmanager
def unlimited() -> Iterator[None]:
    """Lifts this thread's time limit, for work that is done once for all requests and might otherwise never finish."""
    is_late, thread_limits.is_late = thread_limits.is_late, None
    try:
        yield
    finally:
        thread_limits.is_late = is_late


class Connections:
    """The connections to one index, in which the file of recent edits is attached as `recent`."""

    def __init__(self, main: Path, recent: Path) -> None:
        self._files = main, recent
        self._free: list[sqlite3.Connection] = []
        weakref.finalize(self, _close_all, self._free)

    def rows(self, query: str, values: Values = ()) -> list[Any]:
        db = self._borrow(thread_limits.is_late)
        try:
            return db.execute(query, values).fetchall()
        finally:
            self._give_back(db)

    def stream(self, query: str, values: Values = ()) -> Iterator[Any]:
        """Yields rows as they are asked for. The connection stays borrowed until the iterator ends or is dropped."""
        db = self._borrow(thread_limits.is_late)
        cursor = db.cursor()
        try:
            yield from cursor.execute(query, values)
        finally:
            cursor.close()
            self._give_back(db)

    def _borrow(self, is_late: Callable[[], bool] | None) -> sqlite3.Connection:
        if is_late and is_late():
            raise OverrunError
        with _lock:
            if db := self._free.pop() if self._free else None:
                del _idle[db]
        if db is None:
            main, recent = (f"{path.as_uri()}?mode=ro&immutable=1" for path in self._files)
            db = sqlite3.connect(main, uri=True, check_same_thread=False)
            db.execute("ATTACH ? AS recent", [recent])
        db.set_progress_handler(is_late, _STEPS_BETWEEN_CHECKS)
        return db

    def _give_back(self, db: sqlite3.Connection) -> None:
        with _lock:
            self._free.append(db)
            _idle[db] = self._free
            if len(_idle) > _IDLE_CONNECTIONS:
                oldest, free = _idle.popitem(last=False)
                free.remove(oldest)
                oldest.close()


def _close_all(free: list[sqlite3.Connection]) -> None:
    with _lock:
        while free:
            _idle.pop(db := free.pop(), None)
            db.close()
