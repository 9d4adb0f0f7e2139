"""Reads concepts' children from the lookup index, and brings the stored rows up to date with the recent edits."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from functools import cached_property

import orjson
from cachetools import LRUCache

from descant import deadlines
from descant.store.index import blocks
from descant.store.index.connections import Connections, OverrunError, thread_limits
from descant.store.index.names import NameIndex
from descant.store.index.rows import decode_children, decode_family
from descant.thesaurus.entries import Entry, Step
from descant.thesaurus.families import Family, from_entries
from descant.thesaurus.large_families import Children, OrderedFamily, in_order

_REMEMBERED_CHILDREN = 300_000
# What a child counts towards a read's limit on size, if it is in a stored list and if it has to be looked up.
_BYTES_FOR_A_STORED_CHILD = 10
_BYTES_FOR_A_READ_CHILD = 400


class FamilyIndex(NameIndex, ABC):
    """Implements the methods of `thesaurus.index.Index` that give children. The stored rows are in one language."""

    def __init__(self, db: Connections) -> None:
        self._db = db
        self._ordered: LRUCache[object, OrderedFamily] = LRUCache(
            _REMEMBERED_CHILDREN, lambda family: min(1 + len(family.children.uris), _REMEMBERED_CHILDREN)
        )
        self._ordered_lock = threading.Lock()

    @abstractmethod
    def entries(self, uris: Iterable[str]) -> dict[str, Entry]: ...

    @cached_property
    def recent(self) -> frozenset[str]:
        """The nodes that were edited since the main file was built."""
        return frozenset(uri for (uri,) in self._db.rows("SELECT uri FROM recent.edited"))

    def families(self, parents: list[str], languages: tuple[str, ...]) -> dict[str, Family]:
        if not self._is_stored_in(languages):
            return from_entries(self.entries, parents, languages)
        outdated = self._outdated.intersection(parents)
        large = outdated & self._large if outdated else set()
        outdated -= large
        found, most = {}, thread_limits.row_bytes
        for parent, row in self._rows("family", [uri for uri in parents if uri not in outdated]):
            if most is not None and blocks.unpacked_size(row) > most:
                raise OverrunError
            found[parent] = self._in_order(parent, languages).as_family() if parent in large else decode_family(row)
        return found | from_entries(self.entries, outdated, languages)

    def children(self, parent: str, languages: tuple[str, ...]) -> Children:
        children = self._in_order(parent, languages).children
        deadlines.check_size(len(children.uris) * _BYTES_FOR_A_STORED_CHILD)
        return children

    def _in_order(self, parent: str, languages: tuple[str, ...]) -> OrderedFamily:
        """Returns a family, and remembers it. It has no `members` if it is just as it was stored."""
        key = parent, () if self._is_stored_in(languages) else languages
        with self._ordered_lock:
            if found := self._ordered.get(key):
                return found
        if self._is_stored_in(languages) and parent in self._large:
            found = self._amended(parent, languages)
        else:
            links = self.entries([parent])[parent].narrower
            deadlines.check_size(len(links) * _BYTES_FOR_A_READ_CHILD)
            found = self._read(links, languages)
        with self._ordered_lock:
            self._ordered[key] = found
        return found

    def _amended(self, parent: str, languages: tuple[str, ...]) -> OrderedFamily:
        children = decode_children(dict(self._rows("children", [parent]))[parent])
        if parent not in self._outdated:
            return OrderedFamily([], children)
        deadlines.check_size(len(children.uris) * _BYTES_FOR_A_STORED_CHILD)
        members = blocks.unpack(dict(self._rows("family", [parent]))[parent]).split(b"\n")[1:]
        edited = self._read(self._edited_children.get(parent, []), languages)
        return OrderedFamily(members, children).amended(self.recent, edited)

    def _read(self, links: Collection[Step], languages: tuple[str, ...]) -> OrderedFamily:
        return in_order(links, self.entries(uri for uri, _ in links), languages)

    def _is_stored_in(self, languages: tuple[str, ...]) -> bool:
        return set(languages or [""]) == {self.language}

    @cached_property
    def _large(self) -> set[str]:
        """The parents whose families were large when the main file was built, and so are stored in order."""
        return {parent for (parent,) in self._db.rows("SELECT parent FROM main.children")}

    @cached_property
    def _edited_children(self) -> dict[str, list[Step]]:
        """The links to the edited nodes, by their parents."""
        links: dict[str, list[Step]] = {}
        for uri, entry in self.entries(self.recent).items():
            for parent, kind in entry.broader:
                links.setdefault(parent, []).append((uri, kind))
        return links

    @cached_property
    def _outdated(self) -> set[str]:
        """The parents whose stored rows may no longer be right."""
        return self._edited_children.keys() | self.recent

    def _rows(self, table: str, parents: Collection[str]) -> Iterable[tuple[str, bytes]]:
        if not parents:
            return ()
        query = f"SELECT f.parent, data FROM json_each(?) CROSS JOIN main.{table} AS f ON f.parent = value"
        return self._db.rows(query, [orjson.dumps(sorted(set(parents))).decode()])
