"""Functions that walk the typed hierarchy. None of them recurses, and all of them cope with cycles."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from descant import deadlines, limits
from descant.errors import InputError
from descant.thesaurus.entries import Entry, Step
from descant.thesaurus.properties import LinkType

T = TypeVar("T")
Fetch = Callable[[Iterable[str]], dict[str, Entry]]
LinkColumns = tuple[list[T], list[LinkType]]
"""Links as two parallel lists: their targets and their types. A target is a URI or any other unique key."""

_SHORT_PATH = 16
_STEPS_BETWEEN_CHECKS = 256
# A step of a path takes at least about this much in an answer.
_BYTES_FOR_EACH_STEP = 50

ALL_LINK_TYPES: frozenset[LinkType] = frozenset({"generic", "partitive", "instance", "untyped"})
_LINK_TYPE_NAMES: dict[LinkType, tuple[str, ...]] = {
    "generic": ("generic", "btg", "ntg"),
    "partitive": ("partitive", "btp", "ntp"),
    "instance": ("instance", "instantial", "bti", "nti"),
    "untyped": ("untyped",),
}


def link_types(names: str | Iterable[str] | None) -> frozenset[LinkType]:
    """Parses a user's choice of link types. Choosing generic includes untyped links, which count as generic."""
    chosen: set[LinkType] = set()
    for name in ",".join([names] if isinstance(names, str) else names or ()).replace(",", " ").split():
        kinds = [kind for kind, spellings in _LINK_TYPE_NAMES.items() if name.lower() in spellings]
        if not kinds:
            raise InputError(f"Unknown relation {name!r}. Choose from: {', '.join(_LINK_TYPE_NAMES)}")
        chosen.update(kinds)
    if "generic" in chosen:
        chosen.add("untyped")
    return frozenset(chosen) or ALL_LINK_TYPES


def compose(lower: LinkType, upper: LinkType) -> LinkType | None:
    """Returns the link type that two successive steps up amount to, or None if they imply no link.

    The rules are those of Alexiev, Lindenthal and Isaac (2014).
    """
    if upper in ("generic", "untyped"):
        return "generic" if lower == "untyped" else lower
    return "partitive" if upper == "partitive" and lower != "instance" else None


class Descent(NamedTuple):
    """The depth and entry of each concept that a walk reached, and whether more lie below its depth limit."""

    depths: dict[str, int]
    entries: dict[str, Entry]
    depth_limited: bool


def descend(
    fetch: Fetch,
    roots: Iterable[str],
    types: Collection[LinkType] = ALL_LINK_TYPES,
    strict: bool = False,
    max_depth: int | None = None,
) -> Descent:
    """Walks down from the roots as `walk_down` does, reading each concept's links from its entry."""
    entries: dict[str, Entry] = {}

    def narrower(uris: set[str]) -> dict[str, LinkColumns[str]]:
        entries.update(fetch(uris))
        return {uri: as_columns(steps) for uri in uris if (steps := entries[uri].narrower)}

    levels, depth_limited = walk_down(narrower, roots, types, strict, max_depth)
    return Descent({uri: depth for depth, level in enumerate(levels) for uri in level}, entries, depth_limited)


def as_columns(steps: Sequence[Step]) -> LinkColumns[str]:
    return [uri for uri, _ in steps], [kind for _, kind in steps]


def walk_down(
    narrower: Callable[[set[T]], Mapping[T, LinkColumns[T]]],
    roots: Iterable[T],
    types: Collection[LinkType],
    strict: bool,
    max_depth: int | None,
) -> tuple[list[set[T]], bool]:
    """Returns the roots and each level under them, and whether more concepts lie below `max_depth`.

    Each concept is listed once, at its least depth. A `strict` walk follows only chains of links whose types compose.
    It may visit a concept once for each way that it relates to the root, because what lies under a kind of the root
    counts, whereas what lies under an instance of it may not.
    """
    levels: list[set[T]] = []
    links: dict[T, LinkColumns[T]] = {}
    seen: dict[LinkType, set[T]] = defaultdict(set)
    reached: dict[LinkType, set[T]] = {"generic": set(roots)}
    takes_all = not strict and ALL_LINK_TYPES.issubset(types)
    while any(reached.values()):
        deadlines.check_time()
        new = set[T]().union(*reached.values()).difference(*seen.values())
        if new and max_depth is not None and len(levels) > max_depth:
            return levels, True
        levels.append(new)
        links.update(narrower(new))
        onward: dict[LinkType, set[T]] = defaultdict(set)
        for above, level in reached.items():
            seen[above] |= level
            for children, kinds in map(links.__getitem__, links.keys() & level):
                if takes_all:
                    onward[above].update(children)
                    continue
                for child, kind in zip(children, kinds, strict=True):
                    if kind in types and (chain := compose(kind, above) if strict else above):
                        onward[chain].add(child)
        reached = {chain: level - seen[chain] for chain, level in onward.items()}
    return levels, False


