"""Handles broader links that file the concepts of one class under those of another, such as terms under categories.

Some thesauri put every term in a subject category with `skos:broader`, beside its true broader terms. Those links are
often redundant, and meant to be. This module recognises that design, and takes out the links that the settings allow.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from descant.rdf.graph import Graph
from descant.rdf.namespaces import OWL, RDF, RDFS, SKOS
from descant.rdf.terms import Term, is_blank, is_resource, resource
from descant.thesaurus.properties import TYPED_BROADER, TYPED_NARROWER

# Fewer redundant links than this are as likely to be slips.
LEAST_BY_DESIGN = 5


class ClassPair(NamedTuple):
    """The class of the narrower concept of a link, and that of the broader one."""

    lower: Term
    upper: Term

    def joins(self, graph: Graph, lower: Term, upper: Term) -> bool:
        """Says whether a link from one concept up to another goes between these classes."""
        return is_resource(upper) and self.starts_at(graph, lower) and self.upper in graph.objects(upper, RDF.type)

    def starts_at(self, graph: Graph, concept: Term) -> bool:
        """Says whether a concept is of the lower class. One that is of the upper class too counts as that."""
        classes = graph.objects(concept, RDF.type)
        return self.lower in classes and (self.upper not in classes or self.upper == self.lower)


def without_allowed(entailed: Graph, allowed: Iterable[tuple[str, str]]) -> Graph:
    """Returns the graph without its hierarchical links between the given pairs of class IRIs."""
    pairs = [ClassPair(resource(lower), resource(upper)) for lower, upper in allowed]
    links = [link for link in entailed.pairs(SKOS.broader) if any(pair.joins(entailed, *link) for pair in pairs)]
    upward = [(lower, p, upper) for p in (SKOS.broader, *TYPED_BROADER.values()) for lower, upper in links]
    downward = [(upper, p, lower) for p in (SKOS.narrower, *TYPED_NARROWER.values()) for lower, upper in links]
    return entailed.minus([*upward, *downward])


def by_design(graph: Graph, redundant: Iterable[tuple[Term, Term]]) -> list[ClassPair]:
    """Returns the pairs of classes whose redundant links look meant, the one that explains most of them first.

    They look meant if there are several, and most concepts of the lower class have a direct link to the upper class.
    """
    by_classes = Counter((graph.objects(lower, RDF.type), graph.objects(upper, RDF.type)) for lower, upper in redundant)
    counts: Counter[ClassPair] = Counter()
    for (below, above), links in by_classes.items():
        for upper in filter(_is_telling, set(above) - set(below)):
            for lower in [*filter(_is_telling, set(below) - set(above))] or [SKOS.Concept]:
                counts[ClassPair(lower, upper)] += links
    frequent = sorted((pair for pair in counts if counts[pair] >= LEAST_BY_DESIGN), key=lambda p: (-counts[p], p))
    return [pair for pair in frequent[:_PAIRS_TRIED] if _is_usual(graph, pair)]


# Trying a pair reads every concept, and a file can have any number of classes.
_PAIRS_TRIED = 10


def _is_telling(kind: Term) -> bool:
    """Says whether a class is the vocabulary's own, and not one that a tool might give to anything."""
    return is_resource(kind) and not is_blank(kind) and not any(kind in space for space in (SKOS, OWL, RDFS))


def _is_usual(graph: Graph, pair: ClassPair) -> bool:
    filed = [
        any(pair.joins(graph, concept, parent) for parent in parents)
        for concept, parents in graph.table(SKOS.broader).items()
        if pair.starts_at(graph, concept)
    ]
    return sum(filed) * 2 > len(filed)
