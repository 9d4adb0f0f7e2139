"""Reads and changes the links of a draft, stating new ones in the vocabulary's own style."""

from collections.abc import Collection, Iterable
from functools import cache

from descant.rdf.namespaces import ISOTHES, SKOS
from descant.rdf.terms import Term, Triple, resource
from descant.thesaurus import hierarchy
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import Step, linked
from descant.thesaurus.properties import TYPED_BROADER, LinkType

LINK_STYLE_PROPERTIES = frozenset(
    {SKOS.narrower, SKOS.hasTopConcept, ISOTHES.broaderGeneric, ISOTHES.broaderPartitive, ISOTHES.broaderInstantial}
)
"""The link properties that a vocabulary may or may not use. New links use them only if it does."""

_ISOTHES_BROADER = {kind: ISOTHES[term.partition("#")[2][:-1]] for kind, term in TYPED_BROADER.items()}


class Links:
    """The links of a draft. Concepts are given as plain URIs, without angle brackets."""

    def __init__(self, draft: Draft, link_style: Collection[Term]) -> None:
        self._draft = draft
        self._link_style = link_style

    def targets(self, uri: str, predicate: Term) -> list[str]:
        return linked(self._draft.node(resource(uri)).entailed, predicate)

    def broader(self, uri: str) -> list[Step]:
        entry = self._draft.entries([uri]).get(uri)
        return entry.broader if entry else []

    def narrower(self, uri: str) -> list[Step]:
        entry = self._draft.entries([uri]).get(uri)
        return list(entry.narrower) if entry else []

    def above(self, uri: str) -> set[str]:
        return set(hierarchy.ancestors(self._draft.entries, [uri])) - {uri}

    def add(self, uri: str, predicate: Term, target: str) -> None:
        if target not in self.targets(uri, predicate):
            self._draft.change(add=self._statements(resource(uri), predicate, resource(target)))

    def remove(self, uri: str, predicate: Term, target: str) -> bool:
        """Removes a link, in every way that it is stated. Returns False if there was no such link."""
        statements = self._draft.statements.behind(resource(uri), predicate, resource(target))
        self._draft.change(remove=statements)
        return bool(statements)

    def remove_type(self, child: str, parent: str, kind: LinkType) -> bool:
        """Removes the broader link of one type, and keeps any of another. Returns False if there was none."""
        kinds = [found for uri, found in self.broader(child) if uri == parent]
        if kind in kinds:
            self.remove(child, TYPED_BROADER[kind] if len(kinds) > 1 else SKOS.broader, parent)
        return kind in kinds

    def remove_all(self, uri: str, *predicates: Term) -> None:
        for predicate, target in [(p, target) for p in predicates for target in self.targets(uri, p)]:
            self.remove(uri, predicate, target)

    def put_under(self, child: str, parent: str, kind: LinkType | None) -> None:
        """Adds a broader link. An existing link is left alone, unless `kind` asks for another type."""
        existing = [found for uri, found in self.broader(child) if uri == parent]
        if existing and (kind is None or existing == [kind]):
            return
        self.remove(child, SKOS.broader, parent)
        # The plain link is stated too, for tools that know only SKOS.
        triples = self._statements(resource(child), SKOS.broader, resource(parent))
        if kind and kind != "untyped":
            uses_isothes = any(predicate in self._link_style for predicate in _ISOTHES_BROADER.values())
            typed = _ISOTHES_BROADER if uses_isothes else TYPED_BROADER
            triples.append((resource(child), typed[kind], resource(parent)))
        self._draft.change(add=triples)

    def redundant_under(self, roots: Iterable[str]) -> set[tuple[str, str]]:
        """Returns the (child, parent) links at or below these concepts that a longer chain also implies."""
        below = hierarchy.descend(self._draft.entries, roots).entries
        broader = cache(self.broader)
        return {
            (uri, link[0])
            for uri, entry in below.items()
            for link in (entry.broader if len(entry.broader) > 1 else ())
            if hierarchy.longer_chain(broader, uri, link)
        }

    def _statements(self, subject: Term, predicate: Term, target: Term) -> list[Triple]:
        inverse = {SKOS.broader: SKOS.narrower, SKOS.topConceptOf: SKOS.hasTopConcept}.get(predicate)
        if predicate == SKOS.related:
            return [(subject, predicate, target), (target, predicate, subject)]
        if inverse and inverse in self._link_style:
            return [(subject, predicate, target), (target, inverse, subject)]
        return [(subject, predicate, target)]