def ancestors(fetch: Fetch, starts: Iterable[str]) -> dict[str, Entry]:
    """Returns the entries of the starting concepts and of everything above them."""
    found: dict[str, Entry] = {}
    level = set(starts)
    while level:
        deadlines.check_time()
        entries = fetch(level)
        found |= entries
        level = {parent for entry in entries.values() for parent, _ in entry.broader if parent not in found}
    return found


def cycle_entrances(fetch: Fetch, unreached: Iterable[str]) -> list[str]:
    """Returns one concept from each cycle that no top concept reaches, so that a tree can start there too."""
    reached: set[str] = set()
    entrances = []
    for uri in sorted(unreached):
        if uri not in reached:
            climbed = set()
            while uri not in climbed:
                climbed.add(uri)
                uri = min(fetch([uri])[uri].broader)[0]
            entrances.append(uri)
            reached.update(descend(fetch, [uri]).depths)
    return entrances


def paths_to_top(entry: Callable[[str], Entry], start: str) -> tuple[list[list[str]], bool]:
    """Returns the paths from a top concept down to `start`, and whether a limit cut the search short.

    The first path is always whole. The search for more stops at a limit on their number, or on their total size.
    Under a cycle that no top concept reaches, each path begins where it would start to repeat.
    """
    complete: list[list[str]] = []
    circular: list[list[str]] = []
    path: dict[str, None] = {}
    pending, size = [(start, 0)], 0
    while pending and len(complete) < limits.PATHS_TO_TOP and len(circular) < limits.PATHS_TO_TOP:
        uri, depth = pending.pop()
        while len(path) > depth:
            path.popitem()
        # Most concepts have one parent, and need none of the bookkeeping for a fork.
        while len(steps := entry(uri).broader) == 1 and steps[0][0] not in path and steps[0][0] != uri:
            path[uri], uri = None, steps[0][0]
            if not len(path) % _STEPS_BETWEEN_CHECKS:
                deadlines.check_time()
                deadlines.check_size(len(path) * _BYTES_FOR_EACH_STEP)
        path[uri] = None
        parents = sorted({parent for parent, _ in steps} - {uri}, reverse=True)
        onward = [(parent, len(path)) for parent in parents if parent not in path]
        pending += onward
        if onward:
            # Each link that is weighed counts as a character, so the time is bounded along with the size.
            size += len(steps)
            deadlines.check_time()
            continue
        # Most concepts have one short path, which is not worth measuring.
        if pending or complete or circular or len(path) > _SHORT_PATH:
            size += sum(len(step) + max(map(len, entry(step).preferred.values()), default=0) for step in path)
        if size > limits.PATHS_CHARACTERS and (complete or (circular and parents)):
            return complete or circular, True
        deadlines.check_size(size)
        (circular if parents else complete).append(list(reversed(path)))
    return complete or circular, bool(pending)


def longer_chain(broader: Callable[[str], Sequence[Step]], start: str, link: Step) -> list[str] | None:
    """Returns the concepts on the shortest indirect way up that implies `link`, or None if there is none.

    The way may not pass through either end of the link, as it otherwise could inside a cycle.
    """
    goal, stated = link
    came_from: dict[Step, Step | None] = {
        (parent, "generic" if kind == "untyped" else kind): None
        for parent, kind in broader(start)
        if parent not in (start, goal)
    }
    queue = list(came_from)
    for step in queue:
        for parent, kind in broader(step[0]):
            chain = compose(step[1], kind)
            if parent == goal and chain and stated in (chain, "untyped"):
                return [uri for uri, _ in _trace(came_from, step)]
            if chain and parent not in (start, goal) and (parent, chain) not in came_from:
                came_from[parent, chain] = step
                queue.append((parent, chain))
    return None


def way_up(broader: Callable[[str], Iterable[str]], start: str, goal: str) -> list[str] | None:
    """Returns the concepts between `start` and `goal` on the shortest way up, or None. Link types are ignored."""
    came_from: dict[str, str | None] = {start: None}
    queue = [start]
    for uri in queue:
        for parent in broader(uri):
            if parent == goal:
                return _trace(came_from, uri)[1:]
            if parent not in came_from:
                came_from[parent] = uri
                queue.append(parent)
    return None


def _trace(came_from: dict[T, T | None], last: T | None) -> list[T]:
    trail = []
    while last:
        trail.append(last)
        last = came_from[last]
    return trail[::-1]
