"""Encodes nodes and families as rows of the index and decodes them, and has the SQL helpers that its parts share."""

import sqlite3
from collections.abc import Iterable, Iterator
from itertools import chain, islice

import orjson

from descant import limits
from descant.rdf.namespaces import ISOTHES, RDF, SKOS
from descant.rdf.terms import resource
from descant.store.index import blocks
from descant.thesaurus import properties
from descant.thesaurus.entries import Entry, linked
from descant.thesaurus.families import Family, Member, member_of
from descant.thesaurus.hierarchy import as_columns
from descant.thesaurus.index import Node

_COMMON = [RDF.type, SKOS.inScheme, *properties.SEMANTIC_RELATIONS, *properties.LABELS.values()]
_ABBREVIATIONS = {predicate: number for number, predicate in enumerate(_COMMON)}

# These tie groups to concepts. They have no inverses, so the table `reference` has them by their objects.
REFERRING = {
    p: number for number, p in enumerate((SKOS.member, SKOS.memberList, RDF.first, RDF.rest, ISOTHES.superOrdinate))
}

NOT_OVERRIDDEN = "uri NOT IN (SELECT uri FROM recent.edited)"
_ROWS_AT_A_TIME = 150
_BRACKET = ord("[")


def both_files(template: str) -> str:
    """Makes a query of both of an index's files. The gaps are for the file, and for a condition on its rows."""
    return f"{template.format('main', NOT_OVERRIDDEN)} UNION ALL {template.format('recent', 'TRUE')}"


def insert_rows(db: sqlite3.Connection, table: str, rows: Iterable[tuple[object, ...]]) -> None:
    """Inserts many rows with each statement, which is several times quicker than `executemany`."""
    remaining = iter(rows)
    while chunk := list(islice(remaining, _ROWS_AT_A_TIME)):
        row = f"({','.join('?' * len(chunk[0]))})"
        db.execute(f"INSERT INTO {table} VALUES {','.join([row] * len(chunk))}", list(chain.from_iterable(chunk)))


def decode_node(triples: bytes) -> Node:
    stated, entailed = {}, {}
    for key, stated_count, values in orjson.loads(triples):
        predicate = _COMMON[key] if isinstance(key, int) else key
        entailed[predicate] = objects = tuple(values)
        if stated_count:
            stated[predicate] = objects[:stated_count]
    return Node(stated, entailed)


def kind_of(node: Node) -> str:
    classes = node.entailed.get(RDF.type, ())
    if SKOS.Collection in classes:
        return "collection"
    return (
        "scheme"
        if SKOS.ConceptScheme in classes
        else ""
        if properties.DATASET_CLASSES.isdisjoint(classes)
        else "dataset"
    )


def encode_outline(node: Node) -> bytes | None:
    """Encodes a node with its long lists of values cut short. Returns None if it has none, and is its own outline."""
    most = limits.PROPERTY_VALUES + 1
    if max(map(len, node.entailed.values()), default=0) <= most:
        return None
    kept = {
        p: objects if p in properties.TITLES else tuple(sorted(objects)[:most]) for p, objects in node.entailed.items()
    }
    return encode_node(Node({}, kept))


def references_of(uri: str, node: Node) -> list[tuple[int, str, str]]:
    """Returns a row for each of a node's links that must be found from its other end."""
    if REFERRING.keys().isdisjoint(node.entailed):
        return []
    return [
        (number, other, uri)
        for p, number in REFERRING.items()
        for other in linked(node.entailed, p)
        if resource(other) != RDF.nil
    ]


def encode_node(node: Node) -> bytes:
    """Returns JSON that has, for each predicate, the number of stated objects and then all objects, stated first."""
    rows = []
    for predicate, objects in node.entailed.items():
        stated = node.stated.get(predicate, ())
        if stated and stated is not objects:
            objects = tuple(dict.fromkeys((*stated, *objects)))
        rows.append((_ABBREVIATIONS.get(predicate, predicate), len(stated), objects))
    return orjson.dumps(rows)


class FamilyRows:
    """Gathers each concept's children, as `families.from_entries` would, in one pass and without keeping the entries.

    A row has one line of JSON for the links, and then one line for each child.
    """

    def __init__(self, language: str) -> None:
        self._languages = (language,) if language else ()
        self._members: dict[str, Member] = {}
        self._links: dict[str, bytes] = {}

    def add(self, uri: str, entry: Entry) -> None:
        if entry.broader:
            self._members[uri] = member_of(uri, entry, self._languages)
        if entry.narrower:
            self._links[uri] = orjson.dumps(as_columns(entry.narrower))

    def rows(self) -> Iterator[tuple[str, bytes]]:
        for parent, links in self._links.items():
            uris, kinds = orjson.loads(links)
            head = orjson.dumps([kinds, [(place, uri) for place, uri in enumerate(uris) if uri in self._links]])
            yield parent, blocks.pack(b"\n".join([head, *map(self._members.__getitem__, uris)]))


def decode_family(row: bytes) -> Family:
    # Most families are small and stored as they are, and an explosion reads too many to afford a call for each.
    head, *members = (row if row[0] == _BRACKET else blocks.unpack(row)).split(b"\n")
    kinds, with_more = orjson.loads(head)
    return members, kinds, {members[place]: uri for place, uri in with_more} if with_more else {}
