"""Reads a concept's notes as text, whether each is a literal or a resource that holds one."""

import re
from collections.abc import Iterator

from descant.rdf.graph import Description
from descant.rdf.namespaces import DC, DCT, MADS, RDF, RDFS, SKOS, SKOSXL, XSD, Namespace
from descant.rdf.terms import Term, is_blank, is_literal, is_resource, language, plain, resource
from descant.thesaurus.index import Node
from descant.thesaurus.languages import in_best_language
from descant.thesaurus.markup import has_markup, readable
from descant.thesaurus.properties import NOTES, schema_org
from descant.thesaurus.results import Note
from descant.thesaurus.values import ValueReader

_EUVOC = Namespace("http://publications.europa.eu/ontology/euvoc#")
_EUROVOC = Namespace("http://eurovoc.europa.eu/schema#")
_MADS_NAMES = {"definition": "definitionNote", "example": "exampleNote"}

NOTE_KINDS = {
    predicate: kind
    for kind, skos in NOTES.items()
    for predicate in (skos, _EUVOC[f"xl{kind[0].upper()}{kind[1:]}"], MADS[_MADS_NAMES.get(kind, kind)])
}
"""The kind of note that each property gives. EuroVoc and MADS have their own, and seldom declare them."""

TEXT_PROPERTIES = (
    *(RDF.value, "<http://rdf-vocabulary.ddialliance.org/xkos#plainText>", SKOSXL.literalForm, _EUROVOC.noteLiteral),
    *("<http://purl.org/vocab/changeset/schema#changeReason>", MADS.citationNote, *schema_org("text")),
    *(RDFS.comment, DCT.description, DC.description, SKOS.definition, SKOS.note),
    *(RDFS.label, SKOS.prefLabel, DCT.title, DC.title),
)
"""Where a note that is a resource has its text, best first."""

_LANGUAGE_PROPERTIES = (DCT.language, DC.language, _EUROVOC.language)
_DATE = re.compile(r'"\d{4}-\d\d-\d\d(?:[T Z+-][\d:.Z+-]*)?"|.*"\^\^' + re.escape(f"<{XSD.base}") + "(?:date|gYear)")
_TAG = re.compile(r"[a-z]{2,3}(-\w+)*")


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
    texts = _texts(said)
    # The date is what a change note is for. Beside any other note it is only bookkeeping.
    rest = {
        predicate: tuple(
            o
            for o in objects
            if o not in texts and o != resource(concept) and (kind == "changeNote" or not _is_date(o))
        )
        for predicate, objects in said.items()
        if predicate not in _LANGUAGE_PROPERTIES
    }
    details, truncated = reader.details(rest, (node,))
    tags = (plain(o).lower() for p in _LANGUAGE_PROPERTIES for o in said.get(p, ()) if is_literal(o))
    stated_language = next(filter(_TAG.fullmatch, tags), None)
    for note in [_of_literal(kind, text) for text in texts] or [Note(kind, None, None, None)]:
        note.lang, note.uri, note.details, note.truncated = note.lang or stated_language, uri, details, truncated
        yield note


def _texts(said: Description) -> list[Term]:
    for predicate in TEXT_PROPERTIES:
        if predicate in said and (texts := sorted(filter(is_literal, said[predicate]))):
            return texts
    # Under a property that is not known, prose is told from dates and codes by its language or its markup.
    literals = sorted({o for objects in said.values() for o in objects if is_literal(o) and not _is_date(o)})
    return [o for o in literals if language(o) or has_markup(o)] or (literals if len(literals) == 1 else [])


def _is_date(term: Term) -> bool:
    return is_literal(term) and bool(_DATE.match(term))
