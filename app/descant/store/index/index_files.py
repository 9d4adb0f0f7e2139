"""Writes a dataset's lookup index: SQLite files that are never changed once published.

The main file holds every node. A small second file holds the nodes edited since, and overrides the first.
An edit copies only the second.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

import orjson

from descant.rdf.terms import Term, plain
from descant.store.index import names
from descant.store.index.rows import (
    ROWS_AT_A_TIME,
    FamilyRows,
    encode_node,
    encode_outline,
    insert_rows,
    kind_of,
    references_of,
)
from descant.thesaurus.entries import Entry, entry_of
from descant.thesaurus.index import Node

MAIN, RECENT = INDEX_SUFFIXES = ".sqlite", ".recent.sqlite"

_TABLES = """
    CREATE TABLE node (uri TEXT NOT NULL, kind TEXT NOT NULL, outline TEXT, triples TEXT NOT NULL);
    CREATE TABLE entry (
        uri TEXT PRIMARY KEY, concept INT, linked INT, root INT, deprecated_leaf INT, data TEXT NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE family (parent TEXT NOT NULL, data BLOB NOT NULL);
    CREATE TABLE scheme (scheme TEXT, uri TEXT, PRIMARY KEY (scheme, uri)) WITHOUT ROWID;
    CREATE TABLE reference (predicate INT, object TEXT, uri TEXT, PRIMARY KEY (predicate, object, uri)) WITHOUT ROWID;
    CREATE TABLE default_language (tag TEXT NOT NULL);
"""
_INDEXES = """
    CREATE UNIQUE INDEX node_by_uri ON node (uri);
    CREATE INDEX node_by_kind ON node (kind, uri) WHERE kind != '';
    CREATE UNIQUE INDEX family_by_parent ON family (parent);
    CREATE INDEX roots ON entry (uri) WHERE root;
    CREATE INDEX deprecated_leaves ON entry (uri) WHERE deprecated_leaf;
"""


def paths(stem: Path) -> list[Path]:
    return [stem.with_name(stem.name + suffix) for suffix in INDEX_SUFFIXES]


def build(stem: Path, nodes: Iterable[tuple[Term, Node]], language: str) -> None:
    """Writes both files, with all the nodes in the main one. Explosions will be quickest in `language`."""
    for path, content in zip(paths(stem), (nodes, ()), strict=True):
        path.unlink(missing_ok=True)
        with _writing(path) as db:
            db.executescript(_TABLES + names.TABLES)
            db.execute("INSERT INTO default_language VALUES (?)", [language])
            families = FamilyRows(language)
            _insert(db, content, language, families.add)
            insert_rows(db, "family", families.rows())
            db.executescript(_INDEXES + names.INDEXES)


def amend(stem: Path, changed: dict[Term, tuple[Node, Node]]) -> None:
    """Puts edited nodes, each given as it was and as it is, into the small file. That must be a copy of its own."""
    with _writing(paths(stem)[1]) as db:
        (language,) = db.execute("SELECT tag FROM default_language").fetchone()
        uris = orjson.dumps([plain(subject) for subject in changed]).decode()
        # Other tables still have the old names' numbers. Those match nothing, since a number is never used again.
        for table in ("node", "entry", "scheme", "reference", "name"):
            db.execute(f"DELETE FROM {table} WHERE uri IN (SELECT value FROM json_each(?))", [uris])
        _insert(db, ((subject, new) for subject, (_, new) in changed.items()), language, lambda uri, entry: None)
        # In this file the counts of prefixes are corrections to those of the main one.
        former = names.NameWriter(language)
        for subject, (old, _) in changed.items():
            former.add(plain(subject), old.entailed)
        former.count_prefixes(db, -1)


def _insert(
    db: sqlite3.Connection, nodes: Iterable[tuple[Term, Node]], language: str, note: Callable[[str, Entry], None]
) -> None:
    name_writer, remaining = names.NameWriter(language), iter(nodes)
    while chunk := list(islice(remaining, ROWS_AT_A_TIME)):
        described, entries, memberships, references = [], [], [], []
        for subject, node in chunk:
            uri = plain(subject)
            described.append((uri, kind_of(node), encode_outline(node), encode_node(node)))
            references += references_of(uri, node)
            if entry := entry_of(node.entailed):
                linked, data = bool(entry.broader or entry.narrower), orjson.dumps(tuple(entry)).decode()
                is_leaf = entry.deprecated and linked and not entry.narrower
                # The flags are given as numbers, because sqlite3 is slow to convert a bool.
                entries.append((uri, int(entry.is_concept), int(linked), int(not entry.broader), int(is_leaf), data))
                memberships += [(scheme, uri) for scheme in entry.schemes if entry.is_concept or entry.deprecated]
                note(uri, entry)
                name_writer.add(uri, node.entailed)
        for table, rows in (
            ("node", described),
            ("entry", entries),
            ("scheme", memberships),
            ("reference", references),
        ):
            insert_rows(db, table, rows)
    name_writer.write(db)


@contextmanager
def _writing(path: Path) -> Iterator[sqlite3.Connection]:
    # SQLite needs no journal and no syncing. A half-written snapshot is never published, and a whole one is synced.
    with closing(sqlite3.connect(path)) as db:
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;")
        yield db
        db.commit()
