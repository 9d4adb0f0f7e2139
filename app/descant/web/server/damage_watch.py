"""Watches the store for damage while the server runs, and has a worker rebuild what can be rebuilt.

A check reads only the files that have changed, so it is cheap enough to repeat every few seconds. Once a day every file
is read again, since a disk can rot without changing a file's times.
"""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress

from descant.api import hosting
from descant.api.results import Verification
from descant.api.store import Store
from descant.errors import DescantError, StoreError

# A store with fewer triples is checked and mended before the server starts to answer.
_SMALL_STORE_TRIPLES = 500_000
_FULL_CHECK_SECONDS = 24 * 3600
# Checking takes at most about one part in this many of the server's time.
_REST_FACTOR = 50
_LONGEST_REST_SECONDS = 60

_log = logging.getLogger("descant")


class DamageWatch:
    """`found` is the result of the last check, or None before the first has ended."""

    def __init__(self, store: Store, mend_in_worker: Callable[[], None]) -> None:
        self.found: Verification | None = None
        self._store, self._mend_in_worker = store, mend_in_worker
        self._stopping = threading.Event()
        self._next_full_check = time.monotonic() + _FULL_CHECK_SECONDS
        self._rest = 0.0
        self._handled: Sequence[object] = []
        if hosting.open_for_serving(store) < _SMALL_STORE_TRIPLES:
            self._check_and_mend(lambda: hosting.mend(store))

    def start(self) -> None:
        threading.Thread(target=self._run, name="damage watch", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()

    def _run(self) -> None:
        while not self._stopping.wait(self._rest):
            self._check_and_mend(self._mend_in_worker)

    def _check_and_mend(self, mend: Callable[[], None]) -> None:
        start = time.thread_time()
        if is_full := time.monotonic() >= self._next_full_check:
            self._next_full_check += _FULL_CHECK_SECONDS
        with suppress(DescantError, OSError):
            self.found = found = hosting.check(self._store, fresh=is_full)
            if found.damage and found.damage != self._handled:
                _log.error("The store is damaged: %s. %s", "; ".join(map(str, found.damage[:5])), found.advice)
                # What cannot be mended is not tried again until the damage changes. A worker that died is.
                if not all(damage.stops_writes for damage in found.damage):
                    with suppress(StoreError):
                        mend()
                    self.found = hosting.check(self._store, fresh=False)
            self._handled = self.found.damage
        self._rest = min(max(1.0, (time.thread_time() - start) * _REST_FACTOR), _LONGEST_REST_SECONDS)
