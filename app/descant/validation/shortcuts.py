"""Spares the fast engines work that could find nothing. No shortcut changes a finding.

The built-in shapes carry hints for this. `descant:needs` names a property without which a shape cannot fail,
`descant:decidedBy` a sample of nodes that is enough to check, and `descant:onlyAt` the concepts to start from.
"""

import re
from collections import Counter
from collections.abc import Iterator

from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, OWL, PREFIXES, RDF, RDFS, SH, SKOS
from descant.rdf.terms import Term, Triple, is_resource
from descant.thesaurus.properties import LABELS, NOTES
from descant.validation.catalogue import catalogue
from descant.validation.shape_sets import ShapeSet


def can_find_anything(shape: Term, data: Graph) -> bool:
    """Says whether the data uses every property that the shape needs in order to fail."""
    return all(needed in data.tables for needed in catalogue().graph.objects(shape, DESCANT.needs))


def predicates_seen(shapes: ShapeSet, data: Graph) -> list[Term]:
    """Returns the data's properties that the shapes can read, in their paths or in their SPARQL."""
    seen = {RDF.type, OWL.deprecated, RDFS.subClassOf, *(o for _, _, o in shapes.graph)}
    for _, query in shapes.graph.pairs(SH.select):
        seen.update(f"<{PREFIXES[prefix]}{name}>" for prefix, name in re.findall(r"\b(\w+):(\w+)", query))
    return [predicate for predicate in data.tables if predicate in seen]


def one_of_each_term(data: Graph) -> Iterator[Triple]:
    """Yields one example triple for each property, each class, and each language tag on a label or note."""
    for predicate in data.tables:
        pairs = data.pairs(predicate)
        if predicate == RDF.type:
            examples = {kind: (subject, kind) for subject, kind in pairs}
        elif predicate in (*LABELS.values(), *NOTES.values()):
            examples = {text[text.rfind('"') :]: (subject, text) for subject, text in pairs}
        else:
            examples = {"": next(pairs)}
        yield from ((subject, predicate, value) for subject, value in examples.values())


def _namesakes(data: Graph) -> list[Term]:
    """Returns the subjects that share a preferred label or variant with another, ignoring case."""
    holders: dict[str, Term] = {}
    found: set[Term] = set()
    for predicate in (SKOS.prefLabel, SKOS.altLabel):
        for subject, labels in data.table(predicate).items():
            for label in labels:
                if (first := holders.setdefault(label.casefold(), subject)) != subject:
                    found.update((first, subject))
    return sorted(found)


def _one_of_each_language_set(data: Graph) -> list[Term]:
    """Returns one subject for each combination of classes, deprecation and preferred-label languages."""
    classes, deprecated = data.table(RDF.type), data.table(OWL.deprecated)
    examples = {
        (classes.get(subject), deprecated.get(subject), *[label.rpartition('"')[2] for label in labels]): subject
        for subject, labels in data.table(SKOS.prefLabel).items()
    }
    return list(examples.values())


def _with_bracketed_label(data: Graph) -> list[Term]:
    """Returns the subjects that have a label with an opening brace or square bracket in it."""
    pairs = (pair for predicate in LABELS.values() for pair in data.pairs(predicate))
    return sorted({subject for subject, label in pairs if "{" in label or "[" in label})


SAMPLES = {
    DESCANT.namesakes: _namesakes,
    DESCANT.languageSets: _one_of_each_language_set,
    DESCANT.bracketed: _with_bracketed_label,
}
"""The function that picks the nodes for each value of `descant:decidedBy`. The ontology defines the values."""


def narrow_targets(shapes: ShapeSet, data: Graph) -> tuple[ShapeSet, Graph]:
    """Retargets rules at the concepts that have several parents or none, or that lie in or under a cycle.

    The Rust engine's time for following a path grows with the square of its length. Inside a cycle, `next-broader` then
    has fewer results, but the missing ones have no evidence and would never have become findings.
    """
    hints = {shape: hint for shape, hint in catalogue().graph.pairs(DESCANT.onlyAt) if shape in shapes.rule_of}
    if not hints:
        return shapes, data
    marks = [(concept, hint, RDF.nil) for hint in set(hints.values()) for concept in _STARTS[hint](data)]
    targets = [(shape, p, old) for p in (SH.targetSubjectsOf, SH.targetClass) for shape, old in shapes.graph.pairs(p)]
    narrowed = shapes.graph.minus(target for target in targets if target[0] in hints)
    narrowed = narrowed.plus((shape, SH.targetSubjectsOf, hint) for shape, hint in hints.items())
    return ShapeSet(narrowed, shapes.rule_of), data.plus(marks)


def never_reached_from_above(data: Graph) -> Iterator[Term]:
    """Returns the concepts that are in or under a cycle.

    As in a topological sort, each concept is removed once all its parents have been. Those that remain are returned.
    """
    broader = data.table(SKOS.broader)
    waiting = Counter({concept: sum(parent in broader for parent in parents) for concept, parents in broader.items()})
    free = [concept for concept, parents in waiting.items() if not parents]
    for concept in free:
        for child in data.objects(concept, SKOS.narrower):
            waiting[child] -= 1
            if waiting[child] == 0:
                free.append(child)
    return (concept for concept, parents in waiting.items() if parents > 0)


def _forks(data: Graph) -> Iterator[Term]:
    return (concept for concept, parents in data.table(SKOS.broader).items() if len(parents) > 1)


def _roots(data: Graph) -> Iterator[Term]:
    broader = data.table(SKOS.broader)
    concepts = data.instances(SKOS.Concept, by=RDF.type)
    return (concept for concept in concepts if not any(map(is_resource, broader.get(concept, ()))))


_STARTS = {DESCANT.loops: never_reached_from_above, DESCANT.forks: _forks, DESCANT.roots: _roots}
