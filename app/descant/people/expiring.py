"""Small values that a store's server processes share for a while, such as sessions and counts of failed sign-ins.

Each is a file in the store's folder `passing`, whose time of modification is when it expires. They are in no backup or
replica, and removing the folder only signs everyone out.
"""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock
import orjson

from descant.errors import StoreError
from descant.people.credentials import digest_of
from descant.store import disk

_SWEEP_SECONDS = 600


class ExpiringValues:
    """Values by key. Only a key's digest is stored, so a key may be a secret. Change them only within `locked`."""

    def __init__(self, store: Path, name: str) -> None:
        self._folder = store / "passing" / name
        self._next_sweep = 0.0

    def get(self, key: str) -> Any:
        """Returns the value, or None if there is none, or it has expired or cannot be read."""
        with suppress(OSError, ValueError):
            if (path := self._folder / digest_of(key)).stat().st_mtime > time.time():
                return orjson.loads(path.read_bytes())
        return None

    @contextmanager
    def locked(self) -> Iterator[None]:
        try:
            self._folder.mkdir(mode=0o770, parents=True, exist_ok=True)
            with filelock.FileLock(self._folder / ".lock", poll_interval=0.005):
                self._sweep()
                yield
        except OSError as error:
            raise StoreError(f"Cannot write to {self._folder}: {error}") from error

    def put(self, key: str, value: object, seconds: float) -> None:
        (partial := self._folder / ".partial").write_bytes(orjson.dumps(value))
        os.utime(partial, (expiry := time.time() + seconds, expiry))
        partial.replace(self._folder / digest_of(key))

    def remove(self, key: str) -> None:
        """Removes a value for good: a session that was ended must not come back after a power cut."""
        (self._folder / digest_of(key)).unlink(missing_ok=True)
        disk.sync(self._folder)

    def _sweep(self) -> None:
        if (now := time.time()) >= self._next_sweep:
            self._next_sweep = now + _SWEEP_SECONDS
            for path in self._folder.glob("[!.]*"):
                if path.stat().st_mtime < now:
                    path.unlink()
