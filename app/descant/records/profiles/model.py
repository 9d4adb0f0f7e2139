"""A record profile in memory: the elements that its records can have, and what controls each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from typing import Literal, NamedTuple

from descant.errors import InputError
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, Namespace
from descant.rdf.terms import Term
from descant.records.profiles.dublin_core import REFINED

ID = "id"
INSTITUTION = "institution"
UNASSIGNED = "unassigned"

ElementKind = Literal["key", "text", "title", "name", "term", "date", "publisher", "place", "link"]
Group = Literal["media", "names", "subjects", "any", "none"]


class Control(NamedTuple):
    """The vocabularies in which an element's labels are looked up.

    `named` has their IDs, or the URIs of concept schemes, or the beginnings of concepts' URIs. If it is empty, every
    loaded vocabulary of the `group` is used.
    """

    group: Group = "none"
    named: tuple[str, ...] = ()


class Guess(NamedTuple):
    """A reason to think that an unassigned term belongs to an element. With no condition, it always holds."""

    order: float
    reason: str
    pattern: str
    when_suggested: bool
    when_linked: bool


@dataclass(frozen=True, eq=False)
class Element:
    """One element of a record, such as its title.

    `term` is the property that leads to a value's node, and `aligned` the one that has the value as plain text or a
    URI. `parts` are what a value can have beside its text. `choices` maps each allowed text to its RDF term. For a
    `controlled` element, values are suggested. `traits` names the profile's annotations that are true of it.
    An element that `needs_uris` has a list or a pattern of URIs, which a label alone would fail.
    """

    name: str
    label: str
    kind: ElementKind
    term: Term
    parts: tuple[str, ...] = ()
    aligned: Term | None = None
    facet: str | None = None
    repeatable: bool = True
    required: bool = False
    controlled: bool = False
    control: Control = field(default_factory=Control)
    datatypes: tuple[Term, ...] = ()
    choices: Mapping[str, Term] = field(default_factory=dict)
    part_choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    suggested: tuple[str, ...] = ()
    description: str = ""
    dublin_core: str | None = None
    places_from: str | None = None
    guesses: tuple[Guess, ...] = ()
    needs_uris: bool = False
    marc_field: str = ""
    traits: frozenset[str] = frozenset()

    @property
    def is_checked(self) -> bool:
        """Whether a term that its vocabularies lack is a fault."""
        return bool(self.control.named) or "checked" in self.traits


@dataclass(frozen=True, eq=False)
class RecordProfile:
    """The elements of one kind of record.

    `rules` names the profile of rules, and `stored` is what a collection keeps in order to find this again. `sections`
    lays out the form. `headings` gives the roles of table columns that are not named for their elements. `shapes` has
    the constraints that no built-in rule states, and `notes` says what the profile's file has that is not used.
    """

    name: str
    rules: str
    stored: str
    elements: Mapping[str, Element]
    title: str
    facets: tuple[str, ...]
    sections: Mapping[str, list[Element]]
    headings: Mapping[str, str]
    namespace: Namespace
    classes: tuple[Term, ...]
    institutions: Mapping[str, str]
    shapes: Graph
    notes: tuple[str, ...]

    @cached_property
    def is_plain(self) -> bool:
        """Whether values are plain triples first, and have nodes only to keep their order and parts."""
        return self.namespace.base == DESCANT.base

    @cached_property
    def positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.elements)}

    @cached_property
    def needing_uris(self) -> list[Element]:
        return [element for element in self.elements.values() if element.needs_uris]

    @cached_property
    def by_predicate(self) -> dict[Term, Element]:
        """The element for each property. One that several share is read as the first, or else as a repeatable one."""
        ordered = sorted(self.elements.values(), key=lambda element: not element.repeatable)
        shared = {element.aligned: element for element in reversed(ordered) if element.aligned}
        return shared | {element.term: element for element in ordered}

    @cached_property
    def identifier(self) -> Element | None:
        """The element whose first value is the ID of a record that has no other."""
        candidates = (e for e in self.elements.values() if e.dublin_core == "identifier" and e.name != ID)
        return next(candidates, None) if self.is_plain else None

    def for_dublin_core(self, term: str) -> Element | None:
        """Returns the element for a Dublin Core term: its namesake, or else the only one of the same broad meaning."""
        broad = REFINED.get(term)
        alike = [each for each in self.elements.values() if broad and each.dublin_core == broad]
        exact = [each for each in alike if each.name == term] or [each for each in alike if each.name == broad]
        return exact[0] if exact else alike[0] if len(alike) == 1 and term == broad else None

    def element_named(self, name: str) -> Element:
        if name not in self.elements:
            near = get_close_matches(str(name), self.elements, n=1)
            hint = f"Did you mean {near[0]!r}?" if near else "`descant records elements` lists them."
            raise InputError(f"There is no element {name!r} in the profile {self.name}. {hint}")
        return self.elements[name]
