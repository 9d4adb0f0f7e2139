"""Looks up records' terms in the vocabularies and code lists that control them, for the rules about terms."""

from collections.abc import Container, Iterator
from functools import cache
from typing import NamedTuple

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, RDF, RDFS
from descant.rdf.terms import Term, Triple, literal
from descant.records import language_names, triples
from descant.records.linking import Link, Linker, media_in, spellings
from descant.records.profiles.model import Element, RecordProfile
from descant.thesaurus import search
from descant.thesaurus.labels import fold
from descant.validation.evidence.context import quote

RULES = frozenset({"term-unknown", "term-variant", "term-deprecated"})
PROPERTIES = {
    "term-unknown": DESCANT.unknownTerm,
    "term-variant": DESCANT.variantTerm,
    "term-deprecated": DESCANT.deprecatedTerm,
    "language-unlisted": DESCANT.unlistedLanguage,
}


class Fault(NamedTuple):
    """What is wrong with a term. `advice` ends a sentence that has just quoted the term."""

    rule: str
    advice: str


class TermChecks:
    """Judges the terms of one profile's records. With no linker, only code lists are looked at."""

    def __init__(self, profile: RecordProfile, linker: Linker | None) -> None:
        self._profile, self._linker = profile, linker or Linker((), (), ())
        self.fault = cache(self._fault)
        self.elements = [e for e in profile.elements.values() if "marcLanguage" in e.traits or self._can_check(e)]

    def unloaded(self) -> Iterator[str]:
        """Yields a notice for each element whose vocabulary is not there to check it against."""
        for element in self._profile.elements.values():
            if element.is_checked and element.control.named and not self._can_check(element):
                named = " or ".join(element.control.named)
                yield f"The terms of {element.name} were not checked, since its vocabulary, {named}, is not loaded."

    def facts(self, graph: Graph, rules: Container[str]) -> Iterator[Triple]:
        """Gives each record a node for each term at fault, with the term, its element and the advice."""
        for element in (each for each in self.elements if self._rule_is_on(each, rules)):
            nodes = graph.table(element.term)
            for record, found in {**graph.table(element.aligned or ""), **nodes}.items():
                values = (triples.value_of(each, graph.describe, self._profile.namespace) for each in found)
                for number, value in enumerate(values):
                    if not value.derivedFrom and (fault := self.fault(element, value.text, value.uri)):
                        node: Term = f"{record[:-1]}#fault-{element.name}-{number}>"
                        yield record, PROPERTIES[fault.rule], node
                        yield node, RDF.value, literal(value.shown)
                        yield node, DESCANT.element, literal(element.name)
                        yield node, RDFS.comment, literal(fault.advice)

    def is_sound(self, element: Element, text: str, uri: str) -> bool:
        return not self._fault(element, text, uri, with_hint=False)

    def _rule_is_on(self, element: Element, rules: Container[str]) -> bool:
        return "language-unlisted" in rules if "marcLanguage" in element.traits else any(r in rules for r in RULES)

    def _can_check(self, element: Element) -> bool:
        # With no vocabulary of media, any other may link a medium, but none is expected to have them all.
        is_stand_in = element.control.group == "media" and not (element.control.named or self._linker.media)
        return element.is_checked and not is_stand_in and bool(self._linker.scopes(element.control))

    def _fault(self, element: Element, text: str, uri: str, with_hint: bool = True) -> Fault | None:
        if "marcLanguage" in element.traits:
            advice = language_names.advice(text) if text else None
            return Fault("language-unlisted", advice) if advice else None
        control, scopes = element.control, self._linker.scopes(element.control)
        by_uri = [
            Link(s.thesaurus.id, found) for s in scopes if uri for found in s.thesaurus.by_uri(uri) if s.has(found)
        ]
        found = by_uri[:1] or self._linker.labelled(control, text)
        if len(found) == 1:
            # The text beside a URI is the cataloguer's own wording, unless the URI was found from that text.
            is_label = not by_uri or (element.needs_uris and found[0] in self._linker.labelled(control, text))
            return self._misuse(element, found[0], text if is_label else "")
        if found:
            return Fault("term-unknown", f"which names {len(found)} concepts of {found[0].vocab}. Give its URI.")
        if control.group == "media" and text and all(self._linker.labelled(control, each) for each in media_in(text)):
            return None
        names = " or ".join(dict.fromkeys(scope.thesaurus.id for scope in scopes[:5]))
        near = search.search([scope.thesaurus for scope in scopes], text[:200], limit=3) if text and with_hint else None
        hits = (
            [hit for hit in (*near.results, *near.suggestions) if hit.prefLabel and any(s.has(hit.uri) for s in scopes)]
            if near
            else []
        )
        hint = f"Did you mean {quote(hits[0].prefLabel or '')}?" if hits else "Use one of its terms, or add this to it."
        return Fault("term-unknown", f"which is not in {names}. {hint}")

    def _misuse(self, element: Element, link: Link, text: str) -> Fault | None:
        thesaurus = self._linker.thesaurus(link.vocab)
        if not (entry := thesaurus.entry(link.uri)):
            return None
        if entry.deprecated:
            successors = thesaurus.references(thesaurus.successors(link.uri), ())
            use = " or ".join(quote(each.prefLabel or each.uri) for each in successors)
            return Fault("term-deprecated", f"which {link.vocab} has deprecated. Use {use or 'another term'}.")
        preferred = set(map(fold, entry.preferred.values()))
        if text and preferred and preferred.isdisjoint(map(fold, spellings(element.control, text))):
            # The term to use is the one in the variant's own language.
            tags = tuple(name.lang for name in thesaurus.best_names(text) if name.uri == link.uri and name.lang)
            use = quote(entry.label(thesaurus.languages(tags)) or link.uri)
            return Fault("term-variant", f"which is a variant in {link.vocab}. Use {use}.")
        return None
