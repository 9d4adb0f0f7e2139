"""Finds the records that pass one filter, which names a facet or an element, and says which of their terms did."""

import re
from collections.abc import Callable, Iterator

import numpy as np

from descant import deadlines
from descant.rdf.terms import Term
from descant.records import dates
from descant.records.model import Record, Value
from descant.records.profiles.model import Control, Element, RecordProfile
from descant.records.results import Match
from descant.records.search.facets import Facets
from descant.records.search.segment import Mask, Segment, UsedTerm, normalized_uri, used_terms
from descant.thesaurus.labels import fold


def years_in(text: str) -> tuple[int, int] | None:
    """Returns the first and last year of a text such as 1918, 1910-1919, 1950- or -1900, or None for any other."""
    found = re.fullmatch(r"([0-9]{4})?(?:\s*(-|–|\.\.|/)\s*([0-9]{4})?)?", text.strip())
    if not found or not (found[1] or found[3]) or (found[1] or "") > (found[3] or "9999"):
        return None
    return int(found[1] or 0), int(found[3] or (9999 if found[2] else found[1]))


class Filter:
    """A term that a record must have in the elements that `name` stands for.

    A controlled element is matched in the index, by concept or by text. Any other is matched by its whole text, or a
    date by its years, in the records that the index cannot rule out.
    """

    def __init__(self, name: str, asked: str, facets: Facets, explode: bool, stated_only: bool) -> None:
        self._name, self._asked, self._facets = name, asked, facets
        self._explode, self._stated_only = explode, stated_only
        self._key, self._years = fold(asked), years_in(asked)
        self._numbers: dict[tuple[str, Control], list[int]] = {}

    def passed(self, segment: Segment, among: Mask, read: Callable[[Term], Record]) -> Mask:
        elements = self._elements(segment.profile)
        found = self._in_index(segment, [element for element in elements if element.controlled])
        if transcribed := [element for element in elements if not element.controlled]:
            for number in np.flatnonzero(among & ~found & self._candidates(segment, transcribed)):
                deadlines.check_time()
                record = read(segment.nodes[number])
                found[number] = any(any(self._values_matched(element, record)) for element in transcribed)
        return among & found

    def matches(self, record: Record) -> Iterator[Match]:
        elements = {element.name: element for element in self._elements(record.profile)}
        for term, value in dict(used_terms(record)).items():
            if term.element in elements and not (term.derived and self._stated_only):
                deadlines.check_time()
                yield from self._term_matched(elements[term.element], term, value)
        for element in (element for element in elements.values() if not element.controlled):
            for text in self._values_matched(element, record):
                yield Match(self._name, self._asked, element.name, text, None)

    def _elements(self, profile: RecordProfile) -> list[Element]:
        return [element for element in profile.elements.values() if self._name in (element.name, element.facet)]

    def _concepts(self, element: Element) -> list[int]:
        if (key := (element.facet or "", element.control)) not in self._numbers:
            self._numbers[key] = self._facets.numbers_for(*key, self._asked)
        return self._numbers[key]

    def _in_index(self, segment: Segment, elements: list[Element]) -> Mask:
        terms = np.zeros(len(segment.terms), dtype=bool)
        for facet, control in dict.fromkeys((element.facet, element.control) for element in elements):
            deadlines.check_time()
            alike = [element for element in elements if (element.facet, element.control) == (facet, control)]
            matched = np.zeros_like(terms)
            matched[segment.terms_called(self._asked)] = True
            if facet:
                pairs = self._facets.of_terms(segment, facet, self._explode)
                matched[pairs.holders[np.isin(pairs.values, self._concepts(alike[0]))]] = True
            terms |= matched & segment.terms_of((element.name for element in alike), self._stated_only)
        return segment.with_terms(np.flatnonzero(terms).tolist())

    def _candidates(self, segment: Segment, elements: list[Element]) -> Mask:
        if self._years and elements[0].kind == "date":
            return segment.dated_within(*self._years)
        found = np.ones(len(segment.nodes), dtype=bool)
        for word in set(self._key.split()):
            deadlines.check_time()
            found &= segment.with_word(word, as_prefix=False)
        return found

    def _values_matched(self, element: Element, record: Record) -> Iterator[str]:
        values = record[element.name]
        if element.kind != "date" or not self._years:
            yield from (value.shown for value in values if fold(value.shown) == self._key)
        elif any(first <= self._years[1] and last >= self._years[0] for first, last in dates.spans(values)):
            yield ", ".join(value.text for value in values)

    def _term_matched(self, element: Element, term: UsedTerm, value: Value) -> Iterator[Match]:
        uri, link = term.uri or None, None
        is_match = fold(term.text) == self._key or normalized_uri(term.uri) == normalized_uri(self._asked)
        if element.facet:
            direct, rolled_up = self._facets.values_of(element, term)
            is_match = is_match or not set(self._concepts(element)).isdisjoint(rolled_up if self._explode else direct)
            link = self._facets.values[element.facet][direct[0]].link
            uri = link.uri if link else uri
        if is_match:
            label = term.text or None
            if link and not label:
                label = self._facets.linker.thesaurus(link.vocab).references([link.uri], ())[0].prefLabel
            source = (value.derivedFrom, None) if value.derivedFrom else (None, element.marc_field or None)
            yield Match(self._name, self._asked, term.element, label, uri, *source)
