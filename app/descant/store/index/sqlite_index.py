"""Reads a dataset's lookup index.

The index is two SQLite files. `main` has every node as it was when that file was built, and `recent` has the nodes that
were edited since. Most queries therefore read both, and leave out the rows of `main` that `recent` overrides.
"""

import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain, islice, takewhile
from pathlib import Path

import orjson

from descant import deadlines
from descant.rdf.graph import Description, Graph, triples_of
from descant.rdf.terms import Term, is_resource, plain, resource
from descant.store.index import blocks, index_files
from descant.store.index.connections import Connections, unlimited
from descant.store.index.family_index import FamilyIndex
from descant.store.index.rows import REFERRING, both_files, decode_entry, decode_node
from descant.thesaurus import hierarchy
from descant.thesaurus.entries import Entry
from descant.thesaurus.index import Node

_REMEMBERED_LINKS = 400_000
_REMEMBERED_OUTLINE_BYTES = 1_000_000
_REMEMBERED_NODE_BYTES = 16_000_000
_LARGE_NODE_BYTES = 20_000


class SqliteIndex(FamilyIndex):
    """Implements `thesaurus.index.Index`. The files stay on disk for as long as `lease` is held."""

    def __init__(self, stem: Path, lease: object = None, may_have_cycles: bool = True) -> None:
        super().__init__(Connections(*index_files.paths(stem)))
        self.lease = lease
        self._may_have_cycles = may_have_cycles
        self._remembered: dict[str, Entry] = {}
        self._remembered_links = 0
        self._outlines: dict[Term, Description] = {}
        self._outline_bytes = 0
        self._large_nodes: dict[Term, Node] = {}
        self._large_node_bytes = 0
        self._has_uris_under: dict[str, bool] = {}
        self._counts_naming: dict[str | None, int] = {}
        self._reaching = threading.Lock()

    def node(self, subject: Term) -> Node:
        """Returns a node, and remembers a large one: a page or an edit asks for its parent many times."""
        if found := self._large_nodes.get(subject):
            return found
        found = decode_node(text := self._find("node", subject) or b"[]")
        if len(text) > _LARGE_NODE_BYTES:
            self._large_node_bytes += len(text)
            if self._large_node_bytes > _REMEMBERED_NODE_BYTES:
                self._large_nodes, self._large_node_bytes = {}, len(text)
            self._large_nodes[subject] = found
        return found

    def _find(self, table: str, subject: Term) -> bytes | None:
        if not is_resource(subject):
            return None
        return blocks.find(self._db, f"{'recent' if plain(subject) in self.recent else 'main'}.{table}", subject)

    def outline(self, subject: Term) -> Description:
        """Returns an outline, and remembers it: most lookups label the same few properties, classes and groups."""
        if (found := self._outlines.get(subject)) is not None:
            return found
        text = self._find("outline", subject) or self._find("node", subject) or b"[]"
        deadlines.check_size(len(text))
        self._outline_bytes += len(text) + len(subject)
        if self._outline_bytes > _REMEMBERED_OUTLINE_BYTES:
            self._outlines, self._outline_bytes = {}, 0
        found = self._outlines[subject] = decode_node(text).entailed
        return found

    def referring(self, predicate: Term, uris: Collection[str]) -> set[str]:
        if not uris or not self.is_referring_by(predicate):
            return set()
        query = both_files(
            "SELECT uri FROM json_each(:uris) CROSS JOIN {}.reference "
            "ON predicate = :predicate AND object = value AND {}"
        )
        values = {"predicate": REFERRING[predicate], "uris": orjson.dumps(list(uris)).decode()}
        return {uri for (uri,) in self._db.rows(query, values)}

    def is_referring_by(self, predicate: Term) -> bool:
        return predicate in self._referring_by

    @cached_property
    def _referring_by(self) -> set[Term]:
        query = both_files("SELECT 1 FROM {}.reference WHERE predicate = :predicate AND {}") + " LIMIT 1"
        return {p for p, number in REFERRING.items() if self._db.rows(query, {"predicate": number})}

    def stated(self, subject: Term) -> Description:
        return self.node(subject).stated

    def nodes(self) -> Iterator[tuple[Term, Node]]:
        main, recent = (blocks.scan(self._db, f"{schema}.node") for schema in ("main", "recent"))
        edited = set(map(resource, self.recent))
        for subject, triples in chain((row for row in main if row[0] not in edited), recent):
            if (node := decode_node(triples)).entailed:
                yield subject, node

    def graph(self, *, entailed: bool) -> Graph:
        return Graph(t for s, node in self.nodes() for t in triples_of(s, node.entailed if entailed else node.stated))

    def entry(self, uri: str) -> Entry:
        """Returns an entry, and remembers it: every lookup climbs to the top, mostly through the same concepts."""
        if entry := self._remembered.get(uri):
            return entry
        if not (data := self._find("entry", resource(uri))):
            raise KeyError(uri)
        entry = decode_entry(data)
        self._remembered_links += len(entry.narrower) + 6
        if self._remembered_links > _REMEMBERED_LINKS:
            self._remembered, self._remembered_links = {}, 0
        self._remembered[uri] = entry
        return entry

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        found, wanted = {}, set()
        for uri in uris:
            if entry := self._remembered.get(uri):
                found[uri] = entry
            else:
                wanted.add(uri)
        if len(wanted) == 1:
            with suppress(KeyError):
                found |= {uri: self.entry(uri) for uri in wanted}
        elif wanted:
            for schema, part in (("main", wanted - self.recent), ("recent", wanted & self.recent)):
                rows = blocks.find_many(self._db, f"{schema}.entry", map(resource, part))
                found |= {plain(term): decode_entry(data) for term, data in rows}
        return found

    def _parents(self) -> Iterator[str]:
        """Yields every node that has narrower ones, and perhaps some that no longer have."""
        return chain((uri for (uri,) in self._db.stream("SELECT parent FROM main.family")), sorted(self.recent))

    def concept_other_than(self, excluded: Collection[str]) -> str | None:
        """Returns some concept other than these, and if possible one that has a hierarchical link."""
        linked = (
            uri
            for parent in self._parents()
            for entry in self.entries([parent]).values()
            if entry.narrower
            for uri in chain([parent], (child for child, _ in entry.narrower))
        )
        for uri in chain(linked, self._marked("root")):
            if uri not in excluded and any(entry.is_concept for entry in self.entries([uri]).values()):
                return uri
        return None

    def has_uris_under(self, address: str) -> bool:
        """Returns whether any concept's URI begins with this address, over http or https."""

        def has_longer(start: str) -> bool:
            rows = takewhile(lambda row: row[0].startswith(start), blocks.scan(self._db, "main.entry", start))
            return any(term != f"{start}>" and decode_entry(data).is_concept for term, data in rows)

        if address not in self._has_uris_under:
            self._has_uris_under[address] = any(has_longer(f"<{s}://{address}") for s in ("http", "https"))
        return self._has_uris_under[address]

    def roots(self) -> list[str]:
        return self._roots

    @cached_property
    def _roots(self) -> list[str]:
        roots = list(self._marked("root"))
        if not self._may_have_cycles:
            return roots
        with self._reaching:
            return roots + hierarchy.cycle_entrances(self.entries, self._unreached)

    @cached_property
    def _unreached(self) -> list[str]:
        """The linked concepts that are under no root.

        No time limit applies. Otherwise a server would stop it every time, and never get to keep the answer.
        """
        with unlimited():
            # Most concepts are leaves. Only the links between parents are held in memory.
            parents = set(self._parents())
            below = {
                uri: [child for child, _ in entry.narrower if child in parents]
                for uri, entry in self._many_entries(parents)
                if entry.narrower
            }
            pending = [uri for uri in self._marked("root") if uri in below]
            while pending:
                pending += below.pop(pending.pop(), ())
            under = {child for _, entry in self._many_entries(below) for child, _ in entry.narrower}
            leaves = [(uri, entry.broader) for uri, entry in self._many_entries(under) if not entry.narrower]
        return [*below, *(uri for uri, broader in leaves if all(parent in below for parent, _ in broader))]

    def _many_entries(self, uris: Iterable[str]) -> Iterator[tuple[str, Entry]]:
        remaining = iter(sorted(uris))
        while some := list(islice(remaining, 1_000)):
            yield from self.entries(some).items()

    def _marked(self, kind: str) -> Iterator[str]:
        query = both_files("SELECT uri FROM {}.mark WHERE kind = :kind AND {}")
        return (uri for (uri,) in self._db.stream(query, {"kind": kind}))

    def deprecated_leaves(self) -> frozenset[str]:
        return self._deprecated_leaves

    @cached_property
    def _deprecated_leaves(self) -> frozenset[str]:
        return frozenset(self._marked("deprecated leaf"))

    def groups(self, kind: str) -> list[str]:
        return sorted(self._marked(kind))

    def schemes(self) -> list[str]:
        return self._schemes

    @cached_property
    def _schemes(self) -> list[str]:
        """It skips from one scheme to the next, instead of reading every member."""
        query = both_files(
            "SELECT * FROM (SELECT scheme FROM {}.scheme WHERE scheme > :after AND {} ORDER BY 1 LIMIT 1)"
        )
        named = [""]
        while scheme := self._db.rows(f"SELECT min(scheme) FROM ({query})", {"after": named[-1]})[0][0]:
            named.append(scheme)
        return sorted({*self.groups("scheme"), *named[1:]})

    def naming_scheme(self, scheme: str) -> Iterator[str]:
        query = both_files("SELECT uri FROM {}.scheme WHERE scheme = :scheme AND {}")
        return (uri for (uri,) in self._db.stream(query, {"scheme": scheme}))

    def count_naming(self, scheme: str | None) -> int:
        """Counts once for all requests, and so without a time limit, which might never let it finish."""
        if scheme not in self._counts_naming:
            members = both_files("SELECT uri FROM {}.scheme WHERE " + ("scheme = :scheme AND {}" if scheme else "{}"))
            query = f"SELECT count({'*' if scheme else 'DISTINCT uri'}) FROM ({members})"
            with unlimited():
                self._counts_naming[scheme] = self._db.rows(query, {"scheme": scheme})[0][0]
        return self._counts_naming[scheme]
