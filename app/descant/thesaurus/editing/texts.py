"""Reads and changes the labels, notes and notations of a draft, writing new ones in the vocabulary's own style.

A text may be stated on the concept, held by a resource (a SKOS-XL label, or a note with an rdf:value), or both. A
resource carries provenance, so it is reworded or moved, and not replaced. One that something else also uses is copied
first, so that it never changes under another concept.
"""

import html
import re
from hashlib import blake2b
from itertools import count

from descant.rdf.graph import triples_of
from descant.rdf.namespaces import DC, DCT, OWL, RDF, RDFS, SKOS, XSD
from descant.rdf.terms import Term, Triple, iri, is_blank, is_literal, language, literal, plain
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.style import DATES, EditStyle, datatype_of, may_repeat_label
from descant.thesaurus.note_properties import other_names, stated_language
from descant.thesaurus.properties import XL_LABELS
from descant.thesaurus.statements import TextResource, text_links

# These are true of one resource alone, so a copy does not take them.
_IDENTITY = frozenset({*DATES, DC.identifier, DCT.identifier, OWL.sameAs})
_NUMBERS = {
    **{XSD[name]: r"[+-]?[0-9]+" for name in ("integer", "int", "long", "short")},
    **{XSD[name]: r"\+?[0-9]+" for name in ("nonNegativeInteger", "unsignedInt", "unsignedLong", "unsignedShort")},
    **{XSD[name]: r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)" for name in ("decimal", "float", "double")},
    XSD.positiveInteger: r"\+?0*[1-9][0-9]*",
}
_MARKUP = re.compile(r"</\w+>|<\w[^<>]*/>|<(?:br|p|li)>|&#?\w+;")


