"""Finds concepts by their labels and notations, in the tables that `name_writer` describes."""

import heapq
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from itertools import chain, islice

from descant.store.index.connections import Connections, Values
from descant.store.index.name_writer import DEPRECATED_RANK, HAS_TRIGRAMS
from descant.store.index.rows import NOT_OVERRIDDEN, both_files
from descant.thesaurus import collation
from descant.thesaurus.entries import NAME_KINDS, Name
from descant.thesaurus.index import Match
from descant.thesaurus.labels import fold
from descant.thesaurus.languages import writing_system

_COLUMNS = "name.rank, name.key, uri, text, lang"
# This tells one file's concepts apart as their URIs do, and is shorter to compare.
_CONCEPT = "CASE WHEN is_short THEN rest ELSE ' ' || rest END AS concept"
_RANK_ORDER = "name.rank, length(name.key), name.key, uri, text, lang"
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
        values = {"words": _every_word(key, second), "key": key, "rank": DEPRECATED_RANK * (2 if deprecated else 1)}
        return self._count_concepts(found, values)

    def containing(self, fragments: Collection[str], deprecated: bool) -> Iterator[Match]:
        return _matches(0, self._in_rank_order(*self._holding(fragments)), deprecated)

    def count_containing(self, fragments: Collection[str], deprecated: bool) -> int:
        source, condition, _, values = self._holding(fragments)
        found = f"SELECT {_CONCEPT} FROM {source} WHERE {condition} AND name.rank < ? AND {{1}}"
        values += [DEPRECATED_RANK * (2 if deprecated else 1)]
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
        values = [start, start + _LAST_CHARACTER, *values, DEPRECATED_RANK]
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
        return HAS_TRIGRAMS and bool(self._db.rows("SELECT 1 FROM main.sqlite_master WHERE name = 'trigrams'"))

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


def _matches(tier: int, rows: Iterable[_Row], deprecated: bool) -> Iterator[Match]:
    for row in rows:
        if row[0] >= DEPRECATED_RANK and not deprecated:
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
    return Name(uri, NAME_KINDS[rank % DEPRECATED_RANK], text, lang, rank >= DEPRECATED_RANK)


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
