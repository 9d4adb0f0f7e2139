"""Runs compiled shapes on a graph."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import repeat
from typing import NamedTuple

from descant.rdf.namespaces import SH
from descant.rdf.pairs import Nodes, Pairs, numbers_in
from descant.rdf.terms import Term
from descant.validation.shacl import paths
from descant.validation.shacl.data import Data


class Result(NamedTuple):
    """One SHACL validation result, as an engine reports it."""

    shape: Term
    component: Term
    focus: Term
    value: Term | None
    message: str | None = None


class Scope:
    """A shape's focus nodes, with the values that its path gives them. In a node shape each is its own value."""

    def __init__(self, data: Data, path: paths.Path, focus: Nodes) -> None:
        self.data = data
        self.path = paths.pruned(path, data.links)
        self.focus = focus

    @cached_property
    def pairs(self) -> Pairs:
        """Each focus node with each of its values."""
        return self.data.values(self.path, self.focus)

    @cached_property
    def values(self) -> Nodes:
        return self.focus if self.path == paths.ITSELF else self.data.terms.nodes(self.pairs.ends)


Failures = Nodes | Pairs
"""The focus nodes that fail a constraint. Where a value is at fault, each is paired with that value."""


class Constraint(NamedTuple):
    component: Term
    check: Callable[[Scope], Failures]


class Shape(NamedTuple):
    """A compiled shape. `targets` pairs each kind of target, such as `sh:targetClass`, with its argument."""

    term: Term
    path: paths.Path
    targets: list[tuple[Term, Term]]
    constraints: list[Constraint]
    properties: list["Shape"]


def results(shapes: list[Shape], data: Data) -> list[Result]:
    """Validates the targets of the shapes."""
    found: list[Result] = []
    for shape in shapes:
        focus = data.terms.nodes()
        for kind, argument in shape.targets:
            focus |= _target(data, kind, argument)
        found += _results(shape, data, focus)
    return found


def failing(shape: Shape, data: Data, nodes: Nodes) -> Nodes:
    """Returns those of the nodes that do not conform to a shape."""
    failed = data.terms.nodes()
    if nodes.any():
        scope = Scope(data, shape.path, nodes)
        for constraint in shape.constraints:
            failures = constraint.check(scope)
            failed[failures.starts if isinstance(failures, Pairs) else failures] = True
        for nested in shape.properties:
            failed[scope.pairs.ending_in(failing(nested, data, scope.values)).starts] = True
    return failed


def passing(shape: Shape, data: Data, nodes: Nodes) -> Nodes:
    """Returns those of the nodes that conform to a shape."""
    return nodes & ~failing(shape, data, nodes)


def _target(data: Data, kind: Term, argument: Term) -> Nodes:
    if kind == SH.targetClass:
        return data.instances(argument)
    if kind == SH.targetNode:
        return data.terms.nodes_of([argument])
    links = data.one_step(paths.Link(argument))
    return data.terms.nodes(links.starts if kind == SH.targetSubjectsOf else links.ends)


def _results(shape: Shape, data: Data, focus: Nodes) -> Iterator[Result]:
    if not focus.any():
        return
    scope, named = Scope(data, shape.path, focus), data.terms.named
    for component, check in shape.constraints:
        source = repeat(shape.term), repeat(component)
        if isinstance(failures := check(scope), Pairs):
            yield from map(Result, *source, named(failures.starts), named(failures.ends))
        else:
            yield from map(Result, *source, named(numbers_in(failures)), repeat(None))
    for nested in shape.properties:
        yield from _results(nested, data, scope.values)
