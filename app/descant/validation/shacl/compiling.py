"""Compiles a shapes graph into checks. Shapes that are malformed, or use what is not compiled, are left to pySHACL."""

import operator
import re
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from typing import NamedTuple

from descant.rdf.graph import Description, Graph
from descant.rdf.namespaces import OWL, RDF, RDFS, SH, TRUE, XSD
from descant.rdf.pairs import Nodes, numbers_in
from descant.rdf.terms import Term, is_blank, is_literal, plain
from descant.validation.shacl import constraints, paths
from descant.validation.shacl.constraints import Check, ValueTest
from descant.validation.shacl.data import Data
from descant.validation.shacl.evaluation import Constraint, Shape

TARGETS = (SH.targetClass, SH.targetNode, SH.targetSubjectsOf, SH.targetObjectsOf)
_NOT_COMPILED = ("lessThan", "lessThanOrEquals", "qualifiedValueShapesDisjoint", "sparql", "target", "expression")
_ONLY_WITH_A_PATH = ("minCount", "maxCount", "uniqueLang", "qualifiedValueShape")
_REPEATABLE = ("class", "pattern", "equals", "disjoint", "not", "and", "or", "xone", "node", "hasValue")
_RANGES = {
    "minInclusive": operator.ge,
    "minExclusive": operator.gt,
    "maxInclusive": operator.le,
    "maxExclusive": operator.lt,
}
_COUNTS = {
    "minCount": operator.ge,
    "maxCount": operator.le,
    "qualifiedMinCount": operator.ge,
    "qualifiedMaxCount": operator.le,
}
_COUNT = re.compile(r'"[0-9]{1,9}"\^\^' + re.escape(XSD.integer))
_DEEPEST_NESTING = 12


class NotCompiledError(Exception):
    """A shape is malformed or recursive, or uses a part of SHACL that only pySHACL runs."""


class Compiled(NamedTuple):
    """The shapes that have targets: those that are ready to run, and those that are left to pySHACL.

    `mentioned` is every term of the data that they could ask about.
    """

    ready: list[Shape]
    left: list[Term]
    mentioned: list[Term]


@lru_cache(maxsize=64)
def compiled(graph: Graph) -> Compiled:
    compiler, shapes, left = _Compiler(graph), [], []
    for term in targeted_shapes(graph):
        try:
            shapes.append(compiler.shape(term))
        except (NotCompiledError, re.error):
            left.append(term)
    return Compiled(shapes, left, sorted({*(o for _, _, o in graph if not is_blank(o)), *targeted_shapes(graph)}))


def targeted_shapes(graph: Graph) -> list[Term]:
    """Returns the shapes that have a target, or that are classes and so their own target."""
    explicit = (shape for target in (*TARGETS, SH.target) for shape in graph.table(target))
    return sorted({*explicit, *(term for term in graph.table(RDF.type) if _is_its_own_target(graph, term))})


def _is_its_own_target(graph: Graph, term: Term) -> bool:
    kinds = set(graph.objects(term, RDF.type))
    is_class = not kinds.isdisjoint({RDFS.Class, OWL.Class, *graph.instances(RDFS.Class, by=RDFS.subClassOf)})
    return is_class and not kinds.isdisjoint({SH.NodeShape, SH.PropertyShape})


