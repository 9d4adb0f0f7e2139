"""Writes a dataset's lookup index: SQLite files that are never changed once published.

The main file holds every node. A small second file holds the nodes edited since, and overrides the first.
An edit copies only the second.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import chain, islice
from pathlib import Path

import orjson

from descant.rdf.terms import Term, plain
from descant.store.index.rows import FamilyRows, NameRows, encode_node, kind_of
from descant.thesaurus.entries import Entry, entry_of
from descant.thesaurus.index import Node

MAIN, RECENT = INDEX_SUFFIXES = ".sqlite", ".recent.sqlite"

# Names are numbered in rank order, so that a search can stop at the end of its page.
_TABLES = """
    CREATE TABLE node (uri TEXT NOT NULL, kind TEXT NOT NULL, triples TEXT NOT NULL);
    CREATE TABLE entry (uri TEXT PRIMARY KEY, concept INT, linked INT, root INT, data TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE family (parent TEXT NOT NULL, data BLOB NOT NULL);
    CREATE TABLE family_language (tag TEXT NOT NULL);
    CREATE TABLE prefix (prefix TEXT, deprecated INT, concepts INT, PRIMARY KEY (prefix, deprecated)) WITHOUT ROWID;
    CREATE TABLE name (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        rank INT NOT NULL, key TEXT NOT NULL, uri TEXT NOT NULL, text TEXT NOT NULL, lang TEXT NOT NULL
    );
    CREATE VIRTUAL TABLE words USING fts5 (
        key, content = '', columnsize = 0, prefix = '1 2 3', tokenize = "ascii tokenchars '+#'"
    );
    INSERT INTO words (words, rank) VALUES ('automerge', 0), ('crisismerge', 200);
"""
_INDEXES = """
    CREATE UNIQUE INDEX node_by_uri ON node (uri);
    CREATE INDEX node_by_kind ON node (kind, uri) WHERE kind != '';
    CREATE UNIQUE INDEX family_by_parent ON family (parent);
    CREATE INDEX roots ON entry (uri) WHERE root;
    CREATE INDEX name_by_key ON name (key);
    INSERT INTO words (words) VALUES ('optimize');
"""
_COUNT_PREFIX = (
    "INSERT INTO prefix VALUES (?1, ?2, ?3) ON CONFLICT (prefix, deprecated) DO UPDATE SET concepts = concepts + ?3"
)
_ROWS_AT_A_TIME = 150


def paths(stem: Path) -> list[Path]:
    return [stem.with_name(stem.name + suffix) for suffix in INDEX_SUFFIXES]


def build(stem: Path, nodes: Iterable[tuple[Term, Node]], language: str) -> None:
    """Writes both files, with all the nodes in the main one. Explosions will be quickest in `language`."""
    for path, content in zip(paths(stem), (nodes, ()), strict=True):
        path.unlink(missing_ok=True)
        with _writing(path) as db:
            db.executescript(_TABLES)
            families = FamilyRows(language)
            _insert(db, content, families.add)
            _insert_rows(db, "family", families.rows())
            db.execute("INSERT INTO family_language VALUES (?)", [language])
            db.executescript(_INDEXES)


def amend(stem: Path, changed: dict[Term, tuple[Node, Node]]) -> None:
    """Puts edited nodes, each given as it was and as it is, into the small file. That must be a copy of its own."""
    with _writing(paths(stem)[1]) as db:
        uris = orjson.dumps([plain(subject) for subject in changed]).decode()
        # The old names' words stay in the text index. They match nothing, since a name's id is never used again.
        for table in ("node", "entry", "name"):
            db.execute(f"DELETE FROM {table} WHERE uri IN (SELECT value FROM json_each(?))", [uris])
        _insert(db, ((subject, new) for subject, (_, new) in changed.items()), lambda uri, entry: None)
        # In this file the counts are corrections to those of the main one.
        former = NameRows()
        for subject, (old, _) in changed.items():
            former.add(plain(subject), old.entailed)
        db.executemany(_COUNT_PREFIX, ((prefix, deprecated, -n) for prefix, deprecated, n in former.prefix_counts()))


def _insert(db: sqlite3.Connection, nodes: Iterable[tuple[Term, Node]], note: Callable[[str, Entry], None]) -> None:
    names, remaining = NameRows(), iter(nodes)
    while chunk := list(islice(remaining, _ROWS_AT_A_TIME)):
        described, entries = [], []
        for subject, node in chunk:
            uri = plain(subject)
            described.append((uri, kind_of(node), encode_node(node)))
            if entry := entry_of(node.entailed):
                linked, data = bool(entry.broader or entry.narrower), orjson.dumps(tuple(entry)).decode()
                # The flags are given as numbers, because sqlite3 is slow to convert a bool.
                entries.append((uri, int(entry.is_concept), int(linked), int(not entry.broader), data))
                note(uri, entry)
                names.add(uri, node.entailed)
        _insert_rows(db, "node", described)
        _insert_rows(db, "entry", entries)
    db.executemany(_COUNT_PREFIX, names.prefix_counts())
    (last,) = db.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence").fetchone()
    _insert_rows(db, "name (rank, key, uri, text, lang)", names.in_rank_order())
    db.execute("INSERT INTO words (rowid, key) SELECT id, key FROM name WHERE id > ?", [last])


def _insert_rows(db: sqlite3.Connection, table: str, rows: Iterable[tuple[object, ...]]) -> None:
    """Inserts many rows with each statement, which is several times quicker than `executemany`."""
    remaining = iter(rows)
    while chunk := list(islice(remaining, _ROWS_AT_A_TIME)):
        row = f"({','.join('?' * len(chunk[0]))})"
        db.execute(f"INSERT INTO {table} VALUES {','.join([row] * len(chunk))}", list(chain.from_iterable(chunk)))


@contextmanager
def _writing(path: Path) -> Iterator[sqlite3.Connection]:
    # SQLite needs no journal and no syncing. A half-written snapshot is never published, and a whole one is synced.
    with closing(sqlite3.connect(path)) as db:
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;")
        yield db
        db.commit()
