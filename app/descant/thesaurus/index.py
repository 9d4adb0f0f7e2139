"""The protocols through which a thesaurus reads its data, wherever that is stored."""

from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from typing import Literal, NamedTuple, Protocol

from descant import deadlines
from descant.rdf.graph import Description
from descant.rdf.terms import Term
from descant.thesaurus.entries import Entry, Name
from descant.thesaurus.families import Family
from descant.thesaurus.large_families import Children

# This is about what the JSON around a value takes.
_BYTES_FOR_EACH_VALUE = 50


def check_size(description: Description) -> None:
    """Stops a time-limited read before it works through a node with very many values, or very long ones."""
    values = [*chain.from_iterable(description.values())]
    deadlines.check_size(sum(map(len, values)) + _BYTES_FOR_EACH_VALUE * len(values))


class Node(NamedTuple):
    """The properties and values of one subject, both as stated and with entailments."""

    stated: Description
    entailed: Description


class Match(NamedTuple):
    """A name that a search found. A lower rank is better, and ranks from different vocabularies can be compared."""

    rank: tuple[int, int, int, str, str]
    name: Name


class Hierarchy(Protocol):
    def node(self, subject: Term) -> Node:
        """Returns a subject's descriptions, which are empty if it has no triples."""

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        """Returns the entries of those URIs that have one."""


class Index(Hierarchy, Protocol):
    """A vocabulary that can also be searched by name. Every `key` is a text that `labels.fold` has folded."""

    def entry(self, uri: str) -> Entry:
        """Returns a URI's entry, or raises KeyError. Both ends of a hierarchical link always have one."""

    def outline(self, subject: Term) -> Description:
        """Returns a subject's entailed description, with at most one more than `PROPERTY_VALUES` for a property.

        So the label of a scheme or a group costs little to read, however large that is.
        """

    def referring(self, predicate: Term, uris: Collection[str]) -> set[str]:
        """Returns the subjects that link to any of the URIs, by a property that ties a group to a concept."""

    def is_referring_by(self, predicate: Term) -> bool:
        """Says whether `referring` could find anything for this property."""

    def concept_other_than(self, excluded: Collection[str]) -> str | None: ...

    def families(self, parents: list[str], languages: tuple[str, ...]) -> dict[str, Family]:
        """Returns each parent's children as ready JSON, just as `families.from_entries` would, in any order."""

    def children(self, parent: str, languages: tuple[str, ...]) -> Children:
        """Returns a parent's children in order. It is meant for a large family, and the lists must not be changed."""

    def named(self, key: str) -> list[Name]:
        """Returns the names that fold to `key`."""

    def matches(self, key: str, deprecated: bool, second: str = "") -> Iterator[Match]:
        """Yields names equal to `key`, then those that begin with it, then those whose words begin with its words.

        The last of these may match `second` instead, which is a `labels.second_key`. A name can come more than once.
        """

    def count_matches(self, key: str, deprecated: bool, second: str = "") -> int:
        """Counts the distinct concepts that `matches` finds."""

    def keys_near(self, key: str) -> Collection[str]:
        """Returns the keys that `key` might be a misspelling of, for the caller to rank."""

    def roots(self) -> list[str]:
        """Returns the URIs with no broader link, and one from each cycle that none of those reaches."""

    def deprecated_leaves(self) -> frozenset[str]:
        """Returns the deprecated concepts that have a broader concept and no narrower one."""

    def groups(self, kind: Literal["collection", "scheme", "dataset"]) -> list[str]: ...

    def schemes(self) -> list[str]:
        """Returns the URIs that are typed as a scheme, or that a concept says it is in."""

    def naming_scheme(self, scheme: str) -> Iterator[str]:
        """Yields the concepts that say they are in the scheme."""

    def count_naming(self, scheme: str | None) -> int:
        """Counts the concepts that say they are in the scheme, or with None in any."""

    def containing(self, fragments: Collection[str], deprecated: bool) -> Iterator[Match]:
        """Yields, in rank order, at least the names whose keys hold all the fragments."""

    def count_containing(self, fragments: Collection[str], deprecated: bool) -> int:
        """Counts the distinct concepts that `containing` finds."""

    def can_look_up(self, fragments: Collection[str]) -> bool:
        """Says whether `containing` can use an index for these fragments, and need not read every name."""

    def in_key_order(self, start: str, fragments: Collection[str]) -> Iterator[Name]:
        """Yields at least the names of current concepts whose keys begin with `start` and hold all the fragments."""

    def alphabetical(self, start: str, lang: str) -> Iterator[Name]:
        """Yields current concepts' preferred labels and variants, in `lang` or untagged, in that language's order.

        `start` is one of the `initials`, or else what the labels must begin with.
        """

    def initials(self, lang: str) -> list[str]:
        """Returns the letters under which `alphabetical` has labels, in their order."""
