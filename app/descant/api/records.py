"""Checks the arguments of `Store.search_records` and `Store.suggest`, and runs them."""

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import cast, get_args

from descant import limits
from descant.api.arguments import Languages, check_page, listed_ids
from descant.errors import InputError
from descant.records.elements import FACETS, Facet
from descant.records.kind import COLLECTION, CollectionKind
from descant.records.model import element_named
from descant.records.results import RecordResults, Suggestions
from descant.records.search import suggesting
from descant.records.search.searching import LiveSegment, Query, Search, Sort
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.labels import fold
from descant.thesaurus.languages import wanted_languages
from descant.thesaurus.lookup import checked_text

Several = str | Iterable[str] | None


def search(
    snapshot: Snapshot,
    kind: CollectionKind,
    text: str,
    collection: Several,
    filters: Mapping[str, Several],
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
    if unknown := filters.keys() - set(FACETS):
        raise InputError(f"Unknown facet {min(unknown)!r}. Choose from: {', '.join(FACETS)}")
    asked = {
        cast(Facet, facet): [
            checked_text(v).strip() for v in ([values] if isinstance(values, str) else values) if v.strip()
        ]
        for facet, values in filters.items()
        if values
    }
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
    return Search(_segments(kind, snapshot, collection), kind.cache.facets(snapshot), query).results()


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
    element, linker = element_named(name), kind.cache.facets(snapshot).linker
    if not element.controlled:
        raise InputError(f"{name} is transcribed from the item, so there are no values to suggest")
    if element.kind == "name":
        vocabularies = linker.names
    else:
        vocabularies = linker.vocabularies(element.facet) if element.facet and element.kind != "key" else ()
    segments = _segments(kind, snapshot, collection)
    found = list(
        islice(
            suggesting.values(segments, element, checked_text(text), institution, vocabularies, limit + 1), limit + 1
        )
    )
    return Suggestions(len(found) > limit, found[:limit])


def _segments(kind: CollectionKind, snapshot: Snapshot, collection: Several) -> list[LiveSegment]:
    chosen = [snapshot.dataset(id, COLLECTION).id for id in listed_ids(collection)]
    return kind.cache.segments(snapshot, chosen or snapshot.ids(COLLECTION))


def _years(date: str | None) -> tuple[int, int] | None:
    if not date:
        return None
    found = re.fullmatch(r"([0-9]{4})?(?:\s*(-|–|\.\.|/)\s*([0-9]{4})?)?", date.strip())
    if not found or not (found[1] or found[3]) or (found[1] or "") > (found[3] or "9999"):
        raise InputError(f"date is a year or a range of years, such as 1918, 1910-1919, 1950- or -1900, not {date!r}")
    return int(found[1] or 0), int(found[3] or (9999 if found[2] else found[1]))
