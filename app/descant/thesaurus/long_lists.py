"""Descriptions that can be changed, and asked about, without going through their long lists of objects.

A parent may have 100,000 narrower concepts, and each operation of a batch may add or remove one. So a draft keeps such
a list as it first was, with the few differences beside it, and joins them only when the whole list is read. Nothing
here is ever modified: a change gives a new value, and whoever holds the old one still sees the old objects.
"""

from collections.abc import Collection, Iterator, Mapping
from functools import cached_property, partial
from itertools import chain, filterfalse
from typing import Any

from descant.rdf.graph import Description
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import Term
from descant.thesaurus import properties
from descant.thesaurus.entries import Entry, LazySteps, entry_of, steps

LONG = 50
"""The number of objects beyond which a list is long."""

_DOWNWARD = (SKOS.narrower, *properties.TYPED_NARROWER.values())


class LongList(Collection[Term]):
    """The objects of one subject and predicate: those that it first had, less `removed`, and then `added`."""

    def __init__(self, first: dict[Term, None], added: dict[Term, None], removed: frozenset[Term]) -> None:
        self._first, self._added, self._removed = first, added, removed

    def __contains__(self, term: object) -> bool:
        return term in self._added or (term in self._first and term not in self._removed)

    def __iter__(self) -> Iterator[Term]:
        return chain(filterfalse(self._removed.__contains__, self._first), self._added)

    def __len__(self) -> int:
        return len(self._first) - len(self._removed) + len(self._added)

    @cached_property
    def whole(self) -> tuple[Term, ...]:
        return tuple(self)

    def changed(self, add: Collection[Term], remove: Collection[Term]) -> "LongList":
        added = self._added | dict.fromkeys(filterfalse(self.__contains__, add))
        for term in remove:
            added.pop(term, None)
        gone = [term for term in remove if term in self._first]
        return LongList(self._first, added, self._removed.union(gone) if gone else self._removed)


Lists = Mapping[Term, Collection[Term]]
"""The objects of one subject by predicate, each as a tuple or a `LongList`."""


class _LargeDescription(Mapping[Term, tuple[Term, ...]]):
    """A description that joins a long list only when that list is asked for."""

    def __init__(self, lists: Lists) -> None:
        self.lists = lists

    def __getitem__(self, predicate: Term) -> tuple[Term, ...]:
        objects = self.lists[predicate]
        return objects.whole if isinstance(objects, LongList) else tuple(objects)

    def __contains__(self, predicate: object) -> bool:
        return predicate in self.lists

    def __iter__(self) -> Iterator[Term]:
        return iter(self.lists)

    def __len__(self) -> int:
        return len(self.lists)


def lists_of(description: Description) -> Lists:
    """Returns a description's objects in a form that is quick to count and to search, however many they are."""
    return description.lists if type(description) is _LargeDescription else description


def described(lists: Lists) -> Description:
    """Returns the description that has these objects. Empty lists are left out."""
    kept: dict[Term, Any] = {predicate: objects for predicate, objects in lists.items() if objects}
    if all(type(objects) is tuple and len(objects) <= LONG for objects in kept.values()):
        return kept
    return _LargeDescription({predicate: _searchable(objects) for predicate, objects in kept.items()})


def changed(objects: Collection[Term], add: Collection[Term], remove: Collection[Term]) -> Collection[Term]:
    """Returns the objects with some added at the end and others removed."""
    if isinstance(objects, LongList):
        return objects.changed(add, remove)
    return tuple(dict.fromkeys(term for term in (*objects, *add) if term not in remove))


def _searchable(objects: Collection[Term]) -> Collection[Term]:
    if isinstance(objects, LongList) or len(objects) <= LONG:
        return objects
    return LongList(dict.fromkeys(objects), {}, frozenset())


def lazy_entry_of(description: Description) -> Entry | None:
    """Does as `entry_of`, but leaves a long list of narrower concepts unread until it is wanted."""
    lists = lists_of(description)
    if len(lists.get(SKOS.narrower, ())) <= LONG:
        return entry_of(description)
    entry = entry_of(_LargeDescription({**lists, **dict.fromkeys(_DOWNWARD, ())}))
    narrower = LazySteps(partial(steps, description, SKOS.narrower, properties.TYPED_NARROWER))
    return entry and entry._replace(narrower=narrower)
