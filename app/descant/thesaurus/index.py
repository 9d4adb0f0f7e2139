"""What a thesaurus needs from wherever it is kept."""

from collections.abc import Collection, Iterable, Iterator
from typing import Literal, NamedTuple, Protocol

from descant.rdf.graph import Description
from descant.rdf.terms import Term
from descant.thesaurus.entries import Entry, Name
from descant.thesaurus.families import Family


class Node(NamedTuple):
    """What is said of one subject: as it was written, and with entailments."""

    stated: Description
    entailed: Description


class Match(NamedTuple):
    """A name that a search found. Lower ranks are better, and compare across vocabularies."""

    rank: tuple[int, int, int, str, str]
    name: Name


class Hierarchy(Protocol):
    def node(self, subject: Term) -> Node:
        """Empty descriptions if nothing is said of the subject."""

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        """The entries of those URIs that have one."""


class Index(Hierarchy, Protocol):
    """Every `key` is a text that `labels.fold` has folded."""

    def entry(self, uri: str) -> Entry:
        """Raises KeyError for a URI that has none. Both ends of a hierarchical link have one."""

    def families(self, parents: list[str], languages: tuple[str, ...]) -> dict[str, Family]:
        """What `families.from_entries` gives."""

    def named(self, key: str) -> list[Name]:
        """The names that fold to `key`."""

    def matches(self, key: str, deprecated: bool) -> Iterator[Match]:
        """Names equal to `key`, then beginning with it, then with words that begin with its words.

        A name can come more than once.
        """

    def count_matches(self, key: str, deprecated: bool) -> int:
        """How many concepts `matches` reaches."""

    def keys_near(self, key: str) -> Collection[str]:
        """Keys among which to look for a misspelling's target."""

    def roots(self) -> list[str]:
        """The entries with no broader link, and one from each cycle that none of those reaches."""

    def groups(self, kind: Literal["collection", "scheme"]) -> list[str]: ...

    def alphabetical(self, key: str, lang: str) -> Iterator[Name]:
        """Current concepts' preferred labels and variants, in that language or none, whose keys begin with `key`."""

    def initials(self, lang: str) -> list[str]:
        """The first characters of those keys."""
