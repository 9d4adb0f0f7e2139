"""Keeps the blank nodes of several graphs apart when the graphs are merged.

A label is made from a node's near surroundings, so two files can give one label to different nodes, such as the middle
cells of two similar lists. The unit of comparison is a *cluster*: blank nodes that are linked to each other, with every
triple that mentions them. A cluster that two graphs both state in full says nothing new the second time, and is shared.
Clusters that differ, and yet have a label in common, all get new labels made from their whole content. So the result
does not depend on the order of the graphs, and a cluster that clashes with none keeps its labels.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from descant.rdf.blank_nodes import blank_nodes_in, digest, relabelled, stable_labels
from descant.rdf.terms import Term, Triple

_SEPARATED = "_:m"

_Mentions = dict[Term, list[Triple]]
"""The triples that mention each blank node."""


@dataclass
class _Cluster:
    nodes: list[Term]
    triples: list[Triple]

    def whole_labels(self) -> dict[Term, Term]:
        """Returns labels that depend on all of the cluster, and on nothing outside it."""
        near = stable_labels(self.triples)
        whole = digest({" ".join(relabelled(term, near) for term in triple) for triple in self.triples})
        return {node: _SEPARATED + digest({whole, near.get(node, node)}) for node in self.nodes}


def separating_labels(graphs: Sequence[Iterable[Triple]]) -> list[dict[Term, Term]]:
    """Returns for each graph the new labels of the blank nodes that must be renamed before the graphs are merged."""
    if len(graphs) < 2:
        return [{} for _ in graphs]
    mentions = [_mentions(graph) for graph in graphs]
    uses = Counter(node for graph in mentions for node in graph)
    # A graph may be the result of an earlier merge, and hold under new labels a cluster that now comes again.
    merged_before = any(node.startswith(_SEPARATED) for node in uses)
    clusters = [list(_clusters(graph, (n for n in graph if merged_before or uses[n] > 1))) for graph in mentions]
    clashing = _clashing(cluster for graph in clusters for cluster in graph)

    def must_change(cluster: _Cluster) -> bool:
        if not clashing.isdisjoint(cluster.nodes):
            return True
        is_new = merged_before and not cluster.nodes[0].startswith(_SEPARATED)
        return is_new and any(label in uses for label in cluster.whole_labels().values())

    return [_new_labels(filter(must_change, graph)) for graph in clusters]


def _mentions(graph: Iterable[Triple]) -> _Mentions:
    found: _Mentions = defaultdict(list)
    for triple in graph:
        if triple[0][0] == "_" or "_:" in triple[2]:
            for node in _nodes_of(triple):
                found[node].append(triple)
    return found


def _nodes_of(triple: Triple) -> list[Term]:
    return blank_nodes_in(triple[0]) + blank_nodes_in(triple[2])


def _clusters(mentions: _Mentions, starts: Iterable[Term]) -> Iterator[_Cluster]:
    """Yields once each cluster that holds any of the nodes in `starts`."""
    seen: set[Term] = set()
    for start in starts:
        if start in seen:
            continue
        seen.add(start)
        nodes, triples = [start], dict[Triple, None]()
        for node in nodes:
            for triple in mentions[node]:
                triples[triple] = None
                new = [other for other in dict.fromkeys(_nodes_of(triple)) if other not in seen]
                seen.update(new)
                nodes += new
        yield _Cluster(nodes, list(triples))


def _clashing(clusters: Iterable[_Cluster]) -> set[Term]:
    """Returns the labels that are used in clusters which differ."""
    numbers: dict[frozenset[Triple], int] = {}
    first_use: dict[Term, int] = {}
    clashing: set[Term] = set()
    for cluster in clusters:
        number = numbers.setdefault(frozenset(cluster.triples), len(numbers))
        clashing.update(node for node in cluster.nodes if first_use.setdefault(node, number) != number)
    return clashing


def _new_labels(clusters: Iterable[_Cluster]) -> dict[Term, Term]:
    """Returns the new labels for clusters of one graph. Equal clusters are numbered, since the graph has them apart."""
    seen: Counter[Term] = Counter()
    labels = {}
    for cluster in clusters:
        for node, label in cluster.whole_labels().items():
            labels[node] = f"{label}n{seen[label]}" if seen[label] else label
            seen[label] += 1
    return labels
