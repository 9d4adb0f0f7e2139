"""What the browsing methods return. The same objects are the JSON of the HTTP API."""

from dataclasses import dataclass, field
from typing import Literal

from descant.thesaurus.results import Reference


@dataclass
class Page:
    """One page of a list. `total` counts the whole list, and `truncated` says that more follow this page."""

    total: int
    truncated: bool


@dataclass
class Branch(Reference):
    """A concept as a row of a tree. `relation` is the type of the link from its parent, and null at the top.

    `narrower` counts the concepts that the tree shows directly under it.
    """

    relation: str | None
    narrower: int
    hasChildren: bool
    notation: str | None = None


@dataclass
class SiblingArray(Reference):
    """Sibling concepts under a node label, such as "milk by animal". `within` has its outer arrays, outermost first.

    `members` has the URIs of its concepts, in its own order if it has one.
    """

    within: list[Reference]
    members: list[str]


@dataclass
class Branches(Page):
    """One level of the tree, by notation and label. `parent` is null for the top level.

    `arrays` sorts some of this page's concepts under node labels. A concept may be in several.
    """

    parent: Reference | None
    concepts: list[Branch]
    arrays: list[SiblingArray] = field(default_factory=list)


@dataclass
class Paths(Page):
    """The ways down from a top concept to one concept. If the search for them stops early, `truncated` is set too."""

    paths: list[list[Reference]]


@dataclass
class Relative(Reference):
    """A concept with the URIs of those directly above and under it."""

    deprecated: bool
    broader: list[str]
    narrower: list[str]


@dataclass
class Relatives(Page):
    """A concept, and then everything above it or everything under it, nearest first."""

    concepts: list[Relative]


@dataclass
class AlphabetEntry:
    """A line of the alphabetical index. For a variant, `use` is the concept's preferred label."""

    text: str
    uri: str
    use: str | None
    notation: str | None = None


@dataclass
class Alphabet:
    """A page of the alphabetical index in the language `lang`. `initials` has the letters that its labels are under.

    `total` is null if so many entries follow this page that they were not counted.
    """

    total: int | None
    truncated: bool
    lang: str | None
    initials: list[str]
    entries: list[AlphabetEntry]


@dataclass
class Group(Reference):
    """A SKOS collection. `members` counts its direct members, and `subgroups` those of them that are groups.

    `isArray` marks a declared array, which stands in the tree of concepts as a node label.
    """

    members: int
    subgroups: int = 0
    notation: str | None = None
    isArray: bool = False


@dataclass
class Groups(Page):
    groups: list[Group]


@dataclass
class Member(Reference):
    """A member of a group. If it is a group itself, `members` counts its own."""

    kind: Literal["concept", "group"]
    members: int
    notation: str | None = None
    deprecated: bool = False


@dataclass
class Members(Page):
    """One page of a group's members. `within` has the groups that it is directly in."""

    group: Group
    members: list[Member]
    within: list[Group] = field(default_factory=list)


@dataclass
class Scheme(Reference):
    """A concept scheme. `topConcepts` counts those that it declares."""

    topConcepts: int


@dataclass
class Schemes(Page):
    schemes: list[Scheme]


@dataclass
class DeclaredType(Reference):
    """A class of concepts or of groups that a vocabulary declares."""

    superclass: str
