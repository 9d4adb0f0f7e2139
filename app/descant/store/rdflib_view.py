"""A snapshot as an rdflib graph."""

import rdflib
from oxrdflib import OxigraphStore
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from descant.store.snapshots import Snapshot
from descant.store.triplestore import graph_iri


class _SnapshotStore(OxigraphStore):
    def __init__(self, snapshot: Snapshot) -> None:
        super().__init__(store=snapshot.database)
        self._snapshot = snapshot  # keeps its files on disk


def graph_of(snapshot: Snapshot, vocabulary: str | None) -> rdflib.Graph:
    name = rdflib.URIRef(graph_iri(snapshot.either(vocabulary).id)) if vocabulary else DATASET_DEFAULT_GRAPH_ID
    return rdflib.Graph(_SnapshotStore(snapshot), name)
