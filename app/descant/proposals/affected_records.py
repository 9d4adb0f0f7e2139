"""Counts the records that exploded searches would find under other concepts, if a draft were made live.

Each term that the records use is linked to its concepts and their ancestors as a search does, once in the vocabularies
as they are and once with the draft in place of its vocabulary.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from descant.rdf.terms import plain
from descant.records.kind import COLLECTION, CollectionKind
from descant.records.linking import Link, Linker
from descant.records.search.facets import Facets
from descant.records.search.segment import Mask, Segment
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.editing.draft import Draft, DraftIndex
from descant.thesaurus.thesaurus import Thesaurus

_Concepts = frozenset[tuple[str, Link]]


def count_affected(snapshot: Snapshot, records: CollectionKind, id: str, draft: Draft) -> int:
    before = records.cache.facets(snapshot)
    after = Facets(_with_draft(before.linker, id, draft))
    segments = records.cache.segments(snapshot, snapshot.ids(COLLECTION))
    changed = [Link(id, plain(node)) for node in draft.changed_nodes()]
    return sum(
        _count_in(segment, live, *(_concepts_by_term(segment, facets, changed) for facets in (before, after)))
        for _, segment, live, _ in segments
    )


def _with_draft(linker: Linker, id: str, draft: Draft) -> Linker:
    def swapped(group: Sequence[Thesaurus]) -> list[Thesaurus]:
        return [replace(each, index=DraftIndex(each.index, draft)) if each.id == id else each for each in group]

    return replace(linker, media=swapped(linker.media), names=swapped(linker.names), others=swapped(linker.others))


def _count_in(segment: Segment, live: Mask, old: list[_Concepts], new: list[_Concepts]) -> int:
    uses = (live & segment.with_terms([n for n in range(len(old)) if old[n] != new[n]]))[segment.term_records]
    terms: dict[int, list[int]] = defaultdict(list)
    for record, term in zip(segment.term_records[uses].tolist(), segment.term_numbers[uses].tolist(), strict=True):
        terms[record].append(term)
    # A record that one term takes away from a concept may still be found there through another.
    return sum(
        frozenset().union(*(old[n] for n in used)) != frozenset().union(*(new[n] for n in used))
        for used in terms.values()
    )


def _concepts_by_term(segment: Segment, facets: Facets, changed: list[Link]) -> list[_Concepts]:
    """Returns, for each term, the concepts whose searches find it. A replaced concept's search is its successor's."""
    replaced = defaultdict(list)
    for concept in changed:
        for successor in facets.upward(concept)[1]:
            replaced[successor].append(concept)
    found: list[_Concepts] = []
    for term in segment.terms:
        if facet := (element := segment.element_of(term)).facet:
            links = (facets.values[facet][number].link for number in facets.values_of(element, term)[1])
            found.append(frozenset((facet, each) for link in links if link for each in (link, *replaced.get(link, ()))))
        else:
            found.append(frozenset())
    return found
