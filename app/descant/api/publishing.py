"""Keeps an external triple store up to date while a server runs, and knows whether it is."""

import logging
import threading
import time
from dataclasses import dataclass
from typing import Literal

from descant import limits
from descant.api.store import Store
from descant.errors import DescantError, InputError, StoreError
from descant.settings import Settings
from descant.sparql.evaluation import QueryResult
from descant.sparql.forwarding import Destination
from descant.store.replication import publication
from descant.store.replication.external import Endpoint, ExternalError
from descant.store.replication.publication import GraphStore, Receipt, is_current
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.triplestore import GRAPHS

_POLL_SECONDS = 0.25
_log = logging.getLogger("descant")


@dataclass(frozen=True)
class ExternalState:
    """The state of the external triple store. `behind` lists the datasets whose latest version it may lack."""

    state: Literal["current", "catching up", "failing"]
    behind: list[str]
    error: str | None


class Publisher:
    """Copies a store's datasets to an external triple store, once or from a background thread.

    The external store keeps a receipt that says which versions it has. The thread compares that with the current
    snapshot and sends what differs. Queries are forwarded only while the two agree.
    """

    def __init__(self, store: Store, settings: Settings) -> None:
        if not settings.external_graph_store:
            raise InputError("Set DESCANT_EXTERNAL_GRAPH_STORE to the external store's Graph Store Protocol address.")
        self._folder = store._folder
        if self._folder.is_read_only:
            raise InputError("A read-only store does not publish. Unset DESCANT_EXTERNAL_GRAPH_STORE for it.")
        self._querying = store._querying
        self._graphs = GraphStore(Endpoint(settings.external_graph_store.get_secret_value()))
        self._queries = Endpoint(settings.external_sparql.get_secret_value()) if settings.external_sparql else None
        self._query_seconds = settings.query_timeout
        self._published: Receipt = {}
        self._fault: str | None = None
        self._query_fault: str | None = None
        self._next_check = 0.0
        self._stopping = threading.Event()

    def publish(self, wait: bool = True) -> list[str]:
        """Brings the external store up to date, and returns the ids that were sent or removed."""
        try:
            return _ids(publication.publish(self._folder, self._graphs, wait=wait))
        except OSError as error:
            raise StoreError(f"Cannot write to {self._folder.path}: {error}") from error

    def start(self) -> None:
        """Starts to publish each write, whichever process made it, and to forward queries to the external store."""
        self._querying.destination, self._querying.report = self._destination, self._note_query
        threading.Thread(target=self._watch, name="publisher", daemon=True).start()

    def stop(self) -> None:
        self._stopping.set()

    def state(self) -> ExternalState:
        published, wanted, error = self._published, self._wanted(), self._fault or self._query_fault
        state: Literal["current", "catching up"] = "current" if is_current(published, wanted) else "catching up"
        return ExternalState("failing" if error else state, _ids(publication.differing(published, wanted)), error)

    def _wanted(self) -> Receipt:
        return publication.receipt_for(self._folder, self._folder.current())

    def _destination(self, snapshot: Snapshot) -> Destination | None:
        published = self._published
        if (
            self._queries
            and published
            and not self._fault
            and is_current(published, publication.receipt_for(self._folder, snapshot))
        ):
            return Destination(self._queries, self._graphs, published, self._query_seconds)
        return None

    def _note_query(self, result: QueryResult) -> None:
        if result.fault and result.fault != self._query_fault:
            _log.warning("A query was answered locally. %s", result.fault)
        if result.external or result.fault:
            self._query_fault = result.fault
        if not result.external:
            self._next_check = 0.0

    def _watch(self) -> None:
        failures = 0
        while not self._stopping.is_set():
            try:
                if time.monotonic() >= self._next_check or (
                    not self._fault and not is_current(self._published, self._wanted())
                ):
                    self._check()
                    self._next_check, failures = time.monotonic() + limits.EXTERNAL_POLL_SECONDS, 0
            except Exception as error:  # No error may end this thread.
                self._note_fault(error)
                # An upload that the store refuses is costly to repeat.
                failures = min(failures + 1, 8) if isinstance(error, ExternalError) and error.details else 1
                self._next_check = time.monotonic() + _POLL_SECONDS * 2**failures
            self._stopping.wait(_POLL_SECONDS)

    def _check(self) -> None:
        self._published = self._graphs.receipt()
        if not is_current(self._published, self._wanted()):
            self.publish(wait=False)
            self._published = self._graphs.receipt()
        if self._fault:
            _log.warning("The external store answers again.")
            self._fault = self._query_fault = None

    def _note_fault(self, error: Exception) -> None:
        fault = str(error) if isinstance(error, DescantError) else f"Publishing failed: {type(error).__name__}."
        if fault != self._fault:
            _log.warning("%s Writes are kept, and will be published later.", fault)
        self._fault = fault


def _ids(graphs: list[str]) -> list[str]:
    return [graph.removeprefix(GRAPHS) for graph in graphs if graph.startswith(GRAPHS)]
