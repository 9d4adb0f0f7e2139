"""Keeps a store's collections ready for searching, from one snapshot to the next."""

import threading
from collections.abc import Iterable
from functools import partial

import numpy as np

from descant.rdf.terms import resource
from descant.records import triples
from descant.records.search.facets import Facets
from descant.records.search.searching import Shelf
from descant.records.search.segment import Segment
from descant.store import segment_files
from descant.store.snapshots import Snapshot


class Shelving:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._main: dict[str, tuple[tuple[int, int], Segment]] = {}
        self._recent: dict[str, tuple[tuple[int, Segment], Segment, frozenset[str]]] = {}
        self._facets: tuple[list[tuple[str, int]], Facets] | None = None

    def shelves(self, snapshot: Snapshot, collections: Iterable[str]) -> list[Shelf]:
        """Two for each collection: its main segment, and one of the records written since."""
        shelves = []
        with self._lock:
            for collection in collections:
                main = self._main_segment(snapshot, collection)
                recent, replaced = self._recent_segment(snapshot, collection, main)
                live = ~main.mask(np.array([main.numbers[n] for n in replaced if n in main.numbers], dtype=np.int32))
                read = partial(triples.from_triples, describe=snapshot.indexes[collection].stated)
                shelves += [Shelf(collection, main, live, read)]
                shelves += [Shelf(collection, recent, np.ones(len(recent.nodes), dtype=bool), read)]
        return shelves

    def facets(self, snapshot: Snapshot) -> Facets:
        with self._lock:
            self._move_to(snapshot)
            self._facets = self._facets or (_versions(snapshot), Facets(snapshot.linker))
            return self._facets[1]

    def let_go_of_all_but(self, snapshot: Snapshot) -> None:
        """Facets keep the files of the snapshot that they were last used with."""
        with self._lock:
            self._move_to(snapshot)

    def _move_to(self, snapshot: Snapshot) -> None:
        if self._facets and self._facets[0] == _versions(snapshot):
            self._facets[1].linker = snapshot.linker
        else:
            self._facets = None

    def _main_segment(self, snapshot: Snapshot, collection: str) -> Segment:
        """An unchanged file is a hard link to the one already read."""
        path = segment_files.segment_file(snapshot.path, collection)
        identity = (status := path.stat()).st_ino, status.st_mtime_ns
        if collection not in self._main or self._main[collection][0] != identity:
            self._main[collection] = identity, segment_files.read(path)
        return self._main[collection][1]

    def _recent_segment(self, snapshot: Snapshot, collection: str, main: Segment) -> tuple[Segment, frozenset[str]]:
        identity = snapshot.manifest.versions[collection], main
        if collection not in self._recent or self._recent[collection][0] != identity:
            index = snapshot.indexes[collection]
            replaced = frozenset(triples.owner(resource(uri)) for uri in index.recent)
            present = (node for node in replaced if triples.is_record(index.stated(node)))
            segment = Segment.of((node, triples.from_triples(node, index.stated)) for node in present)
            self._recent[collection] = identity, segment, replaced
        return self._recent[collection][1:]


def _versions(snapshot: Snapshot) -> list[tuple[str, int]]:
    return [(id, snapshot.manifest.versions[id]) for id in snapshot.thesauri]
