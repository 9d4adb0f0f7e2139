"""Runs compiled shapes on a graph."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

from descant.rdf.namespaces import SH
from descant.rdf.terms import Term
from descant.validation.shacl.columns import NONE, Columns, Nodes, Values, rows_of, united
from descant.validation.shacl.paths import ITSELF, Link, Path


class Result(NamedTuple):
    """One SHACL validation result, as an engine reports it."""

    shape: Term
    component: Term
    focus: Term
    value: Term | None
    message: str | None = None


class Scope:
    """A shape's focus nodes, with the values that its path gives them. In a node shape each is its own value."""

    def __init__(self, data: Columns, path: Path, focus: Nodes) -> None:
        self.data = data
        self.path = data.possible(path)
        self.focus = focus

    @cached_property
    def table(self) -> Values:
        """The values of the focus nodes, and perhaps those of other nodes."""
        return self.data.values(self.path, self.focus)

    @property
    def values(self) -> Nodes:
        """Every value in the table."""
        return self.focus if self.path == ITSELF else self.data.all_of(self.table)

    def holding(self, values: Nodes) -> Nodes:
        """Returns the focus nodes that have any of these values."""
        if self.path == ITSELF or not values:
            return values
        return {node for node, row in self.table.items() if not values.isdisjoint(row) and node in self.focus}

    def pairs(self, values: Nodes) -> Iterator[tuple[Term, Term]]:
        """Yields each focus node with each of these values that it has."""
        if self.path == ITSELF:
            return zip(values, values, strict=True)
        return ((node, value) for node in self.holding(values) for value in self.table[node] if value in values)


class Failures(NamedTuple):
    """The focus nodes that fail a constraint. `pairs` gives each with the value at fault, where one is."""

    focus: Nodes
    pairs: Callable[[], Iterator[tuple[Term, Term]]] | None = None


class Constraint(NamedTuple):
    component: Term
    check: Callable[[Scope], Failures]


class Shape(NamedTuple):
    """A compiled shape. `targets` pairs each kind of target, such as `sh:targetClass`, with its argument."""

    term: Term
    path: Path
    targets: list[tuple[Term, Term]]
    constraints: list[Constraint]
    properties: list["Shape"]


def results(shapes: list[Shape], data: Columns) -> list[Result]:
    """Validates the targets of the shapes."""
    found: list[Result] = []
    for shape in shapes:
        _report(shape, data, united(_target(data, kind, argument) for kind, argument in shape.targets), found)
    return found


def failing(shape: Shape, data: Columns, nodes: Nodes) -> Nodes:
    """Returns those of the nodes that do not conform to a shape."""
    if not nodes:
        return NONE
    scope = Scope(data, shape.path, nodes)
    own = (constraint.check(scope).focus for constraint in shape.constraints)
    return united([*own, *(scope.holding(failing(nested, data, scope.values)) for nested in shape.properties)])


def passing(shape: Shape, data: Columns, nodes: Nodes) -> Nodes:
    """Returns those of the nodes that conform to a shape."""
    failed = failing(shape, data, nodes)
    return NONE if len(failed) == len(nodes) else without(nodes, failed)


def without(nodes: Nodes, others: Nodes) -> Nodes:
    """Returns the difference of two sets. It is the first itself if the second is empty, which keeps caches useful."""
    if not others or nodes is others:
        return NONE if others else nodes
    return {node for node in nodes if node not in others} if len(nodes) < len(others) else nodes - others


def _target(data: Columns, kind: Term, argument: Term) -> Nodes:
    if kind == SH.targetClass:
        return data.instances(argument)
    if kind == SH.targetNode:
        return {argument}
    table = data.whole(Link(argument))
    return table.keys() if kind == SH.targetSubjectsOf else data.all_of(table)


def _report(shape: Shape, data: Columns, focus: Nodes, found: list[Result]) -> None:
    if not focus:
        return
    scope = Scope(data, shape.path, focus)
    for component, check in shape.constraints:
        failures = check(scope)
        pairs = failures.pairs() if failures.pairs and failures.focus else zip(failures.focus, repeat(None))
        found += [Result(shape.term, component, node, value) for node, value in pairs]
    if shape.properties:
        values = focus if shape.path == ITSELF else data.all_of(rows_of(scope.table, focus))
        for nested in shape.properties:
            _report(nested, data, values, found)
