"""The parts of the hierarchy that one page shows. The rest is fetched as it is opened."""

from dataclasses import dataclass, field

from descant.api.vocabulary import Vocabulary
from descant.thesaurus import browsing
from descant.thesaurus.browsing import Branch
from descant.thesaurus.results import Reference
from descant.web.pages.recent import Recent

SIBLINGS = 200
_NEAREST_SIBLINGS = 11
_LEVELS_OF_A_PATH = 12
_FEW_TOPS = 5

_MANY = 2_000

_large_families: Recent[list[Branch]] = Recent(6)


@dataclass
class Level:
    """Some of the concepts under `parent`, or of the top ones. `opened` holds the levels shown below some of them."""

    parent: str | None
    branches: list[Branch]
    offset: int
    total: int
    opened: dict[str, "Level"] = field(default_factory=dict)

    @property
    def end(self) -> int:
        return self.offset + len(self.branches)


def level(vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...], offset: int) -> Level:
    branches = _under(vocabulary, parent, wanted)
    shown = Level(parent, branches[offset : offset + SIBLINGS], offset, len(branches))
    if not parent and len(branches) <= _FEW_TOPS:
        shown.opened = {top.uri: _around(vocabulary, top.uri, None, wanted) for top in branches}
    return shown


def along(vocabulary: Vocabulary, path: list[Reference], wanted: tuple[str, ...]) -> Level:
    """The tree opened down to the last concept of a path, with the nearest siblings of each step."""
    uris = [step.uri for step in path[-_LEVELS_OF_A_PATH:]]
    top = browsing.branches(vocabulary._browsable, {uris[0]: None}, wanted)
    above = root = Level(None, top, 0, len(top))
    for parent, child in zip(uris, [*uris[1:], None], strict=True):
        above.opened[parent] = above = _around(vocabulary, parent, child, wanted)
    return root


def _around(vocabulary: Vocabulary, parent: str, child: str | None, wanted: tuple[str, ...]) -> Level:
    siblings = _under(vocabulary, parent, wanted)
    place = next((at for at, branch in enumerate(siblings) if branch.uri == child), 0)
    # Hiding a few would take as much room as showing them.
    room = len(siblings) if len(siblings) <= 2 * _NEAREST_SIBLINGS else _NEAREST_SIBLINGS
    start = max(0, min(place - room // 2, len(siblings) - room))
    return Level(parent, siblings[start : start + room], start, len(siblings))


def _under(vocabulary: Vocabulary, parent: str | None, wanted: tuple[str, ...]) -> list[Branch]:
    """All of a family must be read to put any of it in order, and each member's page shows some of it."""
    thesaurus, held = vocabulary._browsable, vocabulary.info
    key = held.id, held.version, held.modified, parent, wanted
    if known := _large_families.get(key):
        return known
    branches = browsing.children(thesaurus, parent, wanted) if parent else browsing.tops(thesaurus, wanted)
    return _large_families.keep(key, branches) if len(branches) >= _MANY else branches
