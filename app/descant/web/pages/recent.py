"""Keeps the last few results of slow work, such as checking a whole vocabulary, for the next visitor."""

import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Recent(Generic[T]):
    """Unlike `functools.lru_cache` it holds no argument, which would keep an old snapshot on disk."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._results: dict[Hashable, T] = {}
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> T | None:
        result = self._results.get(key)
        return None if result is None else self.keep(key, result)

    def keep(self, key: Hashable, result: T) -> T:
        with self._lock:
            self._results.pop(key, None)
            self._results[key] = result
            if len(self._results) > self._size:
                del self._results[next(iter(self._results))]
        return result
