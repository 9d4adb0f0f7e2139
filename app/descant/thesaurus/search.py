"""Searches the labels of one or more vocabularies, and suggests near matches when nothing is found.

Hits come in tiers: labels that equal the query, that begin with it, that have words beginning with each of its words,
and last those that have its words inside their own, as a German compound does. A query that finds nothing is tried
again without its small words and plural endings.
"""

import heapq
import re
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import NamedTuple

from descant import limits
from descant.thesaurus.entries import NAME_KINDS, Name
from descant.thesaurus.index import Match
from descant.thesaurus.labels import UNSPACED, fold, has_same_signs, second_key
from descant.thesaurus.results import Quality, Reference, SearchHit, SearchResults
from descant.thesaurus.thesaurus import Thesaurus

Within = Mapping[str, Container[str] | None]
"""The URIs that a search is confined to, by the id of their vocabulary. Any other vocabulary is searched whole."""

_TIERS: tuple[Quality, ...] = ("exact", "prefix", "word", "part")
_WORD, _PART = _TIERS.index("word"), _TIERS.index("part")
_SUGGESTIONS = 5
_LEAST_SIMILARITY = 70
# Articles, conjunctions and the commonest prepositions of English, French, German, Spanish, Portuguese, Italian and
# Dutch, folded. They are dropped only from a query that finds nothing with them.
_SMALL_WORDS = frozenset(
    re.findall(
        r"\w+",
        "a an and for in of on the to with au aux d de des du en et l la le les pour das dem den der die fur im und "
        "von zu zum zur con del el las los para y com da do dos e em o os dei della delle di il per het van voor",
    )
)


class _Hit(NamedTuple):
    rank: tuple[object, ...]
    thesaurus: Thesaurus
    name: Name
    quality: Quality


def search(
    thesauri: Sequence[Thesaurus],
    text: str,
    *,
    limit: int,
    offset: int = 0,
    wanted: tuple[str, ...] = (),
    within: Within | None = None,
    deprecated: bool = False,
) -> SearchResults:
    """Returns a page of hits, one for each concept, by its best-matching name. A * in the text stands for any text."""
    end = offset + limit
    if not fold(text.replace("*", "")):
        return SearchResults(0, False, [], [])
    # One vocabulary is read at a time, since each that is being read holds files open.
    searches = [_Search(thesaurus, wanted, (within or {}).get(thesaurus.id), deprecated) for thesaurus in thesauri]
    parts = [each.best(text, end) for each in searches]
    if not any(count for _, count in parts) and "*" not in text and (looser := _loosened(text)):
        parts = [each.best(looser, end, is_loosened=True) for each in searches]
    page = list(islice(heapq.merge(*(hits for hits, _ in parts), key=lambda hit: hit.rank), offset, end))
    total = sum(count for _, count in parts)
    suggestions = [] if total else near_matches(thesauri, text, wanted, within)
    return SearchResults(total, end < total, [_result(hit, wanted) for hit in page], suggestions)


class _Search:
    """A search of one vocabulary."""

    def __init__(
        self, thesaurus: Thesaurus, wanted: tuple[str, ...], within: Container[str] | None, deprecated: bool
    ) -> None:
        self._thesaurus, self._index = thesaurus, thesaurus.index
        self._wanted, self._within, self._deprecated = wanted, within, deprecated

    def best(self, text: str, most: int, is_loosened: bool = False) -> tuple[list[_Hit], int]:
        """Returns the best hit of each of the first `most` concepts, and the number of concepts that match."""
        if re.search(r"\*\S", text):
            return self._with_parts([], _wildcard_words(text), most)
        key, second = fold(text), second_key(text)
        whole = self._distinct(self._by_whole_words(text, key, second, is_loosened))
        hits = list(islice(whole, most))
        if self._within is None and len(hits) == most:
            total = self._index.count_matches(key, self._deprecated, second)
        else:
            hits += whole
            total = len(hits)
        words = [_Word.of(word) for word in key.split()]
        if total < limits.SEARCH_HITS_WITHOUT_PARTS and any(word.is_inner for word in words):
            return self._with_parts([*hits, *whole], words, most)
        return hits[:most], total

    def _with_parts(self, whole: list[_Hit], words: list["_Word"], most: int) -> tuple[list[_Hit], int]:
        """Adds the concepts that have the words inside their own to those that have them whole."""
        found = self._distinct(chain(whole, self._fitting(words)))
        hits = list(islice(found, max(most, len(whole)) + 1))
        fragments = [fragment for word in words for fragment in word.fragments]
        is_countable = self._within is None and len(words) == 1 and words[0].is_inner
        # The index can count far faster, if having the text anywhere is all that it takes to be a hit.
        if is_countable and hits[most:] and all(fragments[0] in fold(hit.name.text) for hit in whole):
            return hits[:most], self._index.count_containing(fragments, self._deprecated)
        return hits[:most], len(hits) + sum(1 for _ in found)

    def _by_whole_words(self, text: str, key: str, second: str, is_loosened: bool) -> Iterator[_Hit]:
        """Yields the first three tiers. Among labels that equal the query, the language asked for comes first."""
        matches = self._index.matches(key, self._deprecated, second)
        equal, rest = [], []
        for match in matches:
            if match.rank[0]:
                rest.append(match)
                break
            equal.append(match)
        language_rank = self._thesaurus.language_rank(self._wanted)
        hits = [self._hit(match, (match.name.deprecated, language_rank(match.name.lang))) for match in equal]
        ranked = chain(sorted(hits, key=lambda hit: hit.rank), map(self._hit, chain(rest, matches)))
        for hit in ranked:
            is_other = hit.quality == "exact" and not has_same_signs(hit.name.text, text)
            yield hit._replace(quality="word") if is_loosened or is_other else hit

    def _fitting(self, words: list["_Word"]) -> Iterator[_Hit]:
        fragments = [fragment for word in words for fragment in word.fragments]
        for match in self._index.containing(fragments, self._deprecated):
            if all(word.pattern.search(match.rank[3]) for word in words):
                yield self._hit(match._replace(rank=(_PART, *match.rank[1:])))

    def _hit(self, match: Match, first: tuple[bool, int] = (False, 0)) -> _Hit:
        tier, *order = match.rank
        return _Hit((tier, first, *order), self._thesaurus, match.name, _TIERS[match.rank[0]])

    def _distinct(self, hits: Iterable[_Hit]) -> Iterator[_Hit]:
        return _first_for_each_concept(hit for hit in hits if self._within is None or hit.name.uri in self._within)


