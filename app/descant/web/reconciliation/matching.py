"""Answers reconciliation queries with `Vocabulary.reconcile`, checking each candidate against the row's other cells."""

from collections.abc import Iterable

from descant import deadlines, limits
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.thesaurus.entries import names_of
from descant.thesaurus.labels import fold, signs
from descant.thesaurus.lookup import checked_text
from descant.thesaurus.results import Concept, Reference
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
    """Returns the concepts that a search finds, or failing any, the one with that URI or the near matches.

    A deprecated concept comes after those that replace it.
    """
    vocabulary, text = store.vocabulary(id), checked_text(prefix).strip()
    found = store.search(text, vocab=id, offset=skipped, lang=lang)
    uris = [hit.uri for hit in found.results]
    if not found.total:
        for uri in vocabulary.find(uri=text) or [hit.uri for hit in found.suggestions]:
            concept = vocabulary.concept(uri=uri, lang=lang)
            successors = concept.replacedBy if concept.deprecated else []
            uris += [*(own for each in successors for own in vocabulary.find(uri=each.uri)), uri]
        uris = list(dict.fromkeys(uris))[skipped:]
    concepts = [vocabulary.concept(uri=uri, lang=lang) for uri in uris]
    descriptions = _descriptions(vocabulary, concepts, lang)
    return [Described(concept.uri, concept.prefLabel or concept.uri, descriptions[concept.uri]) for concept in concepts]


def _descriptions(vocabulary: Vocabulary, concepts: list[Concept], lang: str | None) -> dict[str, str]:
    """Returns a line for each concept. Namesakes that would get the same line are given more, until theirs differ."""

    def schemes(concept: Concept) -> str:
        return ", ".join(vocabulary.label(uri, lang=lang) or uri for uri in vocabulary.schemes_of(concept.uri))

    def path(concept: Concept) -> str:
        return " > ".join(step.prefLabel or step.uri for steps in concept.paths[:1] for step in steps[:-1][-4:])

    lines = {concept.uri: _description(concept) for concept in concepts}
    for detail in (path, schemes, lambda concept: concept.uri):
        namesakes: dict[tuple[str | None, str], list[Concept]] = {}
        for concept in concepts:
            namesakes.setdefault((concept.prefLabel, lines[concept.uri]), []).append(concept)
        for alike in namesakes.values():
            details = {concept.uri: detail(concept) for concept in alike} if alike[1:] else {}
            if len(set(details.values())) > 1:
                lines |= {uri: f"{lines[uri]} ({text})".strip() for uri, text in details.items() if text}
    return lines


def _description(concept: Concept) -> str:
    """Returns a line that tells a concept from its namesakes: its notation, its broader terms and its first note."""
    notes = [*columns.notes(concept, "definition"), *columns.notes(concept, "scopeNote")]
    parts = [
        "Deprecated." if concept.deprecated else "",
        f"Use {_listed(concept.replacedBy)}." if concept.deprecated and concept.replacedBy else "",
        f"Notation {', '.join(concept.notations[:3])}." if concept.notations else "",
        f"Under {_listed(concept.broader)}." if concept.broader else "",
    ]
    text = " ".join(filter(None, [*parts, *notes[:1]]))
    return text if len(text) <= _DESCRIPTION_CHARACTERS else f"{text[: _DESCRIPTION_CHARACTERS - 1]}…"


def _listed(concepts: Iterable[Reference]) -> str:
    return ", ".join(dict.fromkeys(each.prefLabel or each.uri for each in concepts))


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
    descriptions = _descriptions(vocabulary, [each.concept for each in found.candidates], lang)
    return [
        ReconciliationCandidate(
            c.concept.uri,
            c.concept.prefLabel or c.concept.uri,
            descriptions[c.concept.uri],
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
        known |= {_key(str(value)) for cell in cells for value in cell.values()}
        known |= {_key(label.text) for label in concept.labels if label.kind == condition.pid}
    return any(_key(text) in known for text in texts)


def _uris_and_names(vocabulary: Vocabulary, uris: Iterable[str]) -> set[object]:
    return {_key(text) for uri in uris for text in (uri, *(n.text for n in names_of(uri, vocabulary.describe(uri))))}


def _key(text: str) -> object:
    """Texts with the same key name the same thing. The signs count, since pH < 7 is not pH > 7, and a URI is exact."""
    return text if "://" in text else (fold(text), *signs(text))
