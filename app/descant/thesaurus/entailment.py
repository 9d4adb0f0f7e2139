"""Adds the triples that follow from those stated: inverses, super-properties, SKOS-XL labels and types.

What is derived about a node depends only on its own triples, the links to it and its SKOS-XL labels.
Edits rely on that to stay local.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property

from descant.rdf.graph import Graph, Table
from descant.rdf.namespaces import DCT, DESCANT, ISOTHES, OWL, RDF, RDFS, SKOS, SKOSXL, TRUE
from descant.rdf.terms import Term, Triple, is_literal, plain
from descant.thesaurus import mapping_targets, properties

_DECLARATIONS = (RDFS.subPropertyOf, RDFS.subClassOf, OWL.equivalentProperty, OWL.inverseOf)
_CLASSES = frozenset({SKOS.Concept, SKOS.ConceptScheme, SKOS.Collection})

Implication = tuple[Term, bool]
"""A property that another implies, and whether subject and object change places."""


class Schema:
    """How properties and classes imply each other: what SKOS says, and what a file declares of its own terms."""

    def __init__(self, declarations: Iterable[Triple] = ()) -> None:
        self.declarations = sorted(declarations)
        self._implies: dict[Term, list[Implication]] = defaultdict(list)
        for sub, general in (*properties.SUB_PROPERTIES, *properties.SUB_CLASSES):
            self._implies[sub].append((general, False))
        for one, other in properties.INVERSE_PAIRS:
            self._implies[one].append((other, True))
            self._implies[other].append((one, True))
        for subject, predicate, o in self.declarations:
            self._declare(subject, o, flipped=predicate == OWL.inverseOf)
            if predicate in (OWL.inverseOf, OWL.equivalentProperty):
                self._declare(o, subject, flipped=predicate == OWL.inverseOf)

    @classmethod
    def of(cls, graph: Graph) -> "Schema":
        return cls((s, p, o) for p in _DECLARATIONS for s, o in graph.pairs(p) if o[0] == s[0] == "<")

    def implied_by(self, term: Term) -> list[Implication]:
        """Returns the standard properties or classes that a term implies, directly or through others."""
        return self._closure.get(term, [])

    def links_both_ways(self, predicate: Term) -> bool:
        return any(flipped for _, flipped in self.implied_by(predicate))

    def spellings(self, predicate: Term) -> list[Implication]:
        """Returns every property that implies `predicate`, and `predicate` itself."""
        return self._spellings.get(predicate) or [(predicate, False)]

    def _declare(self, term: Term, implied: Term, flipped: bool) -> None:
        # Some files carry a copy of the SKOS schema. It must not turn mappings into hierarchy.
        if not _is_standard(term):
            self._implies[term].append((implied, flipped))

    @cached_property
    def _spellings(self) -> dict[Term, list[Implication]]:
        # The walk goes backwards from the few standard terms, so that a large class tree in the file costs little.
        implying: dict[Term, list[Implication]] = defaultdict(list)
        for term, implications in self._implies.items():
            for implied, flipped in implications:
                implying[implied].append((term, flipped))
        spellings = {goal: [(goal, False)] for goal in sorted(filter(_is_standard, implying))}
        for found in spellings.values():
            reached = set(found)
            for term, flipped in found:
                for source, flips in implying.get(term, ()):
                    if (step := (source, flipped != flips)) not in reached:
                        reached.add(step)
                        found.append(step)
        return spellings

    @cached_property
    def _closure(self) -> dict[Term, list[Implication]]:
        closure: dict[Term, list[Implication]] = defaultdict(list)
        for goal, found in self._spellings.items():
            for term, flipped in found[1:]:
                closure[term].append((goal, flipped))
        return dict(closure)


def _is_standard(term: Term) -> bool:
    return any(term in space for space in (SKOS, SKOSXL, DESCANT, ISOTHES)) or term in (DCT.replaces, DCT.isReplacedBy)


def entail(stated: Graph, schema: Schema | None = None, known: Iterable[Triple] = ()) -> Graph:
    """Returns the stated triples with all that follows from them. `known` are links that were derived earlier."""
    schema = schema or Schema.of(stated)
    graph = stated.plus(known)
    graph = graph.plus_tables(_implied_properties(graph, schema))
    graph = graph.plus([*_plain_labels(graph), *_deprecations(graph)])
    graph = graph.plus(_implied_classes(graph, schema))
    graph = graph.plus(_undeclared_concepts(graph))
    mappings = [stated.table(p) for mapping in properties.MAPPINGS.values() for p, _ in schema.spellings(mapping)]
    targets = mapping_targets.find(graph, lambda node: any(node in table for table in mappings))
    return graph.plus((target, RDF.type, DESCANT.MappingTarget) for target in targets)


def _implied_properties(graph: Graph, schema: Schema) -> Iterator[tuple[Term, Table]]:
    inverse = cache(graph.inverse)
    for predicate, table in graph.tables.items():
        for implied, flipped in schema.implied_by(predicate):
            yield implied, inverse(predicate) if flipped else table


def _plain_labels(graph: Graph) -> Iterator[Triple]:
    for predicate, xl_predicate in properties.XL_LABELS.items():
        for subject, label in graph.pairs(xl_predicate):
            for form in graph.objects(label, SKOSXL.literalForm):
                yield subject, predicate, form


def _deprecations(graph: Graph) -> Iterator[Triple]:
    for subject, flag in graph.pairs(OWL.deprecated):
        if is_literal(flag) and plain(flag).lower() in ("true", "1"):
            yield subject, OWL.deprecated, TRUE
    for subject, _ in _typed(graph, properties.DEPRECATED_CLASSES.__contains__):
        yield subject, OWL.deprecated, TRUE


def _typed(graph: Graph, is_wanted: Callable[[Term], object]) -> Iterator[tuple[Term, Term]]:
    """Yields each subject with those of its classes that are wanted. Each class is asked about once."""
    if wanted := set(filter(is_wanted, graph.distinct_objects(RDF.type))):
        yield from (pair for pair in graph.pairs(RDF.type) if pair[1] in wanted)


def _implied_classes(graph: Graph, schema: Schema) -> Iterator[Triple]:
    for subject, stated in _typed(graph, schema.implied_by):
        for implied, _ in schema.implied_by(stated):
            # If the publisher took skos:Concept off a deprecated term, it is not put back.
            if implied in _CLASSES and not (implied == SKOS.Concept and _is_deprecated(graph, subject)):
                yield subject, RDF.type, implied


def _undeclared_concepts(graph: Graph) -> Iterator[Triple]:
    """Types as a concept each labelled node that is used as one. Unlabelled nodes are outside references."""
    for subject in graph.subjects_lacking(SKOS.prefLabel, _CLASSES, by=RDF.type):
        if _is_deprecated(graph, subject):
            continue
        description = graph.describe(subject)
        linked = any(p in description for p in (*properties.SEMANTIC_RELATIONS, SKOS.topConceptOf))
        if linked or (RDF.type not in description and SKOS.inScheme in description and SKOS.member not in description):
            yield subject, RDF.type, SKOS.Concept


def _is_deprecated(graph: Graph, subject: Term) -> bool:
    return TRUE in graph.objects(subject, OWL.deprecated)
