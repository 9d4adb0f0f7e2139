"""Finds the stated triples from which an entailed link, label or note follows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from descant.rdf.graph import Description
from descant.rdf.namespaces import RDF, SKOS, SKOSXL
from descant.rdf.terms import Term, Triple, is_literal, is_resource
from descant.thesaurus.entailment import Implication, Schema
from descant.thesaurus.long_lists import lists_of
from descant.thesaurus.note_properties import NOTE_KINDS, note_texts, other_names
from descant.thesaurus.properties import NOTES, XL_LABELS

NOTE_TEXTS = (RDF.value, "<http://rdf-vocabulary.ddialliance.org/xkos#plainText>")
"""The properties that hold the text of a note that is a resource."""
_NOT_NOTES = frozenset({SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection})


@dataclass(frozen=True)
class TextResource:
    """A SKOS-XL label, or a note that is a resource, as one concept uses it.

    `links` are the stated triples that tie it to that concept, and `forms` are those that hold its text.
    """

    node: Term
    links: frozenset[Triple]
    forms: frozenset[Triple]

    @property
    def texts(self) -> set[Term]:
        return {text for _, _, text in self.forms}


@dataclass(frozen=True)
class Statements:
    """Looks behind entailed triples. `stated` and `entailed` each return the description of a subject."""

    stated: Callable[[Term], Description]
    entailed: Callable[[Term], Description]
    schema: Schema

    def behind(self, subject: Term, predicate: Term, value: Term) -> set[Triple]:
        """Returns each triple that states this one: directly, by an inverse, by a sub-property or in SKOS-XL."""
        return self.direct(subject, predicate, value) | self.xl_links(subject, predicate, value)

    def direct(self, subject: Term, predicate: Term, value: Term) -> set[Triple]:
        """Returns each triple that states this one without SKOS-XL."""
        forward = lists_of(self.stated(subject))
        backward = lists_of(self.stated(value)) if is_resource(value) else {}
        return {
            (value, spelling, subject) if flipped else (subject, spelling, value)
            for spelling, flipped in spellings_of(self.schema, predicate)
            if (subject in backward.get(spelling, ()) if flipped else value in forward.get(spelling, ()))
        }

    def xl_links(self, subject: Term, predicate: Term, text: Term) -> set[Triple]:
        """Returns the links, in either direction, between `subject` and its SKOS-XL labels that have this text."""
        return {link for label in self._xl_labels(subject, predicate) if text in label.texts for link in label.links}

    def holding(self, subject: Term, predicate: Term, text: Term) -> set[Triple]:
        """Returns the triples in which the text of a label or note is written, on the concept or on a resource."""
        forms = {form for each in self.resources(subject, predicate) for form in each.forms if form[2] == text}
        return self.direct(subject, predicate, text) | forms

    def resources(self, subject: Term, predicate: Term) -> list[TextResource]:
        """Returns the resources that hold a concept's labels or notes of one kind, such as skos:altLabel."""
        forms = self.note_forms if predicate in NOTE_KINDS else lambda node: self._forms(node, NOTE_TEXTS)
        return [*self._xl_labels(subject, predicate), *self._resources(subject, predicate, forms)]

    def note_forms(self, node: Term) -> set[Triple]:
        """Returns the triples that hold the text of a node that is known to be a note, under whatever property."""
        said = self.stated(node)
        # A note may point at a concept or a scheme, whose label is not the note's to change.
        if not _NOT_NOTES.isdisjoint(self.entailed(node).get(RDF.type, ())):
            return self._forms(node, NOTE_TEXTS)
        shown = set(note_texts(said))
        return self._forms(node, NOTE_TEXTS) or {(node, p, o) for p in said for o in said[p] if o in shown}

    def forms(self, node: Term) -> set[Triple]:
        """Returns the triples that hold the text of a label or note resource, and none for any other node."""
        return self._forms(node, text_properties(self.schema))

    def _xl_labels(self, subject: Term, predicate: Term) -> Iterator[TextResource]:
        if predicate in XL_LABELS:
            forms = literal_forms(self.schema)
            yield from self._resources(subject, XL_LABELS[predicate], lambda node: self._forms(node, forms))

    def _resources(self, subject: Term, link: Term, forms: Callable[[Term], set[Triple]]) -> Iterator[TextResource]:
        spellings = spellings_of(self.schema, link)
        # A resource that names its owner is found only among the entailments, which a draft may have to derive.
        if any(flipped for _, flipped in spellings):
            nodes = set(self.entailed(subject).get(link, ()))
        else:
            description = self.stated(subject)
            nodes = {node for spelling, _ in spellings for node in description.get(spelling, ())}
        for node in sorted(filter(is_resource, nodes)):
            if found := forms(node):
                yield TextResource(node, frozenset(self.direct(subject, link, node)), frozenset(found))

    def _forms(self, node: Term, predicates: tuple[Term, ...]) -> set[Triple]:
        description = self.stated(node)
        return {(node, p, text) for p in predicates for text in description.get(p, ()) if is_literal(text)}


def spellings_of(schema: Schema, predicate: Term) -> list[Implication]:
    """Returns every property that states `predicate`, with those that other ontologies have for a kind of note."""
    return [*schema.spellings(predicate), *((other, False) for other in other_names(predicate))]


def literal_forms(schema: Schema) -> tuple[Term, ...]:
    """Returns skosxl:literalForm and its sub-properties."""
    return tuple(form for form, flipped in schema.spellings(SKOSXL.literalForm) if not flipped)


def text_properties(schema: Schema) -> tuple[Term, ...]:
    """Returns the properties that hold the text of a label or note resource."""
    return (*literal_forms(schema), *NOTE_TEXTS)


def text_links(schema: Schema) -> dict[Term, list[tuple[Term, bool]]]:
    """Returns the properties that tie a label or note resource to a concept.

    Each comes with the kinds of text that it gives, such as skos:altLabel, and whether the resource is its subject.
    """
    links: dict[Term, list[tuple[Term, bool]]] = {}
    for kind in (*XL_LABELS, *NOTES.values()):
        for spelling, flipped in spellings_of(schema, XL_LABELS.get(kind, kind)):
            links.setdefault(spelling, []).append((kind, flipped))
    return links
