"""Finds the groups of concepts that links hold together, and ranks them by size. SHACL cannot do either."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from descant.rdf.graph import Graph
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import Term
from descant.thesaurus.properties import SEMANTIC_RELATIONS


class Cluster(NamedTuple):
    """A group of linked concepts. Its rank is 1 if it is the main body of any scheme."""

    size: int
    rank: int


def clusters(graph: Graph, concepts: Iterable[Term]) -> dict[Term, Cluster]:
    """Returns each group of linked concepts, keyed by one of its topmost members.

    A group has the best of its ranks in the schemes that it reaches into, or else its rank among all groups.
    """
    broader, in_scheme = graph.table(SKOS.broader), graph.table(SKOS.inScheme)
    sizes: dict[Term, int] = {}
    shares: dict[Term, dict[Term, int]] = defaultdict(dict)
    for members in _components(graph, concepts):
        top = min(members, key=lambda member: (member in broader, member))
        sizes[top] = len(members)
        for scheme, share in Counter(s for member in members for s in in_scheme.get(member, ())).items():
            shares[scheme][top] = share

    def ranked(weights: dict[Term, int]) -> Iterator[tuple[int, Term]]:
        return enumerate(sorted(weights, key=lambda top: (-weights[top], -sizes[top], top)), 1)

    ranks: dict[Term, int] = {}
    for weights in shares.values():
        for rank, top in ranked(weights):
            ranks[top] = min(rank, ranks.get(top, rank))
    return {top: Cluster(sizes[top], ranks.get(top, overall)) for overall, top in ranked(sizes)}


def _components(graph: Graph, concepts: Iterable[Term]) -> Iterator[list[Term]]:
    """Yields the members of each connected group of two or more concepts."""
    tables = [graph.table(predicate) for predicate in SEMANTIC_RELATIONS]
    unseen = set(concepts)
    while unseen:
        members = [unseen.pop()]
        for member in members:
            for table in tables:
                for other in table.get(member, ()):
                    if other in unseen:
                        unseen.remove(other)
                        members.append(other)
        if len(members) > 1:
            yield members
