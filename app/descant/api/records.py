"""Checks the arguments of `Store.search_records` and `Store.suggest`, and runs them."""

from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from itertools import islice
from typing import cast, get_args

from descant import limits
from descant.api.arguments import Languages, check_page, listed_ids
from descant.errors import InputError
from descant.records.kind import COLLECTION, CollectionKind
from descant.records.profiles import BUILT_IN, built_in, default_profile
from descant.records.profiles.model import RecordProfile
from descant.records.results import RecordResults, Suggestions
from descant.records.search import suggesting
from descant.records.search.filters import years_in
from descant.records.search.searching import LiveSegment, Query, Search, Sort
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.labels import fold
from descant.thesaurus.languages import wanted_languages
from descant.thesaurus.lookup import checked_text

Several = str | Iterable[str] | None
Filters = Mapping[str, Several] | Several


def search(
    snapshot: Snapshot,
    kind: CollectionKind,
    text: str,
    collection: Several,
    filters: Mapping[str, list[str]],
    *,
    date: str | None,
    explode: bool,
    stated_only: bool,
    sort: str,
    limit: int,
    offset: int,
    facet_limit: int,
    lang: Languages,
) -> RecordResults:
    check_page(limit, offset, limits.SEARCH_PAGE_MAX)
    check_page(facet_limit, 0, limits.SEARCH_PAGE_MAX)
    if sort not in get_args(Sort):
        raise InputError(f"Unknown sort {sort!r}. Choose from: {', '.join(get_args(Sort))}")
    segments = _segments(kind, snapshot, collection)
    asked = _filters(filters, [each.segment.profile for each in segments])
    words = fold(checked_text(text)).split()
    query = Query(
        words,
        asked,
        _years(date),
        explode,
        cast(Sort, sort),
        limit,
        offset,
        facet_limit,
        wanted_languages(lang),
        stated_only,
    )
    return Search(segments, kind.cache.facets(snapshot), query).results()


def suggest(
    snapshot: Snapshot,
    kind: CollectionKind,
    name: str,
    text: str,
    collection: Several,
    institution: str | None,
    limit: int,
) -> Suggestions:
    check_page(limit, 0, limits.SEARCH_PAGE_MAX)
    segments, linker = _segments(kind, snapshot, collection), kind.cache.facets(snapshot).linker
    known = [*(each.segment.profile for each in segments), *map(built_in, BUILT_IN)]
    element = next((profile for profile in known if name in profile.elements), known[0]).element_named(name)
    if not element.controlled:
        raise InputError(f"{name} is transcribed from the item, so there are no values to suggest")
    scopes = [] if element.kind == "key" else linker.scopes(element.control)
    vocabularies = (
        linker.names if element.kind == "name" and not element.control.named else [s.thesaurus for s in scopes]
    )
    found = list(
        islice(
            suggesting.values(segments, element, checked_text(text), institution, vocabularies, limit + 1), limit + 1
        )
    )
    return Suggestions(len(found) > limit, found[:limit])


def _segments(kind: CollectionKind, snapshot: Snapshot, collection: Several) -> list[LiveSegment]:
    chosen = [snapshot.dataset(id, COLLECTION).id for id in listed_ids(collection)]
    return kind.cache.segments(snapshot, chosen or snapshot.ids(COLLECTION))


def _filters(given: Mapping[str, list[str]], profiles: list[RecordProfile]) -> dict[str, list[str]]:
    """Returns the terms asked for under each facet or element, given by its name or label. Refuses any other."""
    facets = dict.fromkeys(facet for profile in (*profiles, default_profile()) for facet in profile.facets)
    known = {*facets, *(name for profile in profiles or map(built_in, BUILT_IN) for name in profile.elements)}
    labels = {fold(e.label): e.name for profile in profiles for e in profile.elements.values()}
    asked: dict[str, list[str]] = {}
    for name, terms in given.items():
        wanted = [checked_text(term).strip() for term in terms if term.strip()]
        asked.setdefault(name if name in known else labels.get(fold(name), name), []).extend(wanted)
    if unknown := asked.keys() - known:
        near = get_close_matches(min(unknown), known, n=1)
        hint = f"Did you mean {near[0]!r}?" if near else f"Choose from: {', '.join(facets)}, or name an element."
        raise InputError(f"Unknown facet {min(unknown)!r}. {hint}")
    return asked


def joined_filters(filter: Filters, facets: Mapping[str, Several]) -> dict[str, list[str]]:
    """Returns the terms of `filter` and of the facets' own arguments together, by facet or element."""
    pairs = list(facets.items())
    if isinstance(filter, Mapping):
        pairs += filter.items()
    else:
        for each in [filter] if isinstance(filter, str) else filter or ():
            name, equals, term = each.partition("=")
            if not (name.strip() and equals):
                raise InputError(f"A filter is given as ELEMENT=TERM, not {each[:100]!r}")
            pairs.append((name.strip(), term))
    joined: dict[str, list[str]] = {}
    for name, terms in pairs:
        joined.setdefault(name, []).extend([terms] if isinstance(terms, str) else terms or ())
    return joined


def _years(date: str | None) -> tuple[int, int] | None:
    if date and not years_in(date):
        raise InputError(f"date is a year or a range of years, such as 1918, 1910-1919, 1950- or -1900, not {date!r}")
    return years_in(date) if date else None
