"""Searches the labels of one or more vocabularies, and suggests near matches when nothing is found."""

import fnmatch
import heapq
import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice, takewhile
from typing import Literal

from descant.thesaurus.entries import NAME_KINDS, Name
from descant.thesaurus.index import Match
from descant.thesaurus.labels import fold, primary
from descant.thesaurus.results import SearchHit, SearchResults
from descant.thesaurus.thesaurus import Thesaurus

Quality = Literal["exact", "prefix", "word", "near"]
_Found = tuple[Thesaurus, Name, Quality]

_TIERS: tuple[Quality, ...] = ("exact", "prefix", "word")
_SUGGESTIONS = 5
_LEAST_SIMILARITY = 70


def search(
    thesauri: Sequence[Thesaurus],
    text: str,
    *,
    limit: int,
    offset: int,
    wanted: tuple[str, ...],
    within: Container[str] | None,
    deprecated: bool,
) -> SearchResults:
    """Returns a page of hits, one for each concept, by its best-matching name. `within` limits them to those URIs."""
    key = fold(text)
    if not key:
        return SearchResults(0, False, [], [])
    # One vocabulary is read at a time, since each that is being read holds files open.
    parts = [_best_matches(thesaurus, key, deprecated, within, offset + limit) for thesaurus in thesauri]
    ranked = heapq.merge(*(best for best, _ in parts), key=lambda pair: pair[1].rank)
    page = [(source, match.name, _TIERS[match.rank[0]]) for source, match in islice(ranked, offset + limit)]
    total = sum(count for _, count in parts)
    suggestions = [] if total else near_matches(thesauri, text, wanted, within)
    return SearchResults(total, offset + limit < total, _hits(page[offset:], wanted), suggestions)


def near_matches(
    thesauri: Sequence[Thesaurus],
    text: str,
    wanted: tuple[str, ...],
    within: Container[str] | None = None,
    limit: int = _SUGGESTIONS,
) -> list[SearchHit]:
    """Returns the concepts with names most like `text`, allowing for misspelling and for word order."""
    from rapidfuzz import fuzz, process

    key = fold(text)
    scored = []
    for thesaurus in thesauri:
        candidates = thesaurus.index.keys_near(key)
        for scorer in (fuzz.ratio, fuzz.token_sort_ratio):
            best = process.extract(key, candidates, scorer=scorer, score_cutoff=_LEAST_SIMILARITY, limit=50)
            for near, score, _ in best:
                for name in thesaurus.index.named(near):
                    scored.append(((name.deprecated, -score, NAME_KINDS.index(name.kind), name), thesaurus))
    scored.sort(key=lambda candidate: candidate[0])
    found = _distinct(((thesaurus, rank[-1], "near") for rank, thesaurus in scored), within)
    return _hits(islice(found, limit), wanted)


def likeness(text: str, label: str) -> float:
    """Returns how alike two texts are, from 0 to 100, by the measure that `near_matches` uses."""
    from rapidfuzz import fuzz

    return max(scorer(fold(text), fold(label)) for scorer in (fuzz.ratio, fuzz.token_sort_ratio))


def labels_like(thesaurus: Thesaurus, pattern: str, languages: Iterable[str]) -> set[Name]:
    """Returns the labels of current concepts that match the whole pattern, ignoring case. A * matches any text.

    A pattern that starts with * cannot be looked up in the index. It is tried against the alphabetical list of each of
    `languages` instead, so it finds no hidden labels.
    """
    start = pattern.partition("*")[0]
    names: Iterable[Name]
    if start == pattern:
        names = thesaurus.index.named(fold(pattern))
    elif any(map(str.isalnum, key := fold(start))):
        begun = takewhile(lambda match: _TIERS[match.rank[0]] != "word", thesaurus.index.matches(key, False))
        names = (match.name for match in begun)
    else:
        tags = set(map(primary, languages)) or {""}
        names = (name for tag in tags for name in thesaurus.index.alphabetical("", tag))
    fits = re.compile(fnmatch.translate(re.sub(r"[?\[]", r"[\g<0>]", _caseless(pattern)))).match
    return {name for name in names if name.kind != "notation" and not name.deprecated and fits(_caseless(name.text))}


def in_languages(tag: str, languages: Sequence[str]) -> bool:
    """Says whether a tag is among the languages. Untagged text always is, and an empty list accepts any tag."""
    return not tag or not languages or primary(tag) in map(primary, languages)


def _caseless(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip().casefold())


def _best_matches(
    thesaurus: Thesaurus, key: str, deprecated: bool, within: Container[str] | None, most: int
) -> tuple[list[tuple[Thesaurus, Match]], int]:
    """Returns the best match of each of the first `most` concepts, and the number of concepts that match."""
    best: dict[str, Match] = {}
    for match in thesaurus.index.matches(key, deprecated):
        if within is None and len(best) >= most:
            total = thesaurus.index.count_matches(key, deprecated)
            break
        if within is None or match.name.uri in within:
            best.setdefault(match.name.uri, match)
    else:
        total = len(best)
    return [(thesaurus, match) for match in islice(best.values(), most)], total


def _distinct(found: Iterable[_Found], within: Container[str] | None) -> Iterator[_Found]:
    seen = set()
    for thesaurus, name, quality in found:
        if (thesaurus.id, name.uri) not in seen and (within is None or name.uri in within):
            seen.add((thesaurus.id, name.uri))
            yield thesaurus, name, quality


def _hits(found: Iterable[_Found], wanted: tuple[str, ...]) -> list[SearchHit]:
    return [
        SearchHit(
            uri=name.uri,
            vocab=thesaurus.id,
            prefLabel=thesaurus.references([name.uri], wanted)[0].prefLabel,
            matchedLabel=name.text,
            matchedLang=name.lang or None,
            matchedAs=name.kind,
            match=quality,
            deprecated=name.deprecated,
        )
        for thesaurus, name, quality in found
    ]
