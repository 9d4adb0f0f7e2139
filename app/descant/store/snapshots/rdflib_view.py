"""Presents a snapshot as an rdflib graph. It is a module of its own because rdflib is slow to import."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import Any, cast

import pyoxigraph as ox
import rdflib
from oxrdflib import OxigraphStore
from rdflib.graph import DATASET_DEFAULT_GRAPH_ID

from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.triplestore import graph_iri


class _Database:
    """An Oxigraph store as oxrdflib uses it, whose default graph is the merge of all the datasets."""

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot  # Holding the snapshot keeps its files on disk.
        self._store, self._parts = snapshot.database, snapshot.default_graphs

    def __getattr__(self, name: str) -> Any:
        return getattr(self._store, name)

    def quads_for_pattern(self, subject: Any, predicate: Any, value: Any, graph: Any = None) -> Iterator[ox.Quad]:
        find = partial(self._store.quads_for_pattern, subject, predicate, value)
        if not (graph is None or isinstance(graph, ox.DefaultGraph)):
            return find(graph)
        merged = (ox.Quad(*quad.triple) for quad in chain(*map(find, self._parts)))
        if graph is None:
            return chain(merged, (quad for quad in find(None) if isinstance(quad.graph_name, ox.NamedNode)))
        return merged

    def query(self, query: str, default_graph: Any = None, **options: Any) -> Any:
        graphs = self._parts if isinstance(default_graph, ox.DefaultGraph) else default_graph
        return self._store.query(query, default_graph=graphs, **options)


def graph_of(snapshot: Snapshot, id: str | None) -> rdflib.Graph:
    name = rdflib.URIRef(graph_iri(snapshot.dataset(id).id)) if id else DATASET_DEFAULT_GRAPH_ID
    return rdflib.Graph(OxigraphStore(store=cast(ox.Store, _Database(snapshot))), name)
