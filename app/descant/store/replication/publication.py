"""Keeps an external store's graphs equal to a snapshot's, by the Graph Store Protocol.

The external store itself holds the receipt for what it was sent. So there is no queue to lose, and a store that was
emptied or restored from a backup is seen to be behind.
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
"""A digest of each graph's version. Under `RECEIPT` is that of the Descant store which sent them."""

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
            local = ox.DefaultGraph() if graph == MERGED else ox.NamedNode(graph)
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
    """What the external store's receipt says once it has this snapshot, leaving aside the merged graph."""
    if not snapshot.manifest.sequence:
        return {}
    receipt = {
        graph_iri(id): _digest(LAYOUT, held.version, held.modified, held.base.triples, held.entailed_triples)
        for id, held in sorted(snapshot.manifest.datasets.items())
    }
    return receipt | {RECEIPT: folder.journal.identity()}


def publish(folder: Folder, external: GraphStore, *, wait: bool) -> list[str]:
    """Gives the graphs that it sent or removed. Unless `wait`, it leaves the work to a process that is at it."""
    with suppress(filelock.Timeout), filelock.FileLock(folder.path / ".publishing", timeout=-1 if wait else 0):
        snapshot, held = folder.current(), external.receipt()
        wanted = receipt_for(folder, snapshot)
        if held and held.get(RECEIPT) != wanted.get(RECEIPT):
            raise ExternalError(
                f"The external store holds another Descant store's graphs. To take it over, delete <{RECEIPT}> there."
            )
        if is_current(held, wanted):
            return []
        # Some stores repeat a triple for each graph of the default graph that holds it.
        if _graphs_overlap(snapshot.database):
            wanted[MERGED] = _digest(*wanted.items())
        stale = differing(held, wanted)
        # First, so that nobody trusts these graphs, and the next attempt knows of them if this one breaks off.
        external.put_receipt(wanted | dict.fromkeys(stale, _IN_TRANSIT))
        for graph in stale:
            if graph in wanted:
                external.put(graph, snapshot, folder.path)
            else:
                external.delete(graph)
        external.put_receipt(wanted)
        return stale
    return []


def is_current(held: Receipt, wanted: Receipt) -> bool:
    """The merged graph follows from the others."""
    return {graph: digest for graph, digest in held.items() if graph != MERGED or digest == _IN_TRANSIT} == wanted


def differing(held: Receipt, wanted: Receipt) -> list[str]:
    """Only graphs with our names, whatever a receipt says: the store's other graphs are not ours to delete."""
    ours = (graph for graph in held | wanted if graph == MERGED or graph.startswith(GRAPHS))
    return sorted(graph for graph in ours if held.get(graph) != wanted.get(graph))


def _graphs_overlap(database: ox.Store) -> bool:
    merged, apart = "SELECT (COUNT(*) AS ?m) { ?s ?p ?o }", "SELECT (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } }"
    return bool(database.query(f"ASK {{ {{ {merged} }} {{ {apart} }} FILTER (?m < ?n) }}"))


def _digest(*facts: object) -> str:
    return sha256(repr(facts).encode()).hexdigest()
