"""Works out which facet values each record counts towards, given the vocabularies that are loaded.

A term that links to a concept counts towards that concept, or its replacement, and in an exploded search towards every
concept above it. Any other term is a value itself. Values are numbered, so that NumPy can filter and count them.
"""

import threading
from collections import defaultdict
from collections.abc import Iterator
from copy import copy
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from descant import deadlines
from descant.records.linking import Link, Linker, media_in, spellings
from descant.records.profiles.model import Control, Element
from descant.records.search.segment import Numbers, Segment, UsedTerm, normalized_uri
from descant.thesaurus.labels import fold


class FacetValue(NamedTuple):
    """A value of a facet: a concept, or a text that links to no concept."""

    text: str
    link: Link | None


class Pairs(NamedTuple):
    """Parallel arrays in which record or term `holders[n]` counts towards facet value `values[n]`."""

    values: Numbers
    holders: Numbers


class Linked(NamedTuple):
    """What a term is linked to. `sought` has the folded labels and the URI on which that depends."""

    links: list[Link]
    is_own_value: bool
    sought: tuple[str, ...]


class _Postings:
    """The pairs of one facet in one segment. Those of records are worked out from those of terms when first needed."""

    def __init__(self, direct: Pairs, rolled_up: Pairs) -> None:
        self.of_terms = {False: direct, True: rolled_up}
        self.of_records: dict[tuple[bool, bool], Pairs] = {}


_TermKey = tuple[Control, str, str]


