"""Gives SPARQL the links from records to concepts, which are worked out and not stored.

A query that uses them runs on a copy of the snapshot's database to which they have been added. The copy is made of hard
links where it can be, once for each snapshot, and only when a query first asks for it. One thread makes the copies, so
that a query can give up waiting at its time limit while the work goes on for the next.
"""

import re
import shutil
import threading
import weakref
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import cast

import pyoxigraph as ox

from descant.errors import WorkerError
from descant.jobs import temporary_files
from descant.rdf.namespaces import LINK
from descant.rdf.terms import Triple, to_ntriples
from descant.records.kind import COLLECTION, CollectionKind
from descant.store import disk
from descant.store.snapshots import triplestore
from descant.store.snapshots.snapshot import Snapshot

_USES_LINKS = re.compile(rf"(?<![\w/#.-])link:|{re.escape(LINK.base)}")

_databases: weakref.WeakKeyDictionary[Snapshot, Future[Path]] = weakref.WeakKeyDictionary()
_lock = threading.Lock()
_builder = ThreadPoolExecutor(1, "links")


def are_used_by(query: str, snapshot: Snapshot) -> bool:
    return bool(snapshot.ids(COLLECTION) and _USES_LINKS.search(query))


def database(snapshot: Snapshot, seconds: float) -> Path:
    """Returns the folder of a database that has the snapshot's triples and the links. It lasts as the snapshot does.

    Raises WorkerError if the database is not ready within `seconds`.
    """
    with _lock:
        if snapshot not in _databases:
            # A weak reference lets the thread skip a snapshot that was replaced, and left by its queries, meanwhile.
            _databases[snapshot] = _builder.submit(_build, weakref.ref(snapshot))
        future = _databases[snapshot]
    if not wait([future], seconds).done:
        raise WorkerError("The links from records to concepts are still being worked out. Try again.", reason="busy")
    if future.exception():
        with _lock:
            _databases.pop(snapshot, None)
    return future.result()


def _build(reference: weakref.ref[Snapshot]) -> Path:
    if not (snapshot := reference()):
        raise ReferenceError("The snapshot is no longer in use")
    temporary = temporary_files.process_folder()
    folder = Path(temporary.name)
    weakref.finalize(snapshot, temporary.cleanup)
    source, merge_parts = snapshot.graph_location()
    _copy(source, folder)
    _add_links(snapshot, folder, merge_parts)
    return folder


def _copy(source: Path, folder: Path) -> None:
    for file in source.iterdir():
        # Oxigraph never changes a table file, and may write to any other.
        (disk.link_or_copy if file.suffix == ".sst" else shutil.copyfile)(file, folder / file.name)


def _add_links(snapshot: Snapshot, folder: Path, merge_parts: list[str | None]) -> None:
    store = ox.Store(str(folder))
    for id in snapshot.ids(COLLECTION):
        triples = to_ntriples(_links_of(snapshot, id))
        own = triplestore.graph_iri(id)
        # A graph that is itself a part of the default graph must not be copied into that as well.
        for graph in triplestore.graph_names([own] if own in merge_parts else [own, None]):
            store.bulk_load(triples, ox.RdfFormat.N_TRIPLES, to_graph=graph, lenient=True)
    store.flush()


def _links_of(snapshot: Snapshot, collection: str) -> Iterator[Triple]:
    """Yields a triple for each record, element and concept that a search with no explosion would connect."""
    kind = cast(CollectionKind, snapshot.kinds[COLLECTION])
    facets = kind.cache.facets(snapshot)
    for _, segment, live, _ in kind.cache.segments(snapshot, [collection]):
        by_term = []
        for term in segment.terms:
            element = segment.element_of(term)
            values = facets.values_of(element, term)[0] if element.facet else []
            links = (facets.values[element.facet or ""][number].link for number in values)
            by_term.append([(LINK[element.name], f"<{link.uri}>") for link in links if link and link.uri[:2] != "_:"])
        uses = live[segment.term_records]
        for record, number in zip(
            segment.term_records[uses].tolist(), segment.term_numbers[uses].tolist(), strict=True
        ):
            yield from ((segment.nodes[record], predicate, concept) for predicate, concept in by_term[number])
