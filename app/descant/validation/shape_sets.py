"""Builds a shapes graph that an engine can run, for chosen built-in rules at chosen severities."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, RDFS, SH
from descant.rdf.terms import Term, is_resource
from descant.validation.catalogue import SEVERITY_TERMS, catalogue
from descant.validation.findings import Severity


@dataclass(frozen=True)
class ShapeSet:
    """A shapes graph, with the id of the rule that each of its top-level shapes belongs to."""

    graph: Graph
    rule_of: dict[Term, str]


def shape_set(rules: Mapping[str, Severity], profile: str, keep: Callable[[Term], bool] = lambda _: True) -> ShapeSet:
    """Copies the rules' shapes that `keep` accepts, and all that they refer to, without Descant's annotations."""
    known = catalogue()
    rule_of = {shape: rule for rule in rules for shape in known.shapes(rule, profile) if keep(shape)}
    triples = [(shape, SH.severity, SEVERITY_TERMS[rules[rule]]) for shape, rule in rule_of.items()]

    reached = dict.fromkeys(rule_of)
    pending = list(rule_of)
    while pending:
        node = pending.pop()
        for predicate, objects in known.graph.describe(node).items():
            if predicate in DESCANT or predicate in (SH.severity, SH.deactivated, RDFS.comment):
                continue
            triples += [(node, predicate, o) for o in objects]
            new = [o for o in objects if is_resource(o) and o not in reached]
            reached.update(dict.fromkeys(new))
            pending += new
    return ShapeSet(Graph(triples), rule_of)
