"""The properties by which vocabularies give notes, and by which a note that is a resource has its text and language."""

import re

from descant.rdf.graph import Description
from descant.rdf.namespaces import DC, DCT, MADS, RDF, RDFS, SKOS, SKOSXL, XSD, Namespace
from descant.rdf.terms import Term, is_literal, language, plain
from descant.thesaurus.markup import has_markup
from descant.thesaurus.properties import NOTES, schema_org

_EUVOC = Namespace("http://publications.europa.eu/ontology/euvoc#")
_EUROVOC = Namespace("http://eurovoc.europa.eu/schema#")
_MADS_NAMES = {"definition": "definitionNote", "example": "exampleNote"}
_OTHER_NAMES = {
    skos: (_EUVOC[f"xl{kind[0].upper()}{kind[1:]}"], MADS[_MADS_NAMES.get(kind, kind)]) for kind, skos in NOTES.items()
}

NOTE_KINDS = {predicate: kind for kind, skos in NOTES.items() for predicate in (skos, *_OTHER_NAMES[skos])}
"""The kind of note that each property gives. EuroVoc and MADS have their own, and seldom declare them."""

TEXT_PROPERTIES = (
    *(RDF.value, "<http://rdf-vocabulary.ddialliance.org/xkos#plainText>", SKOSXL.literalForm, _EUROVOC.noteLiteral),
    *("<http://purl.org/vocab/changeset/schema#changeReason>", MADS.citationNote, *schema_org("text")),
    *(RDFS.comment, DCT.description, DC.description, SKOS.definition, SKOS.note),
    *(RDFS.label, SKOS.prefLabel, DCT.title, DC.title),
)
"""Where a note that is a resource has its text, best first."""

LANGUAGE_PROPERTIES = (DCT.language, DC.language, _EUROVOC.language)
_DATE = re.compile(r'"\d{4}-\d\d-\d\d(?:[T Z+-][\d:.Z+-]*)?"|.*"\^\^' + re.escape(f"<{XSD.base}") + "(?:date|gYear)")
_TAG = re.compile(r"[a-z]{2,3}(-\w+)*")


def other_names(predicate: Term) -> tuple[Term, ...]:
    """Returns EuroVoc's and MADS's properties for a kind of SKOS note, and none for any other property."""
    return _OTHER_NAMES.get(predicate, ())


def note_texts(said: Description) -> list[Term]:
    """Returns the texts of a note that is a resource."""
    for predicate in TEXT_PROPERTIES:
        if predicate in said and (texts := sorted(filter(is_literal, said[predicate]))):
            return texts
    # Under a property that is not known, prose is told from dates and codes by its language or its markup.
    literals = sorted({o for objects in said.values() for o in objects if is_literal(o) and not is_date(o)})
    return [o for o in literals if language(o) or has_markup(o)] or (literals if len(literals) == 1 else [])


def stated_language(said: Description) -> str | None:
    """Returns the language that a note resource gives in a property of its own, in place of a tag on its text."""
    tags = (plain(o).lower() for p in LANGUAGE_PROPERTIES for o in said.get(p, ()) if is_literal(o))
    return next(filter(_TAG.fullmatch, tags), None)


def is_date(term: Term) -> bool:
    return is_literal(term) and bool(_DATE.match(term))
