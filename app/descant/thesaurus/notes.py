"""Reads a concept's notes as text, whether each is a literal or a resource that holds one."""

from collections.abc import Iterator

from descant.rdf.terms import Term, is_blank, is_literal, is_resource, plain, resource
from descant.thesaurus.index import Node
from descant.thesaurus.languages import in_best_language
from descant.thesaurus.markup import has_markup, readable
from descant.thesaurus.note_properties import LANGUAGE_PROPERTIES, NOTE_KINDS, is_date, note_texts, stated_language
from descant.thesaurus.results import Note
from descant.thesaurus.values import ValueReader


def notes_of(reader: ValueReader, uri: str, node: Node) -> list[Note]:
    """Returns a concept's notes in every language, by kind. A text that is stated in two ways comes once."""
    found: dict[object, Note] = {}
    stated = [(predicate, kind) for predicate, kind in NOTE_KINDS.items() if predicate in node.entailed]
    # Getty links each note by skos:note as well as by its own kind.
    specific = {value for predicate, kind in stated if kind != "note" for value in node.entailed[predicate]}
    for predicate, kind in stated:
        own_properties = [p for p, _ in reader.thesaurus.schema.spellings(predicate)[1:] if p in node.stated]
        for value in sorted(set(node.entailed[predicate]) - specific if kind == "note" else node.entailed[predicate]):
            own = next((p for p in own_properties if value in node.stated[p]), None)
            for note in _of_resource(reader, kind, value, uri) if is_resource(value) else [_of_literal(kind, value)]:
                note.label = reader.label(own)[0] if own else None
                # Two resources with one text, such as two change records, still differ in their details.
                key = (kind, note.text, note.lang, value if note.details or not note.text else None)
                if key not in found or is_resource(value):
                    found[key] = note
    detailed = {(note.kind, note.text, note.lang) for note in found.values() if note.details and note.text}
    return [note for note in found.values() if note.details or (note.kind, note.text, note.lang) not in detailed]


def notes_to_show(notes: list[Note], languages: tuple[str, ...]) -> list[Note]:
    """Returns the notes of each kind in the best language that the kind has, so that none goes unseen for its tag."""
    kinds: dict[tuple[str, str | None], list[Note]] = {}
    for note in notes:
        kinds.setdefault((note.kind, note.label), []).append(note)
    return [note for of_kind in kinds.values() for note in in_best_language(of_kind, languages)]


def _of_literal(kind: str, literal: Term) -> Note:
    text, tag = readable(literal) if is_literal(literal) else (literal, "")
    return Note(kind, text, tag or None, None, markup=plain(literal) if has_markup(literal) else None)


def _of_resource(reader: ValueReader, kind: str, node: Term, concept: str) -> Iterator[Note]:
    said, uri = reader.stated(node), None if is_blank(node) else plain(node)
    texts = note_texts(said)
    # The date is what a change note is for. Beside any other note it is only bookkeeping.
    rest = {
        predicate: tuple(
            o for o in objects if o not in texts and o != resource(concept) and (kind == "changeNote" or not is_date(o))
        )
        for predicate, objects in said.items()
        if predicate not in LANGUAGE_PROPERTIES
    }
    details, truncated = reader.details(rest, (node,))
    lang = stated_language(said)
    for note in [_of_literal(kind, text) for text in texts] or [Note(kind, None, None, None)]:
        note.lang, note.uri, note.details, note.truncated = note.lang or lang, uri, details, truncated
        yield note
