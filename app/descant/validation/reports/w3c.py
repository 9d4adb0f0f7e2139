"""Writes a report as a W3C sh:ValidationReport in Turtle, with one result for each finding."""

from collections.abc import Iterator

from descant.formats import writing
from descant.rdf.namespaces import DCT, FALSE, RDF, SH, SKOS, TRUE
from descant.rdf.terms import Term, literal, resource
from descant.validation.catalogue import SEVERITY_TERMS
from descant.validation.checking import Observation
from descant.validation.publishing import PREFIXES

_REPORT = "_:report"
_RULES = "https://descant.example/rules/"


def render(conforms: bool, observations: list[Observation]) -> str:
    triples = [(_REPORT, RDF.type, SH.ValidationReport), (_REPORT, SH.conforms, TRUE if conforms else FALSE)]
    width = len(str(len(observations)))
    for number, observation in enumerate(observations, 1):
        node = f"_:result{number:0{width}}"
        triples.append((_REPORT, SH.result, node))
        triples += [(node, predicate, value) for predicate, value in _describe(observation)]
    return writing.write(triples, writing.TURTLE, PREFIXES).decode()


def _describe(observation: Observation) -> Iterator[tuple[Term, Term]]:
    finding, evidence, result = observation
    yield RDF.type, SH.ValidationResult
    yield SH.resultSeverity, SEVERITY_TERMS[finding.severity]
    yield SH.resultMessage, literal(finding.message)
    yield SH.focusNode, evidence.focus or SKOS.Concept
    yield SH.sourceShape, result.shape if result else resource(_RULES + finding.rule)
    yield SH.sourceConstraintComponent, result.component if result else SH.ConstraintComponent
    if evidence.predicate:
        yield SH.resultPath, evidence.predicate
    if value := evidence.shown or evidence.value:
        yield SH.value, value
    if finding.place:
        yield DCT.source, literal(finding.place)
