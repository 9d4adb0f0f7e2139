"""The data as the engine reads it: sets of nodes, and the links that a path makes from them."""

from collections.abc import Iterable, Mapping
from functools import cache, partial

from descant.rdf.namespaces import RDF, RDFS
from descant.rdf.packed import PackedGraph
from descant.rdf.pairs import NO_PAIRS, Nodes, Pairs, numbers_in
from descant.rdf.term_arrays import TRIPLE_TERM
from descant.rdf.terms import Term
from descant.validation.shacl import paths
from descant.validation.shacl.paths import Alternative, Link, OneOrMore, Path, Sequence
from descant.validation.shacl.walks import Walker


class Data:
    """One graph, with what has been worked out from it so far. Many shapes read the same few tables.

    `mentioned` is every term that the shapes may ask about. They are all numbered at the start, with the tables of
    those that are predicates, so that every set of nodes has the same length.
    """

    def __init__(self, graph: PackedGraph, mentioned: Iterable[Term]) -> None:
        self.terms = graph.terms
        mentioned = [RDF.type, RDFS.subClassOf, *mentioned]
        self.terms.numbers(mentioned)
        links = {predicate: graph.links(predicate) for predicate in mentioned if predicate in graph.tables}
        # RDF 1.2 triple terms are left out, because SHACL does not know them and pySHACL cannot hold them.
        is_known = self.terms.kinds != TRIPLE_TERM
        self.links = {predicate: pairs.ending_in(is_known) for predicate, pairs in links.items()}
        # Nothing here refers back to this object, so it is freed at once even while the collector is paused.
        self.one_step = cache(partial(_one_step, self.links))
        self._walker = Walker(self.one_step, len(self.terms))
        self._instances: dict[Term, Nodes] = {}

    def values(self, path: Path, nodes: Nodes) -> Pairs:
        """Returns the links from each of the nodes to everything that a path leads to."""
        if paths.is_one_step(path):
            return self.one_step(path).starting_in(nodes)
        if paths.repeats(path):
            return self._walker.values(path, nodes)
        if isinstance(path, Alternative):
            return Pairs.union(self.values(way, nodes) for way in path.ways)
        assert isinstance(path, Sequence)
        reached = Pairs(numbers := numbers_in(nodes), numbers)
        for step in path.steps:
            reached = reached.then(self.values(step, self.terms.nodes(reached.ends)))
        return reached

    def reached(self, path: Path, candidates: Pairs) -> Pairs:
        """Returns the candidates whose start has a way to their end along a path."""
        if not len(candidates):
            return NO_PAIRS
        if paths.repeats(path) and paths.least_steps(path):
            return self._walker.reached(path, candidates)
        return candidates.where(candidates.are_in(self.values(path, self.terms.nodes(candidates.starts))))

    def instances(self, kind: Term) -> Nodes:
        """Returns the instances of a class and of its subclasses."""
        if kind not in self._instances:
            kinds = self.terms.nodes_of([kind])
            if RDFS.subClassOf in self.links:
                kinds[self.values(OneOrMore(Link(RDFS.subClassOf, backwards=True)), kinds).ends] = True
            self._instances[kind] = self.terms.nodes(self.one_step(Link(RDF.type)).ending_in(kinds).starts)
        return self._instances[kind]


def _one_step(links: Mapping[Term, Pairs], path: Path) -> Pairs:
    if isinstance(path, Alternative):
        return Pairs.union(_one_step(links, way) for way in path.ways)
    assert isinstance(path, Link)
    pairs = links.get(path.predicate, NO_PAIRS)
    return pairs.inverse() if path.backwards else pairs
