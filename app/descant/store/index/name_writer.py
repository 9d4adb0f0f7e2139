"""Writes the part of the lookup index that finds concepts by their labels and notations.

Each name is a row of `name`, numbered in the order in which a search ranks them, so that a search can stop at the end
of its page. `words` is a full-text index of their words, and `trigrams` one of every three characters, which finds text
inside a word. `filing` has the preferred labels and variants in each language's alphabetical order.

`name` is a view of `stored_name`, which in the main file leaves out the beginning that most of the URIs share.
"""

import sqlite3
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import takewhile

import orjson

from descant.rdf.graph import Description
from descant.store.index.rows import insert_rows
from descant.thesaurus import collation
from descant.thesaurus.entries import NAME_KINDS, names_of
from descant.thesaurus.labels import fold, second_key
from descant.thesaurus.languages import writing_system

# SQLite has had the trigram tokenizer since 3.34. With an older one, text inside words is found by reading every name.
HAS_TRIGRAMS = sqlite3.sqlite_version_info >= (3, 34)
_FULL_TEXT = """
    CREATE VIRTUAL TABLE {0} USING fts5 ({1}, content = '', columnsize = 0, {2});
    INSERT INTO {0} ({0}, rank) VALUES ('automerge', 0), ('crisismerge', 200), ('hashsize', 32000000);
"""
_TEXT_INDEXES = {"words": ("key, second", """prefix = '1 2 3', tokenize = "ascii tokenchars '+#'" """)} | (
    {"trigrams": ("key", "detail = none, tokenize = 'trigram case_sensitive 1'")} if HAS_TRIGRAMS else {}
)
TABLES = """
    CREATE TABLE prefix (prefix TEXT, deprecated INT, concepts INT, PRIMARY KEY (prefix, deprecated)) WITHOUT ROWID;
    CREATE TABLE stored_name (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        rank INT NOT NULL, key TEXT NOT NULL, is_short INT NOT NULL, rest TEXT NOT NULL,
        text TEXT NOT NULL, lang TEXT NOT NULL, second TEXT
    );
    CREATE VIEW name AS SELECT *, rest AS uri FROM stored_name;
    CREATE INDEX name_by_key ON stored_name (key);
    CREATE TABLE filing (
        system TEXT, initial TEXT, sort BLOB, id INT, PRIMARY KEY (system, initial, sort, id)
    ) WITHOUT ROWID;
""" + "".join(_FULL_TEXT.format(table, *definition) for table, definition in _TEXT_INDEXES.items())
TABLES += "CREATE VIRTUAL TABLE trigram_counts USING fts5vocab (trigrams, row);" if HAS_TRIGRAMS else ""

_RANKS = {kind: rank for rank, kind in enumerate(NAME_KINDS)}
DEPRECATED_RANK = len(NAME_KINDS)
_COUNT_PREFIX = (
    "INSERT INTO prefix VALUES (?1, ?2, ?3) ON CONFLICT (prefix, deprecated) DO UPDATE SET concepts = concepts + ?3"
)

_Gathered = tuple[str, str, str, str, str]
"""A name that is yet to be written: its key, URI, text, language and second key."""


class _PrefixCounter:
    """Counts the concepts that have a word beginning with each prefix of up to three letters."""

    def __init__(self) -> None:
        self._counts = Counter[str]()
        self._waiting: list[str] = []

    def add(self, words: str) -> None:
        """Counts one concept, given all its words."""
        starts: set[str] = set()
        for word in words.split():
            starts.update((word[0], word[:2], word[:3]))
        # A Counter is slow to update, but quick once it is going.
        self._waiting += starts
        if len(self._waiting) > 5_000:
            self.totals()

    def totals(self) -> Counter[str]:
        self._counts.update(self._waiting)
        self._waiting.clear()
        return self._counts


