"""Chooses the parts of the hierarchy that one page shows. The browser fetches the rest as it is opened."""

import threading
from dataclasses import dataclass, field

from cachetools import LRUCache

from descant.api.vocabulary import Vocabulary
from descant.rdf.namespaces import SKOS
from descant.thesaurus.browsing_results import Branch
from descant.thesaurus.entries import is_concept, is_deprecated
from descant.thesaurus.results import Reference

SIBLINGS = 200
_NEAREST_SIBLINGS = 11
_LEVELS_OF_A_PATH = 12
_FEW_TOPS = 5

_LARGE_LEVEL = 2_000

# The key names a version and holds no Vocabulary, which would keep an old snapshot on disk.
_large_levels: LRUCache[object, list[Branch]] = LRUCache(6)
_large_levels_lock = threading.Lock()


@dataclass
class Level:
    """A run of the concepts under `parent`, or of the top ones. `opened` holds the levels shown below some of them."""

    parent: str | None
    branches: list[Branch]
    offset: int
    total: int
    opened: dict[str, "Level"] = field(default_factory=dict)

    @property
    def end(self) -> int:
        return self.offset + len(self.branches)


def has(vocabulary: Vocabulary, uri: str) -> bool:
    """Returns whether the URI is a concept, a deprecated term or one end of a hierarchical link."""
    said = vocabulary.describe(uri)
    return is_concept(said) or is_deprecated(said) or SKOS.broader in said or SKOS.narrower in said


def level(vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...], offset: int) -> Level:
    """Returns one page of a level. If there are only a few top concepts, each is shown opened."""
    branches = whole_level(vocabulary, parent, wanted)
    shown = Level(parent, branches[offset : offset + SIBLINGS], offset, len(branches))
    if not parent and len(branches) <= _FEW_TOPS:
        shown.opened = {top.uri: _around(vocabulary, top.uri, None, wanted) for top in branches}
    return shown


def along(vocabulary: Vocabulary, path: list[Reference], wanted: tuple[str, ...]) -> Level:
    """Returns the tree opened down to the last concept of a path, with the nearest siblings of each step."""
    uris = [step.uri for step in path[-_LEVELS_OF_A_PATH:]]
    first = vocabulary.ancestors(uri=uris[0], limit=1, lang=wanted).concepts[0]
    branch = Branch(first.uri, first.prefLabel, None, len(first.narrower), bool(first.narrower))
    top = [branch] if first.narrower or not first.deprecated else []
    above = root = Level(None, top, 0, len(top))
    for parent, child in zip(uris, [*uris[1:], None], strict=True):
        above.opened[parent] = above = _around(vocabulary, parent, child, wanted)
    return root


def _around(vocabulary: Vocabulary, parent: str, child: str | None, wanted: tuple[str, ...]) -> Level:
    siblings = whole_level(vocabulary, parent, wanted)
    place = next((at for at, branch in enumerate(siblings) if branch.uri == child), 0)
    # Hiding a few would take as much room as showing them.
    room = len(siblings) if len(siblings) <= 2 * _NEAREST_SIBLINGS else _NEAREST_SIBLINGS
    start = max(0, min(place - room // 2, len(siblings) - room))
    return Level(parent, siblings[start : start + room], start, len(siblings))


def whole_level(vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...]) -> list[Branch]:
    """Returns all the children of `parent`, or all the top concepts.

    A whole level must be read to put any of it in order, and the page of each concept in it shows a part. So the last
    few large ones are cached.
    """
    info = vocabulary.info
    key = info.id, info.version, info.modified, parent, wanted
    with _large_levels_lock:
        if cached := _large_levels.get(key):
            return cached
    found = (
        vocabulary.children(uri=parent, limit=None, lang=wanted) if parent else vocabulary.tops(limit=None, lang=wanted)
    )
    if found.total >= _LARGE_LEVEL:
        with _large_levels_lock:
            _large_levels[key] = found.concepts
    return found.concepts
