"""The operations on concept schemes: adding, describing and deleting them, and choosing their top concepts."""

import re

from descant.errors import AmbiguousError, ConflictError, InputError, NotFoundError
from descant.rdf.namespaces import DC, DCT, RDF, RDFS, SKOS
from descant.rdf.terms import Term, iri, is_literal, is_resource, language, literal, plain, resource
from descant.thesaurus.about import FACTS
from descant.thesaurus.editing import operations as ops
from descant.thesaurus.editing import restructuring
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.links import Links
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.editing.wording import Wording
from descant.thesaurus.entries import is_concept, titles
from descant.thesaurus.index import Index
from descant.thesaurus.labels import fold
from descant.thesaurus.results import Reference
from descant.thesaurus.schemes import inherited

TITLE_PROPERTIES = (DCT.title, DC.title, SKOS.prefLabel, RDFS.label)
_ADDRESS = re.compile(r"(https?://|urn:)\S+")


def licence_named(text: str) -> list[Term]:
    """Returns a licence's address as an IRI or its name as text, or nothing for a blank text."""
    text = text.strip()
    return [iri(text) if _ADDRESS.fullmatch(text) else literal(text)] if text else []


class Schemes:
    """The schemes of a draft. A scheme is anything that is typed as one, or that a concept says it is in."""

    def __init__(self, index: Index, draft: Draft, links: Links, texts: Texts, wording: Wording) -> None:
        self._index = index
        self._draft = draft
        self._links = links
        self._texts = texts
        self._wording = wording
        self._made: list[Term] = []
        self._deleted: set[Term] = set()

    def all(self) -> list[Term]:
        return [each for each in (*map(resource, self._index.schemes()), *self._made) if each not in self._deleted]

    def named(self, name: str | None) -> Term:
        """Returns the scheme with this URI or title, or with None the only scheme."""
        schemes = self.all()
        if name and (node := resource(name.strip())) in schemes:
            return node
        found = [each for each in schemes if not name or fold(name) in map(fold, self._titles(each))]
        if found[1:]:
            candidates = [Reference(plain(each), min(self._titles(each), default=None)) for each in found]
            listed = ", ".join(found[:5])
            raise AmbiguousError(f"Give the URI of one scheme, such as {listed}.", candidates=candidates)
        if not found:
            raise NotFoundError(f"There is no scheme {name!r}" if name else "There is no scheme. Use createScheme.")
        return found[0]

    def named_or_new(self, name: str) -> Term:
        """Returns the scheme with this title, or else takes the name for a URI, which may be no scheme yet."""
        return iri(name) if re.fullmatch(r"\w[\w+.-]*:\S+", name) else self.named(name)

    def create(self, scheme: Term) -> None:
        self._deleted.discard(scheme)
        self._draft.change(add=[(scheme, RDF.type, SKOS.ConceptScheme)])
        if scheme not in self.all():
            self._made.append(scheme)

    def describe(self, scheme: Term, given: ops.CreateScheme | ops.SetScheme) -> None:
        """Sets what the operation gives. A scheme that was only named, as in a spreadsheet, gets its type too."""
        if SKOS.ConceptScheme not in self._draft.node(scheme).entailed.get(RDF.type, ()):
            self._draft.change(add=[(scheme, RDF.type, SKOS.ConceptScheme)])
        if given.title is not None:
            self._set_text(scheme, TITLE_PROPERTIES, given.title, given.lang)
        if given.description is not None:
            self._set_text(scheme, FACTS["description"], given.description, given.lang)
        if given.licence is not None:
            self._set_values(scheme, FACTS["licence"], licence_named(given.licence))
        if given.languages is not None:
            tags = [literal(language(literal("", tag.strip()))) for tag in given.languages]
            self._set_values(scheme, (DCT.language, DC.language), tags)

    def delete(self, scheme: Term) -> None:
        users = {s for s, _, _ in self._draft.references_to(scheme)}
        users.update(self._draft.node(scheme).entailed.get(SKOS.hasTopConcept, ()))
        said = (self._draft.node(user).entailed for user in users if is_resource(user))
        if held := sum(is_concept(each) and scheme in each.get(SKOS.inScheme, ()) for each in said):
            raise ConflictError(f"{scheme} still has concepts ({held:,}). Take them out of it first.")
        restructuring.delete(self._draft, plain(scheme))
        self._deleted.add(scheme)

    def home_of(self, uri: str, namespace: str) -> str:
        """Returns the one scheme that a concept is in, or could be in. A vocabulary that has none is given one."""
        own = self._links.targets(uri, SKOS.inScheme) or sorted(inherited(self._draft, uri))
        choices = own or list(map(plain, self.all()))
        if choices[1:]:
            raise InputError(f"A top concept needs one scheme to be top of. Give `scheme`: {', '.join(choices[:5])}")
        if not choices:
            self.create(iri(namespace))
        return choices[0] if choices else namespace

    def make_top(self, uri: str, scheme: str, keep_broader: bool) -> None:
        """Declares a top concept, and takes it from under its broader concepts in that scheme."""
        for parent in () if keep_broader else self._links.targets(uri, SKOS.broader):
            if scheme in (self._links.targets(parent, SKOS.inScheme) or [scheme]):
                self._links.remove(uri, SKOS.broader, parent)
        self._links.add(uri, SKOS.inScheme, scheme)
        self._links.add(uri, SKOS.topConceptOf, scheme)

    def _set_text(self, scheme: Term, properties: tuple[Term, ...], text: str, lang: str | None) -> None:
        """Replaces the text that is shown in one language, under each property that repeats it."""
        predicate = self._property_used(scheme, properties)
        tag = language(self._wording.text("", self._wording.language_meant(scheme, predicate, lang)))
        shown = [old for old in self._texts.of(scheme, predicate) if is_literal(old) and language(old) == tag]
        for each in properties:
            olds = [old for old in self._texts.of(scheme, each) if old in shown]
            if text.strip() and (olds or each == predicate):
                self._texts.replace(scheme, each, olds, self._wording.text(text.strip(), tag))
            for old in () if text.strip() else olds:
                self._texts.remove(scheme, each, old)

    def _set_values(self, scheme: Term, properties: tuple[Term, ...], values: list[Term]) -> None:
        stated = self._draft.stated(scheme)
        used = [p for p in properties if p in stated] or [self._property_used(scheme, properties)]
        new = {(scheme, p, value) for p in used for value in values}
        self._draft.retract({(scheme, p, old) for p in used for old in stated.get(p, ())} - new)
        self._draft.change(add=new)

    def _property_used(self, scheme: Term, properties: tuple[Term, ...]) -> Term:
        """Returns the first of the properties that this scheme has, or else that another scheme has."""
        models = [self._draft.node(scheme).entailed, *map(self._index.outline, self.all()[:20])]
        return next((p for said in models for p in properties if p in said), properties[0])

    def _titles(self, scheme: Term) -> list[str]:
        said = self._draft.node(scheme).entailed
        return [title for p in TITLE_PROPERTIES for title in titles(said, (p,)).values()]
