"""Writes a dataset's lookup index: SQLite files that are never changed once published.

The main file holds every node. A small second file holds the nodes edited since, and overrides the first.
An edit copies only the second.
"""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

import orjson

from descant import limits
from descant.rdf.terms import Term, plain
from descant.store.index import blocks
from descant.store.index.name_writer import TABLES as NAME_TABLES
from descant.store.index.name_writer import NameWriter
from descant.store.index.rows import (
    FamilyRows,
    encode_entry,
    encode_node,
    encode_outline,
    insert_rows,
    kind_of,
    references_of,
)
from descant.thesaurus.entries import entry_of
from descant.thesaurus.index import Node

MAIN, RECENT = INDEX_SUFFIXES = ".sqlite", ".recent.sqlite"

_NODES_AT_A_TIME = 1_000
_BLOCK_TABLES = ("node", "outline", "entry")
# `edited` lists the small file's nodes. `mark` has the few nodes that are listed by what they are, such as the roots.
# `family` has each parent's children as an explosion lists them, and `children` has a large family as a tree shows it.
_TABLES = """
    CREATE TABLE edited (uri TEXT PRIMARY KEY) WITHOUT ROWID;
    CREATE TABLE mark (kind TEXT, uri TEXT, PRIMARY KEY (kind, uri)) WITHOUT ROWID;
    CREATE TABLE family (parent TEXT NOT NULL, data BLOB NOT NULL);
    CREATE UNIQUE INDEX family_by_parent ON family (parent);
    CREATE TABLE children (parent TEXT NOT NULL, data BLOB NOT NULL);
    CREATE UNIQUE INDEX children_by_parent ON children (parent);
    CREATE TABLE scheme (scheme TEXT, uri TEXT, PRIMARY KEY (scheme, uri)) WITHOUT ROWID;
    CREATE TABLE reference (predicate INT, object TEXT, uri TEXT, PRIMARY KEY (predicate, object, uri)) WITHOUT ROWID;
    CREATE TABLE default_language (tag TEXT NOT NULL);
""" + "".join(map(blocks.table, _BLOCK_TABLES))

# An empty small file for each language. Making its tables again would be much of the time of a small load.
_empty_files: dict[str, bytes] = {}


def paths(stem: Path) -> list[Path]:
    return [stem.with_name(stem.name + suffix) for suffix in INDEX_SUFFIXES]


def build(stem: Path, nodes: Iterable[tuple[Term, Node]], language: str) -> None:
    """Writes both files, with all the nodes in the main one. Explosions will be quickest in `language`.

    The nodes must come in the order of their terms.
    """
    main, recent = paths(stem)
    for path in (main, recent):
        path.unlink(missing_ok=True)
    if language not in _empty_files:
        with _writing(recent) as db:
            db.executescript(f"BEGIN; {_TABLES} {NAME_TABLES}")
            db.execute("INSERT INTO default_language VALUES (?)", [language])
        _empty_files[language] = recent.read_bytes()
    for path in (main, recent):
        path.write_bytes(_empty_files[language])
    with _writing(main) as db:
        families, name_writer = FamilyRows(language), NameWriter(language)
        _insert(db, nodes, blocks.BLOCK_BYTES, name_writer, families)
        insert_rows(db, "family", families.rows())
        insert_rows(db, "children", families.children_rows)
        del families
        name_writer.write_all(db)


def amend(stem: Path, changed: dict[Term, tuple[Node, Node]]) -> None:
    """Puts edited nodes, each given as it was and as it is, into the small file. That must be a copy of its own."""
    with _writing(paths(stem)[1]) as db:
        (language,) = db.execute("SELECT tag FROM default_language").fetchone()
        terms, uris = (orjson.dumps(list(keys)).decode() for keys in (changed, map(plain, changed)))
        listed = "(SELECT value FROM json_each(?))"
        for table in _BLOCK_TABLES:
            db.execute(f"DELETE FROM {table} WHERE last IN {listed}", [terms])
        for table in ("mark", "scheme", "reference"):
            db.execute(f"DELETE FROM {table} WHERE uri IN {listed}", [uris])
        db.execute(f"INSERT OR IGNORE INTO edited SELECT * FROM {listed}", [uris])
        former, name_writer = NameWriter(language), NameWriter(language)
        for subject, (old, _) in changed.items():
            former.add(plain(subject), old.entailed)
        former.withdraw(db)
        # Each node has a block to itself here, so that the next edit can replace it.
        _insert(db, ((subject, new) for subject, (_, new) in changed.items()), 0, name_writer, None)
        name_writer.write(db)


def _insert(
    db: sqlite3.Connection,
    nodes: Iterable[tuple[Term, Node]],
    block_bytes: int,
    name_writer: NameWriter,
    families: FamilyRows | None,
) -> None:
    remaining = iter(nodes)
    while chunk := list(islice(remaining, _NODES_AT_A_TIME)):
        entries, marks, memberships, references = [], [], [], []
        for subject, node in chunk:
            uri = plain(subject)
            references += references_of(uri, node)
            if kind := kind_of(node):
                marks.append((kind, uri))
            if entry := entry_of(node.entailed):
                entries.append((subject, encode_entry(entry)))
                if not entry.broader:
                    marks.append(("root", uri))
                elif entry.deprecated and not entry.narrower:
                    marks.append(("deprecated leaf", uri))
                if entry.schemes and (entry.is_concept or entry.deprecated):
                    memberships += [(scheme, uri) for scheme in entry.schemes]
                if families:
                    families.add(uri, entry)
                name_writer.add(uri, node.entailed)
        encoded = [(subject, encode_node(node)) for subject, node in chunk]
        # Only a node whose JSON is long can have a long list.
        large = (pair for pair, (_, text) in zip(chunk, encoded, strict=True) if len(text) > 4 * limits.PROPERTY_VALUES)
        outlines = [(subject, outline) for subject, node in large if (outline := encode_outline(node))]
        for table, items in (("node", encoded), ("outline", outlines), ("entry", entries)):
            insert_rows(db, table, blocks.rows(items, block_bytes))
        for table, rows in (("mark", marks), ("scheme", memberships), ("reference", references)):
            insert_rows(db, table, rows)


@contextmanager
def _writing(path: Path) -> Iterator[sqlite3.Connection]:
    # SQLite needs no journal and no syncing. A half-written snapshot is never published, and a whole one is synced.
    with closing(sqlite3.connect(path, check_same_thread=False)) as db:
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;")
        yield db
        db.commit()
