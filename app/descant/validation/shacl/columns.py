"""The data as the engine reads it: tables of what a path leads to, for many nodes at once."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Set
from functools import cache
from itertools import chain
from typing import Any, TypeVar

from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, RDFS
from descant.rdf.terms import Term, plain
from descant.validation.shacl import paths
from descant.validation.shacl.depths import Depths
from descant.validation.shacl.paths import Alternative, Link, OneOrMore, Path, Sequence

Nodes = Set[Term]
Values = Mapping[Term, Collection[Term]]
"""The values of a path, by the node that it starts from. A node with no values has no row."""

NONE: Nodes = frozenset()
T = TypeVar("T")
_Walk = Callable[[Nodes, int], Nodes]
"""A function from some nodes, and the least depth worth visiting, to the nodes that a path leads to."""


class Columns:
    """One graph, with what has been worked out from it so far. Many shapes read the same few tables."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._derived: dict[Hashable, tuple[object, Any]] = {}
        self.whole = cache(self._whole)
        self.instances = cache(self._instances)
        self.depths = cache(lambda step: Depths(self.whole(step)))

    @property
    def predicates(self) -> Nodes:
        return self._graph.tables.keys()

    def possible(self, path: Path) -> Path:
        return paths.pruned(path, self._graph.tables)

    def values(self, path: Path, nodes: Nodes) -> Values:
        """Returns the values of a path. It may have rows for other nodes too, where that saves copying a table."""
        match path:
            case Link(backwards=True):
                return _inverted(self.whole(Link(path.predicate)), nodes)
            case Link():
                table = self.whole(path)
                return table if 2 * len(nodes) >= len(table) else rows_of(table, nodes)
            case Alternative(ways):
                parts = [self.values(way, nodes) for way in ways]
                return self._once("merged", parts, lambda: _merged(parts))
            case Sequence(steps) if steps:
                return self._sequence(path, nodes)
            case _:
                walk = self._walk(path)
                return {node: reached for node in nodes if (reached := walk({node}, 0))}

    def all_of(self, values: Values) -> Nodes:
        """Returns every value in a table."""
        return self._once("all", [values], lambda: set(chain.from_iterable(values.values())))

    def holders(self, values: Values, value: Term) -> Nodes:
        """Returns the nodes that have this value in a table."""
        return self._once(("holders", value), [values], lambda: {n for n, row in values.items() if value in row})

    def texts(self, nodes: Nodes) -> list[str]:
        """Returns each node's text or IRI, in the order of the set."""
        return self._once("texts", [nodes], lambda: list(map(plain, nodes)))

    def among(self, path: Path, nodes: Nodes, candidates: Values) -> Values:
        """Returns for each node those of its candidates that the path leads to."""
        if paths.repeats(path) and (least := paths.least_steps(path)):
            return self._among_by_depth(path, nodes, candidates, least)
        if path == paths.ITSELF:
            return {node: (node,) for node, row in candidates.items() if node in row and node in nodes}
        starts = candidates.keys() & nodes if len(candidates) < len(nodes) else nodes
        values = self.values(path, starts)
        both = (node for node in values.keys() & candidates.keys() if node in nodes)
        return {node: shared for node in both if (shared := set(values[node]).intersection(candidates[node]))}

    def _among_by_depth(self, path: Path, nodes: Nodes, candidates: Values, least: int) -> Values:
        """Does the work of `among` without listing everything above each node."""
        if not (candidates and nodes):
            return {}
        depths = self.depths(paths.any_step_of(path))
        walk, inner, found = self._walk(path, depths), depths.inner.keys(), {}
        for node, row in candidates.items():
            if not inner.isdisjoint(row) and node in nodes and (goals := depths.may_reach(node, row, least)):
                reached = walk({node}, min(map(depths.inner.__getitem__, goals)))
                if shared := [goal for goal in goals if goal in reached]:
                    found[node] = shared
        return found

    def _sequence(self, path: Sequence, nodes: Nodes) -> Values:
        first, *rest = path.steps
        last = path.steps[-1]
        if paths.repeats(path) and isinstance(last, Link) and len(ends := self.all_of(self.whole(last))) < len(nodes):
            # The path has few ends, so it is quicker to walk back from each than to walk forwards from every node.
            back = self._walk(paths.inverse(path))
            return _inverted({end: back({end}, 0) for end in ends}, nodes)
        heads = rows_of(self.values(first, nodes), nodes)
        tails = self.values(rest[0] if len(rest) == 1 else Sequence(tuple(rest)), self.all_of(heads))
        return {node: reached for node, row in heads.items() if (reached := _step(tails, row))}

    def _walk(self, path: Path, depths: Depths | None = None) -> _Walk:
        """Returns a function that follows a path. With `depths`, it does not repeat a step beyond the given depth."""
        if paths.is_one_step(path):
            table = self.whole(path)
            return lambda nodes, _: _step(table, nodes)
        if isinstance(path, OneOrMore):
            return self._repetition(path.step, depths)
        assert not isinstance(path, Link)
        if isinstance(path, Alternative):
            ways = [self._walk(way, depths) for way in path.ways]
            return lambda nodes, floor: united([way(nodes, floor) for way in ways])
        steps = [self._walk(step, depths) for step in path.steps]

        def in_turn(nodes: Nodes, floor: int) -> Nodes:
            for step in steps:
                nodes = nodes and step(nodes, floor)
            return nodes

        return in_turn

    def _repetition(self, step: Path, depths: Depths | None) -> _Walk:
        once = self._walk(step, depths)

        def repeatedly(nodes: Nodes, floor: int) -> Nodes:
            reached: set[Term] = set()
            while nodes := once(nodes, floor) - reached:
                reached |= nodes
                if depths and floor:
                    nodes = {node for node in nodes if depths.of(node) >= floor}
            return reached

        if not (depths and depths.cycle_of and paths.is_one_step(step)):
            return repeatedly
        # All the members of a cycle reach the same nodes, so a long cycle is walked once and not once for each.
        cycle_of = self.depths(paths.any_step_of(step)).cycle_of
        from_cycle = cache(lambda member, floor: repeatedly({member}, floor))

        def sharing_cycles(nodes: Nodes, floor: int) -> Nodes:
            cycles = {cycle_of[node] for node in nodes if node in cycle_of}
            others = {node for node in nodes if node not in cycle_of}
            return united([repeatedly(others, floor), *(from_cycle(c, floor) for c in cycles)])

        return sharing_cycles

    def _whole(self, path: Path) -> Values:
        """Returns the whole table of a path of one step."""
        if isinstance(path, Alternative):
            return _merged([self.whole(way) for way in path.ways])
        assert isinstance(path, Link)
        if path.backwards:
            return _inverted(self.whole(Link(path.predicate)), None)
        return _without_triple_terms(self._graph.table(path.predicate))

    def _instances(self, kind: Term) -> Nodes:
        """Returns the instances of a class and of its subclasses."""
        subclasses = self._walk(OneOrMore(Link(RDFS.subClassOf, backwards=True)))({kind}, 0)
        types = self.whole(Link(RDF.type))
        if not subclasses:
            return self.holders(types, kind)
        kinds = {kind, *subclasses}
        return {node for node, row in types.items() if not kinds.isdisjoint(row)}

    def _once(self, name: Hashable, sources: list[Any], compute: Callable[[], T]) -> T:
        """Remembers a result by the identity of what it was made from, which is kept so that no other takes its id."""
        key = (name, *map(id, sources))
        if key not in self._derived:
            self._derived[key] = sources, compute()
        result: T = self._derived[key][1]
        return result


