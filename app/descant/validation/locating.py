"""Finds the line that each finding is about."""

from descant.formats.reading import Reading
from descant.rdf.namespaces import SKOSXL
from descant.rdf.terms import Triple
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.properties import LABELS
from descant.thesaurus.statements import Statements
from descant.validation.evidence.context import Evidence
from descant.validation.findings import Finding


def locate(reading: Reading, graphs: Graphs, findings: list[tuple[Finding, Evidence]]) -> None:
    """Sets each file and line: those of the offending statement, or else of the concept."""
    statements = Statements(graphs.stated.describe, graphs.schema)
    culprits = [_culprit(graphs, statements, evidence) for _, evidence in findings]
    places = reading.places({triple for triple in culprits if triple})
    pairs = list(zip(findings, culprits, strict=True))
    mentions = reading.first_mentions({e.focus for (_, e), triple in pairs if e.focus and triple not in places})
    whole = reading.documents[0].name if len(reading.documents) == 1 else None
    for (finding, evidence), triple in pairs:
        place = places.get(triple) if triple else None
        finding.file, finding.line = place or mentions.get(evidence.focus or "") or (whole, None)


def _culprit(graphs: Graphs, statements: Statements, evidence: Evidence) -> Triple | None:
    focus, predicate = evidence.focus, evidence.predicate
    value = evidence.shown or evidence.value
    if focus and predicate and not value:
        value = max(graphs.entailed.objects(focus, predicate), default=None)
    if not focus or not value:
        return None
    if not predicate or (focus, predicate, value) not in graphs.entailed:
        predicate = next((p for p, table in graphs.entailed.tables.items() if value in table.get(focus, ())), None)
    if not predicate:
        return None
    if (focus, predicate, value) in graphs.stated:
        return focus, predicate, value
    culprit = min(statements.behind(focus, predicate, value), key=lambda t: (t[0] != focus, t), default=None)
    if culprit and predicate in LABELS.values() and culprit[2] != value:
        return culprit[2], SKOSXL.literalForm, value
    return culprit
