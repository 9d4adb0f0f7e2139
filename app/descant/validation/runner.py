"""Runs the shapes of the built-in rules."""

from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

from descant.validation import engines, queries
from descant.validation.engines import Engine, Result
from descant.validation.findings import Severity
from descant.validation.shape_sets import ShapeSet, shape_set
from descant.validation.view import View


def run(view: View, rules: Mapping[str, Severity], profile: str, engine: Engine) -> dict[str, list[Result]]:
    """Returns the results of the given rules, by each rule's id, just as the engine gives them."""
    graph = view.with_cluster_ranks() if "disconnected-cluster" in rules else view.graph
    whole, core, by_query = _shapes(tuple(rules.items()), profile)
    if engine is engines.reference:
        # The engine's message is dropped, because each built-in rule has its own.
        results = [result._replace(message=None) for result in engine(whole.graph, graph)] if whole.rule_of else []
    else:
        with queries.running(by_query.rule_of, graph) as from_queries:
            results = engine(core.graph, graph)
        results += from_queries
    by_rule: dict[str, list[Result]] = defaultdict(list)
    for shape, found in groupby(results, attrgetter("shape")):
        by_rule[whole.rule_of[shape]] += found
    return by_rule


@lru_cache(maxsize=32)
def _shapes(rules: tuple[tuple[str, Severity], ...], profile: str) -> tuple[ShapeSet, ShapeSet, ShapeSet]:
    """Returns all the rules' shapes, those in SHACL Core, and those that are queries. Edits ask for the same again."""
    severities = dict(rules)
    core = shape_set(severities, profile, lambda shape: not queries.is_query(shape))
    by_query = shape_set(severities, profile, queries.is_query)
    return ShapeSet(core.graph.plus(by_query.graph), core.rule_of | by_query.rule_of), core, by_query
