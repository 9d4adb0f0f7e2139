"""What the browsing methods return. The same objects are the JSON of the HTTP API."""

from dataclasses import dataclass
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
class Branches(Page):
    """One level of the tree, by notation and label. `parent` is null for the top level."""

    parent: Reference | None
    concepts: list[Branch]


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
    """A SKOS collection. `members` counts its direct members."""

    members: int


@dataclass
class Groups(Page):
    groups: list[Group]


@dataclass
class Member(Reference):
    """A member of a group. If it is a group itself, `members` counts its own."""

    kind: Literal["concept", "group"]
    members: int


@dataclass
class Members(Page):
    group: Group
    members: list[Member]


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
