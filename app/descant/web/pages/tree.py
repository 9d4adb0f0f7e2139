"""Chooses the parts of the hierarchy that one page shows. The browser fetches the rest as it is opened."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from cachetools import LRUCache

from descant.api import hosting
from descant.api.vocabulary import Vocabulary
from descant.rdf.namespaces import SKOS
from descant.thesaurus.browsing_results import Branch, Branches, SiblingArray
from descant.thesaurus.entries import first_notation, is_concept, is_deprecated
from descant.thesaurus.results import Reference

SIBLINGS = 200
_NEAREST_SIBLINGS = 11
_LEVELS_OF_A_PATH = 12
_FEW_TOPS = 5

_LARGE_LEVEL = 2_000


class Row(NamedTuple):
    """A concept in a level of the tree, with the node labels that stand over it, outermost first."""

    branch: Branch
    node_labels: tuple[str, ...] = ()


# The key names a version and holds no Vocabulary, which would keep an old snapshot on disk.
_large_levels: LRUCache[object, list[Row]] = LRUCache(6)
_large_levels_lock = threading.Lock()


@dataclass
class Level:
    """A run of the concepts under `parent`, or of the top ones. `opened` holds the levels shown below some of them."""

    parent: str | None
    rows: list[Row]
    offset: int
    total: int
    scheme: str | None = None
    opened: dict[str, "Level"] = field(default_factory=dict)

    @property
    def end(self) -> int:
        return self.offset + len(self.rows)


class _Siblings(NamedTuple):
    """The URIs of a level's rows, and a function that reads a number of the rows from an offset."""

    uris: list[str]
    read: Callable[[int, int], list[Row]]


def has(vocabulary: Vocabulary, uri: str) -> bool:
    """Returns whether the URI is a concept, a deprecated term or one end of a hierarchical link."""
    said = vocabulary.describe(uri)
    return is_concept(said) or is_deprecated(said) or SKOS.broader in said or SKOS.narrower in said


def level(
    vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...], offset: int, scheme: str | None
) -> Level:
    """Returns one page of a level. If there are only a few top concepts, each is shown opened."""
    uris, read = _siblings(vocabulary, parent, wanted, scheme)
    shown = Level(parent, read(offset, SIBLINGS), offset, len(uris), scheme)
    if not parent and len(uris) <= _FEW_TOPS:
        shown.opened = {top: _around(vocabulary, top, None, wanted, scheme) for top in uris}
    return shown


def along(vocabulary: Vocabulary, path: list[Reference], wanted: tuple[str, ...]) -> Level:
    """Returns the tree of all schemes, opened down to the last concept of a path, with each step's nearest siblings."""
    uris = [step.uri for step in path[-_LEVELS_OF_A_PATH:]]
    first = path[-len(uris)]
    said = vocabulary.describe(first.uri)
    above = root = Level(None, [], 0, 0)
    for parent, child in zip(uris, [*uris[1:], None], strict=True):
        above.opened[parent] = above = _around(vocabulary, parent, child, wanted, None)
    narrower = vocabulary.children(uri=first.uri, limit=0, lang=wanted).total
    if narrower or not is_deprecated(said):
        notation = first_notation(said)
        root.rows, root.total = [Row(Branch(first.uri, first.prefLabel, None, narrower, narrower > 0, notation))], 1
    return root


def _around(
    vocabulary: Vocabulary, parent: str, child: str | None, wanted: tuple[str, ...], scheme: str | None
) -> Level:
    siblings, read = _siblings(vocabulary, parent, wanted, scheme)
    place = siblings.index(child) if child and child in siblings else 0
    # Hiding a few would take as much room as showing them.
    room = len(siblings) if len(siblings) <= 2 * _NEAREST_SIBLINGS else _NEAREST_SIBLINGS
    start = max(0, min(place - room // 2, len(siblings) - room))
    return Level(parent, read(start, room), start, len(siblings), scheme)


def _siblings(vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...], scheme: str | None) -> _Siblings:
    """A large family is stored in order, so only the rows that are shown are read."""

    def page(offset: int, limit: int) -> list[Row]:
        return _rows(vocabulary.children(uri=parent, limit=limit, offset=offset, lang=wanted))

    if parent and not scheme and (uris := hosting.large_level(vocabulary, parent, wanted)) is not None:
        return _Siblings(uris, page)
    rows = whole_level(vocabulary, parent, wanted, scheme)
    return _Siblings([row.branch.uri for row in rows], lambda offset, limit: rows[offset : offset + limit])


def whole_level(
    vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...], scheme: str | None = None
) -> list[Row]:
    """Returns all the children of `parent`, or all the top concepts.

    The top level, one with arrays and one within a scheme must be read whole to be put in order, and many pages show a
    part of them. So the last few large ones are cached.
    """
    info = vocabulary.info
    key = info.id, info.version, info.modified, parent, wanted, scheme
    with _large_levels_lock:
        if cached := _large_levels.get(key):
            return cached
    if parent:
        rows = _rows(vocabulary.children(uri=parent, scheme=scheme, limit=None, lang=wanted))
    else:
        rows = _rows(vocabulary.tops(scheme=scheme, limit=None, lang=wanted))
    if len(rows) >= _LARGE_LEVEL:
        with _large_levels_lock:
            _large_levels[key] = rows
    return rows


def _rows(found: Branches) -> list[Row]:
    """Puts the concepts that have no node label first, so that none seems to stand under one."""
    branches = {branch.uri: branch for branch in found.concepts}
    in_arrays = [Row(branches[uri], _node_labels(array)) for array in found.arrays for uri in array.members]
    placed = {row.branch.uri for row in in_arrays}
    rows = [*(Row(branch) for branch in found.concepts if branch.uri not in placed), *in_arrays]
    distinct = {(row.branch.uri, row.node_labels): row for row in rows}
    return sorted(distinct.values(), key=lambda row: bool(row.node_labels))


def _node_labels(array: SiblingArray) -> tuple[str, ...]:
    """An array with no label only puts its members in order."""
    return tuple(each.prefLabel for each in (*array.within, array) if each.prefLabel)
