"""The search index of a group of records. It depends on no vocabulary, so loading one never makes it stale."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from descant.records import dates
from descant.records.linking import media_in
from descant.records.model import Record, Value
from descant.records.profiles.model import Element, RecordProfile
from descant.thesaurus.labels import fold

Numbers = NDArray[np.int32]
Mask = NDArray[np.bool_]

NO_YEAR = 99_999
# A longer range of dates is found by a search, and counts towards no decade.
_LONGEST_COUNTED_RANGE = 300


class UsedTerm(NamedTuple):
    element: str
    text: str
    uri: str
    derived: bool = False


class Summary(NamedTuple):
    """What is indexed of one record, which takes far less memory than the record."""

    title: str
    node: str
    terms: tuple[UsedTerm, ...]
    words: str
    years: tuple[tuple[int, int], ...]

    @classmethod
    def of(cls, node: str, record: Record) -> "Summary":
        terms = tuple(dict.fromkeys(_shared(term) for term, _ in used_terms(record)))
        return cls(_filing_title(record), node, terms, " ".join(_words(record)), tuple(_years(record)))


@dataclass(eq=False)
class Segment:
    """An inverted index of some records, which are numbered in the order of their filing titles.

    Record `term_records[n]` uses term `term_numbers[n]`, and record `year_records[n]` has a date between
    `first_years[n]` and `last_years[n]`. The records that have `words[n]` are
    `word_records[word_starts[n]:word_starts[n + 1]]`. A word of a title is also listed with "^" before it, for ranking.
    A word that only derived values have is listed with "~" before it instead.
    """

    profile: RecordProfile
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
    def of(cls, profile: RecordProfile, records: Iterable[Summary]) -> "Segment":
        ordered = sorted(records, key=lambda each: each[:2])
        terms: dict[UsedTerm, int] = {}
        words: dict[str, list[int]] = defaultdict(list)
        uses, years = array("i"), array("i")
        for number, each in enumerate(ordered):
            for term in each.terms:
                uses.extend((terms.setdefault(term, len(terms)), number))
            for word in each.words.split():
                words[word].append(number)
            for first, last in each.years:
                years.extend((first, last, number))
        alphabetical = sorted(words)
        return cls(
            profile,
            [each.node for each in ordered],
            [each.title for each in ordered],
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

    def with_terms(self, numbers: list[int] | Numbers) -> Mask:
        wanted = np.zeros(len(self.terms), dtype=bool)
        wanted[numbers] = True
        return self.mask(self.term_records[wanted[self.term_numbers]])

    def element_of(self, term: UsedTerm) -> Element:
        return self.profile.elements[term.element]

    def terms_of(self, elements: Iterable[str], stated_only: bool = False) -> Mask:
        """Returns a mask of the terms that belong to these elements."""
        positions = [self.profile.positions[name] for name in elements]
        return np.isin(self._term_elements, positions) & ~(self._derived_terms & stated_only)

    @cached_property
    def _term_elements(self) -> Numbers:
        return _numbers(self.profile.positions[term.element] for term in self.terms)

    @cached_property
    def _derived_terms(self) -> Mask:
        return np.array([term.derived for term in self.terms], dtype=bool)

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
        """Returns the numbers of the terms that name this medium, alone or among others."""
        return self._terms_by_medium.get(fold(medium), [])

    @cached_property
    def _terms_by_medium(self) -> dict[str, list[int]]:
        numbers = defaultdict(list)
        for number, term in enumerate(self.terms):
            for medium in media_in(term.text) if self.element_of(term).control.group == "media" else ():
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
        for value in values if element.controlled else ():
            *wider, name = value.place_names or [""] if element.kind == "place" else [value.text]
            for text in wider:
                yield UsedTerm(element.name, text, ""), value
            yield UsedTerm(element.name, name, value.uri, bool(value.derivedFrom)), value


def normalized_uri(uri: str) -> str:
    """Returns the URI with https changed to http, so that the two compare equal."""
    return uri.replace("https://", "http://", 1)


def _numbers(values: Iterable[int]) -> Numbers:
    return np.fromiter(values, dtype=np.int32)


def _filing_title(record: Record) -> str:
    titles = record[record.profile.title]
    return fold(titles[0].filing_text) if titles else "\U0010ffff"


@lru_cache(maxsize=2**16)
def _shared(term: UsedTerm) -> UsedTerm:
    """Returns an equal term that was seen before, so that many records hold one object."""
    return term


def _years(record: Record) -> Iterator[tuple[int, int]]:
    """Yields the spans of a record's dates. A range is cut at each decade, so that it counts towards them all."""
    for values in (values for element, values in record.items() if element.kind == "date"):
        for first, last in dates.spans(values):
            is_century = last - first == 99 and any(len(value.text) == 2 for value in values)
            if is_century or last - first > _LONGEST_COUNTED_RANGE:
                yield first, last
            else:
                yield from ((max(first, d), min(last, d + 9)) for d in range(first // 10 * 10, last + 1, 10))


def _words(record: Record) -> set[str]:
    values = [(element, value) for element, values in record.items() for value in values]
    stated = set(fold(" ".join(" ".join((v.shown, *v.places)) for _, v in values if not v.derivedFrom)).split())
    derived = {word for _, value in values if value.derivedFrom for word in fold(value.shown).split()} - stated
    titles = fold(" ".join(value.text for element, value in values if element.kind == "title")).split()
    return {*stated, *(f"~{word}" for word in derived), *(f"^{word}" for word in titles)}
