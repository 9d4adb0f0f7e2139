"""Finds the groups of concepts that links hold together, and ranks them by size. SHACL cannot do either."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.packed import PackedGraph
from descant.rdf.pairs import Nodes, Numbers, Pairs, numbers_in
from descant.rdf.terms import Term
from descant.thesaurus.properties import SEMANTIC_RELATIONS


class Cluster(NamedTuple):
    """A group of linked concepts. Its rank is 1 if it is the main body of any scheme."""

    size: int
    rank: int


def clusters(graph: PackedGraph) -> dict[Term, Cluster]:
    """Returns each group of linked concepts, keyed by one of its topmost members.

    A group has the best of its ranks in the schemes that it reaches into, or else its rank among all groups.
    """
    links, in_scheme = Pairs.union(map(graph.links, SEMANTIC_RELATIONS)), graph.links(SKOS.inScheme)
    concepts = graph.having(RDF.type, [SKOS.Concept])
    group = _groups(links.starting_in(concepts).ending_in(concepts), len(concepts))
    members = np.bincount(group, minlength=len(group))
    is_linked = members[group] > 1
    tops = _tops(graph, group, is_linked)
    sizes = {top: int(members[number]) for number, top in tops.items()}
    shares: dict[int, dict[Term, int]] = defaultdict(dict)
    in_scheme = in_scheme.starting_in(is_linked)
    keys, counts = np.unique(in_scheme.ends.astype(np.int64) << 32 | group[in_scheme.starts], return_counts=True)
    for key, share in zip(keys.tolist(), counts.tolist(), strict=True):
        scheme, number = divmod(key, 1 << 32)
        shares[scheme][tops[number]] = share

    def ranked(weights: dict[Term, int]) -> Iterator[tuple[int, Term]]:
        return enumerate(sorted(weights, key=lambda top: (-weights[top], -sizes[top], top)), 1)

    ranks: dict[Term, int] = {}
    for weights in shares.values():
        for rank, top in ranked(weights):
            ranks[top] = min(rank, ranks.get(top, rank))
    return {top: Cluster(sizes[top], ranks.get(top, overall)) for overall, top in ranked(sizes)}


def _groups(links: Pairs, size: int) -> Numbers:
    """Returns for each node the lowest number among the nodes that links join it to."""
    group = np.arange(size, dtype=np.int32)
    while len(links := links.where(group[links.starts] != group[links.ends])):
        starts, ends = group[links.starts], group[links.ends]
        np.minimum.at(group, np.maximum(starts, ends), np.minimum(starts, ends))
        while ((lower := group[group]) != group).any():
            group = lower
    return group


def _tops(graph: PackedGraph, group: Numbers, is_linked: Nodes) -> dict[int, Term]:
    """Returns each group's first member that has no broader concept, or else its first member."""
    is_top = is_linked & ~graph.terms.nodes(graph.links(SKOS.broader).starts)
    candidates = numbers_in(is_top | is_linked & ~graph.terms.nodes(group[is_top])[group])
    named = zip(group[candidates].tolist(), graph.terms.named(candidates), strict=True)
    return dict(sorted(named, reverse=True))
