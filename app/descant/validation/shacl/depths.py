"""Measures how deep each node lies under the tops of a hierarchy, which may have cycles.

Following a link never leads deeper. So depths alone show that most nodes cannot reach each other, and a search for one
node can stop once it has passed that node's depth.
"""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from descant.rdf.pairs import Pairs

_LEVELS_OF_A_USUAL_HIERARCHY = 48


class Depths:
    """A depth for each node, which is greater than that of any node that it links to, except within a cycle.

    `cycle_of` gives each node on a cycle one node that stands for all that it can reach and be reached from.
    """

    def __init__(self, links: Pairs, size: int) -> None:
        self.of = np.zeros(size, np.int32)
        self.cycle_of: dict[int, int] = {}
        self.is_linked_to = np.zeros(size, np.bool_)
        self.is_linked_to[links.ends] = True
        for level in range(_LEVELS_OF_A_USUAL_HIERARCHY):
            if not len(links := links.where(self.of[links.ends] == level)):
                return
            self.of[links.starts] = level + 1
        # What is left is very deep, or lies under a cycle.
        self._measure_one_by_one(links.where(self.of[links.ends] == _LEVELS_OF_A_USUAL_HIERARCHY).rows())

    def may_reach(self, candidates: Pairs, least_steps: int) -> NDArray[np.bool_]:
        """Returns for each candidate whether a way of one step or more might lead from its start to its end."""
        on_cycle = np.zeros(len(self.of), np.bool_)
        on_cycle[list(self.cycle_of)] = True
        starts, ends = candidates.starts, candidates.ends
        # Of a way's steps only two are sure to lessen the depth, since the others may go round a cycle.
        gap = np.where(on_cycle[starts] | on_cycle[ends], 0, min(least_steps, 2))
        return self.is_linked_to[ends] & (self.of[starts] - self.of[ends] >= gap)

    def _measure_one_by_one(self, links: Mapping[int, list[int]]) -> None:
        depths: dict[int, int] = {}
        for members in _strong_components(links):
            above = [depths[end] for member in members for end in links.get(member, ()) if end in depths]
            depths.update(dict.fromkeys(members, max(above, default=_LEVELS_OF_A_USUAL_HIERARCHY - 1) + 1))
            if len(members) > 1 or members[0] in links.get(members[0], ()):
                self.cycle_of.update(dict.fromkeys(members, members[0]))
        self.of[list(depths)] = list(depths.values())


def _strong_components(links: Mapping[int, list[int]]) -> Iterator[list[int]]:
    """Yields the groups of nodes that all reach each other, each after every group that it links to.

    This is Tarjan's algorithm, with a list in place of recursion.
    """
    lowest: dict[int, float] = {}
    unplaced: list[int] = []
    for root in links:
        if root in lowest:
            continue
        lowest[root] = 0
        unplaced.append(root)
        way = [(root, 0, iter(links[root]))]
        while way:
            node, position, onward = way[-1]
            for other in onward:
                if other not in lowest:
                    lowest[other] = len(unplaced)
                    way.append((other, len(unplaced), iter(links.get(other, ()))))
                    unplaced.append(other)
                    break
                lowest[node] = min(lowest[node], lowest[other])
            else:
                way.pop()
                if lowest[node] < position:
                    lowest[way[-1][0]] = min(lowest[way[-1][0]], lowest[node])
                    continue
                members = unplaced[position:]
                del unplaced[position:]
                lowest.update(dict.fromkeys(members, float("inf")))
                yield members
