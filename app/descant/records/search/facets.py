"""Works out which facet values each record counts towards, given the vocabularies that are loaded.

A term that links to a concept counts towards that concept, or its replacement, and in an exploded search towards every
concept above it. Any other term is a value itself. Values are numbered, so that NumPy can filter and count them.
"""

import threading
from collections.abc import Iterator
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from descant import deadlines
from descant.records.elements import ELEMENTS, FACETS, Facet
from descant.records.linking import Link, Linker, media_in
from descant.records.search.segment import Numbers, Segment, UsedTerm
from descant.thesaurus.labels import fold


class FacetValue(NamedTuple):
    """A value of a facet: a concept, or a text that links to no concept."""

    text: str
    link: Link | None


class Pairs(NamedTuple):
    """Parallel arrays in which record `records[n]` counts towards facet value `values[n]`. No pair is repeated."""

    values: Numbers
    records: Numbers


class Postings(NamedTuple):
    """A segment's pairs for one facet. `rolled_up` has those of `direct`, and those for every broader concept."""

    direct: Pairs
    rolled_up: Pairs


class Facets:
    """Numbers the facet values, and caches each term's values and each segment's postings.

    It is kept for as long as the vocabularies do not change, so that a change to a record costs little.
    """

    def __init__(self, linker: Linker) -> None:
        self.linker = linker
        self.values: dict[Facet, list[FacetValue]] = {facet: [] for facet in FACETS}
        self._numbers: dict[tuple[Facet, Link | str], int] = {}
        self._values_by_term: dict[tuple[Facet, str, str], tuple[list[int], list[int]]] = {}
        self._vocabularies_in_use: set[str] = set()
        self._upward: dict[Link, tuple[list[Link], list[Link]]] = {}
        self._postings: WeakKeyDictionary[Segment, dict[bool, dict[Facet, Postings]]] = WeakKeyDictionary()
        self._lock = threading.RLock()

    @deadlines.paused()
    def postings(self, segment: Segment, stated_only: bool) -> dict[Facet, Postings]:
        with self._lock:
            built = self._postings.setdefault(segment, {})
            if stated_only not in built:
                built[stated_only] = {facet: self._build_postings(segment, facet, stated_only) for facet in FACETS}
            return built[stated_only]

    def numbers_for(self, facet: Facet, asked: str) -> list[int]:
        """Returns the numbers of the concepts in use that a filter names. A replaced one stands for its replacement."""
        # No record has a concept of any other vocabulary, and there may be a thousand of those.
        names, others = (
            [each for each in group if each.id in self._vocabularies_in_use]
            for group in (self.linker.names, self.linker.others)
        )
        links = [
            found
            for link in Linker(self.linker.media, names, others).meanings(facet, asked)
            for found in self._expand(link, False)
        ]
        return [self._numbers[facet, link] for link in links if (facet, link) in self._numbers]

    def values_of(self, facet: Facet, term: UsedTerm) -> tuple[list[int], list[int]]:
        """Returns the numbers of the values that a term counts towards: directly, and with all broader concepts."""
        key = facet, term.text, term.uri
        with self._lock:
            if key not in self._values_by_term:
                links = self.linker.links(facet, term.text, term.uri)
                # "Piano and Voice" is a value itself, as well as counting towards each of its media.
                is_concept = links and (len(media_in(term.text)) < 2 or self.linker.link(facet, term.text, term.uri))
                own = [] if is_concept else [self._number(facet, term.text or term.uri, None)]
                direct, rolled_up = (
                    own + [self._number(facet, "", c) for link in links for c in self._expand(link, up)]
                    for up in (False, True)
                )
                self._values_by_term[key] = direct, rolled_up
            return self._values_by_term[key]

    def upward(self, link: Link) -> tuple[list[Link], list[Link]]:
        if link not in self._upward:
            self._upward[link] = self.linker.upward(link)
        return self._upward[link]

    def _expand(self, link: Link, broader: bool) -> Iterator[Link]:
        """Yields the concept or whatever has replaced it and, if `broader` is set, every concept above."""
        reached, seen = [link], {link}
        for concept in reached:
            deadlines.check_time()
            parents, successors = self.upward(concept)
            onward = [c for c in (*successors, *(parents if broader else ())) if c not in seen]
            seen.update(onward)
            reached += onward
            if not set(successors) & set(onward):
                yield concept

    def _number(self, facet: Facet, text: str, link: Link | None) -> int:
        key = facet, link or fold(text)
        if key not in self._numbers:
            self._numbers[key] = len(self.values[facet])
            self.values[facet].append(FacetValue(text, link))
            if link:
                self._vocabularies_in_use.add(link.vocab)
        return self._numbers[key]

    def _build_postings(self, segment: Segment, facet: Facet, stated_only: bool) -> Postings:
        by_term = [
            self.values_of(facet, term)
            if ELEMENTS[term.element].facet == facet and not (stated_only and term.derived)
            else ([], [])
            for term in segment.terms
        ]
        return Postings(_pairs(segment, [m[0] for m in by_term]), _pairs(segment, [m[1] for m in by_term]))


def _pairs(segment: Segment, values_by_term: list[list[int]]) -> Pairs:
    """Expands each use of a term by a record into one pair for each of the term's values."""
    lengths = np.array([len(values) for values in values_by_term], dtype=np.int64)
    flat = np.array([value for values in values_by_term for value in values], dtype=np.int64)
    repeats = lengths[segment.term_numbers]
    starts = (np.cumsum(lengths) - lengths)[segment.term_numbers]
    # For each use in turn, these are the positions in `flat` of its term's values.
    positions = np.repeat(starts - (np.cumsum(repeats) - repeats), repeats) + np.arange(repeats.sum())
    # Each pair is packed into one integer, so that sorting brings duplicates together.
    packed = np.sort(np.repeat(segment.term_records.astype(np.int64), repeats) << 32 | flat[positions])
    distinct = packed[np.diff(packed, prepend=-1) != 0]
    return Pairs((distinct & 0xFFFFFFFF).astype(np.int32), (distinct >> 32).astype(np.int32))
