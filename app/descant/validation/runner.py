"""Runs the built-in rules, dividing the shapes and the data among the engines.

Each rule states its *reach*, which is how much data it needs. A rule that reaches only one node is run on batches of
nodes. A rule about the terms in use is run on one example of each. The rest see every node, unless a shape names a
sample that is enough (see `shortcuts`).
"""

from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, RDFS, SH
from descant.rdf.terms import Term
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


class _EngineRun(NamedTuple):
    """One call of an engine. If `subjects` is given, the engine sees only the triples of those subjects."""

    engine: Engine
    shapes: ShapeSet
    data: Graph
    subjects: list[Term] | None = None

    def run(self) -> list[tuple[str, Result]]:
        if not self.shapes.rule_of:
            return []
        results = self.engine(
            self.shapes.graph, self.data if self.subjects is None else _subgraph(self.data, self.subjects)
        )
        # The engine's message is dropped, because each built-in rule has its own.
        return [(self.shapes.rule_of[r.shape], r._replace(message=None) if r.message else r) for r in results]


def run(view: View, rules: Mapping[str, Severity], profile: str, engine: Engine) -> list[tuple[str, Result]]:
    """Returns each distinct result of the given built-in rules, paired with its rule's id."""
    graph = view.with_cluster_ranks() if "disconnected-cluster" in rules else view.graph
    if engine is engines.reference:
        # pySHACL gets no shortcuts, so that the tests that compare the engines check the shortcuts too.
        return _EngineRun(engine, shape_set(rules, profile), graph).run()

    def reaching(*reaches: str) -> dict[str, Severity]:
        return {rule: severity for rule, severity in rules.items() if catalogue().reach(rule) in reaches}

    nodes = graph.subjects()
    parts = [nodes[start : start + NODES_AT_A_TIME] for start in range(0, len(nodes), NODES_AT_A_TIME)]
    runs = [
        *_engine_runs(graph, reaching("neighbourhood", "vocabulary"), profile, [None]),
        *_engine_runs(graph, reaching("node"), profile, [*parts] if len(parts) > 1 else [None]),
        _EngineRun(engines.oxigraph, shape_set(reaching("terms"), profile), Graph(shortcuts.one_of_each_term(graph))),
    ]
    # Threads help here, because the engines release the GIL while they work.
    with ThreadPoolExecutor(2) as threads:
        return list(dict.fromkeys(result for results in threads.map(_EngineRun.run, runs) for result in results))


def _engine_runs(
    graph: Graph, rules: Mapping[str, Severity], profile: str, parts: list[list[Term] | None]
) -> list[_EngineRun]:
    """Groups the rules' shapes by engine and by sample, and gives each group only the data that it needs."""
    # The Rust engine takes cubic time over a long cycle.
    long_cycle = "cycle" in rules and sum(1 for _ in shortcuts.never_reached_from_above(graph)) > _LOOPS_FOR_RUST
    known = catalogue()
    groups: dict[tuple[Engine, Term | None], set[Term]] = defaultdict(set)
    for shape in shape_set(rules, profile, lambda shape: shortcuts.can_find_anything(shape, graph)).rule_of:
        is_sparql = known.graph.objects(shape, SH.sparql) or (long_cycle and shape == known.terms["cycle"])
        sample = next(iter(known.graph.objects(shape, DESCANT.decidedBy)), None)
        groups[engines.oxigraph if is_sparql else engines.rust, sample].add(shape)
    samples = {sample: shortcuts.SAMPLES[sample](graph) for sample in {sample for _, sample in groups} if sample}
    runs = []
    for (engine, sample), members in groups.items():
        shapes, data = shortcuts.narrow_targets(shape_set(rules, profile, members.__contains__), graph)
        shapes = ShapeSet(prune_paths(shapes.graph, data.tables), shapes.rule_of)
        seen = Graph.from_tables(
            {predicate: data.table(predicate) for predicate in shortcuts.predicates_seen(shapes, data)}
        )
        runs += [_EngineRun(engine, shapes, seen, part) for part in ([samples[sample]] if sample else parts)]
    return runs


def _subgraph(graph: Graph, subjects: list[Term]) -> Graph:
    """Returns the triples of the given subjects."""
    tables = {p: {s: table[s] for s in subjects if s in table} for p, table in graph.tables.items()}
    # sh:targetClass follows sub-classes, so every part needs those.
    return Graph.from_tables(tables | {RDFS.subClassOf: graph.table(RDFS.subClassOf)})
