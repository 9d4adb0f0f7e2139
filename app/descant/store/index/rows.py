"""Encodes nodes and families as rows of the index and decodes them, and has the SQL helpers that its parts share."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice
from typing import Any

import orjson

from descant import limits
from descant.rdf.namespaces import ISOTHES, RDF, SKOS
from descant.rdf.terms import resource
from descant.store.index import blocks
from descant.thesaurus import properties
from descant.thesaurus.entries import Entry, LazySteps, linked
from descant.thesaurus.families import Family, Member, as_json, member_of
from descant.thesaurus.hierarchy import as_columns
from descant.thesaurus.index import Node
from descant.thesaurus.large_families import LARGE, Children, tag_of
from descant.thesaurus.properties import LinkType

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


def encode_entry(entry: Entry) -> bytes:
    """Returns an entry as JSON. A large family's links are put after that, as most readers have no use for them."""
    if len(entry.narrower) <= LARGE:
        return orjson.dumps(tuple(entry))
    head = orjson.dumps(tuple(entry._replace(narrower=[])))
    return b"\0".join([b"%d" % len(entry.narrower), head, orjson.dumps(entry.narrower)])


def decode_entry(data: bytes) -> Entry:
    if data[0] == _BRACKET:
        return Entry._make(orjson.loads(data))
    count, head, links = data.split(b"\0", 2)
    return decode_entry(head)._replace(narrower=LazySteps(partial(orjson.loads, links), int(count)))


def encode_children(children: Children) -> bytes:
    """Returns the row for a large family. A list that only repeats one value is cut down to that."""
    columns: Sequence[list[Any]] = children
    return blocks.pack(orjson.dumps([each[:1] if each.count(each[0]) == len(each) else each for each in columns]))


def decode_children(row: bytes) -> Children:
    uris, *columns = orjson.loads(blocks.unpack(row))
    return Children(uris, *(each * len(uris) if len(each) == 1 else each for each in columns))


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

    A row has one line of JSON for the links, and then one line for each child. A large family is in order, and also
    gets a row in `children_rows`, which is complete once `rows` has been read.
    """

    def __init__(self, language: str) -> None:
        self._languages = (language,) if language else ()
        self._members: dict[str, Member] = {}
        self._links: dict[str, bytes] = {}
        self._usual_tag = language or None
        self._unusual_tags: dict[str, str | None] = {}
        self.children_rows: list[tuple[str, bytes]] = []

    def add(self, uri: str, entry: Entry) -> None:
        if entry.broader:
            self._members[uri] = member_of(uri, entry, self._languages)
            if (tag := tag_of(entry, self._languages)) != self._usual_tag:
                self._unusual_tags[uri] = tag
        if entry.narrower:
            self._links[uri] = orjson.dumps(as_columns(entry.narrower))

    def rows(self) -> Iterator[tuple[str, bytes]]:
        for parent, links in self._links.items():
            uris, kinds = orjson.loads(links)
            if len(uris) > LARGE:
                uris, kinds = as_columns(sorted(zip(uris, kinds, strict=True), key=lambda link: self._members[link[0]]))
                self.children_rows.append((parent, encode_children(self._children(uris, kinds))))
            head = orjson.dumps([kinds, [(place, uri) for place, uri in enumerate(uris) if uri in self._links]])
            yield parent, blocks.pack(b"\n".join([head, *map(self._members.__getitem__, uris)]))

    def _children(self, uris: list[str], kinds: list[LinkType]) -> Children:
        described = orjson.loads(b"[%b]" % as_json([self._members[uri] for uri in uris], 0))
        labels, deprecated = ([each[field] for each in described] for field in ("prefLabel", "deprecated"))
        tags = [self._unusual_tags.get(uri, self._usual_tag) for uri in uris]
        return Children(uris, labels, kinds, deprecated, tags, [uri in self._links for uri in uris])


def decode_family(row: bytes) -> Family:
    # Most families are small and stored as they are, and an explosion reads too many to afford a call for each.
    head, *members = (row if row[0] == _BRACKET else blocks.unpack(row)).split(b"\n")
    kinds, with_more = orjson.loads(head)
    return members, kinds, {members[place]: uri for place, uri in with_more} if with_more else {}
