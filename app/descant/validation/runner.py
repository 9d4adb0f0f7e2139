"""Shares the built-in shapes and the data out among the engines."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from descant.rdf.graph import Graph
from descant.rdf.namespaces import RDFS, SH
from descant.rdf.terms import Term, Triple
from descant.validation import engines, shortcuts
from descant.validation.catalogue import catalogue
from descant.validation.engines import Engine, Result
from descant.validation.findings import Severity
from descant.validation.path_pruning import prune_paths
from descant.validation.shape_sets import ShapeSet, shape_set
from descant.validation.view import View

# The Rust engine holds about 9 KB for each result, and a rule such as `undocumented` can give one for every
# concept. So rules that judge a node by its own triples see this many nodes at a time.
NODES_AT_A_TIME = 20_000
_LOOPS_FOR_RUST = 100


class _Job(NamedTuple):
    engine: Engine
    shapes: ShapeSet
    data: Iterator[Triple]

    def run(self) -> list[tuple[str, Result]]:
        results = self.engine(self.shapes.graph, self.data) if self.shapes.rule_of else []
        # An engine's own wording is dropped: the rule has a message.
        return [(self.shapes.rule_of[r.shape], r._replace(message=None) if r.message else r) for r in results]


def run(view: View, rules: Mapping[str, Severity], profile: str, engine: Engine) -> list[tuple[str, Result]]:
    """Each distinct result of the built-in rules, with its rule."""
    graph = view.with_cluster_ranks() if "disconnected-cluster" in rules else view.graph
    if engine is engines.reference:
        # The reference takes no short cuts, so that comparing the engines tests those too.
        return _Job(engine, shape_set(rules, profile), iter(graph)).run()

    def reaching(*reaches: str) -> dict[str, Severity]:
        return {rule: severity for rule, severity in rules.items() if catalogue().reach(rule) in reaches}

    nodes = graph.subjects()
    parts = [nodes[start : start + NODES_AT_A_TIME] for start in range(0, len(nodes), NODES_AT_A_TIME)]
    wide = reaching("neighbourhood", "vocabulary")
    # The rules that can refuse a write are about half of the work, and need no labels.
    faults = {rule: severity for rule, severity in wide.items() if severity == "violation"}
    jobs = [
        *_jobs(graph, faults, profile, [None]),
        *_jobs(graph, {rule: wide[rule] for rule in wide if rule not in faults}, profile, [None]),
        *_jobs(graph, reaching("node"), profile, [*parts] if len(parts) > 1 else [None]),
        _Job(engines.oxigraph, shape_set(reaching("terms"), profile), shortcuts.one_of_each_term(graph)),
    ]
    # The engines let go of the interpreter lock while they work.
    with ThreadPoolExecutor(2) as threads:
        return list(dict.fromkeys(result for results in threads.map(_Job.run, jobs) for result in results))


def _jobs(graph: Graph, rules: Mapping[str, Severity], profile: str, parts: list[list[Term] | None]) -> list[_Job]:
    # The Rust engine takes cubic time over a long cycle.
    long_cycle = "cycle" in rules and sum(1 for _ in shortcuts.never_reached_from_above(graph)) > _LOOPS_FOR_RUST
    jobs = []
    for engine, sparql in ((engines.rust, False), (engines.oxigraph, True)):

        def keep(shape: Term, sparql: bool = sparql) -> bool:
            is_sparql = bool(catalogue().graph.objects(shape, SH.sparql)) or (
                long_cycle and shape == catalogue().terms["cycle"]
            )
            return is_sparql == sparql and shortcuts.can_find_anything(shape, graph)

        shapes, data = shortcuts.narrow_targets(shape_set(rules, profile, keep), graph)
        shapes = ShapeSet(prune_paths(shapes.graph, data.tables), shapes.rule_of)
        predicates = shortcuts.predicates_seen(shapes, data)
        jobs += [_Job(engine, shapes, _triples(data, predicates, part)) for part in parts]
    return jobs


def _triples(graph: Graph, predicates: list[Term], part: list[Term] | None) -> Iterator[Triple]:
    for predicate in predicates:
        table = graph.table(predicate)
        # sh:targetClass follows sub-classes, so every part needs those.
        for subject in table if part is None or predicate == RDFS.subClassOf else filter(table.__contains__, part):
            for o in table[subject]:
                yield subject, predicate, o
