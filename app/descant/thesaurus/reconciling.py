"""Ranks the concepts that a piece of text may mean, and says when there is no doubt.

Exact matches score highest, then inflected forms, then labels that only look alike. A candidate is confident only if
it is the single best exact match, so a near match can suggest and never decide.
"""

from collections.abc import Callable
from dataclasses import dataclass

from descant import limits
from descant.thesaurus import search
from descant.thesaurus.plurals import singular_and_plural_forms
from descant.thesaurus.results import Concept
from descant.thesaurus.thesaurus import Thesaurus

# The scores are a convention, not a measurement. A likeness from 0 to 100 is scaled to stay below them all.
_EXACT, _OUTRANKED, _INFLECTED, _DEPRECATED = 100.0, 95.0, 90.0, 85.0
_LIKENESS_SCALE = 0.8
_DISAGREEMENT_SCALE = 0.5


@dataclass
class Candidate:
    """A concept that the text may mean. `score` is from 0 to 100, and at most one candidate is `confident`."""

    concept: Concept
    score: float
    confident: bool


@dataclass
class Candidates:
    """The best candidates first. `truncated` says that others were found."""

    truncated: bool
    candidates: list[Candidate]


def rank(
    thesaurus: Thesaurus,
    text: str,
    wanted: tuple[str, ...],
    limit: int,
    concept_of: Callable[[str], Concept],
    agrees: Callable[[Concept], bool] | None,
) -> Candidates:
    exact = _exact(thesaurus, text, wanted)
    scores = _alike(thesaurus, text, wanted, max(limit, limits.RECONCILIATION_CANDIDATES), near=not exact) | exact
    concepts = list(map(concept_of, scores))
    sure = {uri: score for uri, score in exact.items() if score >= _OUTRANKED}
    for concept in concepts:
        if agrees and not agrees(concept):
            scores[concept.uri] *= _DISAGREEMENT_SCALE
            sure.pop(concept.uri, None)
    best = [uri for uri, score in sure.items() if score == max(sure.values())]
    places = {each.uri: place for place, each in enumerate(thesaurus.in_order(scores, wanted))}
    concepts.sort(key=lambda c: (-scores[c.uri], places[c.uri]))
    ranked = [Candidate(c, round(scores[c.uri], 1), best == [c.uri]) for c in concepts[:limit]]
    return Candidates(len(concepts) > limit, ranked)


def _exact(thesaurus: Thesaurus, text: str, wanted: tuple[str, ...]) -> dict[str, float]:
    """Scores the concepts that a lookup would find, their namesakes, and the replacements of deprecated ones."""
    scores = {name.uri: _OUTRANKED for name in thesaurus.namesakes(text)}
    misspelt = {uri for uri in scores if not thesaurus.is_spelt_as(uri, text)}
    best = thesaurus.by_uri(text) or thesaurus.by_label(text, wanted) or thesaurus.by_notation(text)
    scores |= dict.fromkeys(best, _EXACT) | dict.fromkeys(misspelt, _INFLECTED)
    for uri, entry in thesaurus.index.entries(scores).items():
        if entry.deprecated:
            scores[uri] = _DEPRECATED
            for successor in filter(thesaurus.entry, thesaurus.successors(uri)):
                scores.setdefault(successor, _INFLECTED)
    return scores


def _alike(thesaurus: Thesaurus, text: str, wanted: tuple[str, ...], limit: int, near: bool) -> dict[str, float]:
    """Scores the concepts whose labels resemble the text. `near` adds those that it may be a misspelling of."""
    found = search.search([thesaurus], text.replace("*", " "), limit=limit, wanted=wanted)
    scores: dict[str, float] = {}
    for hit in [*found.results, *(search.near_matches([thesaurus], text, wanted, limit=limit) if near else ())]:
        scores[hit.uri] = max(scores.get(hit.uri, 0), _LIKENESS_SCALE * search.likeness(text, hit.matchedLabel))
    return scores | {
        uri: _INFLECTED for form in singular_and_plural_forms(text) for uri in thesaurus.by_label(form, wanted)
    }
