"""Works out which schemes are hierarchies, and so which are flat lists.

A scheme is a hierarchy if one of its concepts has a broader or narrower concept that is in the same scheme, or that
names no scheme: many files state only the top concepts of each. SHACL Core could ask this only by walking a whole
scheme again from each concept, so the shapes are given the answer as `descant:hierarchical`.
"""

from collections.abc import Callable, Iterator
from itertools import chain

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, RDF, SKOS
from descant.rdf.terms import Term, is_resource

Objects = Callable[[Term, Term], tuple[Term, ...]]
"""A function that returns the entailed objects of a subject and a predicate."""


def hierarchical(entailed: Graph) -> set[Term]:
    """Returns the schemes that are hierarchies, and `skos:Concept` if any concept at all has a hierarchical link."""
    objects = entailed.objects
    found = set()
    linked = chain(entailed.table(SKOS.broader), entailed.table(SKOS.narrower))
    if any(_is_concept(objects, node) and any(_linked(objects, node)) for node in linked):
        found.add(SKOS.Concept)
        for member, scheme in entailed.pairs(SKOS.inScheme):
            if scheme not in found and is_resource(scheme) and link_within(objects, member, scheme):
                found.add(scheme)
    return found


def link_within(objects: Objects, member: Term, scheme: Term) -> Term | None:
    """Returns a concept whose link with `member` makes the scheme a hierarchy, or None if there is none."""
    if scheme not in objects(member, SKOS.inScheme) or not _is_concept(objects, member):
        return None
    others = (other for other in _linked(objects, member) if _is_concept(objects, other))
    return next((other for other in others if scheme in (objects(other, SKOS.inScheme) or (scheme,))), None)


def _linked(objects: Objects, node: Term) -> Iterator[Term]:
    return (o for predicate in (SKOS.broader, SKOS.narrower) for o in objects(node, predicate) if is_resource(o))


def _is_concept(objects: Objects, node: Term) -> bool:
    classes = objects(node, RDF.type)
    return SKOS.Concept in classes and DESCANT.MappingTarget not in classes
