"""Reads the named classes of an OWL or RDFS ontology as SKOS concepts.

A subclass gets a generic link, and a class that is "part of some" other gets a partitive one.
"""

import re

from descant.formats.document import Document
from descant.formats.doubts import Answer, Doubt
from descant.formats.notices import Notice
from descant.formats.rdf_parser import DEFAULT_BASE
from descant.rdf.graph import Graph
from descant.rdf.namespaces import DESCANT, OWL, RDF, RDFS, SKOS, TRUE, Namespace
from descant.rdf.terms import Term, is_literal, language, literal, plain

_OBO = Namespace("http://purl.obolibrary.org/obo/")
_OBO_IN_OWL = Namespace("http://www.geneontology.org/formats/oboInOwl#")
_TEXTS = {
    RDFS.comment: SKOS.note,
    _OBO.IAO_0000115: SKOS.definition,
    _OBO_IN_OWL.hasDefinition: SKOS.definition,
    **{_OBO_IN_OWL[f"has{scope}Synonym"]: SKOS.altLabel for scope in ("Exact", "Narrow", "Broad", "Related")},
    **{kept: kept for kept in (SKOS.altLabel, SKOS.hiddenLabel, SKOS.definition, SKOS.scopeNote, SKOS.example)},
    **{kept: kept for kept in (SKOS.note, SKOS.notation, OWL.deprecated)},
}
_PART_OF = re.compile(r"[#/](BFO_0000050|(is_?)?part_?of)>$", re.IGNORECASE)


def doubts(graph: Graph, documents: list[Document]) -> list[Doubt]:
    """Returns a doubt if the files have a hierarchy of classes, and nothing that could be a concept."""
    if RDFS.subClassOf not in graph.tables or SKOS.broader in graph.tables or SKOS.narrower in graph.tables:
        return []
    if any(kind == SKOS.Concept for p in (RDF.type, RDFS.subClassOf) for _, kind in graph.pairs(p)):
        return []
    answer = Answer.of("To read the classes as concepts", layout="owl")
    return [Doubt(documents[0].name, None, "this has a hierarchy of OWL classes, and no SKOS concepts.", [answer])]


def as_concepts(ontology: Document) -> Document:
    """Returns a document with a concept for each named class. The rest of the ontology is left out, with a notice."""
    graph = Graph(ontology)
    lines: dict[Term, int] = {}
    for (subject, predicate, value), line in zip(ontology, ontology.lines, strict=True):
        is_class = predicate == RDFS.subClassOf or (predicate == RDF.type and value in (OWL.Class, RDFS.Class))
        if is_class and _is_named(subject):
            lines.setdefault(subject, line)
    for lower, upper in graph.pairs(RDFS.subClassOf):
        if lower in lines and _is_named(upper):
            lines.setdefault(upper, lines[lower])
    document = Document(ontology.name, None, prefixes=ontology.prefixes, notices=ontology.notices)
    scheme = next(
        (s for s, kind in graph.pairs(RDF.type) if kind == OWL.Ontology and _is_named(s)), f"<{DEFAULT_BASE}>"
    )
    for concept, line in lines.items():
        said = [(RDF.type, SKOS.Concept), (SKOS.inScheme, scheme), *_texts(graph, concept)]
        links = [(predicate, upper) for predicate, upper in _links(graph, concept) if upper in lines]
        is_top = not links and (OWL.deprecated, TRUE) not in said
        for predicate, value in [*said, *links, *[(SKOS.topConceptOf, scheme)] * is_top]:
            document.add(concept, predicate, value, line)
    message = "Only the named classes were read, with their labels, notes, superclasses and part-of restrictions."
    document.notices.append(Notice("assumed-reading", document.name, None, "owl", message))
    return document


def _is_named(node: Term) -> bool:
    return node.startswith("<") and not node.startswith((f"<{OWL.base}", f"<{RDFS.base}", f"<{_OBO_IN_OWL.base}"))


def _texts(graph: Graph, concept: Term) -> list[tuple[Term, Term]]:
    """Returns a class's labels and notes. Its first label in each language is preferred, or else its local name."""
    labels = [o for p in (SKOS.prefLabel, RDFS.label) for o in sorted(graph.objects(concept, p)) if is_literal(o)]
    labels = labels or [literal(re.split("[#/:]", plain(concept).rstrip("/"))[-1])]
    preferred = {language(label): label for label in reversed(labels)}.values()
    others = [(SKOS.altLabel, label) for label in labels]
    others += [(new, o) for old, new in _TEXTS.items() for o in graph.objects(concept, old) if is_literal(o)]
    kept = [(predicate, text) for predicate, text in others if predicate != SKOS.altLabel or text not in preferred]
    return [(SKOS.prefLabel, label) for label in preferred] + kept


def _links(graph: Graph, concept: Term) -> list[tuple[Term, Term]]:
    links = []
    for upper in graph.objects(concept, RDFS.subClassOf):
        links.append((DESCANT.broaderGeneric, upper))
        if any(map(_PART_OF.search, graph.objects(upper, OWL.onProperty))):
            links += [(DESCANT.broaderPartitive, whole) for whole in graph.objects(upper, OWL.someValuesFrom)]
    return [(predicate, upper) for predicate, upper in links if upper != concept]
