"""Keeps an external store's graphs equal to a snapshot's, by the Graph Store Protocol.

A receipt lists the version of each graph that was sent, and is kept as a graph in the external store itself. So there
is no queue that could be lost, and an external store that was emptied or restored from a backup is seen to be behind.
"""

import tempfile
from contextlib import suppress
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

import filelock
import pyoxigraph as ox

from descant import limits
from descant.rdf.namespaces import DCT, HOME
from descant.rdf.terms import literal, to_ntriples
from descant.store.folder import Folder
from descant.store.replication.external import NTRIPLES, Endpoint, ExternalError
from descant.store.snapshots.manifest import LAYOUT
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.triplestore import GRAPHS, graph_iri

RECEIPT = f"{HOME}published/receipt"
MERGED = f"{HOME}published/merged"

Receipt = dict[str, str]
"""A digest of each graph's version, by graph. The key `RECEIPT` identifies the Descant store that sent them."""

_IN_TRANSIT = "in transit"


@dataclass(frozen=True)
class GraphStore:
    endpoint: Endpoint

    def receipt(self) -> Receipt:
        asked = ("GET", {"graph": RECEIPT}, {"Accept": f"{NTRIPLES}, text/turtle;q=0.9"}, None)
        try:
            with self.endpoint.request(*asked, limits.EXTERNAL_CHECK_SECONDS) as response:
                quads = ox.parse(response.read(limits.MEGABYTE), ox.RdfFormat.TURTLE)
                return {str(quad.subject)[1:-1]: getattr(quad.object, "value", "") for quad in quads}
        except SyntaxError:
            raise ExternalError("The external store's address does not answer as a graph store.") from None
        except ExternalError as error:
            if error.details.get("status") != 404:
                raise
        return {}

    def put_receipt(self, receipt: Receipt) -> None:
        triples = to_ntriples((f"<{graph}>", DCT.identifier, literal(digest)) for graph, digest in receipt.items())
        headers = {"Content-Type": NTRIPLES}
        with self.endpoint.request("PUT", {"graph": RECEIPT}, headers, triples.encode(), limits.EXTERNAL_CHECK_SECONDS):
            pass

    def put(self, graph: str, snapshot: Snapshot, scratch: Path) -> None:
        with tempfile.TemporaryFile(dir=scratch) as file:
            for local in snapshot.default_graphs if graph == MERGED else [ox.NamedNode(graph)]:
                snapshot.database.dump(file, ox.RdfFormat.N_TRIPLES, from_graph=local)
            headers = {"Content-Type": NTRIPLES, "Content-Length": str(file.tell())}
            file.seek(0)
            with self.endpoint.request("PUT", {"graph": graph}, headers, file, limits.EXTERNAL_UPLOAD_SECONDS):
                pass

    def delete(self, graph: str) -> None:
        try:
            with self.endpoint.request("DELETE", {"graph": graph}, {}, None, limits.EXTERNAL_UPLOAD_SECONDS):
                pass
        except ExternalError as error:
            if error.details.get("status") != 404:
                raise


def receipt_for(folder: Folder, snapshot: Snapshot) -> Receipt:
    """Returns the receipt that the external store has once it holds this snapshot, less the merged graph."""
    if not snapshot.manifest.sequence:
        return {}
    receipt = {
        graph_iri(id): _digest(LAYOUT, each.version, each.modified, each.base.triples, each.entailed_triples)
        for id, each in snapshot.datasets.items()
    }
    return receipt | {RECEIPT: folder.journal.identity()}


def publish(folder: Folder, external: GraphStore, *, wait: bool) -> list[str]:
    """Brings the external store up to date, and returns the graphs that were sent or removed.

    If another process is publishing, this waits for it or, without `wait`, leaves the work to it.
    """
    with suppress(filelock.Timeout), filelock.FileLock(folder.path / ".publishing", timeout=-1 if wait else 0):
        snapshot, stored = folder.current(), external.receipt()
        wanted = receipt_for(folder, snapshot)
        if stored and stored.get(RECEIPT) != wanted.get(RECEIPT):
            raise ExternalError(
                f"The external store holds another Descant store's graphs. To take it over, delete <{RECEIPT}> there."
            )
        if is_current(stored, wanted):
            return []
        # Some stores repeat a triple for each graph of the default graph that holds it.
        if _graphs_overlap(snapshot):
            wanted[MERGED] = _digest(*wanted.items())
        stale = differing(stored, wanted)
        # The graphs are marked first, so that no query trusts them and the next attempt finds them if this one fails.
        external.put_receipt(wanted | dict.fromkeys(stale, _IN_TRANSIT))
        for graph in stale:
            if graph in wanted:
                external.put(graph, snapshot, folder.path)
            else:
                external.delete(graph)
        external.put_receipt(wanted)
        return stale
    return []


def is_current(stored: Receipt, wanted: Receipt) -> bool:
    """Compares two receipts. The merged graph follows from the others, so it counts only while it is being sent."""
    return {graph: digest for graph, digest in stored.items() if graph != MERGED or digest == _IN_TRANSIT} == wanted


def differing(stored: Receipt, wanted: Receipt) -> list[str]:
    """Lists the graphs to send or remove. Whatever a receipt says, only graphs with Descant's names are touched."""
    ours = (graph for graph in stored | wanted if graph == MERGED or graph.startswith(GRAPHS))
    return sorted(graph for graph in ours if stored.get(graph) != wanted.get(graph))


def _graphs_overlap(snapshot: Snapshot) -> bool:
    merged, apart = "SELECT (COUNT(*) AS ?m) { ?s ?p ?o }", "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } }"
    query = f"ASK {{ {{ {merged} }} {{ {apart} }} FILTER (?m < ?n) }}"
    return bool(snapshot.database.query(query, default_graph=snapshot.default_graphs))


def _digest(*facts: object) -> str:
    return sha256(repr(facts).encode()).hexdigest()
