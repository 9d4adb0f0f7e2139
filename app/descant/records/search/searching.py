"""Runs one search over the segments of some collections: it filters, ranks and counts the facets."""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from descant import deadlines
from descant.rdf.terms import Term, plain
from descant.records import triples
from descant.records.elements import ELEMENTS, FACETS, Facet
from descant.records.model import Record
from descant.records.results import FacetCount, Match, RecordHit, RecordResults
from descant.records.search.facets import Facets
from descant.records.search.segment import NO_YEAR, Mask, Segment, UsedTerm, normalized_uri, used_terms
from descant.thesaurus.labels import fold

Sort = Literal["relevance", "title", "date", "-date"]


class LiveSegment(NamedTuple):
    """A segment of a collection, with a mask, `live`, of the records not changed or deleted since it was built."""

    collection: str
    segment: Segment
    live: Mask
    read: Callable[[Term], Record]


@dataclass(frozen=True)
class Query:
    """What to search for. A record must have every word and pass every filter.

    With `explode`, a filter also matches narrower concepts. `wanted` has the preferred languages for facet labels.
    `stated_only` leaves derived values out of the matching and the counts.
    """

    words: Sequence[str] = ()
    filters: Mapping[Facet, Sequence[str]] = field(default_factory=dict)
    years: tuple[int, int] | None = None
    explode: bool = True
    sort: Sort = "relevance"
    limit: int = 20
    offset: int = 0
    facet_limit: int = 20
    wanted: tuple[str, ...] = ()
    stated_only: bool = False


class _Filter(NamedTuple):
    facet: Facet
    asked: str
    values: list[int]


