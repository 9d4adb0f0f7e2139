"""Turns a pasted list of terms, once it has been read as SKOS, into the operations that add it to a vocabulary.

A pasted term that the vocabulary already has in that place is not added again. So an outline may begin with an
existing concept, and pasting a list twice changes nothing.
"""

from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter

from descant.errors import InputError
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Term, literal, plain, resource
from descant.thesaurus.editing import concept_forms
from descant.thesaurus.editing.concept_forms import ConceptForm, Json
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.minting import mint
from descant.thesaurus.editing.operations import LinkValue
from descant.thesaurus.entries import is_deprecated, titles
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.labels import fold
from descant.thesaurus.thesaurus import Thesaurus

PASTED = "https://descant.example/pasted/"
"""The namespace of pasted terms that have no URI of their own."""


@dataclass
class Additions:
    """The operations that add a list of terms, and notes on what was assumed or left out."""

    operations: list[Json] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Destination:
    """Where the outermost terms go: under `broader`, or else in `scheme`, as top concepts if `top` is set."""

    namespace: str
    broader: str | None
    scheme: str | None
    top: bool


def of_terms(pasted: Graphs, thesaurus: Thesaurus, present: Draft, destination: Destination) -> Additions:
    source = Draft(pasted, pasted.schema, lambda node: ())
    concepts = pasted.entailed.instances(SKOS.Concept, by=RDF.type)
    if not concepts:
        raise InputError("There are no terms in the text")
    adder = _Adder(source, thesaurus, present, destination)
    if groups := pasted.entailed.instances(SKOS.Collection, by=RDF.type):
        adder.found.notes.append(f"Collections are not added from a list ({len(groups):,}). Use createGroup.")
    for concept in _parents_first(pasted, concepts):
        adder.add(concept)
    for concept in concepts:
        adder.finish(concept)
    return adder.found


def _parents_first(pasted: Graphs, concepts: list[Term]) -> list[Term]:
    known = set(concepts)
    above = {each: [p for p in pasted.entailed.objects(each, SKOS.broader) if p in known] for each in concepts}
    try:
        return list(TopologicalSorter(above).static_order())
    except CycleError as error:
        names = (min(titles(pasted.entailed.describe(each)).values(), default=each) for each in error.args[1])
        raise InputError(f"These terms are above each other: {' > '.join(names)}") from error


class _Adder:
    def __init__(self, source: Draft, thesaurus: Thesaurus, present: Draft, destination: Destination) -> None:
        self.found = Additions()
        self._source, self._thesaurus, self._present, self._destination = source, thesaurus, present, destination
        self._uris: dict[str, str] = {}
        self._minted: set[Term] = set()

    def add(self, concept: Term) -> None:
        form, where = concept_forms.form_of(self._source, concept), self._destination
        kept = (link for link in form.links if link.relation not in ("related", "inScheme", "topConceptOf"))
        form.links = [link.model_copy(update={"target": self._target(link.target)}) for link in kept]
        parents = {link.target for link in form.links if link.relation == "broader"}
        # An outermost term that has others under it only says where those go, wherever it is itself.
        is_heading = not parents and SKOS.narrower in self._source.node(concept).entailed
        if not parents and (target := where.broader or where.scheme):
            form.links.append(LinkValue(relation="broader" if where.broader else "inScheme", target=target, type=None))
            parents = {where.broader} if where.broader else set()
        if existing := self._existing(form, set() if is_heading else parents):
            self._uris[plain(concept)] = existing
            self._complete(existing, form)
            return
        operation = concept_forms.creation(form, self._thesaurus.default_language, where.top)
        if plain(concept).startswith(PASTED):
            operation["uri"] = self._mint(literal(operation["prefLabel"], operation["lang"]))
        self._uris[plain(concept)] = operation["uri"]
        self.found.operations.append(operation)

    def finish(self, concept: Term) -> None:
        """Adds what had to wait until every term had its URI."""
        uri, said = self._uris[plain(concept)], self._source.node(concept).entailed
        for other in (o for o in said.get(SKOS.related, ()) if o > concept or plain(o) not in self._uris):
            link = {"op": "addLink", "uri": uri, "relation": "related", "target": self._target(plain(other))}
            self.found.operations.append(link)
        for other in (o for o in said.get(SKOS.narrower, ()) if plain(o) not in self._uris):
            link = {"op": "addLink", "uri": uri, "relation": "narrower", "target": self._target(plain(other))}
            self.found.operations.append(link)
        if is_deprecated(said):
            self.found.operations.append({"op": "deprecate", "uri": uri})

    def _target(self, uri: str) -> str:
        """Returns the URI of a link's target. One that the list only names is looked for in the vocabulary."""
        if uri in self._uris or not uri.startswith(PASTED):
            return self._uris.get(uri, uri)
        name = min(titles(self._source.node(resource(uri)).entailed).values(), default=uri)
        found = [each for each in self._thesaurus.by_label(name) if self._thesaurus.is_spelt_as(each, name)]
        return found[0] if len(found) == 1 else name

    def _existing(self, form: ConceptForm, parents: set[str]) -> str | None:
        if form.uri and self._thesaurus.entry(form.uri):
            return form.uri
        labels = [text for text in form.texts if text.kind == "prefLabel"]
        labels = [text for text in labels if text.lang == self._thesaurus.default_language] or labels
        namesakes = {
            name.uri
            for text in labels[:1]
            for name in self._thesaurus.index.named(fold(text.text))
            if name.kind == "prefLabel" and not name.deprecated and name.text.casefold() == text.text.casefold()
            if name.lang.partition("-")[0] in ("", (text.lang or "").partition("-")[0])
        }
        entries = self._thesaurus.index.entries(namesakes)
        found = sorted(uri for uri, entry in entries.items() if parents <= dict(entry.broader).keys())
        if found[1:]:
            raise InputError(
                f'"{labels[0].text}" is the label of {len(found)} concepts, so it cannot say which is meant'
            )
        if namesakes and not found:
            self.found.notes.append(
                f'"{labels[0].text}" is in the vocabulary in another place. This adds a second one.'
            )
        return found[0] if found else None

    def _complete(self, uri: str, form: ConceptForm) -> None:
        """Gives an existing concept the texts and mappings that it lacks. None of its own is replaced."""
        was = concept_forms.form_of(self._present, resource(uri))
        preferred = {text.lang: text.text for text in was.texts if text.kind == "prefLabel"}
        name = next((text.text for text in form.texts if text.kind == "prefLabel"), uri)
        self.found.notes.append(f'"{preferred.get(self._thesaurus.default_language, name)}" is there already.')
        texts = []
        for text in form.texts:
            own = preferred.get(text.lang, preferred.get("") if text.text == preferred.get("") else None)
            if text.kind != "prefLabel" or own is None:
                texts.append(text)
            elif own.casefold() != text.text.casefold():
                self.found.notes.append(f'It keeps the label "{own}", and "{text.text}" was left out.')
        links = [link for link in form.links if link.relation.endswith("Match")]
        wanted = ConceptForm(uri=uri, texts=[*was.texts, *texts], links=[*was.links, *links])
        self.found.operations += concept_forms.changes(was, wanted, self._thesaurus.default_language)

    def _mint(self, label: Term) -> str:
        def is_used(node: Term) -> bool:
            return node in self._minted or bool(self._present.node(node).entailed)

        self._minted.add(node := mint(f"{self._destination.namespace}c", label, is_used))
        return plain(node)
