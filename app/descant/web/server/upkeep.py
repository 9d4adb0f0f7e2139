"""Does a server process's work of each second: it saves the metrics, and releases old snapshots and uploads."""

import gc
import threading
from contextlib import suppress

from descant.api import hosting
from descant.errors import DescantError
from descant.web.server.service import Service

_SECONDS = 1.0
_ROUNDS_BETWEEN_COLLECTIONS = 3


class Upkeep:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._rounds = 0
        self._stopping = threading.Event()

    def __enter__(self) -> None:
        threading.Thread(target=self._run, name="upkeep", daemon=True).start()
        self._service.watch.start()

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._service.metrics.save()

    def _run(self) -> None:
        while not self._stopping.wait(_SECONDS):
            self._service.metrics.save()
            with suppress(OSError):
                self._service.kept_uploads.remove_expired()
            with suppress(DescantError, OSError):  # /health reports a store that cannot be read
                self._release_old_snapshots()

    def _release_old_snapshots(self) -> None:
        """Releases old snapshots, and collects garbage if any remain, since a failed request's frames may hold one."""
        some_remain = hosting.release_old_snapshots(self._service.store)
        self._rounds += 1
        if some_remain and self._rounds % _ROUNDS_BETWEEN_COLLECTIONS == 0:
            gc.collect()
