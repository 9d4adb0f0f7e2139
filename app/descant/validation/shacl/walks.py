"""Follows the paths that repeat a step, such as `skos:broader+`, from one node at a time.

Listing everything above every concept would take far more memory than the vocabulary, and is seldom needed.
"""

from collections.abc import Callable, Collection, Mapping, Set
from functools import cache
from itertools import chain

import numpy as np

from descant.rdf.pairs import NO_PAIRS, Nodes, Pairs, numbers_in
from descant.validation.shacl import paths
from descant.validation.shacl.depths import Depths
from descant.validation.shacl.paths import Alternative, Link, OneOrMore, Path, Sequence

_Walk = Callable[[Set[int], int], Set[int]]
"""A function from some nodes, and the least depth worth going on from, to the nodes that a path leads to."""


class Walker:
    """Walks a graph of `size` terms. `one_step` gives the links of a path of one step."""

    def __init__(self, one_step: Callable[[Path], Pairs], size: int) -> None:
        self._one_step = one_step
        self._size = size
        self._depths = cache(lambda links: Depths(links, size))

    def values(self, path: Path, nodes: Nodes) -> Pairs:
        """Returns the links from each of the nodes to everything that a path leads to."""
        starts = numbers_in(nodes).tolist()
        if isinstance(path, Sequence) and isinstance(last := path.steps[-1], Link):
            ends = set(self._one_step(last).ends.tolist())
            if len(ends) < len(starts):
                # The path has few ends, so it is quicker to walk back from each than forwards from every node.
                return self._from_each(paths.inverse(path), ends).inverse().starting_in(nodes)
        return self._from_each(path, starts)

    def reached(self, path: Path, candidates: Pairs) -> Pairs:
        """Returns the candidates whose start has a way to their end, along a path of one step or more."""
        depths = self._depths_along(path)
        candidates = candidates.where(depths.may_reach(candidates, paths.least_steps(path)))
        if not len(candidates):
            return NO_PAIRS
        walk, depth = self._walk(path, candidates.starts.tolist(), depths), depths.of.data
        found: list[bool] = []
        for start, goals in candidates.rows().items():
            found += map(walk({start}, min(map(depth.__getitem__, goals))).__contains__, goals)
        return candidates.where(np.array(found))

    def _depths_along(self, path: Path) -> Depths:
        return self._depths(self._one_step(paths.any_step_of(path)))

    def _from_each(self, path: Path, starts: Collection[int]) -> Pairs:
        walk = self._walk(path, starts, None)
        reached = [walk({start}, 0) for start in starts]
        return Pairs.of(np.repeat([*starts], np.fromiter(map(len, reached), int)), [*chain.from_iterable(reached)])

    def _walk(self, path: Path, starts: Collection[int], depths: Depths | None) -> _Walk:
        """Returns a function that follows a path from any of `starts`. With `depths`, it stops where it is told to."""
        # A walk can only be where it started or where a link led it, so other nodes' links are not unpacked.
        visitable = np.zeros(self._size, np.bool_)
        visitable[[*starts]] = visitable[self._one_step(paths.any_step_of(path)).ends] = True
        rows = cache(lambda step: self._one_step(step).starting_in(visitable).rows())

        def compiled(part: Path) -> _Walk:
            if paths.is_one_step(part):
                return _stepping(rows(part))
            if isinstance(part, OneOrMore):
                return self._repeating(compiled(part.step), part.step, depths)
            assert not isinstance(part, Link)
            if isinstance(part, Alternative):
                return _either([compiled(way) for way in part.ways])
            return _in_turn([compiled(step) for step in part.steps])

        return compiled(path)

    def _repeating(self, once: _Walk, step: Path, depths: Depths | None) -> _Walk:
        depth = depths.of.data if depths else ()

        def repeatedly(nodes: Set[int], floor: int) -> Set[int]:
            reached: set[int] = set()
            while nodes := once(nodes, floor) - reached:
                reached |= nodes
                if floor:
                    nodes = {node for node in nodes if depth[node] >= floor}
            return reached

        if not (depths and depths.cycle_of and paths.is_one_step(step)):
            return repeatedly
        # All the members of a cycle reach the same nodes, so a long cycle is walked once and not once for each.
        cycle_of = self._depths_along(step).cycle_of
        from_cycle = cache(lambda member, floor: repeatedly({member}, floor))

        def sharing_cycles(nodes: Set[int], floor: int) -> Set[int]:
            cycles = {cycle_of[node] for node in nodes if node in cycle_of}
            others = {node for node in nodes if node not in cycle_of}
            return _united([repeatedly(others, floor), *(from_cycle(cycle, floor) for cycle in cycles)])

        return sharing_cycles


def _stepping(rows: Mapping[int, list[int]]) -> _Walk:
    def step(nodes: Set[int], _: int) -> Set[int]:
        if len(nodes) > len(rows):
            nodes = rows.keys() & nodes
        return {end for node in nodes if node in rows for end in rows[node]}

    return step


def _either(ways: list[_Walk]) -> _Walk:
    return lambda nodes, floor: _united([way(nodes, floor) for way in ways])


def _in_turn(steps: list[_Walk]) -> _Walk:
    def walk(nodes: Set[int], floor: int) -> Set[int]:
        for step in steps:
            nodes = nodes and step(nodes, floor)
        return nodes

    return walk


def _united(sets: list[Set[int]]) -> Set[int]:
    """Returns the union of sets. Where only one has members, it is returned itself, and not copied."""
    filled = [nodes for nodes in sets if nodes]
    return filled[0] if len(filled) == 1 else set[int]().union(*filled)
