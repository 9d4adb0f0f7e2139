"""Extracts the part of a vocabulary in which an edit can change what the rules find.

The same nodes are validated before and after the edit. A finding that arises only because the rest of the vocabulary is
missing appears both times and cancels out. Checking an edit therefore costs the same in a vocabulary of any size.
"""

from collections.abc import Iterable, Iterator

from descant.rdf.graph import Description, Graph
from descant.rdf.namespaces import DESCANT, OWL, RDF, SKOS
from descant.rdf.terms import Term, Triple, is_resource, plain, resource
from descant.thesaurus import properties
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import is_concept, names_of
from descant.thesaurus.index import Hierarchy, Index, Node
from descant.thesaurus.labels import fold

_UPWARD = (SKOS.broader, SKOS.broaderTransitive, SKOS.broadMatch)
_DOWNWARD = (SKOS.narrower, SKOS.narrowerTransitive, SKOS.narrowMatch)
_SIDEWAYS = (SKOS.related, *properties.MAPPINGS.values())
_LINKS = frozenset({*_UPWARD, *_DOWNWARD, *_SIDEWAYS, *properties.TYPED_NARROWER.values()})
# A change to an _INHERITED property affects every descendant. A change to a _STATUS property affects every neighbour.
_INHERITED = frozenset({*_UPWARD, *properties.TYPED_BROADER.values(), DESCANT.category})
_STATUS = frozenset({RDF.type, OWL.deprecated, SKOS.inScheme})


def extract(before: Index, after: Draft, unchanged_concept: str) -> tuple[Graph, Graph]:
    """Returns the entailed triples around an edit, as they were before it and as they are after it.

    `unchanged_concept` is any concept that the edit leaves alone, in the hierarchy if there is one. It is included
    because some rules ask whether the vocabulary has any concepts, or any hierarchy.
    """
    states = (before, after)
    nodes = {resource(unchanged_concept), *before.node(resource(unchanged_concept)).entailed.get(SKOS.narrower, ())[:1]}
    reshaped = set()
    for node, (old, new) in after.changed_nodes().items():
        differing = _differing(old, new)
        nodes.add(node)
        nodes.update(_namesakes(before, node, old, new, all_names=bool(differing & _STATUS)))
        if differing & (_INHERITED | _STATUS):
            nodes.update(o for side in (old, new) for o in _linked(side.entailed, _LINKS))
        if SKOS.inScheme in differing:
            nodes.update(o for side in (old, new) for o in _linked(side.entailed, [SKOS.inScheme]))
        if differing & _INHERITED:
            reshaped.add(node)
    for node in _closure([after], reshaped, _DOWNWARD):
        if _has_other_links(after.node(node).entailed):
            nodes.add(node)
    nodes = _closure(states, _closure(states, nodes, [SKOS.exactMatch]), _UPWARD)
    return Graph(_triples(before, nodes)), Graph(_triples(after, nodes))


def _differing(old: Node, new: Node) -> set[Term]:
    was, now = old.entailed, new.entailed
    return {p for p in {*was, *now} if set(was.get(p, ())) != set(now.get(p, ()))}


def _namesakes(index: Index, node: Term, old: Node, new: Node, all_names: bool) -> Iterator[Term]:
    """Yields the concepts that share a name that the edit gave to or took from `node`, or any of its names."""
    was, now = (set(names_of(plain(node), side.entailed)) for side in (old, new))
    for key in {fold(name.text) for name in (was | now if all_names else was ^ now)}:
        yield from (resource(other.uri) for other in index.named(key))


def _has_other_links(description: Description) -> bool:
    """Says whether a descendant has anything, besides one broader link, that a change above could clash with."""
    links = (SKOS.related, SKOS.relatedMatch, SKOS.broaderTransitive, DESCANT.category)
    return len(description.get(SKOS.broader, ())) > 1 or any(link in description for link in links)


def _linked(description: Description, predicates: Iterable[Term]) -> Iterator[Term]:
    return (o for predicate in predicates for o in description.get(predicate, ()) if is_resource(o))


def _closure(states: Iterable[Hierarchy], start: set[Term], predicates: Iterable[Term]) -> set[Term]:
    """Returns `start` and every node that the predicates lead to from there, in any of the states."""
    reached = set(start)
    pending = list(start)
    while pending:
        node = pending.pop()
        new = {o for state in states for o in _linked(state.node(node).entailed, predicates)} - reached
        reached |= new
        pending += new
    return reached


def _triples(state: Hierarchy, nodes: set[Term]) -> Iterator[Triple]:
    """Yields the nodes' entailed triples, without the links from a concept to anything outside `nodes`."""
    for node in nodes:
        description = state.node(node).entailed
        cut = _LINKS if is_concept(description) else frozenset()
        for predicate, objects in description.items():
            for o in objects:
                if predicate not in cut or o in nodes or not is_resource(o):
                    yield node, predicate, o