class _Word(NamedTuple):
    """One word of a query, as a pattern over keys, with the pieces of text that any such key must contain.

    An inner word is a single piece that may stand anywhere.
    """

    pattern: re.Pattern[str]
    fragments: list[str]
    is_inner: bool = False

    @classmethod
    def of(cls, word: str) -> "_Word":
        """A long word may stand anywhere. A short one would match by chance, so it must begin a word."""
        is_inner = len(word) >= (3 if UNSPACED.match(word) else limits.SEARCH_PART_CHARACTERS)
        ending = "(?!\\S)" if len(word) == 1 else ""
        return cls(re.compile(("" if is_inner else "(?<!\\S)") + re.escape(word) + ending), [word], is_inner)


def _wildcard_words(text: str) -> list[_Word]:
    """A word with a * must fit whole words of the label, and any other must begin one."""
    words = []
    for typed in text.split():
        pieces = [fold(piece) if any(map(str.isalnum, piece)) else "" for piece in typed.split("*")]
        start, end = "(?<!\\S)" if pieces[0] else "", "(?!\\S)" if pieces[-1] and "*" in typed else ""
        *earlier, last = [re.escape(piece) for piece in pieces if piece] or [""]
        # Each piece is taken at its first place and never tried again, so many wildcards cannot make matching slow.
        between = "".join(f"(?>.*?{piece})" for piece in earlier[1:])
        body = f"(?>.*?{start}{earlier[0]}){between}.*?{last}" if earlier else f".*?{start}{last}"
        fragments, is_inner = list(filter(None, pieces)), bool(last) and not (earlier or start or end)
        words.append(_Word(re.compile(f"^{body}{end}"), fragments, is_inner))
    return words


def _loosened(text: str) -> str | None:
    """Returns the query without its small words and plural endings, or None if that changes nothing."""
    words = fold(text).split()
    kept = [re.sub(r"(?<=\w{3}[^s])[sx]$", "", word) for word in words if word not in _SMALL_WORDS]
    # A lone letter may be the point of the query, as in "A clarinet" and "vitamin E".
    is_letter_lost = len(words) == 2 and any(len(word) == 1 for word in words if word in _SMALL_WORDS)
    return " ".join(kept) if kept and kept != words and not is_letter_lost else None


def near_matches(
    thesauri: Sequence[Thesaurus],
    text: str,
    wanted: tuple[str, ...],
    within: Within | None = None,
    limit: int = _SUGGESTIONS,
) -> list[SearchHit]:
    """Returns the concepts with names most like `text`, allowing for misspelling and for word order."""
    from rapidfuzz import fuzz, process

    key, hits = fold(text), []
    for thesaurus in thesauri:
        candidates, scope = thesaurus.index.keys_near(key), (within or {}).get(thesaurus.id)
        for scorer in (fuzz.ratio, fuzz.token_sort_ratio):
            best = process.extract(key, candidates, scorer=scorer, score_cutoff=_LEAST_SIMILARITY, limit=50)
            hits += [
                _Hit((name.deprecated, -score, NAME_KINDS.index(name.kind), name), thesaurus, name, "near")
                for near, score, _ in best
                for name in thesaurus.index.named(near)
                if scope is None or name.uri in scope
            ]
    hits.sort(key=lambda hit: hit.rank)
    return [_result(hit, wanted) for hit in islice(_first_for_each_concept(hits), limit)]


def likeness(text: str, label: str) -> float:
    """Returns how alike two texts are, from 0 to 100, by the measure that `near_matches` uses."""
    from rapidfuzz import fuzz

    return max(scorer(fold(text), fold(label)) for scorer in (fuzz.ratio, fuzz.token_sort_ratio))


def _first_for_each_concept(hits: Iterable[_Hit]) -> Iterator[_Hit]:
    seen = set()
    for hit in hits:
        if (concept := (hit.thesaurus.id, hit.name.uri)) not in seen:
            seen.add(concept)
            yield hit


def _result(hit: _Hit, wanted: tuple[str, ...]) -> SearchHit:
    thesaurus, name = hit.thesaurus, hit.name
    entry = thesaurus.index.entry(name.uri)
    broader: list[Reference] = thesaurus.in_order(dict(entry.broader), wanted)
    return SearchHit(
        uri=name.uri,
        vocab=thesaurus.id,
        prefLabel=entry.label(thesaurus.languages(wanted)),
        matchedLabel=name.text,
        matchedLang=name.lang or None,
        matchedAs=name.kind,
        match=hit.quality,
        deprecated=name.deprecated,
        notation=entry.notation,
        broader=broader[: limits.SEARCH_HIT_BROADER],
    )
