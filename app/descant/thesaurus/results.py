"""The results of lookups and searches. They are also the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass, field
from typing import Literal

from descant.thesaurus.entries import NameKind
from descant.thesaurus.properties import LabelKind

Quality = Literal["exact", "prefix", "word", "part", "near"]


@dataclass
class Reference:
    """A concept's URI and label. `prefLabel` is null if the vocabulary links to it but does not define it."""

    uri: str
    prefLabel: str | None


@dataclass
class ForeignReference(Reference):
    """A concept of another loaded vocabulary, whose id is `vocab`."""

    vocab: str


@dataclass
class Link(Reference):
    """A linked concept.

    `relation` is generic, partitive, instance or untyped in the hierarchy, and otherwise related. `lang` is the
    language of a concept's label.
    """

    relation: str
    deprecated: bool
    lang: str | None = None


@dataclass
class Mapping(Reference):
    """A mapped concept. `relation` names a SKOS mapping property.

    `vocab` is the loaded vocabulary that has the concept and gave its label. `statedIn` is set if the mapping is stated
    only by a vocabulary other than the one that was asked.
    """

    relation: str
    vocab: str | None
    statedIn: str | None = None


@dataclass
class Label:
    kind: LabelKind
    text: str
    lang: str | None


@dataclass
class Detail:
    """One statement of a blank node or a note: the `property`, its `label`, and a value as in `Value`."""

    property: str
    label: str
    text: str | None
    lang: str | None
    uri: str | None
    vocab: str | None

    def __str__(self) -> str:
        return f"{self.label}: {self.text or self.uri or '...'}"


@dataclass
class Value:
    """A property's value: a literal's `text`, a link's `uri` with its label as `text`, or a blank node's `details`.

    `vocab` is the loaded vocabulary that has a link's target as a concept, a scheme or a group. `truncated` says that
    details were left out.
    """

    text: str | None
    lang: str | None = None
    uri: str | None = None
    vocab: str | None = None
    details: list[Detail] = field(default_factory=list)
    truncated: bool = False

    def __str__(self) -> str:
        details = "; ".join([*map(str, self.details), *(["..."] if self.truncated else [])])
        return f"{self.text} ({details})" if self.text and details else self.text or details or self.uri or ""


@dataclass
class Property:
    """A property with its values in every language. `lang` is that of `label`, or null if it is made from the URI."""

    uri: str
    label: str
    lang: str | None
    values: list[Value]
    truncated: bool


@dataclass
class Refinement:
    """A vocabulary's own kind of label or link, such as an abbreviation. `values` are its texts or URIs."""

    uri: str
    label: str
    values: list[str]


@dataclass
class Note:
    """A note on a concept, as text. `uri` is set if the note is a resource, and `details` has the rest of that.

    `label` names the vocabulary's own kind of note, if it is one. `markup` is an HTML or XML note as it was written.
    """

    kind: str
    text: str | None
    lang: str | None
    uri: str | None
    label: str | None = None
    markup: str | None = None
    details: list[Detail] = field(default_factory=list)
    truncated: bool = False


@dataclass
class Membership(Reference):
    """A SKOS collection that a concept is in. `lang` is the language of its label."""

    lang: str | None
    notation: str | None


@dataclass
class Array(Reference):
    """Sibling concepts under a node label, which is `prefLabel`. A member may be another array."""

    lang: str | None
    members: list[Reference]


@dataclass
class Concept:
    """A concept with its labels, notes and links.

    `prefLabel` and `altLabels` are in the language `lang`; `labels` and `notes` are in every language. Each of `paths`
    runs from a top concept down to this one. `replacedBy` has the end of each chain of replacements. `properties` has
    whatever else the file states. `groups` are the collections that the concept is in, and `arrays` those under it.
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
    replacedBy: list[Reference | ForeignReference]
    paths: list[list[Reference]]
    pathsTruncated: bool
    properties: list[Property] = field(default_factory=list)
    refinements: list[Refinement] = field(default_factory=list)
    groups: list[Membership] = field(default_factory=list)
    arrays: list[Array] = field(default_factory=list)


@dataclass
class ExplodedConcept:
    """A concept in an explosion.

    `replaces` holds the URIs of former concepts, under which older records may still be indexed.
    """

    uri: str
    prefLabel: str | None
    altLabels: list[str]
    depth: int
    deprecated: bool
    replaces: list[str]


@dataclass
class ExpandedConcept(ExplodedConcept):
    """A concept in an expansion.

    `reason` is self, narrower, related, broader, replacement, or a SKOS mapping property's name. `vocab` and `statedIn`
    are as in a `Mapping`.
    """

    reason: str
    weight: float
    vocab: str | None
    statedIn: str | None = None


@dataclass
class _Page:
    total: int
    truncated: bool
    depthLimited: bool
    ambiguous: bool
    matched: list[Reference]


@dataclass
class Explosion(_Page):
    """One page of the concepts at and under those in `matched`.

    `truncated` means that more follow this page, and `depthLimited` that more lie below `depth`. `ambiguous` means that
    the label named all the concepts in `matched`, and each was exploded.
    """

    concepts: list[ExplodedConcept]


@dataclass
class Expansion(_Page):
    """An explosion together with related, broader, replacing and mapped concepts. Weights run down from 1."""

    concepts: list[ExpandedConcept]


@dataclass
class SearchHit:
    """A concept that a search found. Its `notation` and its first few `broader` concepts tell it from namesakes."""

    uri: str
    vocab: str
    prefLabel: str | None
    matchedLabel: str
    matchedLang: str | None
    matchedAs: NameKind
    match: Quality
    deprecated: bool
    notation: str | None = None
    broader: list[Reference] = field(default_factory=list)


@dataclass
class SearchResults:
    """One page of search hits. If nothing was found, `suggestions` holds near matches."""

    total: int
    truncated: bool
    results: list[SearchHit]
    suggestions: list[SearchHit]
