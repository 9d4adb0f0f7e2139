"""Runs one search over the segments of some collections: it filters, ranks and counts the facets."""

import heapq
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from descant import deadlines
from descant.rdf.terms import Term, plain
from descant.records import triples
from descant.records.model import Record
from descant.records.profiles import default_profile
from descant.records.results import FacetCount, RecordHit, RecordResults
from descant.records.search.facets import Facets
from descant.records.search.filters import Filter
from descant.records.search.segment import NO_YEAR, Mask, Segment

Sort = Literal["relevance", "title", "date", "-date"]


class LiveSegment(NamedTuple):
    """A segment of a collection, with a mask, `live`, of the records not changed or deleted since it was built."""

    collection: str
    segment: Segment
    live: Mask
    read: Callable[[Term], Record]


@dataclass(frozen=True)
class Query:
    """What to search for. A record must have every word and pass every filter, which names a facet or an element.

    With `explode`, a filter also matches narrower concepts. `wanted` has the preferred languages for facet labels.
    `stated_only` leaves derived values out of the matching and the counts.
    """

    words: Sequence[str] = ()
    filters: Mapping[str, Sequence[str]] = field(default_factory=dict)
    years: tuple[int, int] | None = None
    explode: bool = True
    sort: Sort = "relevance"
    limit: int = 20
    offset: int = 0
    facet_limit: int = 20
    wanted: tuple[str, ...] = ()
    stated_only: bool = False


class Search:
    def __init__(self, segments: Sequence[LiveSegment], facets: Facets, query: Query) -> None:
        self._segments, self._facets, self._query = segments, facets, query
        profiles = dict.fromkeys(each.segment.profile for each in segments) or [default_profile()]
        self._facet_names = list(dict.fromkeys(facet for profile in profiles for facet in profile.facets))
        # Every segment is linked before any filter is applied, since only the concepts in use have numbers.
        self._postings = {
            facet: [facets.of_records(each.segment, facet, query.explode, query.stated_only) for each in segments]
            for facet in self._facet_names
        }
        self._filters = [
            Filter(name, asked, facets, query.explode, query.stated_only)
            for name, all_asked in query.filters.items()
            for asked in dict.fromkeys(all_asked)
        ]
        self._found = [self._find(index) for index in range(len(segments))]

    def results(self) -> RecordResults:
        total = sum(int(found.sum()) for found in self._found)
        end = self._query.offset + self._query.limit
        ranked = list(heapq.merge(*(self._top_ranked(index, end) for index in range(len(self._segments)))))
        hits = [self._hit(self._segments[index], node) for *_, node, index in ranked[self._query.offset : end]]
        counts = {facet: self._counts(facet) for facet in self._facet_names}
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
            found = each.passed(segment, found, self._segments[index].read)
        return found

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
        matched = [match for each in self._filters for match in each.matches(record)]
        key, title = triples.key_of(node), record.title or None
        return RecordHit(live_segment.collection, key, plain(node), title, matched, record.as_json())

    def _counts(self, facet: str) -> tuple[list[FacetCount], bool]:
        """Returns the facet's commonest values among the hits, and whether there are more."""
        counts = np.zeros(len(self._facets.values[facet]), dtype=np.int64)
        for pairs, found in zip(self._postings[facet], self._found, strict=True):
            counts += np.bincount(pairs.values[found[pairs.holders]], minlength=len(counts))
        used = np.flatnonzero(counts)
        commonest = used[np.argsort(-counts[used], kind="stable")[: self._query.facet_limit]]
        listed = [self._count(facet, int(number), int(counts[number])) for number in commonest]
        return sorted(listed, key=lambda count: (-count.count, count.label)), len(used) > len(listed)

    def _count(self, facet: str, number: int, count: int) -> FacetCount:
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
