"""The part of the lookup index that finds concepts by their labels and notations: writing it, and reading it.

Each name is a row of `name`, numbered in the order in which a search ranks them, so that a search can stop at the end
of its page. `words` is a full-text index of their words, and `trigrams` one of every three characters, which finds text
inside a word. `filing` has the preferred labels and variants in each language's alphabetical order.

`name` is a view of `stored_name`, which in the main file leaves out the beginning that most of the URIs share.
"""

import heapq
import sqlite3
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from itertools import chain, islice, takewhile

import orjson

from descant.rdf.graph import Description
from descant.store.index.connections import Connections, Values
from descant.store.index.rows import NOT_OVERRIDDEN, both_files, insert_rows
from descant.thesaurus import collation
from descant.thesaurus.entries import NAME_KINDS, Name, names_of
from descant.thesaurus.index import Match
from descant.thesaurus.labels import fold, second_key
from descant.thesaurus.languages import writing_system

# SQLite has had the trigram tokenizer since 3.34. With an older one, text inside words is found by reading every name.
_HAS_TRIGRAMS = sqlite3.sqlite_version_info >= (3, 34)
_FULL_TEXT = """
    CREATE VIRTUAL TABLE {0} USING fts5 ({1}, content = '', columnsize = 0, {2});
    INSERT INTO {0} ({0}, rank) VALUES ('automerge', 0), ('crisismerge', 200), ('hashsize', 32000000);
"""
_TEXT_INDEXES = {"words": ("key, second", """prefix = '1 2 3', tokenize = "ascii tokenchars '+#'" """)} | (
    {"trigrams": ("key", "detail = none, tokenize = 'trigram case_sensitive 1'")} if _HAS_TRIGRAMS else {}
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
TABLES += "CREATE VIRTUAL TABLE trigram_counts USING fts5vocab (trigrams, row);" if _HAS_TRIGRAMS else ""

_RANKS = {kind: rank for rank, kind in enumerate(NAME_KINDS)}
_DEPRECATED_RANK = len(NAME_KINDS)
_COLUMNS = "name.rank, name.key, uri, text, lang"
# This tells one file's concepts apart as their URIs do, and is shorter to compare.
_CONCEPT = "CASE WHEN is_short THEN rest ELSE ' ' || rest END AS concept"
_RANK_ORDER = "name.rank, length(name.key), name.key, uri, text, lang"
_COUNT_PREFIX = (
    "INSERT INTO prefix VALUES (?1, ?2, ?3) ON CONFLICT (prefix, deprecated) DO UPDATE SET concepts = concepts + ?3"
)
# A search for this many letters or fewer has too many hits to count at the time, so the index stores the counts.
_COUNTED_LETTERS = 3
# Up to this many names, a misspelling is compared with all of them.
_COMPARABLE = 50_000
_MOST_FRAGMENTS = 12
# One or two characters that are in more names than this are soon met by reading the names in order.
_RARE_NAMES = 20_000
_MOST_TRIGRAMS = 1_000
_LAST_CHARACTER = "\U0010ffff"

_Row = tuple[int, str, str, str, str]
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
            self._groups[_RANKS[kind] + _DEPRECATED_RANK * deprecated, len(key)].append((key, uri, text, lang, second))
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


class NameIndex:
    """Implements the methods of `thesaurus.index.Index` that find names."""

    _db: Connections

    @cached_property
    def language(self) -> str:
        """The vocabulary's default language when the main file was built."""
        return str(self._db.rows("SELECT tag FROM main.default_language")[0][0])

    def named(self, key: str) -> list[Name]:
        return [_name(row) for row in self._exact(key)]

    def matches(self, key: str, deprecated: bool, second: str = "") -> Iterator[Match]:
        tiers = [self._exact(key), self._by_words(f"key : ^{_quoted(key)} *"), self._by_words(_every_word(key, second))]
        return chain.from_iterable(_matches(tier, rows, deprecated) for tier, rows in enumerate(tiers))

    def count_matches(self, key: str, deprecated: bool, second: str = "") -> int:
        if len(key) <= _COUNTED_LETTERS and key.isalnum() and not second:
            counts = "SELECT total(concepts) FROM {}.prefix WHERE prefix = ?1 AND deprecated <= ?2"
            query = f"SELECT ({counts.format('main')}) + ({counts.format('recent')})"
            return int(self._db.rows(query, [key, deprecated])[0][0])
        found = (
            f"SELECT {_CONCEPT} FROM {{0}}.words CROSS JOIN {{0}}.name ON id = words.rowid "
            "WHERE words MATCH :words AND name.rank < :rank AND {1} "
            f"UNION ALL SELECT {_CONCEPT} FROM {{0}}.name WHERE key = :key AND rank < :rank AND {{1}}"
        )
        values = {"words": _every_word(key, second), "key": key, "rank": _DEPRECATED_RANK * (2 if deprecated else 1)}
        return self._count_concepts(found, values)

    def containing(self, fragments: Collection[str], deprecated: bool) -> Iterator[Match]:
        return _matches(0, self._in_rank_order(*self._holding(fragments)), deprecated)

    def count_containing(self, fragments: Collection[str], deprecated: bool) -> int:
        source, condition, _, values = self._holding(fragments)
        found = f"SELECT {_CONCEPT} FROM {source} WHERE {condition} AND name.rank < ? AND {{1}}"
        values += [_DEPRECATED_RANK * (2 if deprecated else 1)]
        return self._count_concepts(found, values * 2)

    def _count_concepts(self, found: str, values: Values) -> int:
        """Counts the different concepts that a query finds in each file. No concept counts in both."""
        counts = self._db.rows(both_files(f"SELECT count(DISTINCT concept) FROM ({found})"), values)
        return sum(count for (count,) in counts)

    def _holding(self, fragments: Collection[str]) -> tuple[str, str, str, list[object]]:
        """Returns the tables, condition, order and values of a query for the names that hold all the fragments."""
        condition, values = _has_all(fragments)
        if trigrams := self._trigrams(fragments):
            source = "{0}.trigrams CROSS JOIN {0}.name ON id = trigrams.rowid"
            return source, f"trigrams MATCH ? AND {condition}", "trigrams.rowid", [trigrams, *values]
        return "{0}.name", condition, "id", values

    def in_key_order(self, start: str, fragments: Collection[str]) -> Iterator[Name]:
        condition, values = _has_all(fragments)
        query = both_files(
            f"SELECT {_COLUMNS} FROM {{0}}.name WHERE key >= ? AND key < ? AND {condition} AND rank < ? AND {{1}}"
        )
        values = [start, start + _LAST_CHARACTER, *values, _DEPRECATED_RANK]
        return map(_name, self._db.stream(f"{query} ORDER BY 2", values * 2))

    def can_look_up(self, fragments: Collection[str]) -> bool:
        return bool(self._trigrams(fragments))

    def keys_near(self, key: str) -> Collection[str]:
        (size,) = self._db.rows("SELECT coalesce(max(id), 0) FROM main.stored_name")[0]
        if size <= _COMPARABLE:
            return self._all_keys
        keys = {found for (found,) in self._db.rows("SELECT key FROM recent.name")}
        # A misspelling usually starts well, or has another word that is right.
        for start in (key[:2], key[:4]):
            query = "SELECT key FROM main.name WHERE key >= ? AND key < ? LIMIT 5000"
            keys.update(found for (found,) in self._db.rows(query, [start, start + _LAST_CHARACTER]))
        for word in key.split()[:5]:
            keys.update(row[1] for row in islice(self._by_words(_quoted(word)), 1000))
        return sorted(keys)

    def initials(self, lang: str) -> list[str]:
        system = writing_system(lang)
        letters = {letter for each in {system, ""} for letter in self._initials(each)}
        return sorted(letters, key=lambda letter: collation.initial_key(letter, system))

    def alphabetical(self, start: str, lang: str) -> Iterator[Name]:
        system, letters = writing_system(lang), self.initials(lang)
        if not (start := start.strip()):
            return chain.from_iterable(self._filed(system, letter, "") for letter in letters)
        if letter := collation.letter_meant(start, letters, system):
            return self._filed(system, letter, "")
        # Numbers are filed by their value, so those that begin with the same digits are not together.
        if any(map(str.isdigit, start)):
            names = self._filed(system, collation.initial(start, system), "")
            return (name for name in names if fold(name.text).startswith(fold(start)))
        return self._filed(system, None, start)

    def _filed(self, system: str, letter: str | None, start: str) -> Iterator[Name]:
        """Yields the labels under a letter, or those that begin with `start`, with the untagged ones among them."""
        query = both_files(
            f"SELECT {_COLUMNS}, sort FROM {{0}}.filing CROSS JOIN {{0}}.name USING (id) "
            "WHERE system = :system AND initial = :letter AND sort BETWEEN :low AND :high AND {1}"
        )
        streams = []
        for own in {system, ""}:
            rules = own or writing_system(self.language)
            low, high = collation.key_range(start, rules) if start else (b"", b"\xff\xff\xff")
            values = {"system": own, "letter": letter or collation.initial(start, rules), "low": low, "high": high}
            streams.append(self._db.stream(f"{query} ORDER BY sort", values))
        rows = heapq.merge(*streams, key=lambda row: (collation.sort_key(row[3], system), row[0], row[2]))
        return (_name(row[:5]) for row in rows)

    def _initials(self, system: str) -> Iterator[str]:
        """Skips from one letter to the next, instead of reading every name."""
        query = both_files(
            "SELECT * FROM (SELECT initial FROM {0}.filing CROSS JOIN {0}.name USING (id) "
            "WHERE system = :system AND initial > :after AND {1} ORDER BY initial LIMIT 1)"
        )
        letter = ""
        while letter := self._db.rows(f"SELECT min(initial) FROM ({query})", {"system": system, "after": letter})[0][0]:
            yield letter

    @cached_property
    def _all_keys(self) -> list[str]:
        return sorted({key for (key,) in self._db.rows(both_files("SELECT key FROM {}.name WHERE {}"))})

    @cached_property
    def _has_trigrams(self) -> bool:
        """The store may have been copied from a machine with another SQLite."""
        return _HAS_TRIGRAMS and bool(self._db.rows("SELECT 1 FROM main.sqlite_master WHERE name = 'trigrams'"))

    def _trigrams(self, fragments: Collection[str]) -> str:
        """Returns a query for the names that may hold all the fragments, or "" if they are all short and common."""
        if not self._has_trigrams:
            return ""
        if pieces := [each[at : at + 3] for each in fragments for at in range(len(each) - 2)]:
            return " ".join(map(_quoted, dict.fromkeys(pieces[:: 1 + len(pieces) // 12])))
        return next(filter(None, map(self._trigrams_beginning, islice(filter(None, fragments), _MOST_FRAGMENTS))), "")

    def _trigrams_beginning(self, start: str) -> str:
        """Returns a query for any trigram that begins with one or two characters, or "" if too many names have one."""
        query = "SELECT term, doc FROM {}.trigram_counts WHERE term >= ?1 AND term < ?2"
        query = f"{query.format('main')} UNION ALL {query.format('recent')}"
        # The list begins with a trigram that is in no key, so that the query is never empty.
        trigrams, names = ["..."], 0
        for trigram, count in self._db.stream(query, [start, start + _LAST_CHARACTER]):
            trigrams.append(trigram)
            if (names := names + count) > _RARE_NAMES or len(trigrams) > _MOST_TRIGRAMS:
                return ""
        return " OR ".join(map(_quoted, trigrams))

    def _exact(self, key: str) -> list[_Row]:
        query = both_files(f"SELECT {_COLUMNS} FROM {{}}.name WHERE key = :key AND {{}}")
        return sorted(self._db.rows(query, {"key": key}))

    def _by_words(self, words: str) -> Iterator[_Row]:
        source = "{0}.words CROSS JOIN {0}.name ON id = words.rowid"
        return self._in_rank_order(source, "words MATCH ?", "words.rowid", [words])

    def _in_rank_order(self, source: str, condition: str, main_order: str, values: list[object]) -> Iterator[_Row]:
        query = f"SELECT {_COLUMNS} FROM {source} WHERE {condition} AND {{1}} ORDER BY {{2}}"
        recent = self._db.rows(query.format("recent", "TRUE", _RANK_ORDER), values)
        main = self._db.stream(query.format("main", NOT_OVERRIDDEN, main_order), values)
        yield from heapq.merge(main, recent, key=_order)


def _shared_start(one: str, other: str) -> str:
    return "".join(a for a, _ in takewhile(lambda pair: pair[0] == pair[1], zip(one, other, strict=False)))


def _matches(tier: int, rows: Iterable[_Row], deprecated: bool) -> Iterator[Match]:
    for row in rows:
        if row[0] >= _DEPRECATED_RANK and not deprecated:
            break
        yield Match((tier, *_order(row)), _name(row))


def _has_all(fragments: Collection[str]) -> tuple[str, list[object]]:
    """Returns a condition that a key has the longest few of the fragments, and its values."""
    longest = sorted(set(fragments), key=lambda each: (-len(each), each))[:_MOST_FRAGMENTS]
    return " AND ".join(["instr(name.key, ?)"] * len(longest)) or "TRUE", [*longest]


def _order(row: _Row) -> tuple[int, int, str, str]:
    return row[0], len(row[1]), row[1], row[2]


def _name(row: _Row) -> Name:
    rank, _, uri, text, lang = row
    return Name(uri, NAME_KINDS[rank % _DEPRECATED_RANK], text, lang, rank >= _DEPRECATED_RANK)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _every_word(*keys: str) -> str:
    """Returns a full-text query for names that have words beginning with each of the words of one of the keys.

    A lone letter before another word must match whole, since "b clarinet" is not "b♭ clarinet".
    """
    queries = []
    for key in [key for key in keys if key] or [""]:
        *earlier, last = key.split() or [""]
        terms = [*(_quoted(word) + (" *" if len(word) > 1 else "") for word in earlier), f"{_quoted(last)} *"]
        queries.append(f"({' '.join(terms)})")
    return " OR ".join(queries)
