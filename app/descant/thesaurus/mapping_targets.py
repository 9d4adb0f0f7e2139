"""Tells a vocabulary's own concepts from those of others, which a file describes only because it maps to them.

Publishers often give the target of a mapping a type and a label, so that the mapping can be read. Such a node is given
the class `descant:MappingTarget`, and is then no concept of the vocabulary. Losing a real concept is worse than
keeping a foreign one, so any sign that the node belongs here keeps it.
"""

import re
from collections.abc import Callable, Iterator

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, OWL, RDF, SKOS, TRUE
from descant.rdf.terms import Term, is_resource
from descant.thesaurus import properties

_MAPPINGS = tuple(properties.MAPPINGS.values())
# A definition is not among these, since it is often copied with the label.
_SIGNS_OF_BELONGING = (
    *(SKOS.inScheme, *properties.SEMANTIC_RELATIONS, SKOS.broaderTransitive, SKOS.narrowerTransitive),
    *(note for note in properties.NOTES.values() if note != SKOS.definition),
)
_SITE = re.compile(r"<(?:[^:/]+://(?:[^/@]*@)?(?:www\.)?([^/#?:>]*)|(urn:[^:]*|[^:]*):)", re.IGNORECASE)


def find(entailed: Graph, states_a_mapping: Callable[[Term], bool]) -> Iterator[Term]:
    """Yields the nodes that are typed as concepts, but are only the targets of mappings from other sites."""
    unplaced = {node for predicate in _MAPPINGS for node in entailed.table(predicate)}
    for predicate in _SIGNS_OF_BELONGING:
        table = entailed.table(predicate)
        unplaced = {node for node in unplaced if node not in table}
    if unplaced:
        unplaced.difference_update(member for _, member in entailed.pairs(SKOS.member))
    for node in sorted(unplaced):
        if _is_only_a_current_concept(entailed, node) and not states_a_mapping(node):
            sites = {_site(o) for p in _MAPPINGS for o in entailed.objects(node, p) if is_resource(o)}
            if _site(node) and sites.isdisjoint({_site(node), None}):
                yield node


def own_concepts(entailed: Graph) -> list[Term]:
    """Returns the vocabulary's concepts, which do not include the mapping targets that it describes."""
    concepts = entailed.instances(SKOS.Concept, by=RDF.type)
    targets = set(entailed.instances(DESCANT.MappingTarget, by=RDF.type))
    return [concept for concept in concepts if concept not in targets] if targets else concepts


def _is_only_a_current_concept(entailed: Graph, node: Term) -> bool:
    classes = {SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection}.intersection(entailed.objects(node, RDF.type))
    return classes == {SKOS.Concept} and TRUE not in entailed.objects(node, OWL.deprecated)


def _site(node: Term) -> str | None:
    """Returns an IRI's host, or else its URN namespace or its scheme. A blank node has no site."""
    found = _SITE.match(node)
    return (found[1] or found[2] or "").lower() or None if found else None