class NameWriter:
    """Gathers the names of concepts, and then writes them. Untagged labels are filed by the rules of `language`."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._groups: dict[tuple[int, int], list[_Gathered]] = defaultdict(list)
        self._prefixes = _PrefixCounter(), _PrefixCounter()
        self._uris: list[str] = []

    def add(self, uri: str, description: Description) -> None:
        keys = ""
        for _, kind, text, lang, deprecated in names_of(uri, description):
            key, second = fold(text), second_key(text)
            self._groups[_RANKS[kind] + DEPRECATED_RANK * deprecated, len(key)].append((key, uri, text, lang, second))
            keys += f" {key} {second}"
        if keys:
            self._prefixes[deprecated].add(keys)
        self._uris.append(uri)

    def write_all(self, db: sqlite3.Connection) -> None:
        """Fills the main file, whose tables are empty, and leaves them as compact as they can be."""
        # The URIs came in order, so all those between two of them begin with whatever those two share.
        margin = len(self._uris) // 10
        shared = _shared_start(self._uris[margin], self._uris[-1 - margin]) if margin else ""
        db.execute("DROP INDEX name_by_key")
        db.execute("DROP VIEW name")
        (quoted,) = db.execute("SELECT quote(?)", [shared]).fetchone()
        uri = f"CASE WHEN is_short THEN {quoted} || rest ELSE rest END"
        db.execute(f"CREATE VIEW name AS SELECT *, {uri} AS uri FROM stored_name")
        self.write(db, shared)
        db.execute("CREATE INDEX name_by_key ON stored_name (key)")
        for table in _TEXT_INDEXES:
            db.execute(f"INSERT INTO {table} ({table}) VALUES ('optimize')")

    def write(self, db: sqlite3.Connection, shared: str = "") -> None:
        """Adds the names to a file whose view puts `shared` before each short URI."""
        self._count_prefixes(db, 1)
        (last,) = db.execute("SELECT coalesce(max(seq), 0) FROM sqlite_sequence").fetchone()
        # Preferred labels and variants are filed. They rank first, so their numbers follow `last` without a gap.
        to_file: list[_Gathered] = []
        for rank, length in sorted(self._groups):
            group = sorted(self._groups.pop((rank, length)))
            rows = (
                (rank, key, 1 if uri.startswith(shared) else 0, uri.removeprefix(shared), text, lang, second)
                for key, uri, text, lang, second in group
            )
            insert_rows(db, "stored_name (rank, key, is_short, rest, text, lang, second)", rows)
            to_file += group if rank <= _RANKS["altLabel"] else ()
        # SQLite fills the full-text indexes without the interpreter lock, while the labels' places are worked out.
        with ThreadPoolExecutor(1) as thread:
            indexing = thread.submit(_index_text, db, last)
            filing = self._filing(to_file, last + 1)
            indexing.result()
        for heading in sorted(filing):
            insert_rows(db, "filing", map(heading.__add__, sorted(filing.pop(heading))))

    def _filing(self, names: list[_Gathered], first: int) -> dict[tuple[str, str], list[tuple[bytes, int]]]:
        """Returns the sort key and number of each name, under its writing system and initial."""
        filing, default = defaultdict(list), writing_system(self._language)
        for number, (_, _, text, lang, _) in enumerate(names, first):
            letter, sort_key = collation.filing_place(text, (system := writing_system(lang)) or default)
            filing[system, letter].append((sort_key, number))
        return filing

    def withdraw(self, db: sqlite3.Connection) -> None:
        """Takes these nodes' names out of the small file, whose counts of prefixes correct those of the main one."""
        # Other tables still have the old names' numbers. Those match nothing, since a number is never used again.
        uris = orjson.dumps(self._uris).decode()
        db.execute("DELETE FROM stored_name WHERE rest IN (SELECT value FROM json_each(?))", [uris])
        self._count_prefixes(db, -1)

    def _count_prefixes(self, db: sqlite3.Connection, sign: int) -> None:
        for deprecated, counts in enumerate(self._prefixes):
            db.executemany(_COUNT_PREFIX, ((prefix, deprecated, sign * n) for prefix, n in counts.totals().items()))


def _index_text(db: sqlite3.Connection, after: int) -> None:
    """Adds the names with higher numbers than this to the full-text indexes."""
    for table, (columns, _) in _TEXT_INDEXES.items():
        # With two spaces after a key, each of its characters begins a trigram.
        values = "key || '  '" if table == "trigrams" else columns
        db.execute(f"INSERT INTO {table} (rowid, {columns}) SELECT id, {values} FROM name WHERE id > ?", [after])


def _shared_start(one: str, other: str) -> str:
    return "".join(a for a, _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))
