"""What lookups return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass
from typing import Literal

from descant.thesaurus.entries import NameKind
from descant.thesaurus.labels import fold
from descant.thesaurus.properties import LabelKind


@dataclass
class Reference:
    """A concept by name. `prefLabel` is null for one that the vocabulary links to and does not define."""

    uri: str
    prefLabel: str | None


def alphabetically(item: Reference) -> tuple[bool, str, str]:
    return item.prefLabel is None, fold(item.prefLabel or ""), item.uri


@dataclass
class Link(Reference):
    """`relation` is generic, partitive, instance or untyped in the hierarchy, and otherwise related."""

    relation: str
    deprecated: bool


@dataclass
class Mapping(Reference):
    """`relation` is a SKOS mapping property's name. `vocab` is set if the other concept is loaded."""

    relation: str
    vocab: str | None


@dataclass
class Label:
    kind: LabelKind
    text: str
    lang: str | None


@dataclass
class Note:
    """`uri` is set for a note that is a resource of its own."""

    kind: str
    text: str | None
    lang: str | None
    uri: str | None


@dataclass
class Concept:
    """`prefLabel` and `altLabels` are in the language `lang`; `labels` and `notes` are in every language.

    Each of `paths` runs from a top concept down to this one.
    """

    uri: str
    vocab: str
    prefLabel: str | None
    lang: str | None
    altLabels: list[str]
    labels: list[Label]
    notations: list[str]
    notes: list[Note]
    broader: list[Link]
    narrower: list[Link]
    related: list[Link]
    mappings: list[Mapping]
    schemes: list[str]
    topConceptOf: list[str]
    deprecated: bool
    replacedBy: list[Reference]
    paths: list[list[Reference]]
    pathsTruncated: bool


@dataclass
class ExplodedConcept:
    """`replaces` holds the URIs of former concepts, under which older records may still be indexed."""

    uri: str
    prefLabel: str | None
    altLabels: list[str]
    depth: int
    deprecated: bool
    replaces: list[str]


@dataclass
class ExpandedConcept(ExplodedConcept):
    """`reason` is self, narrower, related, broader, replacement, or a SKOS mapping property's name."""

    reason: str
    weight: float
    vocab: str | None


@dataclass
class _Page:
    total: int
    truncated: bool
    depthLimited: bool
    ambiguous: bool
    matched: list[Reference]


@dataclass
class Explosion(_Page):
    """`truncated`: more follow this page. `depthLimited`: more lie below `depth`.

    `ambiguous`: the label named all the concepts in `matched`, and each was exploded.
    """

    concepts: list[ExplodedConcept]


@dataclass
class Expansion(_Page):
    """An explosion, and the concepts beside and above it. Weights fall from 1."""

    concepts: list[ExpandedConcept]


@dataclass
class SearchHit:
    uri: str
    vocab: str
    prefLabel: str | None
    matchedLabel: str
    matchedLang: str | None
    matchedAs: NameKind
    match: Literal["exact", "prefix", "word", "near"]
    deprecated: bool


@dataclass
class SearchResults:
    """`suggestions` holds near matches, when nothing was found."""

    total: int
    truncated: bool
    results: list[SearchHit]
    suggestions: list[SearchHit]
