"""The little that a walk through the hierarchy needs to know of each concept."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from descant.rdf.graph import Description
from descant.rdf.namespaces import DCT, OWL, RDF, RDFS, SKOS, TRUE
from descant.rdf.terms import Term, is_literal, is_resource, plain, text_and_language
from descant.thesaurus import properties
from descant.thesaurus.labels import choose_language, primary
from descant.thesaurus.properties import LinkType

Step = tuple[str, LinkType]
NameKind = Literal["prefLabel", "altLabel", "hiddenLabel", "notation"]
NAME_KINDS: tuple[NameKind, ...] = ("prefLabel", "altLabel", "hiddenLabel", "notation")
_NAME_PREDICATES = [(kind, SKOS[kind]) for kind in NAME_KINDS]


class Entry(NamedTuple):
    """Concepts have entries. So do deprecated terms, and whatever undefined thing a link points at."""

    is_concept: bool
    deprecated: bool
    preferred: dict[str, str]
    variants: dict[str, list[str]]
    broader: list[Step]
    narrower: list[Step]
    replaces: list[str]

    def label(self, wanted: tuple[str, ...]) -> str | None:
        preferred = self.preferred
        if wanted and wanted[0] in preferred:
            return preferred[wanted[0]]
        return preferred[choose_language(preferred, wanted)] if preferred else None

    def variant_labels(self, wanted: tuple[str, ...]) -> list[str]:
        """Those in the language of `label`, and untagged ones."""
        if not self.variants:
            return []
        shown = choose_language(self.preferred, wanted) if self.preferred else ""
        if len(self.variants) == 1 and shown in self.variants:
            return self.variants[shown]
        fitting = {"", primary(shown or choose_language(self.variants, wanted))}
        return sorted({text for tag, texts in self.variants.items() if primary(tag) in fitting for text in texts})


class Name(NamedTuple):
    """A label or notation by which a concept can be found."""

    uri: str
    kind: NameKind
    text: str
    lang: str
    deprecated: bool


def is_concept(said: Description) -> bool:
    return SKOS.Concept in said.get(RDF.type, ())


def is_deprecated(said: Description) -> bool:
    return TRUE in said.get(OWL.deprecated, ())


def preferred_labels(said: Description) -> list[Term]:
    """Deprecated terms often keep only an rdfs:label."""
    return sorted(filter(is_literal, said.get(SKOS.prefLabel) or said.get(RDFS.label, ())))


def entry_of(said: Description) -> Entry | None:
    """`said` is a node's description with entailments."""
    concept, deprecated = is_concept(said), is_deprecated(said)
    if not (concept or deprecated or SKOS.broader in said or SKOS.narrower in said):
        return None
    variants: dict[str, list[str]] = {}
    for label in sorted(filter(is_literal, said.get(SKOS.altLabel, ()))):
        text, tag = text_and_language(label)
        variants.setdefault(tag, []).append(text)
    return Entry(
        concept,
        deprecated,
        {tag: text for text, tag in map(text_and_language, reversed(preferred_labels(said)))},
        variants,
        steps(said, SKOS.broader, properties.TYPED_BROADER),
        steps(said, SKOS.narrower, properties.TYPED_NARROWER),
        linked(said, DCT.replaces),
    )


def names_of(uri: str, said: Description) -> Iterator[Name]:
    deprecated = is_deprecated(said)
    if not (deprecated or is_concept(said)):
        return
    for kind, predicate in _NAME_PREDICATES:
        for label in preferred_labels(said) if kind == "prefLabel" else said.get(predicate, ()):
            if is_literal(label):
                yield Name(uri, kind, *text_and_language(label), deprecated)


def linked(said: Description, predicate: Term) -> list[str]:
    return sorted(map(plain, filter(is_resource, said[predicate]))) if predicate in said else []


def steps(said: Description, untyped: Term, typed: Mapping[LinkType, Term]) -> list[Step]:
    """The hierarchical links in one direction. A pair that is linked by two types gives two steps."""
    if untyped not in said:
        return []
    if said.keys().isdisjoint(typed.values()):
        return [(uri, "untyped") for uri in linked(said, untyped)]
    found: list[Step] = [(uri, kind) for kind, predicate in typed.items() for uri in linked(said, predicate)]
    have_type = {uri for uri, _ in found}
    found += [(uri, "untyped") for uri in linked(said, untyped) if uri not in have_type]
    return found