class Texts:
    """The labels, notes and notations of a draft. Each `predicate` is a SKOS property, such as skos:altLabel."""

    def __init__(self, draft: Draft, style: EditStyle, namespace: str) -> None:
        self._draft = draft
        self._style = style
        self._namespace = namespace
        self._link_properties = text_links(draft.schema)

    def of(self, concept: Term, predicate: Term) -> list[Term]:
        """Returns a concept's texts of one kind. A value that is a resource without a text stands for itself."""
        resources = self._draft.statements.resources(concept, predicate)
        said = self._draft.node(concept).entailed
        values = {o for p in (predicate, *other_names(predicate)) for o in said.get(p, ())}
        return sorted((values - {each.node for each in resources}).union(*(each.texts for each in resources)))

    def language_of(self, concept: Term, predicate: Term, text: Term) -> str:
        """Returns a text's language tag, or else the language that its resource states, as EuroVoc's notes do."""
        holders = () if language(text) or predicate in XL_LABELS else self._holders(concept, predicate, text)
        return next(filter(None, (stated_language(self._draft.stated(each.node)) for each in holders)), language(text))

    def is_named_by_rdfs_label(self, node: Term) -> bool:
        """Says whether a node is a group with an rdfs:label, which is the only name that many groups have."""
        said = self._draft.node(node).entailed
        return SKOS.Collection in said.get(RDF.type, ()) and RDFS.label in said

    def add(self, concept: Term, predicate: Term, text: Term) -> None:
        if predicate == SKOS.notation:
            text = _typed(text, self._style.notation_datatype)
        if text in self.of(concept, predicate):
            return
        style = self._style.text(predicate)
        self._draft.change(add=[(concept, p, text) for p in (*style.plain, *style.copies)])
        if style.resource:
            node = self._mint(concept, predicate, text, style.resource.is_blank)
            triples = [(node, form, text) for form in style.resource.forms]
            triples += [(node, RDF.type, each) for each in style.resource.classes]
            self._draft.change(add=[*triples, self._link(concept, predicate, node)])

    def remove(self, concept: Term, predicate: Term, text: Term) -> None:
        """Removes a text in every way that it is stated. A resource that also has other texts keeps those."""
        for resource in self._holders(concept, predicate, text):
            if _other_texts(resource, predicate, text):
                node = self._unshared(concept, predicate, resource)
                self._draft.change(remove=self._wordings(node, text))
            else:
                self._draft.retract(resource.links)
        self._draft.retract(self._draft.statements.direct(concept, predicate, text))
        self._draft.change(remove=self._unneeded_copies(concept, predicate, text))

    def reword(self, concept: Term, predicate: Term, old: Term, new: Term) -> None:
        """Changes a text where it is written, so that its properties, resource and datatype stay."""
        if not language(new):
            new = _typed(new, datatype_of(old) if is_literal(old) else None)
        if new == old:
            return
        if not is_literal(old) or new in self.of(concept, predicate):
            self.add(concept, predicate, new)
            self.remove(concept, predicate, old)
            return
        written = self._draft.statements.direct(concept, predicate, old)
        for resource in self._holders(concept, predicate, old):
            written |= self._wordings(self._unshared(concept, predicate, resource), old)
        stated = self._draft.stated(concept)
        copies = [(concept, p, new) for p in self._style.text(predicate).copies if old in stated.get(p, ())]
        self._draft.change(remove=written, add=[*copies, *((s, p, new) for s, p, _ in written)])
        self._draft.change(remove=self._unneeded_copies(concept, predicate, old))

    def replace(self, concept: Term, predicate: Term, olds: list[Term], new: Term) -> None:
        """Puts one text in the place of some others. It takes over their resource if it is clear whose heir it is."""
        resources = self._draft.statements.resources(concept, predicate)
        is_one = len(olds) == 1 or any(each.texts.issuperset(olds) for each in resources)
        kept = [old for old in olds if plain(old) == plain(new)][:1] or (olds[:1] if is_one else [])
        if kept:
            self.reword(concept, predicate, kept[0], new)
        else:
            self.add(concept, predicate, new)
        for old in (old for old in olds if old not in kept):
            for resource in self._holders(concept, predicate, old):
                if not resource.texts.issubset(set(olds) - set(kept)):
                    self._draft.change(remove=self._wordings(self._unshared(concept, predicate, resource), old))
            self.remove(concept, predicate, old)

    def pass_on(self, source: Triple, concept: Term, predicate: Term) -> None:
        """Gives a text to a concept under a property, with its resource, and leaves the source as it is.

        Where labels of the new kind are plain, a blank node that says nothing but the text is left behind.
        """
        text, style = source[2], self._style.text(predicate)
        is_label = predicate in XL_LABELS
        resources = [each for each in self._holders(*source) if style.resource or not is_label or self._matters(each)]
        if not resources or self._holders(concept, predicate, text):
            self.add(concept, predicate, text)
            return
        for resource in resources:
            others = _other_texts(resource, predicate, text)
            node = self._copy(concept, predicate, resource, without=others) if others else resource.node
            self._draft.change(add=[self._link(concept, predicate, node)])
        self._draft.change(add=[(concept, p, text) for p in (*style.plain, *style.copies) if is_label])

    def move(self, concept: Term, predicate: Term, text: Term, to: Term) -> None:
        """Makes a text another kind of label, or another kind of note."""
        self.pass_on((concept, predicate, text), concept, to)
        self.remove(concept, predicate, text)

    def _holders(self, concept: Term, predicate: Term, text: Term) -> list[TextResource]:
        return [each for each in self._draft.statements.resources(concept, predicate) if text in each.texts]

    def _wordings(self, node: Term, text: Term) -> set[Triple]:
        """Returns the triples of a resource that hold this text, or repeat it."""
        forms = self._draft.statements.forms(node) | self._draft.statements.note_forms(node)
        triples = triples_of(node, self._draft.stated(node))
        return {each for each in triples if each[2] == text and (each in forms or may_repeat_label(each[1]))}

    def _unneeded_copies(self, concept: Term, predicate: Term, text: Term) -> list[Triple]:
        """Returns the repetitions of a label that has gone, unless they also repeat a label of another kind."""
        copies = set(self._style.text(predicate).copies)
        for kind in XL_LABELS if copies else ():
            if text in self.of(concept, kind):
                copies -= set(self._style.text(kind).copies)
        return [(concept, p, text) for p in copies]

    def _matters(self, resource: TextResource) -> bool:
        """Says whether a resource is more than its text: it has an IRI, or something is said of it."""
        said = {
            *triples_of(resource.node, self._draft.stated(resource.node)),
            *self._draft.references_to(resource.node),
        }
        return not is_blank(resource.node) or any(p != RDF.type for _, p, _ in said - resource.links - resource.forms)

    def _unshared(self, concept: Term, predicate: Term, resource: TextResource) -> Term:
        """Returns the resource if only this concept uses it, and otherwise gives the concept a copy in its place."""
        uses = self._draft.uses_of(resource.node)
        # Some vocabularies link each note twice, by skos:note and by its own kind.
        if all(owner == concept and (kind == predicate or kind not in XL_LABELS) for owner, kind in uses):
            return resource.node
        copy = self._copy(concept, predicate, resource, without=set())
        links = [(copy, p, o) if s == resource.node else (s, p, copy) for s, p, o in resource.links]
        self._draft.change(remove=resource.links, add=links)
        return copy

    def _copy(self, concept: Term, predicate: Term, resource: TextResource, without: set[Term]) -> Term:
        copy = self._mint(concept, predicate, min(resource.texts - without), is_blank(resource.node))
        self._draft.change(
            add=[
                (copy, p, o)
                for _, p, o in triples_of(resource.node, self._draft.stated(resource.node))
                if p not in _IDENTITY and o not in without
                if not any(flipped for _, flipped in self._link_properties.get(p, ()))
            ]
        )
        return copy

    def _link(self, concept: Term, predicate: Term, node: Term) -> Triple:
        style = self._style.text(predicate).resource
        if not style:
            return concept, XL_LABELS.get(predicate, predicate), node
        return (node, style.link, concept) if style.is_inverse else (concept, style.link, node)

    def _mint(self, concept: Term, predicate: Term, text: Term, blank: bool) -> Term:
        """Returns an unused node. It is derived from the text, so that a preview and the edit after it agree."""
        digests = (blake2b(f"{concept}{predicate}{text}{n}".encode(), digest_size=8).hexdigest() for n in count())
        letter = "l" if predicate in XL_LABELS else "n"
        nodes = (f"_:b{digest}" if blank else iri(f"{self._namespace}{letter}{digest}") for digest in digests)
        return next(node for node in nodes if not self._draft.stated(node))


def _other_texts(resource: TextResource, predicate: Term, text: Term) -> set[Term]:
    """Returns a resource's texts besides this one. In a note, those in the same language are forms of one text."""
    return {each for each in resource.texts - {text} if predicate in XL_LABELS or language(each) != language(text)}


def _typed(text: Term, datatype: Term | None) -> Term:
    """Returns an untagged text with a datatype, unless the text could not be a value of that type."""
    value = plain(text)
    if not datatype or datatype_of(text) or not re.fullmatch(_NUMBERS.get(datatype, "(?s:.*)"), value):
        return text
    if datatype in (RDF.HTML, RDF.XMLLiteral) and not _MARKUP.search(value):
        value = html.escape(value, quote=False)
    return f"{literal(value)}^^{datatype}"
