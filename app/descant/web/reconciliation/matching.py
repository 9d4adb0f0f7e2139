"""Answers reconciliation queries with `Vocabulary.reconcile`, checking each candidate against the row's other cells."""

from collections.abc import Iterable

from descant import deadlines, limits
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.thesaurus.entries import names_of
from descant.thesaurus.labels import fold
from descant.thesaurus.lookup import checked_text
from descant.thesaurus.results import Concept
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
    return {key: ReconciliationResult(_candidates(vocabulary, each, lang)) for key, each in questions.items()}


def complete(store: Store, id: str, prefix: str, skipped: int, lang: str | None) -> list[Described]:
    """Returns the concepts that a search finds, or failing any, the one with that URI or the near matches."""
    vocabulary, text = store.vocabulary(id), checked_text(prefix).strip()
    found = store.search(text, vocab=id, offset=skipped, lang=lang)
    otherwise = vocabulary.find(uri=text) or [hit.uri for hit in found.suggestions]
    uris = [hit.uri for hit in found.results] if found.total else otherwise[skipped:]
    concepts = (vocabulary.concept(uri=uri, lang=lang) for uri in uris)
    return [Described(concept.uri, concept.prefLabel or concept.uri, _description(concept)) for concept in concepts]


def _description(concept: Concept) -> str:
    """Returns a line that tells a concept from its namesakes: its broader terms and its first note."""
    above = ", ".join(dict.fromkeys(link.prefLabel or link.uri for link in concept.broader))
    notes = [*columns.notes(concept, "definition"), *columns.notes(concept, "scopeNote")]
    text = " ".join(
        filter(None, ["Deprecated." if concept.deprecated else "", above and f"Under {above}.", *notes[:1]])
    )
    return text if len(text) <= _DESCRIPTION_CHARACTERS else f"{text[: _DESCRIPTION_CHARACTERS - 1]}…"


def _candidates(vocabulary: Vocabulary, question: Question, lang: str | None) -> list[ReconciliationCandidate]:
    # One overlong cell must not fail the rest of its batch.
    if len(text := _text(question)) > limits.TERM_CHARACTERS:
        return []
    found = vocabulary.reconcile(
        text,
        agrees=lambda concept: all(_agrees(vocabulary, concept, condition) for condition in question.properties),
        limit=min(question.limit or limits.RECONCILIATION_CANDIDATES, limits.RECONCILIATION_CANDIDATES_MAX),
        lang=lang,
    )
    return [
        ReconciliationCandidate(
            c.concept.uri,
            c.concept.prefLabel or c.concept.uri,
            _description(c.concept),
            c.score,
            c.confident,
            [CONCEPT],
        )
        for c in found.candidates
    ]


def _text(question: Question) -> str:
    """Returns the text to match. With no query, a property that names a concept stands in."""
    given = "" if question.query is None else str(question.query).strip()
    return given or next((text for each in question.properties if each.pid in _NAMING for text in each.texts()), "")


def _agrees(vocabulary: Vocabulary, concept: Concept, condition: Condition) -> bool:
    """Returns whether the concept has any of the condition's values, as a URI or as a label in any language.

    For `broader`, any concept above it counts.
    """
    deadlines.check_time()
    if not (texts := condition.texts()):
        return True
    if condition.pid == "broader":
        known = _uris_and_names(
            vocabulary, (a.uri for a in vocabulary.ancestors(uri=concept.uri, limit=None).concepts[1:])
        )
    else:
        cells = columns.COLUMNS[condition.pid].cells(concept)
        known = _uris_and_names(vocabulary, (str(cell["id"]) for cell in cells if "id" in cell))
        known |= {fold(str(value)) for cell in cells for value in cell.values()}
        known |= {fold(label.text) for label in concept.labels if label.kind == condition.pid}
    return any(text in known or fold(text) in known for text in texts)


def _uris_and_names(vocabulary: Vocabulary, uris: Iterable[str]) -> set[str]:
    return {text for uri in uris for text in (uri, *(fold(n.text) for n in names_of(uri, vocabulary.describe(uri))))}
