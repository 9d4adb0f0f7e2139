"""Finds the subjects of one dataset that have a given property and value."""

from collections.abc import Iterator

import pyoxigraph as ox

from descant.rdf.terms import Term
from descant.store.snapshots.snapshot import Snapshot
from descant.store.snapshots.triplestore import _blank_prefix, _parsed, graph_iri


def subjects(snapshot: Snapshot, id: str, predicate: Term, value: Term) -> Iterator[Term]:
    """Yields the subjects of the entailed triples that match. It reads no more of them than the caller takes."""
    (pattern,) = _parsed(id, [(predicate, predicate, value)])
    graph = ox.NamedNode(graph_iri(id))
    for quad in snapshot.database.quads_for_pattern(None, pattern.predicate, pattern.object, graph):
        subject = str(quad.subject)
        yield subject.replace(_blank_prefix(id), "_:", 1) if subject.startswith("_:") else subject
