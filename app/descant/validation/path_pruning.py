"""Removes the branches of SHACL paths that use properties which the data does not have.

The Rust engine copies a shape's whole path into every result, and for `next-broader` that takes most of its time.
"""

from collections.abc import Container
from itertools import count

from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDF, SH
from descant.rdf.terms import Term, Triple, is_blank


def prune_paths(shapes: Graph, predicates: Container[Term]) -> Graph:
    pruner = _Pruner(shapes, predicates)
    paths = {shape: (pruner.prune(path) or path,) for shape, path in shapes.pairs(SH.path)}
    return Graph.from_tables(shapes.tables | {SH.path: paths}).plus(pruner.triples)


class _Pruner:
    def __init__(self, shapes: Graph, predicates: Container[Term]) -> None:
        self.triples: list[Triple] = []
        self._shapes = shapes
        self._predicates = predicates
        self._numbers = count()

    def prune(self, path: Term) -> Term | None:
        """Returns the path without its impossible branches, or None if no branch is possible."""
        if not is_blank(path):
            return path if path in self._predicates else None
        description = self._shapes.describe(path)
        if RDF.first in description:
            steps = [self.prune(step) for step in self._members(path)]
            return self._list(list(filter(None, steps))) if all(steps) else None
        if SH.alternativePath in description:
            ways = list(filter(None, map(self.prune, self._members(description[SH.alternativePath][0]))))
            return self._node((SH.alternativePath, self._list(ways))) if len(ways) > 1 else next(iter(ways), None)
        ((operator, (inner,)),) = description.items()
        if pruned := self.prune(inner):
            return self._node((operator, pruned))
        return path if operator in (SH.zeroOrMorePath, SH.zeroOrOnePath) else None

    def _members(self, cell: Term) -> list[Term]:
        members: list[Term] = []
        while cell != RDF.nil:
            members += self._shapes.objects(cell, RDF.first)
            (cell,) = self._shapes.objects(cell, RDF.rest)
        return members

    def _list(self, members: list[Term]) -> Term:
        cell = RDF.nil
        for member in reversed(members):
            cell = self._node((RDF.first, member), (RDF.rest, cell))
        return cell

    def _node(self, *description: tuple[Term, Term]) -> Term:
        node = f"_:pruned{next(self._numbers)}"
        self.triples += [(node, predicate, value) for predicate, value in description]
        return node
