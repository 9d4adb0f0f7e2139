"""Finds the pages of the concepts and records among some URIs."""

from collections.abc import Iterable

from descant.records import triples
from descant.web.pages.visits import Visit


def pages_of(visit: Visit, uris: Iterable[str], first: str = "") -> dict[str, str]:
    """Of several vocabularies that have a concept, `first` is preferred."""
    wanted, snapshot = set(uris), visit.store._snapshot()
    pages: dict[str, str] = {}
    for id in sorted(snapshot.thesauri, key=lambda id: id == first):
        entries = snapshot.thesauri[id].index.entries(wanted)
        pages |= {uri: visit.concept(id, uri) for uri, entry in entries.items() if entry.is_concept or entry.deprecated}
    for id in snapshot.ids("collection"):
        describe = snapshot.indexes[id].stated
        records = (uri for uri in wanted - pages.keys() if triples.is_record(describe(f"<{uri}>")))
        pages |= {uri: visit.record(id, triples.key_of(f"<{uri}>")) for uri in records}
    return pages
