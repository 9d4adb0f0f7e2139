"""Reads a dataset's lookup index.

The index is two SQLite files. `main` has every node as it was when that file was built, and `recent` has the nodes that
were edited since. Most queries therefore read both, and leave out the rows of `main` that `recent` overrides.
"""

import heapq
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import orjson

from descant.rdf.graph import Description, Graph, triples_of
from descant.rdf.terms import Term, is_resource, plain, resource
from descant.store.index import index_files
from descant.store.index.connections import Connections, OverrunError, thread_limits
from descant.store.index.rows import DEPRECATED_RANK, decode_family, decode_node, is_counted
from descant.thesaurus import hierarchy
from descant.thesaurus.entries import NAME_KINDS, Entry, Name
from descant.thesaurus.families import Family, from_entries
from descant.thesaurus.index import Match, Node

_NOT_OVERRIDDEN = "uri NOT IN (SELECT uri FROM recent.node)"
_NAME_COLUMNS = "name.rank, name.key, uri, text, lang"
_RANK_ORDER = "name.rank, length(name.key), name.key, uri, text, lang"
# Up to this many names, a misspelling is compared with all of them.
_COMPARABLE = 50_000
_REMEMBERED_LINKS = 400_000

_NameRow = tuple[int, str, str, str, str]


class SqliteIndex:
    """Implements `thesaurus.index.Index`. The files stay on disk for as long as `lease` is held."""

    def __init__(self, stem: Path, lease: object = None, may_have_cycles: bool = True) -> None:
        self.lease = lease
        self._may_have_cycles = may_have_cycles
        self._db = Connections(*index_files.paths(stem))
        self._remembered: dict[str, Entry] = {}
        self._remembered_links = 0
        self._has_uris_under: dict[str, bool] = {}
        self._reaching = threading.Lock()

    @cached_property
    def recent(self) -> frozenset[str]:
        """The nodes that were edited since the main file was built."""
        return frozenset(uri for (uri,) in self._db.rows("SELECT uri FROM recent.node"))

    def node(self, subject: Term) -> Node:
        uri = plain(subject) if is_resource(subject) else ""
        schema = "recent" if uri in self.recent else "main"
        rows = self._db.rows(f"SELECT triples FROM {schema}.node WHERE uri = ?", [uri])
        return decode_node(rows[0][0]) if rows else Node({}, {})

    def stated(self, subject: Term) -> Description:
        return self.node(subject).stated

    def nodes(self) -> Iterator[tuple[Term, Node]]:
        for uri, triples in self._db.stream(self._both("SELECT uri, triples FROM {}.node WHERE {}")):
            if (node := decode_node(triples)).entailed:
                yield resource(uri), node

    def graph(self, *, entailed: bool) -> Graph:
        return Graph(t for s, node in self.nodes() for t in triples_of(s, node.entailed if entailed else node.stated))

    def entry(self, uri: str) -> Entry:
        """Returns an entry, and remembers it: every lookup climbs to the top, mostly through the same concepts."""
        if entry := self._remembered.get(uri):
            return entry
        schema = "recent" if uri in self.recent else "main"
        if not (rows := self._db.rows(f"SELECT data FROM {schema}.entry WHERE uri = ?", [uri])):
            raise KeyError(uri)
        entry = Entry._make(orjson.loads(rows[0][0]))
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
                rows = self._read(f"{schema}.entry", "uri", part)
                found |= {uri: Entry._make(orjson.loads(data)) for uri, data in rows}
        return found

    def families(self, parents: list[str], languages: tuple[str, ...]) -> dict[str, Family]:
        """Returns each parent's children. The stored rows serve only for one language, and for unedited families."""
        outdated = self._outdated_families if set(languages or [""]) == {self._family_language} else set(parents)
        stored = self._read("main.family", "parent", [uri for uri in parents if uri not in outdated])
        found, most = {}, thread_limits.row_bytes
        for parent, row in stored:
            if most is not None and len(row) > most:
                raise OverrunError
            found[parent] = decode_family(row)
        return found | from_entries(self.entries, outdated.intersection(parents), languages)

    @cached_property
    def _family_language(self) -> str:
        return str(self._db.rows("SELECT tag FROM main.family_language")[0][0])

    @cached_property
    def _outdated_families(self) -> set[str]:
        return {parent for entry in self.entries(self.recent).values() for parent, _ in entry.broader} | self.recent

    def _read(self, table: str, key: str, values: Collection[str]) -> Iterable[tuple[str, Any]]:
        """Returns the key and `data` of the rows with these keys."""
        if not values:
            return ()
        query = f"SELECT t.{key}, data FROM json_each(?) CROSS JOIN {table} AS t ON t.{key} = value"
        return self._db.rows(query, [orjson.dumps(sorted(set(values))).decode()])

    def concept_other_than(self, excluded: Collection[str]) -> str | None:
        """Returns some concept other than these, and if possible one that has a hierarchical link."""
        for condition in ("concept AND linked", "concept"):
            for (uri,) in self._db.stream(self._both(f"SELECT uri FROM {{}}.entry WHERE {condition} AND {{}}")):
                if uri not in excluded:
                    return str(uri)
        return None

    def has_uris_under(self, address: str) -> bool:
        """Returns whether any concept's URI begins with this address, over http or https."""
        query = "SELECT 1 FROM main.entry WHERE uri > ?1 AND uri < ?1 || char(1114111) AND concept LIMIT 1"
        if address not in self._has_uris_under:
            self._has_uris_under[address] = any(self._db.rows(query, [f"{s}://{address}"]) for s in ("http", "https"))
        return self._has_uris_under[address]

    def roots(self) -> list[str]:
        return self._roots

    @cached_property
    def _roots(self) -> list[str]:
        roots = [uri for (uri,) in self._db.rows(self._both("SELECT uri FROM {}.entry WHERE root AND {}"))]
        if not self._may_have_cycles:
            return roots
        with self._reaching:
            return roots + hierarchy.cycle_entrances(self.entries, self._unreached)

    @cached_property
    def _unreached(self) -> list[str]:
        """The linked concepts that are under no root. SQLite finds them in little memory, and without the GIL.

        No time limit applies. Otherwise a server would stop it every time, and never get to keep the answer.
        """
        roots, linked = (self._both(f"SELECT uri FROM {{}}.entry WHERE {c} AND {{}}") for c in ("root", "linked"))
        data = self._both("SELECT data FROM {}.entry AS entry WHERE entry.uri = reached.uri AND {}")
        query = (
            f"WITH RECURSIVE reached(uri) AS (SELECT uri FROM ({roots}) UNION SELECT json_extract(value, '$[0]') "
            f"FROM reached, json_each(({data}), '$[{Entry._fields.index('narrower')}]')) "
            f"SELECT uri FROM ({linked}) WHERE uri NOT IN reached"
        )
        return [uri for (uri,) in self._db.rows(query, unlimited=True)]

    def groups(self, kind: str) -> list[str]:
        query = self._both("SELECT uri FROM {}.node WHERE kind != '' AND kind = :kind AND {}")
        return sorted(uri for (uri,) in self._db.rows(query, {"kind": kind}))

    def alphabetical(self, key: str, lang: str) -> Iterator[Name]:
        query = (
            f"SELECT {_NAME_COLUMNS} FROM {{}}.name WHERE key >= :key AND key < :key || char(1114111) AND rank <= 1 "
            "AND (lang IN ('', :lang) OR lang LIKE :lang || '-%') AND {}"
        )
        ordered = f"SELECT * FROM ({self._both(query)}) ORDER BY key, rank, text, uri"
        return map(_name, self._db.stream(ordered, {"key": key, "lang": lang}))

    def initials(self, lang: str) -> list[str]:
        """Returns the labels' first characters. It skips from one to the next, instead of reading every name."""
        query = self._both(
            "SELECT min(key) AS key FROM (SELECT key FROM {}.name WHERE key > :after AND rank <= 1 "
            "AND (lang IN ('', :lang) OR lang LIKE :lang || '-%') AND {} ORDER BY key LIMIT 1)"
        )
        found = [""]
        values = {"lang": lang, "after": ""}
        while key := self._db.rows(f"SELECT min(key) FROM ({query})", values)[0][0]:
            found.append(key[0])
            values["after"] = f"{key[0]}\U0010ffff"
        return found[1:]

    def named(self, key: str) -> list[Name]:
        return [_name(row) for row in self._exact(key)]

    def matches(self, key: str, deprecated: bool) -> Iterator[Match]:
        tiers = [self._exact(key), self._by_words(f"^{_quoted(key)} *"), self._by_words(_every_word(key))]
        for tier, rows in enumerate(tiers):
            for row in rows:
                if row[0] >= DEPRECATED_RANK and not deprecated:
                    break
                yield Match((tier, *_order(row)), _name(row))

    def count_matches(self, key: str, deprecated: bool) -> int:
        if is_counted(key):
            counts = "SELECT total(concepts) FROM {}.prefix WHERE prefix = ?1 AND deprecated <= ?2"
            query = f"SELECT ({counts.format('main')}) + ({counts.format('recent')})"
            return int(self._db.rows(query, [key, deprecated])[0][0])
        found = self._both(
            "SELECT uri FROM {0}.words CROSS JOIN {0}.name ON id = words.rowid "
            "WHERE words MATCH :words AND name.rank < :rank AND {1} "
            "UNION ALL SELECT uri FROM {0}.name WHERE key = :key AND rank < :rank AND {1}"
        )
        values = {"words": _every_word(key), "key": key, "rank": DEPRECATED_RANK * (2 if deprecated else 1)}
        return int(self._db.rows(f"SELECT count(DISTINCT uri) FROM ({found})", values)[0][0])

    def keys_near(self, key: str) -> Collection[str]:
        (size,) = self._db.rows("SELECT coalesce(max(id), 0) FROM main.name")[0]
        if size <= _COMPARABLE:
            return self._all_keys
        keys = {found for (found,) in self._db.rows("SELECT key FROM recent.name")}
        # A misspelling usually starts well, or has another word that is right.
        for start in (key[:2], key[:4]):
            query = "SELECT key FROM main.name WHERE key >= ? AND key < ? LIMIT 5000"
            keys.update(found for (found,) in self._db.rows(query, [start, f"{start}\U0010ffff"]))
        for word in key.split()[:5]:
            keys.update(row[1] for row, _ in zip(self._by_words(_quoted(word)), range(1000), strict=False))
        return sorted(keys)

    @cached_property
    def _all_keys(self) -> list[str]:
        return sorted({key for (key,) in self._db.rows(self._both("SELECT key FROM {}.name WHERE {}"))})

    def _both(self, template: str) -> str:
        """Makes a query of both files. The template's gaps are for the file, and for a condition on its rows."""
        return f"{template.format('main', _NOT_OVERRIDDEN)} UNION ALL {template.format('recent', 'TRUE')}"

    def _exact(self, key: str) -> list[_NameRow]:
        query = self._both(f"SELECT {_NAME_COLUMNS} FROM {{}}.name WHERE key = :key AND {{}}")
        return sorted(self._db.rows(query, {"key": key}))

    def _by_words(self, words: str) -> Iterator[_NameRow]:
        query = (
            f"SELECT {_NAME_COLUMNS} FROM {{0}}.words CROSS JOIN {{0}}.name ON id = words.rowid "
            "WHERE words MATCH ? AND {1} ORDER BY {2}"
        )
        main = self._db.stream(query.format("main", _NOT_OVERRIDDEN, "words.rowid"), [words])
        recent = self._db.rows(query.format("recent", "TRUE", _RANK_ORDER), [words])
        yield from heapq.merge(main, recent, key=_order)


def _order(row: _NameRow) -> tuple[int, int, str, str]:
    return row[0], len(row[1]), row[1], row[2]


def _name(row: _NameRow) -> Name:
    rank, _, uri, text, lang = row
    return Name(uri, NAME_KINDS[rank % DEPRECATED_RANK], text, lang, rank >= DEPRECATED_RANK)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _every_word(key: str) -> str:
    """Returns a full-text query for names that have words beginning with each of the key's.

    A lone letter before another word must match whole, since "b clarinet" is not "b♭ clarinet".
    """
    *earlier, last = key.split() or [""]
    return " ".join([*(_quoted(word) + (" *" if len(word) > 1 else "") for word in earlier), f"{_quoted(last)} *"])
