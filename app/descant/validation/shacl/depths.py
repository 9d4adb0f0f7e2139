"""Measures how deep each node lies under the tops of a hierarchy, which may have cycles.

Following a link never leads deeper. So depths alone show that most nodes cannot reach each other, and a search for one
node can stop once it has passed that node's depth.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import chain

from descant.rdf.terms import Term

Links = Mapping[Term, Collection[Term]]


class Depths:
    """The depth of each node, which is the length of its longest way up. A whole cycle counts as one step."""

    def __init__(self, links: Links) -> None:
        self._links = links
        self.inner: dict[Term, int] = {}
        """The depth of each node that a link leads to. Most nodes are leaves, and their depths are not kept."""
        self.cycle_of: dict[Term, Term] = {}
        """For each node on a cycle, one node that stands for all that it can reach and be reached from."""
        for members in _strong_components(links):
            above = [self.inner[o] for member in members for o in links.get(member, ()) if o in self.inner]
            self.inner.update(dict.fromkeys(members, max(above, default=-1) + 1))
            if len(members) > 1 or members[0] in links.get(members[0], ()):
                self.cycle_of.update(dict.fromkeys(members, members[0]))

    def of(self, node: Term) -> int:
        if node in self.inner:
            return self.inner[node]
        return max(map(self.inner.__getitem__, self._links.get(node, ())), default=-1) + 1

    def may_reach(self, start: Term, goals: Collection[Term], least_steps: int) -> list[Term]:
        """Returns those of the goals that a way of one step or more might lead to. The others are out of reach."""
        inner, cycles = self.inner, self.cycle_of
        # Of a way's steps only two are sure to lessen the depth, since the others may go round a cycle.
        depth, gap = self.of(start), 0 if start in cycles else min(least_steps, 2)
        return [goal for goal in goals if goal in inner and depth - inner[goal] >= (0 if goal in cycles else gap)]


def _strong_components(links: Links) -> Iterator[list[Term]]:
    """Yields the groups of linked-to nodes that all reach each other, each after every group that it links to.

    This is Tarjan's algorithm, with a list in place of recursion.
    """
    lowest: dict[Term, float] = {}
    unplaced: list[Term] = []
    for root in set(chain.from_iterable(links.values())):
        if root in lowest:
            continue
        lowest[root] = 0
        unplaced.append(root)
        way = [(root, 0, iter(links.get(root, ())))]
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