class Facets:
    """Numbers the facet values, and caches each term's values and each segment's postings.

    It stays right for as long as the vocabularies do not change. After an edit, `after_edits` keeps what still holds.
    """

    def __init__(self, linker: Linker) -> None:
        self.linker = linker
        self.values: dict[str, list[FacetValue]] = defaultdict(list)
        self._numbers: dict[tuple[str, Link | str], int] = {}
        self._linked: dict[str, dict[_TermKey, Linked]] = defaultdict(dict)
        self._values_by_term: dict[str, dict[_TermKey, tuple[list[int], list[int]]]] = defaultdict(dict)
        self._vocabularies_in_use: set[str] = set()
        self._reached: dict[str, set[Link]] = defaultdict(set)
        self._upward: dict[Link, tuple[list[Link], list[Link]]] = {}
        self._postings: WeakKeyDictionary[Segment, dict[str, _Postings]] = WeakKeyDictionary()
        self._lock = threading.RLock()

    def after_edits(self, linker: Linker, names: set[str], moved: set[Link]) -> "Facets":
        """Returns facets for edited vocabularies, and leaves these to the searches that are still using them.

        `names` has the folded labels and the URIs that may now find other concepts, and `moved` the concepts whose
        broader concepts or replacements changed. Values keep their numbers, so the two objects share those.
        """
        with self._lock:
            edited = copy(self)
            edited.linker = linker
            edited._upward = {link: found for link, found in self._upward.items() if link not in moved}
            edited._linked, edited._values_by_term = defaultdict(dict), defaultdict(dict)
            changed = set()
            for facet, terms in self._linked.items():
                stale = [key for key, term in terms.items() if not names.isdisjoint(term.sought)] if names else []
                linked, values = edited._linked[facet], edited._values_by_term[facet] = (
                    terms.copy(),
                    self._values_by_term[facet].copy(),
                )
                for key in stale:
                    del linked[key]
                if not moved.isdisjoint(self._reached[facet]):
                    stale += [key for key, term in linked.items() if term.links]
                for key in stale:
                    values.pop(key, None)
                    changed.add(facet)
            edited._postings = WeakKeyDictionary()
            for segment, postings in self._postings.items():
                edited._postings[segment] = {facet: each for facet, each in postings.items() if facet not in changed}
            return edited

    def of_terms(self, segment: Segment, facet: str, explode: bool) -> Pairs:
        """Returns the values that each of a segment's terms counts towards."""
        return self._postings_of(segment, facet).of_terms[explode]

    @deadlines.paused()
    def of_records(self, segment: Segment, facet: str, explode: bool, stated_only: bool) -> Pairs:
        """Returns the values that each of a segment's records counts towards, with no pair repeated."""
        with self._lock:
            postings = self._postings_of(segment, facet)
            if (key := (explode, stated_only)) not in postings.of_records:
                values, terms = postings.of_terms[explode]
                counted = segment.terms_of(segment.profile.elements, stated_only)[terms]
                postings.of_records[key] = _by_record(segment, Pairs(values[counted], terms[counted]))
            return postings.of_records[key]

    def numbers_for(self, facet: str, control: Control, asked: str) -> list[int]:
        """Returns the numbers of the concepts in use that a filter names. A replaced one stands for its replacement."""
        # No record has a concept of any other vocabulary, and there may be a thousand of those.
        meanings = self.linker.meanings(control, asked, self._vocabularies_in_use)
        links = [found for link in meanings for found in self._expand(link, False, set())]
        return [self._numbers[facet, link] for link in links if (facet, link) in self._numbers]

    def linked(self, element: Element, term: UsedTerm) -> Linked:
        key = control, text, uri = element.control, term.text, term.uri
        with self._lock:
            known = self._linked[element.facet or ""]
            if key not in known:
                if not (uri or self.linker.scopes(control)):
                    known[key] = _UNLINKED
                    return _UNLINKED
                links = self.linker.links(control, text, uri)
                # "Piano and Voice" is a value itself, as well as counting towards each of its media.
                is_concept = links and (len(media_in(text)) < 2 or self.linker.link(control, text, uri))
                sought = {*map(fold, spellings(control, text)), normalized_uri(uri)} - {""}
                known[key] = Linked(links, not is_concept, tuple(sought))
            return known[key]

    def values_of(self, element: Element, term: UsedTerm) -> tuple[list[int], list[int]]:
        """Returns the numbers of the values that a term counts towards: directly, and with all broader concepts."""
        facet, key = element.facet or "", (element.control, term.text, term.uri)
        with self._lock:
            known = self._values_by_term[facet]
            if key not in known:
                links, is_own_value, _ = self.linked(element, term)
                own = [self._number(facet, term.text or term.uri, None)] if is_own_value else []
                reached = self._reached[facet]
                direct, rolled_up = (
                    own + [self._number(facet, "", c) for link in links for c in self._expand(link, up, reached)]
                    for up in (False, True)
                )
                known[key] = direct, rolled_up
            return known[key]

    def upward(self, link: Link) -> tuple[list[Link], list[Link]]:
        if link not in self._upward:
            with self._lock:
                self._upward[link] = self.linker.upward(link)
        return self._upward[link]

    def _expand(self, link: Link, broader: bool, visited: set[Link]) -> Iterator[Link]:
        """Yields the concept or whatever has replaced it and, if `broader` is set, every concept above."""
        reached, seen = [link], {link}
        for concept in reached:
            deadlines.check_time()
            visited.add(concept)
            parents, successors = self.upward(concept)
            onward = [c for c in (*successors, *(parents if broader else ())) if c not in seen]
            seen.update(onward)
            reached += onward
            if not set(successors) & set(onward):
                yield concept

    def _number(self, facet: str, text: str, link: Link | None) -> int:
        key = facet, link or fold(text)
        if key not in self._numbers:
            self._numbers[key] = len(self.values[facet])
            self.values[facet].append(FacetValue(text, link))
            if link:
                self._vocabularies_in_use.add(link.vocab)
        return self._numbers[key]

    @deadlines.paused()
    def _postings_of(self, segment: Segment, facet: str) -> _Postings:
        with self._lock:
            built = self._postings.setdefault(segment, {})
            if facet not in built:
                elements = [name for name, element in segment.profile.elements.items() if element.facet == facet]
                numbers = np.flatnonzero(segment.terms_of(elements)).astype(np.int32)
                terms = (segment.terms[number] for number in numbers.tolist())
                found = [self.values_of(segment.element_of(term), term) for term in terms]
                built[facet] = _Postings(*(_by_term(numbers, [each[up] for each in found]) for up in (0, 1)))
            return built[facet]


_UNLINKED = Linked([], True, ())


def _by_term(terms: Numbers, values: list[list[int]]) -> Pairs:
    flat = np.array([value for each in values for value in each], dtype=np.int32)
    return Pairs(flat, np.repeat(terms, np.array(list(map(len, values)), dtype=np.int64)))


def _by_record(segment: Segment, of_terms: Pairs) -> Pairs:
    """Expands each use of a term by a record into one pair for each of the term's values."""
    lengths = np.bincount(of_terms.holders, minlength=len(segment.terms))
    repeats = lengths[segment.term_numbers]
    starts = (np.cumsum(lengths) - lengths)[segment.term_numbers]
    # For each use in turn, these are the positions in `of_terms` of its term's values.
    positions = np.repeat(starts - (np.cumsum(repeats) - repeats), repeats) + np.arange(repeats.sum())
    # Each pair is packed into one integer, so that sorting brings duplicates together.
    packed = np.sort(np.repeat(segment.term_records.astype(np.int64), repeats) << 32 | of_terms.values[positions])
    distinct = packed[np.diff(packed, prepend=-1) != 0]
    return Pairs((distinct & 0xFFFFFFFF).astype(np.int32), (distinct >> 32).astype(np.int32))
