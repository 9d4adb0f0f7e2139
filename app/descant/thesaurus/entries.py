"""Entries and names: the short summaries of a concept that hierarchy walks and searches use."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, Literal, NamedTuple

from descant.rdf.graph import Description
from descant.rdf.namespaces import DCT, DESCANT, OWL, RDF, RDFS, SKOS, TRUE
from descant.rdf.terms import Term, is_literal, is_resource, plain, text_and_language
from descant.thesaurus import properties
from descant.thesaurus.collation import concept_key, notation_key
from descant.thesaurus.languages import choose_language, primary
from descant.thesaurus.markup import readable
from descant.thesaurus.properties import LinkType

Step = tuple[str, LinkType]
"""One hierarchical link, as the URI at its other end and its type."""
NameKind = Literal["prefLabel", "altLabel", "hiddenLabel", "notation"]
NAME_KINDS: tuple[NameKind, ...] = ("prefLabel", "altLabel", "hiddenLabel", "notation")
_NAME_PREDICATES = [(kind, SKOS[kind]) for kind in NAME_KINDS]


class LazySteps(Sequence[Step]):
    """A large family's links, which are read only when they are wanted. There is at least one, and `count` if known."""

    def __init__(self, read: Callable[[], list[Step]], count: int | None = None) -> None:
        self._read, self._count = read, count

    @cached_property
    def _steps(self) -> list[Step]:
        return self._read()

    def __getitem__(self, place: Any) -> Any:
        return self._steps[place]

    def __iter__(self) -> Iterator[Step]:
        return iter(self._steps)

    def __len__(self) -> int:
        return self._count or len(self._steps)

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return self._steps == other


class Entry(NamedTuple):
    """A concept's labels, keyed by language, its hierarchical links, its first notation and the schemes it names.

    Deprecated terms have entries too, as does any undefined resource that a hierarchical link points at.
    """

    is_concept: bool
    deprecated: bool
    preferred: dict[str, str]
    variants: dict[str, list[str]]
    broader: list[Step]
    narrower: Sequence[Step]
    replaces: list[str]
    notation: str | None
    schemes: list[str]
    is_top: bool = False

    def label(self, wanted: tuple[str, ...]) -> str | None:
        """Returns the preferred label in the best of the `wanted` languages, or else in another."""
        preferred = self.preferred
        if wanted and wanted[0] in preferred:
            return preferred[wanted[0]]
        return preferred[choose_language(preferred, wanted)] if preferred else None

    def sort_key(self, wanted: tuple[str, ...]) -> bytes:
        """Returns what the concept is sorted by among others, by the rules of the first of the `wanted` languages."""
        return concept_key(self.label(wanted), self.notation, wanted[0] if wanted else "")

    def variant_labels(self, wanted: tuple[str, ...]) -> list[str]:
        """Returns the variants that are in the language of `label`, and those with no language."""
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


def is_concept(description: Description) -> bool:
    """Says whether a node is one of the vocabulary's own concepts."""
    return SKOS.Concept in description.get(RDF.type, ()) and not is_mapping_target(description)


def is_mapping_target(description: Description) -> bool:
    """Says whether a node is another vocabulary's concept, which this one describes only because it maps to it."""
    return DESCANT.MappingTarget in description.get(RDF.type, ())


def is_deprecated(description: Description) -> bool:
    return TRUE in description.get(OWL.deprecated, ())


def preferred_labels(description: Description) -> list[Term]:
    """Returns the skos:prefLabel values, or else the rdfs:label ones, which are all that many deprecated terms keep."""
    return _literals(description.get(SKOS.prefLabel) or description.get(RDFS.label, ()))


def _literals(values: tuple[Term, ...]) -> list[Term]:
    """Returns the literals among the values, sorted. Indexing calls this for every concept, mostly with one value."""
    if len(values) == 1:
        return [*values] if is_literal(values[0]) else []
    return sorted(filter(is_literal, values)) if values else []


def titles(description: Description, predicates: tuple[Term, ...] = properties.TITLES) -> dict[str, str]:
    """Returns the label, title or name of any resource, by language. Each language has the best that is given in it."""
    found: dict[str, str] = {}
    for predicate in predicates:
        if predicate in description:
            is_first = not found
            for text, tag in map(readable, sorted(filter(is_literal, description[predicate]))):
                # Untagged text is the last resort of any language, so a lesser property must not supply it.
                if tag or is_first:
                    found.setdefault(tag, text)
            if predicate == SKOS.prefLabel and found:
                break
    return found


def entry_of(description: Description) -> Entry | None:
    """Returns the entry for a node's entailed description, or None if it is not a node that has one."""
    concept, deprecated = is_concept(description), is_deprecated(description)
    if not (concept or deprecated or SKOS.broader in description or SKOS.narrower in description):
        return None
    variants: dict[str, list[str]] = {}
    for label in _literals(description.get(SKOS.altLabel, ())):
        text, tag = text_and_language(label)
        variants.setdefault(tag, []).append(text)
    preferred = {}
    for label in reversed(preferred_labels(description)):
        text, tag = text_and_language(label)
        preferred[tag] = text
    return Entry(
        concept,
        deprecated,
        preferred,
        variants,
        steps(description, SKOS.broader, properties.TYPED_BROADER),
        steps(description, SKOS.narrower, properties.TYPED_NARROWER),
        linked(description, DCT.replaces),
        first_notation(description),
        linked(description, SKOS.inScheme),
        SKOS.topConceptOf in description,
    )


def first_notation(description: Description) -> str | None:
    if SKOS.notation not in description:
        return None
    notations = [text for o in description[SKOS.notation] if is_literal(o) and (text := plain(o).strip())]
    return min(notations, key=notation_key) if notations[1:] else next(iter(notations), None)


def names_of(uri: str, description: Description) -> Iterator[Name]:
    deprecated = is_deprecated(description)
    if not (deprecated or is_concept(description)):
        return
    for kind, predicate in _NAME_PREDICATES:
        for label in preferred_labels(description) if kind == "prefLabel" else description.get(predicate, ()):
            if is_literal(label):
                text, lang = text_and_language(label)
                yield Name(uri, kind, text, lang, deprecated)


def linked(description: Description, predicate: Term) -> list[str]:
    """Returns the sorted URIs that a property points at."""
    if not (values := description.get(predicate)):
        return []
    if len(values) == 1:
        return [plain(values[0])] if is_resource(values[0]) else []
    return sorted(map(plain, filter(is_resource, values)))


def steps(description: Description, untyped: Term, typed: Mapping[LinkType, Term]) -> list[Step]:
    """Returns the hierarchical links in one direction. A pair that is linked by two types gives two steps."""
    if untyped not in description:
        return []
    if description.keys().isdisjoint(typed.values()):
        return [(uri, "untyped") for uri in linked(description, untyped)]
    found: list[Step] = []
    for kind, predicate in typed.items():
        if predicate in description:
            found += [(uri, kind) for uri in linked(description, predicate)]
            # Most often one type of link accounts for them all.
            if description[predicate] == description[untyped] and len(description.keys() & typed.values()) == 1:
                return found
    have_type = {uri for uri, _ in found}
    found += [(uri, "untyped") for uri in linked(description, untyped) if uri not in have_type]
    return found
