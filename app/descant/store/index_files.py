"""Writes a vocabulary's lookup index: SQLite files that are never changed once published.

The main file holds every node. A small second file holds the nodes edited since, and overrides the first.
An edit copies only the second.
"""

import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

import orjson

from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Term, plain
from descant.thesaurus import properties
from descant.thesaurus.entries import NAME_KINDS, entry_of, names_of
from descant.thesaurus.index import Node
from descant.thesaurus.labels import fold

# Names are numbered in rank order, so that a search can stop at the end of its page.
_TABLES = """
    CREATE TABLE node (uri TEXT NOT NULL, kind TEXT, triples BLOB NOT NULL);
    CREATE TABLE entry (uri TEXT PRIMARY KEY, concept INT, linked INT, root INT, data BLOB NOT NULL) WITHOUT ROWID;
    CREATE TABLE name (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        rank INT NOT NULL, key TEXT NOT NULL, uri TEXT NOT NULL, text TEXT NOT NULL, lang TEXT NOT NULL
    );
    CREATE VIRTUAL TABLE words USING fts5 (
        key, content = '', columnsize = 0, prefix = '1 2 3', tokenize = "ascii tokenchars '+#'"
    );
"""
_INDEXES = """
    CREATE UNIQUE INDEX node_by_uri ON node (uri);
    CREATE INDEX node_by_kind ON node (kind, uri) WHERE kind IS NOT NULL;
    CREATE INDEX roots ON entry (uri) WHERE root;
    CREATE INDEX name_by_key ON name (key);
    INSERT INTO words (words) VALUES ('optimize');
"""
DEPRECATED_RANK = len(NAME_KINDS)

_COMMON = [RDF.type, SKOS.inScheme, *properties.SEMANTIC_RELATIONS, *properties.LABELS.values()]
_ABBREVIATIONS = {predicate: number for number, predicate in enumerate(_COMMON)}


def main_file(snapshot: Path, vocabulary: str) -> Path:
    return snapshot / f"{vocabulary}.sqlite"


def recent_file(snapshot: Path, vocabulary: str) -> Path:
    return snapshot / f"{vocabulary}.recent.sqlite"


def build(snapshot: Path, vocabulary: str, nodes: Iterable[tuple[Term, Node]]) -> None:
    for path, content in ((main_file(snapshot, vocabulary), nodes), (recent_file(snapshot, vocabulary), ())):
        path.unlink(missing_ok=True)
        with _writing(path) as db:
            db.executescript(_TABLES)
            _insert(db, content)
            db.executescript(_INDEXES)


def amend(snapshot: Path, vocabulary: str, nodes: dict[Term, Node]) -> None:
    path = recent_file(snapshot, vocabulary)
    # The file is a hard link into the previous snapshot, which must not see this.
    copy = Path(shutil.copyfile(path, path.with_suffix(".copy")))
    with _writing(copy) as db:
        uris = orjson.dumps([plain(subject) for subject in nodes]).decode()
        # Their words stay in the text index, where they lead to no name: ids are never used again.
        for table in ("node", "entry", "name"):
            db.execute(f"DELETE FROM {table} WHERE uri IN (SELECT value FROM json_each(?))", [uris])
        _insert(db, nodes.items())
    copy.replace(path)


def decode(triples: bytes) -> Node:
    stated, entailed = {}, {}
    for key, stated_count, values in orjson.loads(triples):
        predicate = _COMMON[key] if isinstance(key, int) else key
        entailed[predicate] = objects = tuple(values)
        if stated_count:
            stated[predicate] = objects[:stated_count]
    return Node(stated, entailed)


def _kind(node: Node) -> str | None:
    classes = node.entailed.get(RDF.type, ())
    return "collection" if SKOS.Collection in classes else "scheme" if SKOS.ConceptScheme in classes else None


def _encode(node: Node) -> bytes:
    """For each predicate, how many of its objects were stated, and its objects with those first."""
    rows = []
    for predicate, objects in node.entailed.items():
        stated = node.stated.get(predicate, ())
        if stated and stated is not objects:
            objects = tuple(dict.fromkeys((*stated, *objects)))
        rows.append((_ABBREVIATIONS.get(predicate, predicate), len(stated), objects))
    return orjson.dumps(rows)


def _insert(db: sqlite3.Connection, nodes: Iterable[tuple[Term, Node]]) -> None:
    names = []
    remaining = iter(nodes)
    while chunk := [(plain(subject), node) for subject, node in islice(remaining, 10_000)]:
        db.executemany("INSERT INTO node VALUES (?, ?, ?)", [(uri, _kind(node), _encode(node)) for uri, node in chunk])
        entries = [
            (
                uri,
                entry.is_concept,
                bool(entry.broader or entry.narrower),
                not entry.broader,
                orjson.dumps(tuple(entry)),
            )
            for uri, node in chunk
            if (entry := entry_of(node.entailed))
        ]
        db.executemany("INSERT INTO entry VALUES (?, ?, ?, ?, ?)", entries)
        for uri, node in chunk:
            for name in names_of(uri, node.entailed):
                rank = NAME_KINDS.index(name.kind) + DEPRECATED_RANK * name.deprecated
                key = fold(name.text)
                names.append((rank, len(key), key, uri, name.text, name.lang))
    names.sort()
    (last,) = db.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence").fetchone()
    db.executemany("INSERT INTO name (rank, key, uri, text, lang) VALUES (?1, ?3, ?4, ?5, ?6)", names)
    db.execute("INSERT INTO words (rowid, key) SELECT id, key FROM name WHERE id > ?", [last])


@contextmanager
def _writing(path: Path) -> Iterator[sqlite3.Connection]:
    # No journal and no syncing: a half-written snapshot is never published, and a whole one is synced first.
    with closing(sqlite3.connect(path)) as db:
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;")
        yield db
        db.commit()
