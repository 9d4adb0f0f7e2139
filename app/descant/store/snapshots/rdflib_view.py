"""Presents a snapshot as an rdflib graph. It is a module of its own because rdflib is slow to import."""

import rdflib
from oxrdflib import OxigraphStore
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.triplestore import graph_iri


class _SnapshotStore(OxigraphStore):
    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__(store=snapshot.database)
        self._snapshot = snapshot  # Holding the snapshot keeps its files on disk.


def graph_of(snapshot: Snapshot, id: str | None) -> rdflib.Graph:
    name = rdflib.URIRef(graph_iri(snapshot.dataset(id).id)) if id else DATASET_DEFAULT_GRAPH_ID
    return rdflib.Graph(_SnapshotStore(snapshot), name)
