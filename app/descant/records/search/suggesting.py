"""Suggests values for an element as a cataloguer types, and elements for the subject terms that have none."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import TypeVar

from descant import deadlines
from descant.rdf.namespaces import MADS, RDF
from descant.records import assignments
from descant.records.linking import Linker, media_in
from descant.records.profiles.model import INSTITUTION, UNASSIGNED, Element, Guess, RecordProfile
from descant.records.results import Suggestion, UnassignedTerm
from descant.records.search.searching import LiveSegment
from descant.records.search.segment import UsedTerm
from descant.thesaurus import search
from descant.thesaurus.labels import fold
from descant.thesaurus.results import SearchHit
from descant.thesaurus.thesaurus import Thesaurus

T = TypeVar("T", str, tuple[str, str], UsedTerm)

_NAME_TYPES = {MADS.PersonalName: "personal", MADS.CorporateName: "corporate", MADS.ConferenceName: "corporate"}


def values(
    segments: Sequence[LiveSegment],
    element: Element,
    typed: str,
    institution: str | None,
    vocabularies: Sequence[Thesaurus],
    limit: int,
) -> Iterator[Suggestion]:
    """Yields the values used before, then the profile's own, then matches from the vocabularies.

    No text is repeated, except for a name that comes with a different URI.
    """
    words = list(dict.fromkeys(fold(typed).split()))
    used = Counter[tuple[str, str]]()
    for each in segments:
        # A name that was used in one role is offered for every role.
        known = each.segment.profile.elements.values()
        alike = {other.name for other in known if other.name == element.name or other.kind == element.kind == "name"}
        for term, count in _term_counts([each], institution if "perInstitution" in element.traits else None).items():
            deadlines.check_time()
            if term.element in alike and term.text and _begins_with(term.text, words):
                used[term.text, term.uri] += count
    offered = chain(
        (Suggestion(text, "used", count, uri or None) for (text, uri), count in _commonest(used)),
        (Suggestion(text, "guidelines") for text in element.suggested if _begins_with(text, words)),
        _from_vocabularies(vocabularies, typed, element.kind == "name", limit),
    )
    seen = set()
    for suggestion in offered:
        # An authority's form is offered even when it has been used, since it brings the URI.
        if (key := (fold(suggestion.text), suggestion.uri if element.kind == "name" else None)) not in seen:
            seen.add(key)
            yield suggestion


def unassigned(segments: Sequence[LiveSegment], linker: Linker) -> list[UnassignedTerm]:
    """Returns the unassigned terms, commonest first, each with the element that it most likely belongs to."""
    counts, profile = _term_counts(segments, None), segments[0].segment.profile
    targets = assignments.targets(profile)
    precedents = {fold(term.text): term.element for term, _ in reversed(_commonest(counts)) if term.element in targets}
    waiting, spellings = Counter[str](), dict[str, str]()
    for term, count in _commonest(counts):
        deadlines.check_time()
        if term.element == UNASSIGNED:
            waiting[spellings.setdefault(fold(term.text or term.uri), term.text or term.uri)] += count
    return [
        UnassignedTerm(text, count, *_likely_element(text, precedents, profile, linker))
        for text, count in _commonest(waiting)
    ]


def _likely_element(text: str, precedents: dict[str, str], profile: RecordProfile, linker: Linker) -> tuple[str, str]:
    deadlines.check_time()
    if fold(text) in precedents:
        return precedents[fold(text)], "Other records have it there."
    guesses = sorted((guess, name) for name, element in profile.elements.items() for guess in element.guesses)
    return next((name, guess.reason) for guess, name in guesses if _holds(guess, profile.elements[name], text, linker))


def _holds(guess: Guess, element: Element, text: str, linker: Linker) -> bool:
    if guess.when_suggested:
        return fold(text) in map(fold, element.suggested)
    if guess.when_linked:
        media = media_in(text) if linker.media else []
        return bool(media) and all(linker.meanings(element.control, medium) for medium in media)
    return bool(re.search(guess.pattern, fold(text)))


def _term_counts(segments: Sequence[LiveSegment], institution: str | None) -> Counter[UsedTerm]:
    counts = Counter[UsedTerm]()
    for _, segment, live, _ in segments:
        if institution:
            theirs = [n for n, term in enumerate(segment.terms) if term[:2] == (INSTITUTION, institution)]
            live = live & segment.with_terms(theirs)
        counts.update(dict(segment.term_counts(live)))
        deadlines.check_time()
    return counts


def _commonest(counts: Counter[T]) -> list[tuple[T, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))


def _begins_with(text: str, typed_words: list[str]) -> bool:
    words = fold(text).split() if typed_words else []
    return all(any(word.startswith(typed) for word in words) for typed in typed_words)


def _from_vocabularies(vocabularies: Sequence[Thesaurus], typed: str, names: bool, limit: int) -> Iterator[Suggestion]:
    def find(text: str) -> list[SearchHit]:
        found = search.search(vocabularies, text, limit=limit)
        return found.results or found.suggestions

    # An item may give "Chas. K. Harris" where the authority has "Harris, Charles K., 1867-1930".
    for hit in [*find(typed), *_by_surname(vocabularies, typed, limit)] if names else find(typed):
        vocabulary = next(each for each in vocabularies if each.id == hit.vocab)
        kinds = (_NAME_TYPES.get(kind) for kind in vocabulary.describe(hit.uri).get(RDF.type, ()))
        text = hit.prefLabel or hit.matchedLabel
        yield Suggestion(text, "vocabulary", None, hit.uri, hit.vocab, next(filter(None, kinds), None))


def _by_surname(vocabularies: Sequence[Thesaurus], name: str, limit: int) -> list[SearchHit]:
    """Returns the names that have the same surname and first initial."""
    surname, comma, forenames = name.partition(",")
    if not comma:
        forenames, _, surname = name.strip().rpartition(" ")
    start = f"{surname} {fold(forenames)[:1]}"
    hits = search.search(vocabularies, start, limit=limit).results
    return [hit for hit in hits if hit.match in ("exact", "prefix")]