class _Compiler:
    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._describe = cache(graph.describe)
        self._done: dict[Term, Shape] = {}

    def shape(self, term: Term, depth: int = 0) -> Shape:
        if term not in self._done:
            _require(depth < _DEEPEST_NESTING and not is_literal(term))
            self._done[term] = self._shape(term, self._describe(term), depth)
        return self._done[term]

    def _shape(self, term: Term, said: Description, depth: int) -> Shape:
        if said.get(SH.deactivated) == (TRUE,):
            return Shape(term, paths.ITSELF, [], [], [])
        _require(not any(SH[name] in said for name in _NOT_COMPILED))
        if SH.path in said:
            _require(SH.NodeShape not in said.get(RDF.type, ()))
            path = self._path(_only(said[SH.path]), 0)
        else:
            _require(SH.PropertyShape not in said.get(RDF.type, ()))
            _require(not any(SH[name] in said for name in _ONLY_WITH_A_PATH))
            path = paths.ITSELF
        targets = [(kind, argument) for kind in TARGETS for argument in said.get(kind, ())]
        targets += [(SH.targetClass, term)] if _is_its_own_target(self._graph, term) else []
        nested = said.get(SH.property, ())
        _require(all(SH.path in self._describe(each) for each in nested))
        properties = [self.shape(each, depth + 1) for each in nested]
        return Shape(term, path, targets, list(self._constraints(said, depth + 1)), properties)

    def _constraints(self, said: Description, depth: int) -> Iterator[Constraint]:
        for parameter, arguments in said.items():
            name = plain(parameter).removeprefix(SH.base)
            for argument in arguments if parameter in SH else ():
                test = self._value_test(name, argument, said, depth)
                if check := constraints.each_value(test) if test else self._check(name, argument, said, depth):
                    _require(len(arguments) == 1 or name in _REPEATABLE)
                    yield Constraint(SH[f"{name[0].upper()}{name[1:]}ConstraintComponent"], check)

    def _value_test(self, name: str, argument: Term, said: Description, depth: int) -> ValueTest | None:
        """Returns the test for a constraint that judges each value alone, or None for any other parameter."""
        judge = partial(_ask_pyshacl, SH[name], argument)
        match name:
            case "class":
                return constraints.of_class(argument)
            case "nodeKind":
                _require(argument in constraints.NODE_KINDS)
                return constraints.node_kind(argument)
            case "datatype":
                return constraints.datatype(argument, judge)
            case _ if name in _RANGES:
                return constraints.in_range(_RANGES[name], argument, judge)
            case "minLength":
                return constraints.min_length(_count(argument))
            case "maxLength":
                return constraints.max_length(_count(argument))
            case "pattern":
                _require(is_literal(argument))
                return constraints.pattern(plain(argument), plain(_only(said.get(SH.flags, ('""',)))))
            case "languageIn":
                return constraints.language_in([plain(tag) for tag in self._list(argument)])
            case "in":
                return constraints.one_of(self._list(argument))
            case "not":
                return constraints.negation(self.shape(argument, depth))
            case "node":
                _require(SH.path not in self._describe(argument))
                return constraints.all_shapes([self.shape(argument, depth)])
            case "and" | "or" | "xone":
                shapes = [self.shape(member, depth) for member in self._list(argument)]
                _require(bool(shapes))
                combine = {"and": constraints.all_shapes, "or": constraints.any_shape}
                return combine.get(name, constraints.exactly_one_shape)(shapes)
        return None

    def _check(self, name: str, argument: Term, said: Description, depth: int) -> Check | None:
        """Returns the check for a constraint on all of a node's values, or None for any other parameter."""
        match name:
            case "minCount" | "maxCount":
                return constraints.value_count(_COUNTS[name], _count(argument))
            case "qualifiedMinCount" | "qualifiedMaxCount":
                qualifier = self.shape(_only(said.get(SH.qualifiedValueShape, ())), depth)
                return constraints.value_count(_COUNTS[name], _count(argument), qualifier)
            case "qualifiedValueShape":
                _require(SH.qualifiedMinCount in said or SH.qualifiedMaxCount in said)
            case "hasValue":
                return constraints.has_value(argument)
            case "uniqueLang" if _is_true(argument):
                return constraints.unique_languages
            case "disjoint":
                return constraints.disjoint(argument)
            case "equals":
                return constraints.equals(argument)
            case "closed" if _is_true(argument):
                declared = [path for each in said.get(SH.property, ()) for path in self._graph.objects(each, SH.path)]
                ignored = [term for head in said.get(SH.ignoredProperties, ()) for term in self._list(head)]
                return constraints.closed({*declared, *ignored})
        return None

    def _path(self, term: Term, depth: int) -> paths.Path:
        _require(depth < _DEEPEST_NESTING and not is_literal(term))
        if not is_blank(term):
            return paths.Link(term)
        said = self._describe(term)
        if RDF.first in said:
            return paths.Sequence(self._paths(term, depth))
        operator = _only(tuple(predicate for predicate in said if predicate in SH))
        if operator == SH.alternativePath:
            return paths.Alternative(self._paths(_only(said[operator]), depth))
        inner = self._path(_only(said[operator]), depth + 1)
        made: dict[Term, paths.Path] = {
            SH.inversePath: paths.inverse(inner),
            SH.oneOrMorePath: paths.OneOrMore(inner),
            SH.zeroOrOnePath: paths.Alternative((paths.ITSELF, inner)),
            SH.zeroOrMorePath: paths.Alternative((paths.ITSELF, paths.OneOrMore(inner))),
        }
        _require(operator in made)
        return made[operator]

    def _paths(self, head: Term, depth: int) -> tuple[paths.Path, ...]:
        members = self._list(head)
        _require(len(members) > 1)
        return tuple(self._path(member, depth + 1) for member in members)

    def _list(self, head: Term) -> list[Term]:
        cells: dict[Term, Term] = {}
        while head != RDF.nil:
            _require(head not in cells)
            cells[head] = _only(self._graph.objects(head, RDF.first))
            head = _only(self._graph.objects(head, RDF.rest))
        return list(cells.values())


def _ask_pyshacl(parameter: Term, argument: Term, data: Data, values: Nodes) -> Nodes:
    """Returns the values that fail one constraint. Which literals are well formed, or larger, is for pySHACL to say."""
    if not values.any():
        return values
    from descant.validation.shacl import reference

    targets = [("_:shape", SH.targetNode, value) for value in data.terms.named(numbers_in(values))]
    results = reference.validate(Graph([("_:shape", parameter, argument), *targets]), Graph())
    return data.terms.nodes_of(result.focus for result in results)


def _count(argument: Term) -> int:
    _require(bool(_COUNT.fullmatch(argument)))
    return int(plain(argument))


def _is_true(argument: Term) -> bool:
    _require(argument in (TRUE, f'"false"^^{XSD.boolean}'))
    return argument == TRUE


def _only(terms: tuple[Term, ...]) -> Term:
    _require(len(terms) == 1)
    return terms[0]


def _require(condition: bool) -> None:
    if not condition:
        raise NotCompiledError