def rows_of(values: Values, nodes: Nodes) -> Values:
    """Returns exactly the rows of these nodes."""
    return {node: values[node] for node in values.keys() & nodes}


def united(sets: Iterable[Nodes]) -> Nodes:
    """Returns the union of sets. Where only one has members, it is returned itself, and not copied."""
    filled = [nodes for nodes in sets if nodes]
    return filled[0] if len(filled) == 1 else set[Term]().union(*filled)


def _step(table: Values, nodes: Collection[Term]) -> Nodes:
    if len(nodes) > len(table):
        nodes = table.keys() & nodes
    return {value for node in nodes if node in table for value in table[node]}


def _merged(parts: list[Values]) -> Values:
    largest, *others = sorted(filter(None, parts), key=len, reverse=True) or [{}]
    if not others:
        return largest
    merged = dict(largest)
    for part in others:
        for node, row in part.items():
            merged[node] = tuple({*merged[node], *row}) if node in merged else row
    return merged


def _inverted(table: Values, wanted: Nodes | None) -> Values:
    """Turns a table round. If `wanted` is given, only those values get rows."""
    inverted = defaultdict(list)
    for node, row in table.items():
        for value in row:
            if wanted is None or value in wanted:
                inverted[value].append(node)
    return dict(inverted)


def _without_triple_terms(table: Values) -> Values:
    """Leaves out RDF 1.2 triple terms, which SHACL does not know and pySHACL cannot hold."""
    if "\n<<" not in "\n".join(chain(("",), chain.from_iterable(table.values()))):
        return table
    return {node: kept for node, row in table.items() if (kept := [v for v in row if not v.startswith("<<")])}
