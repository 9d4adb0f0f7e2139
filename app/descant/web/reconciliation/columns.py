"""The properties of a concept that can fill a new column, or narrow a match by another column."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from descant import limits
from descant.api.vocabulary import Vocabulary
from descant.errors import InputError
from descant.thesaurus import properties
from descant.thesaurus.languages import choose_language, in_languages
from descant.thesaurus.results import Concept, Reference
from descant.web.reconciliation.messages import CONCEPT, Cell, ExtendedData, Extension, check_size


class Column(NamedTuple):
    name: str
    cells: Callable[[Concept], list[Cell]]
    holds_concepts: bool = False


def _texts(name: str, read: Callable[[Concept], Iterable[str | None]]) -> Column:
    return Column(name, lambda concept: [{"str": text} for text in dict.fromkeys(read(concept)) if text])


def _concepts(name: str, read: Callable[[Concept], Iterable[Reference]]) -> Column:
    def cells(concept: Concept) -> list[Cell]:
        labels = {other.uri: other.prefLabel for other in read(concept)}
        return [{"id": uri, "name": label or uri} for uri, label in labels.items()]

    return Column(name, cells, holds_concepts=True)


def _mappings(relation: str) -> Column:
    """Makes a column of mapped URIs. They are text, since they name concepts outside this service."""
    return _texts(_in_words(relation), lambda concept: (m.uri for m in concept.mappings if m.relation == relation))


def _notes(kind: str) -> Column:
    return _texts(_in_words(kind), lambda concept: notes(concept, kind))


def _in_words(name: str) -> str:
    return "".join(f" {letter.lower()}" if letter.isupper() else letter for letter in name).capitalize()


def notes(concept: Concept, kind: str) -> list[str]:
    """Returns a concept's notes of one kind, in the language of its label or else the nearest that has any."""
    found = [(note.lang or "", note.text) for note in concept.notes if note.kind == kind and note.text]
    shown = choose_language({tag for tag, _ in found}, (concept.lang or "",)) if found else ""
    return [text for tag, text in found if tag in (shown, "")]


def _hidden_labels(concept: Concept) -> list[str]:
    languages = [concept.lang] if concept.lang else []
    return [x.text for x in concept.labels if x.kind == "hiddenLabel" and in_languages(x.lang or "", languages)]


def paths(concept: Concept) -> list[str]:
    return [" > ".join(step.prefLabel or step.uri for step in path) for path in concept.paths]


COLUMNS: dict[str, Column] = {
    "uri": _texts("URI", lambda concept: [concept.uri]),
    "prefLabel": _texts("Preferred label", lambda concept: [concept.prefLabel]),
    "altLabel": _texts("Variant label", lambda concept: concept.altLabels),
    "hiddenLabel": _texts("Hidden label", _hidden_labels),
    "notation": _texts("Notation", lambda concept: concept.notations),
    "broader": _concepts("Broader concept", lambda concept: concept.broader),
    "narrower": _concepts("Narrower concept", lambda concept: concept.narrower),
    "related": _concepts("Related concept", lambda concept: concept.related),
    "top": _concepts("Top concept", lambda concept: (path[0] for path in concept.paths)),
    "path": _texts("Path from the top", paths),
    "deprecated": Column("Deprecated", lambda concept: [{"bool": concept.deprecated}]),
    "replacedBy": _concepts("Replaced by", lambda concept: concept.replacedBy),
    **{kind: _notes(kind) for kind in properties.NOTES},
    **{relation: _mappings(relation) for relation in properties.MAPPINGS},
}


def column_named(id: str) -> Column:
    if id not in COLUMNS:
        raise InputError(f"Unknown property {id!r}. Choose from: {', '.join(COLUMNS)}")
    return COLUMNS[id]


def extend(vocabulary: Vocabulary, asked: Extension, lang: str | None) -> ExtendedData:
    """Fills in the requested properties of each concept. An id that names no concept gets empty cells."""
    check_size("ids", len(asked.ids), limits.RECONCILIATION_IDS)
    check_size("properties", len(asked.properties), limits.RECONCILIATION_PROPERTIES)
    languages: dict[str, str | None] = {}
    meta: list[dict[str, Any]] = []
    for wanted in asked.properties:
        column, language = column_named(wanted.id), (wanted.settings and wanted.settings.lang) or lang
        # A row has one member for each property.
        if languages.setdefault(wanted.id, language) != language:
            raise InputError(f"{wanted.id} is asked for in two languages. Add one column at a time.")
        meta.append({"id": wanted.id, "name": column.name, **({"type": CONCEPT} if column.holds_concepts else {})})
    rows = {}
    for id in asked.ids:
        views = {
            language: vocabulary.concept(uri=uri, lang=language)
            for uri in vocabulary.find(uri=id)
            for language in set(languages.values())
        }
        rows[id] = {key: COLUMNS[key].cells(views[language]) if views else [] for key, language in languages.items()}
    return ExtendedData(meta, rows)
