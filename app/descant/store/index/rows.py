"""Encodes nodes, names and families as rows of the index, and decodes them."""

from collections import Counter, defaultdict
from collections.abc import Iterator

import orjson

from descant.rdf.graph import Description
from descant.rdf.namespaces import RDF, SKOS
from descant.thesaurus import properties
from descant.thesaurus.entries import NAME_KINDS, Entry, names_of
from descant.thesaurus.families import Family, Member, member_of
from descant.thesaurus.hierarchy import as_columns
from descant.thesaurus.index import Node
from descant.thesaurus.labels import fold

_COMMON = [RDF.type, SKOS.inScheme, *properties.SEMANTIC_RELATIONS, *properties.LABELS.values()]
_ABBREVIATIONS = {predicate: number for number, predicate in enumerate(_COMMON)}


DEPRECATED_RANK = len(NAME_KINDS)
# A search for this many letters or fewer has too many hits to count at the time, so the index stores the counts.
_COUNTED_LETTERS = 3

_RANKS = {kind: rank for rank, kind in enumerate(NAME_KINDS)}


def decode_node(triples: str) -> Node:
    stated, entailed = {}, {}
    for key, stated_count, values in orjson.loads(triples):
        predicate = _COMMON[key] if isinstance(key, int) else key
        entailed[predicate] = objects = tuple(values)
        if stated_count:
            stated[predicate] = objects[:stated_count]
    return Node(stated, entailed)


def kind_of(node: Node) -> str:
    classes = node.entailed.get(RDF.type, ())
    return "collection" if SKOS.Collection in classes else "scheme" if SKOS.ConceptScheme in classes else ""


def encode_node(node: Node) -> str:
    """Returns JSON that has, for each predicate, the number of stated objects and then all objects, stated first."""
    rows = []
    for predicate, objects in node.entailed.items():
        stated = node.stated.get(predicate, ())
        if stated and stated is not objects:
            objects = tuple(dict.fromkeys((*stated, *objects)))
        rows.append((_ABBREVIATIONS.get(predicate, predicate), len(stated), objects))
    return orjson.dumps(rows).decode()


class NameRows:
    """Gathers the names of concepts in the order that a search ranks them, and counts concepts by word prefix."""

    def __init__(self) -> None:
        self._groups: dict[tuple[int, int], list[tuple[str, str, str, str]]] = defaultdict(list)
        self._prefixes: tuple[Counter[str], Counter[str]] = Counter(), Counter()

    def add(self, uri: str, said: Description) -> None:
        words = []
        for _, kind, text, lang, deprecated in names_of(uri, said):
            key = fold(text)
            self._groups[_RANKS[kind] + DEPRECATED_RANK * deprecated, len(key)].append((key, uri, text, lang))
            words += key.split()
        if words:
            self._prefixes[deprecated].update({start for word in words for start in (word[0], word[:2], word[:3])})

    def in_rank_order(self) -> Iterator[tuple[int, str, str, str, str]]:
        for (rank, _), group in sorted(self._groups.items()):
            yield from ((rank, *name) for name in sorted(group))

    def prefix_counts(self) -> Iterator[tuple[str, int, int]]:
        """Yields each prefix, whether the count is of deprecated concepts, and the count."""
        return (
            (prefix, deprecated, n) for deprecated, counts in enumerate(self._prefixes) for prefix, n in counts.items()
        )


def is_counted(key: str) -> bool:
    return len(key) <= _COUNTED_LETTERS and key.isalnum()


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
            yield parent, b"\n".join([head, *map(self._members.__getitem__, uris)])


def decode_family(row: bytes) -> Family:
    head, *members = row.split(b"\n")
    kinds, with_more = orjson.loads(head)
    return members, kinds, {members[place]: uri for place, uri in with_more} if with_more else {}
