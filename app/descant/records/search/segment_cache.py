"""Stores each collection's search segment, and keeps it in memory from one snapshot to the next.

A collection is searched in two segments. The main one is a file, and covers the same records as the main file of the
lookup index. The other is built in memory from the few records written since, which hide their older versions.
"""

import threading
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import orjson

from descant import deadlines
from descant.rdf.graph import Description
from descant.rdf.terms import Term, resource
from descant.records import triples
from descant.records.profiles import default_profile
from descant.records.profiles.model import RecordProfile
from descant.records.search.facets import Facets
from descant.records.search.relinking import Relinker
from descant.records.search.searching import LiveSegment
from descant.records.search.segment import Segment, Summary, UsedTerm
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.index import Node

SEGMENT = ".segment.npz"

_LISTS = ("nodes", "titles", "terms", "words")


def writing_segment(
    stem: Path, nodes: Iterable[tuple[Term, Node]], describe: triples.Describe
) -> Iterator[tuple[Term, Node]]:
    """Yields a collection's nodes, which must be in order, and afterwards writes the segment of its records."""
    # A record's values come before it in the order of terms, so only they have to be kept.
    waiting: dict[Term, Description] = {}
    profile, summaries = None, []
    for term, node in nodes:
        waiting[term] = node.stated
        if triples.is_record(node.stated):
            profile = profile or triples.profile_of(term, describe)
            record = triples.from_triples(term, lambda each: waiting.pop(each, None) or describe(each), profile)
            summaries.append(Summary.of(term, record))
        yield term, node
    segment = Segment.of(profile or default_profile(), summaries)
    arrays = {name: value for name, value in vars(segment).items() if name not in (*_LISTS, "profile")}
    lists = orjson.dumps([getattr(segment, name) for name in _LISTS], default=tuple)
    path = stem.with_name(stem.name + SEGMENT)
    path.unlink(missing_ok=True)
    np.savez(path, lists=np.frombuffer(lists, dtype=np.uint8), **arrays)


def _read_segment(path: Path, profile: RecordProfile) -> Segment:
    with np.load(path) as stored:
        nodes, titles, terms, words = orjson.loads(stored["lists"].tobytes())
        arrays = {name: stored[name] for name in stored.files if name != "lists"}
    return Segment(profile, nodes, titles, [UsedTerm(*term) for term in terms], words, **arrays)


class SegmentCache:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._main: dict[str, tuple[tuple[int, int], Segment]] = {}
        self._recent: dict[str, tuple[tuple[int, Segment], Segment, frozenset[str]]] = {}
        self._relinker: Relinker | None = None

    @deadlines.paused()
    def segments(self, snapshot: Snapshot, collections: Iterable[str]) -> list[LiveSegment]:
        """Returns two segments for each collection: its main one, and one of the records written since."""
        segments = []
        with self._lock:
            for collection in collections:
                main = self._main_segment(snapshot, collection)
                recent, replaced = self._recent_segment(snapshot, collection, main)
                live = ~main.mask(np.array([main.numbers[n] for n in replaced if n in main.numbers], dtype=np.int32))
                read = partial(triples.from_triples, describe=snapshot.indexes[collection].stated, profile=main.profile)
                segments += [LiveSegment(collection, main, live, read)]
                segments += [LiveSegment(collection, recent, np.ones(len(recent.nodes), dtype=bool), read)]
        return segments

    @deadlines.paused()
    def facets(self, snapshot: Snapshot) -> Facets:
        with self._lock:
            self._relinker = self._relinker or Relinker(snapshot)
            self._relinker.move_to(snapshot)
            return self._relinker.facets

    def release_old_snapshots(self, snapshot: Snapshot) -> None:
        """Moves the facets on to this snapshot, since they keep the files of the last one that they were used with."""
        if self._relinker:
            self.facets(snapshot)

    def _main_segment(self, snapshot: Snapshot, collection: str) -> Segment:
        """Reads the file, unless it is a hard link to the one that was read last."""
        path = snapshot.file(collection, SEGMENT)
        identity = (status := path.stat()).st_ino, status.st_mtime_ns
        if collection not in self._main or self._main[collection][0] != identity:
            profile = triples.profile_of(triples.collection_node(collection), snapshot.indexes[collection].stated)
            self._main[collection] = identity, _read_segment(path, profile)
        return self._main[collection][1]

    def _recent_segment(self, snapshot: Snapshot, collection: str, main: Segment) -> tuple[Segment, frozenset[str]]:
        identity = snapshot.manifest.versions[collection], main
        if collection not in self._recent or self._recent[collection][0] != identity:
            index = snapshot.indexes[collection]
            replaced = frozenset(triples.owner(resource(uri)) for uri in index.recent)
            present = (node for node in replaced if triples.is_record(index.stated(node)))
            segment = Segment.of(
                main.profile, (Summary.of(n, triples.from_triples(n, index.stated, main.profile)) for n in present)
            )
            self._recent[collection] = identity, segment, replaced
        return self._recent[collection][1:]
