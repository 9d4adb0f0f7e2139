"""Ranks the concepts that a cell may mean, and says when there is no doubt."""

from collections.abc import Iterable

from descant import limits
from descant.api.vocabulary import Vocabulary
from descant.rdf.namespaces import DCT
from descant.thesaurus import hierarchy, search
from descant.thesaurus.entries import linked, names_of
from descant.thesaurus.labels import fold, wanted_languages
from descant.thesaurus.lookup import checked_text
from descant.thesaurus.plurals import singular_and_plural_forms
from descant.thesaurus.results import Concept
from descant.thesaurus.thesaurus import Thesaurus
from descant.web.reconciliation import columns
from descant.web.reconciliation.messages import (
    CONCEPT,
    Condition,
    Described,
    Question,
    ReconciliationCandidate,
    ReconciliationResult,
    check_size,
)

# A convention, not a measurement. A likeness from 0 to 100 is scaled to stay below them all.
_EXACT, _OUTRANKED, _INFLECTED, _DEPRECATED = 100.0, 95.0, 90.0, 85.0
_LIKENESS = 0.8
_AT_ODDS = 0.5

_NAMING = ("uri", "notation", "prefLabel", "altLabel", "hiddenLabel")
_DESCRIPTION_CHARACTERS = 300


def reconcile(
    vocabulary: Vocabulary, questions: dict[str, Question], lang: str | None
) -> dict[str, ReconciliationResult]:
    check_size("queries", len(questions), limits.RECONCILIATION_QUERIES)
    for question in questions.values():
        check_size("properties in a query", len(question.properties), limits.RECONCILIATION_PROPERTIES)
        for condition in question.properties:
            columns.column_named(condition.pid)
    wanted = wanted_languages(lang)
    return {key: ReconciliationResult(_candidates(vocabulary, each, wanted)) for key, each in questions.items()}


def complete(vocabulary: Vocabulary, prefix: str, skipped: int, lang: str | None) -> list[Described]:
    thesaurus, text, wanted = vocabulary._browsable, checked_text(prefix).strip(), wanted_languages(lang)
    found = search.search(
        [thesaurus], text, limit=limits.SEARCH_PAGE, offset=skipped, wanted=wanted, within=None, deprecated=False
    )
    otherwise = thesaurus.by_uri(text) or [hit.uri for hit in found.suggestions]
    uris = [hit.uri for hit in found.results] if found.total else otherwise[skipped:]
    concepts = (vocabulary.concept(uri=uri, lang=wanted) for uri in uris)
    return [Described(concept.uri, concept.prefLabel or concept.uri, _description(concept)) for concept in concepts]


def _description(concept: Concept) -> str:
    """What tells a concept from its namesakes."""
    above = ", ".join(dict.fromkeys(link.prefLabel or link.uri for link in concept.broader))
    notes = [*columns.notes(concept, "definition"), *columns.notes(concept, "scopeNote")]
    text = " ".join(
        filter(None, ["Deprecated." if concept.deprecated else "", above and f"Under {above}.", *notes[:1]])
    )
    return text if len(text) <= _DESCRIPTION_CHARACTERS else f"{text[: _DESCRIPTION_CHARACTERS - 1]}…"


def _candidates(vocabulary: Vocabulary, question: Question, wanted: tuple[str, ...]) -> list[ReconciliationCandidate]:
    thesaurus, text = vocabulary._browsable, _text(question)
    # One blank or overlong cell must not fail the rest of its batch.
    if not text or len(text) > limits.TERM_CHARACTERS:
        return []
    limit = min(question.limit or limits.RECONCILIATION_CANDIDATES, limits.RECONCILIATION_CANDIDATES_MAX)
    exact = _exact(thesaurus, text, wanted)
    scores = _alike(thesaurus, text, wanted, max(limit, limits.RECONCILIATION_CANDIDATES), near=not exact) | exact
    concepts = {uri: vocabulary.concept(uri=uri, lang=wanted) for uri in scores}
    sure = {uri: score for uri, score in exact.items() if score >= _OUTRANKED}
    for uri, concept in concepts.items():
        if not all(_agrees(thesaurus, concept, condition) for condition in question.properties):
            scores[uri] *= _AT_ODDS
            sure.pop(uri, None)
    best = [uri for uri, score in sure.items() if score == max(sure.values())]
    ranked = sorted(concepts.values(), key=lambda c: (-scores[c.uri], fold(c.prefLabel or ""), c.uri))
    return [
        ReconciliationCandidate(
            c.uri, c.prefLabel or c.uri, _description(c), round(scores[c.uri], 1), best == [c.uri], [CONCEPT]
        )
        for c in ranked[:limit]
    ]


def _text(question: Question) -> str:
    """With no query, a property that names a concept stands in."""
    given = "" if question.query is None else str(question.query).strip()
    return given or next((text for each in question.properties if each.pid in _NAMING for text in each.texts()), "")


def _exact(thesaurus: Thesaurus, text: str, wanted: tuple[str, ...]) -> dict[str, float]:
    """The concepts that a lookup would find, those that it would pass over, and what replaces deprecated ones."""
    scores = {name.uri: _OUTRANKED for name in thesaurus.index.named(fold(text)) if name.kind != "notation"}
    best = thesaurus.by_uri(text) or thesaurus.by_label(text, wanted) or thesaurus.by_notation(text)
    scores |= dict.fromkeys(best, _EXACT)
    for uri, entry in thesaurus.index.entries(scores).items():
        if entry.deprecated:
            scores[uri] = _DEPRECATED
            for heir in filter(thesaurus.entry, linked(thesaurus.describe(uri), DCT.isReplacedBy)):
                scores.setdefault(heir, _INFLECTED)
    return scores


def _alike(thesaurus: Thesaurus, text: str, wanted: tuple[str, ...], limit: int, near: bool) -> dict[str, float]:
    found = search.search([thesaurus], text, limit=limit, offset=0, wanted=wanted, within=None, deprecated=False)
    scores: dict[str, float] = {}
    for hit in [*found.results, *(search.near_matches([thesaurus], text, wanted, limit=limit) if near else ())]:
        scores[hit.uri] = max(scores.get(hit.uri, 0), _LIKENESS * search.likeness(text, hit.matchedLabel))
    return scores | {
        uri: _INFLECTED for form in singular_and_plural_forms(text) for uri in thesaurus.by_label(form, wanted)
    }


def _agrees(thesaurus: Thesaurus, concept: Concept, condition: Condition) -> bool:
    """Any of the values will do, as a URI or as a label in any language. `broader` looks all the way up."""
    if not (texts := condition.texts()):
        return True
    if condition.pid == "broader":
        held = _spellings(thesaurus, hierarchy.ancestors(thesaurus.index.entries, [concept.uri]).keys() - {concept.uri})
    else:
        cells = columns.COLUMNS[condition.pid].cells(concept)
        held = _spellings(thesaurus, (str(cell["id"]) for cell in cells if "id" in cell))
        held |= {fold(str(value)) for cell in cells for value in cell.values()}
        held |= {fold(label.text) for label in concept.labels if label.kind == condition.pid}
    return any(text in held or fold(text) in held for text in texts)


def _spellings(thesaurus: Thesaurus, uris: Iterable[str]) -> set[str]:
    return {text for uri in uris for text in (uri, *(fold(n.text) for n in names_of(uri, thesaurus.describe(uri))))}
