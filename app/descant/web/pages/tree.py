"""Chooses the parts of the hierarchy that one page shows. The browser fetches the rest as it is opened."""

import threading
from dataclasses import dataclass, field
from typing import NamedTuple

from cachetools import LRUCache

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


def has(vocabulary: Vocabulary, uri: str) -> bool:
    """Returns whether the URI is a concept, a deprecated term or one end of a hierarchical link."""
    said = vocabulary.describe(uri)
    return is_concept(said) or is_deprecated(said) or SKOS.broader in said or SKOS.narrower in said


def level(
    vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...], offset: int, scheme: str | None
) -> Level:
    """Returns one page of a level. If there are only a few top concepts, each is shown opened."""
    rows = whole_level(vocabulary, parent, wanted, scheme)
    shown = Level(parent, rows[offset : offset + SIBLINGS], offset, len(rows), scheme)
    if not parent and len(rows) <= _FEW_TOPS:
        shown.opened = {top.uri: _around(vocabulary, top.uri, None, wanted, scheme) for top, _ in rows}
    return shown


def along(vocabulary: Vocabulary, path: list[Reference], wanted: tuple[str, ...]) -> Level:
    """Returns the tree of all schemes, opened down to the last concept of a path, with each step's nearest siblings."""
    uris = [step.uri for step in path[-_LEVELS_OF_A_PATH:]]
    first = vocabulary.ancestors(uri=uris[0], limit=1, lang=wanted).concepts[0]
    above = root = Level(None, [], 0, 0)
    for parent, child in zip(uris, [*uris[1:], None], strict=True):
        above.opened[parent] = above = _around(vocabulary, parent, child, wanted, None)
    narrower = len({branch.uri for branch, _ in whole_level(vocabulary, first.uri, wanted)})
    if narrower or not first.deprecated:
        notation = first_notation(vocabulary.describe(first.uri))
        root.rows, root.total = [Row(Branch(first.uri, first.prefLabel, None, narrower, narrower > 0, notation))], 1
    return root


def _around(
    vocabulary: Vocabulary, parent: str, child: str | None, wanted: tuple[str, ...], scheme: str | None
) -> Level:
    siblings = whole_level(vocabulary, parent, wanted, scheme)
    place = next((at for at, row in enumerate(siblings) if row.branch.uri == child), 0)
    # Hiding a few would take as much room as showing them.
    room = len(siblings) if len(siblings) <= 2 * _NEAREST_SIBLINGS else _NEAREST_SIBLINGS
    start = max(0, min(place - room // 2, len(siblings) - room))
    return Level(parent, siblings[start : start + room], start, len(siblings), scheme)


def whole_level(
    vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...], scheme: str | None = None
) -> list[Row]:
    """Returns all the children of `parent`, or all the top concepts.

    A whole level must be read to put any of it in order, and the page of each concept in it shows a part. So the last
    few large ones are cached.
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