class Search:
    def __init__(self, segments: Sequence[LiveSegment], facets: Facets, query: Query) -> None:
        self._segments, self._facets, self._query = segments, facets, query
        self._postings = [facets.postings(live_segment.segment, query.stated_only) for live_segment in segments]
        self._filters = [
            _Filter(facet, asked, facets.numbers_for(facet, asked))
            for facet, all_asked in query.filters.items()
            for asked in dict.fromkeys(all_asked)
        ]
        self._found = [self._find(index) for index in range(len(segments))]

    def results(self) -> RecordResults:
        total = sum(int(found.sum()) for found in self._found)
        end = self._query.offset + self._query.limit
        ranked = list(heapq.merge(*(self._top_ranked(index, end) for index in range(len(self._segments)))))
        hits = [self._hit(self._segments[index], node) for *_, node, index in ranked[self._query.offset : end]]
        counts = {str(facet): self._counts(facet) for facet in FACETS}
        facets = {facet: listed for facet, (listed, _) in counts.items()} | self._other_facets()
        return RecordResults(total, end < total, hits, facets, [facet for facet, (_, cut) in counts.items() if cut])

    def _find(self, index: int) -> Mask:
        segment, found = self._segments[index].segment, self._segments[index].live.copy()
        for word in self._query.words:
            stated = _with_word(segment, word)
            found &= stated if self._query.stated_only else stated | _with_word(segment, f"~{word}")
        if self._query.years:
            found &= segment.dated_within(*self._query.years)
        for each in self._filters:
            deadlines.check_time()
            postings = self._postings[index][each.facet]
            pairs = postings.rolled_up if self._query.explode else postings.direct
            by_concept = segment.mask(pairs.records[np.isin(pairs.values, each.values)])
            named = [n for n in segment.terms_called(each.asked) if self._applies(each, segment.terms[n])]
            found &= by_concept | segment.with_terms(named)
        return found

    def _applies(self, each: _Filter, term: UsedTerm) -> bool:
        return ELEMENTS[term.element].facet == each.facet and not (term.derived and self._query.stated_only)

    def _top_ranked(self, index: int, how_many: int) -> Iterator[tuple[int, str, Term, int]]:
        """Yields the sort keys of a segment's first `how_many` hits, in order, for merging with other segments.

        Records are already in title order, so a stable sort by anything else breaks ties by title.
        """
        segment, numbers = self._segments[index].segment, np.flatnonzero(self._found[index])
        ranks = np.zeros(len(numbers), dtype=np.int32)
        if self._query.sort == "relevance":
            for word in self._query.words:
                ranks -= _with_word(segment, f"^{word}")[numbers]
        elif self._query.sort != "title":
            ranks = segment.earliest_years[numbers]
            if self._query.sort == "-date":
                ranks = np.where(ranks == NO_YEAR, NO_YEAR, -ranks)
        for at in np.argsort(ranks, kind="stable")[:how_many]:
            deadlines.check_time()
            yield int(ranks[at]), segment.titles[numbers[at]], segment.nodes[numbers[at]], index

    def _hit(self, live_segment: LiveSegment, node: Term) -> RecordHit:
        record = live_segment.read(node)
        terms = {term: value.derivedFrom for term, value in used_terms(record)}
        matched = [match for each in self._filters for term in terms if (match := self._match(each, term, terms[term]))]
        title = record.text("title") or None
        return RecordHit(live_segment.collection, triples.key_of(node), plain(node), title, matched, record.as_json())

    def _match(self, each: _Filter, term: UsedTerm, derived_from: str) -> Match | None:
        if not self._applies(each, term):
            return None
        deadlines.check_time()
        direct, rolled_up = self._facets.values_of(each.facet, term)
        by_name = fold(term.text) == fold(each.asked) or normalized_uri(term.uri) == normalized_uri(each.asked)
        if not by_name and set(each.values).isdisjoint(rolled_up if self._query.explode else direct):
            return None
        link = self._facets.values[each.facet][direct[0]].link
        uri = link.uri if link else term.uri or None
        return Match(each.facet, each.asked, term.element, term.text or None, uri, derived_from or None)

    def _counts(self, facet: Facet) -> tuple[list[FacetCount], bool]:
        """Returns the facet's commonest values among the hits, and whether there are more."""
        counts = np.zeros(len(self._facets.values[facet]), dtype=np.int64)
        for postings, found in zip(self._postings, self._found, strict=True):
            pairs = postings[facet].rolled_up if self._query.explode else postings[facet].direct
            counts += np.bincount(pairs.values[found[pairs.records]], minlength=len(counts))
        used = np.flatnonzero(counts)
        commonest = used[np.argsort(-counts[used], kind="stable")[: self._query.facet_limit]]
        listed = [self._count(facet, int(number), int(counts[number])) for number in commonest]
        return sorted(listed, key=lambda count: (-count.count, count.label)), len(used) > len(listed)

    def _count(self, facet: Facet, number: int, count: int) -> FacetCount:
        text, link = self._facets.values[facet][number]
        if link is None:
            return FacetCount(text, count, None, [])
        (concept,) = self._facets.linker.thesaurus(link.vocab).references([link.uri], self._query.wanted)
        parents = [parent.uri for parent in self._facets.upward(link)[0]]
        return FacetCount(concept.prefLabel or link.uri, count, link.uri, parents)

    def _other_facets(self) -> dict[str, list[FacetCount]]:
        """Counts the hits by decade and by collection."""
        decades = np.zeros(1000, dtype=np.int64)
        collections: dict[str, int] = {}
        for live_segment, found in zip(self._segments, self._found, strict=True):
            values, records = live_segment.segment.decades
            decades += np.bincount(values[found[records]], minlength=len(decades))
            collections[live_segment.collection] = collections.get(live_segment.collection, 0) + int(found.sum())
        return {
            "date": [FacetCount(f"{d}0-{d}9", int(decades[d]), None, []) for d in np.flatnonzero(decades)],
            "collection": [FacetCount(name, count, None, []) for name, count in collections.items() if count],
        }


def _with_word(segment: Segment, word: str) -> Mask:
    """Returns the records that have the word. From three letters on it is a prefix, so sonata finds sonatas."""
    deadlines.check_time()
    return segment.with_word(word, as_prefix=len(word.lstrip("^~")) >= 3)
