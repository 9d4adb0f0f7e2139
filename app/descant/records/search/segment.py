"""The search index of a group of records. It depends on no vocabulary, so loading one never makes it stale."""

import re
from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from descant.records.elements import ELEMENTS
from descant.records.linking import media_in
from descant.records.model import Record, Value
from descant.thesaurus.labels import fold

Numbers = NDArray[np.int32]
Mask = NDArray[np.bool_]

NO_YEAR = 99_999
_YEAR = re.compile(r"([0-9]{2,4})(-[0-9]{1,2}){0,2}")


class UsedTerm(NamedTuple):
    element: str
    text: str
    uri: str
    derived: bool = False


@dataclass(eq=False)
class Segment:
    """An inverted index of some records, which are numbered in the order of their filing titles.

    Record `term_records[n]` uses term `term_numbers[n]`, and record `year_records[n]` has a date between
    `first_years[n]` and `last_years[n]`. The records that have `words[n]` are
    `word_records[word_starts[n]:word_starts[n + 1]]`. A word of a title is also listed with "^" before it, for ranking.
    A word that only derived values have is listed with "~" before it instead.
    """

    nodes: list[str]
    titles: list[str]
    terms: list[UsedTerm]
    words: list[str]
    term_numbers: Numbers
    term_records: Numbers
    word_starts: Numbers
    word_records: Numbers
    first_years: Numbers
    last_years: Numbers
    year_records: Numbers

    @classmethod
    def of(cls, records: Iterable[tuple[str, Record]]) -> "Segment":
        ordered = sorted(((_filing_title(record), node, record) for node, record in records), key=lambda r: r[:2])
        terms: dict[UsedTerm, int] = {}
        words: dict[str, list[int]] = defaultdict(list)
        uses, years = array("i"), array("i")
        for number, (_, _, record) in enumerate(ordered):
            for term in dict.fromkeys(term for term, _ in used_terms(record)):
                uses.extend((terms.setdefault(term, len(terms)), number))
            for word in _words(record):
                words[word].append(number)
            for date in record["date"]:
                if year := _YEAR.fullmatch(date.text):
                    years.extend((int(year[1].ljust(4, "0")), int(year[1].ljust(4, "9")), number))
        alphabetical = sorted(words)
        return cls(
            [node for _, node, _ in ordered],
            [title for title, _, _ in ordered],
            list(terms),
            alphabetical,
            _numbers(uses[::2]),
            _numbers(uses[1::2]),
            np.cumsum([0, *(len(words[word]) for word in alphabetical)], dtype=np.int32),
            _numbers(chain.from_iterable(words[word] for word in alphabetical)),
            _numbers(years[::3]),
            _numbers(years[1::3]),
            _numbers(years[2::3]),
        )

    def mask(self, records: Numbers) -> Mask:
        found = np.zeros(len(self.nodes), dtype=bool)
        found[records] = True
        return found

    def with_word(self, word: str, *, as_prefix: bool) -> Mask:
        start = bisect_left(self.words, word)
        end = bisect_left(self.words, word + ("\U0010ffff" if as_prefix else "\0"))
        return self.mask(self.word_records[self.word_starts[start] : self.word_starts[end]])

    def with_terms(self, numbers: list[int]) -> Mask:
        return self.mask(self.term_records[np.isin(self.term_numbers, numbers)])

    def dated_within(self, first: int, last: int) -> Mask:
        """Returns the records with a date that overlaps the range. A date such as 191 stands for its whole decade."""
        return self.mask(self.year_records[(self.first_years <= last) & (self.last_years >= first)])

    def term_counts(self, among: Mask) -> Iterator[tuple[UsedTerm, int]]:
        counts = np.bincount(self.term_numbers[among[self.term_records]], minlength=len(self.terms))
        return ((self.terms[number], int(counts[number])) for number in np.flatnonzero(counts))

    def terms_called(self, name: str) -> list[int]:
        """Returns the numbers of the terms that have this text, ignoring case and accents, or this URI."""
        return self._terms_by_name.get(fold(name), []) + self._terms_by_name.get(f"<{normalized_uri(name)}", [])

    def statements_naming(self, medium: str) -> list[int]:
        """Returns the numbers of the instrumentation terms that name this medium, alone or among others."""
        return self._terms_by_medium.get(fold(medium), [])

    @cached_property
    def _terms_by_medium(self) -> dict[str, list[int]]:
        numbers = defaultdict(list)
        for number, term in enumerate(self.terms):
            for medium in media_in(term.text) if ELEMENTS[term.element].facet == "instrumentation" else ():
                numbers[fold(medium)].append(number)
        return dict(numbers)

    @cached_property
    def _terms_by_name(self) -> dict[str, list[int]]:
        numbers = defaultdict(list)
        for number, term in enumerate(self.terms):
            for name in filter(None, (fold(term.text), term.uri and f"<{normalized_uri(term.uri)}")):
                numbers[name].append(number)
        return dict(numbers)

    @cached_property
    def earliest_years(self) -> Numbers:
        years = np.full(len(self.nodes), NO_YEAR, dtype=np.int32)
        np.minimum.at(years, self.year_records, self.first_years)
        return years

    @cached_property
    def decades(self) -> tuple[Numbers, Numbers]:
        """Returns parallel arrays of decades and of the records known to fall in them, with no pair repeated."""
        known = self.last_years - self.first_years < 10
        pairs = np.unique(self.year_records[known].astype(np.int64) * 1000 + self.first_years[known] // 10)
        return (pairs % 1000).astype(np.int32), (pairs // 1000).astype(np.int32)

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {node: number for number, node in enumerate(self.nodes)}


def used_terms(record: Record) -> Iterator[tuple[UsedTerm, Value]]:
    """Yields the terms that facets and suggestions draw on, each with its value. Each level of a place is a term."""
    for element, values in record.items():
        for value in values if element.facet or element.controlled else ():
            *wider, name = value.place_names or [""]
            yield from ((UsedTerm(element.name, text, ""), value) for text in wider)
            yield UsedTerm(element.name, name, value.uri, bool(value.derivedFrom)), value


def normalized_uri(uri: str) -> str:
    """Returns the URI with https changed to http, so that the two compare equal."""
    return uri.replace("https://", "http://", 1)


def _numbers(values: Iterable[int]) -> Numbers:
    return np.fromiter(values, dtype=np.int32)


def _filing_title(record: Record) -> str:
    return fold(record["title"][0].filing_text) if record["title"] else "\U0010ffff"


def _words(record: Record) -> set[str]:
    values = [(element, value) for element, values in record.items() for value in values]
    stated = set(fold(" ".join(" ".join((v.shown, *v.places)) for _, v in values if not v.derivedFrom)).split())
    derived = set(fold(" ".join(value.shown for _, value in values if value.derivedFrom)).split()) - stated
    titles = fold(" ".join(value.text for element, value in values if element.kind == "title")).split()
    return {*stated, *(f"~{word}" for word in derived), *(f"^{word}" for word in titles)}
