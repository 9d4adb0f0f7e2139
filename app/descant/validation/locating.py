"""Finds where in the files each finding's statement is."""

from descant.formats.reading import Reading
from descant.rdf.terms import Triple
from descant.thesaurus.graphs import Graphs
from descant.thesaurus.statements import Statements
from descant.validation.evidence import Explained
from descant.validation.evidence.context import Evidence
from descant.validation.findings import Finding


def earliest(reading: Reading, most: int, explained: list[Explained]) -> list[Explained]:
    """Returns the first few findings, in the order in which the files describe their concepts."""
    subjects = (subject for document in reading.documents for subject in document.subjects)
    concerned = {found.focus for found, _ in explained}
    position: dict[str | None, int] = {}
    for subject in filter(concerned.__contains__, subjects):
        position.setdefault(subject, len(position))
        if len(position) == most:
            explained = [pair for pair in explained if pair[0].focus in position]
            break

    def order(pair: Explained) -> tuple[int, str, str]:
        return position.get(pair[0].focus, most), pair[0].focus or "", pair[0].value or ""

    return sorted(explained, key=order)[:most]


def locate(reading: Reading, graphs: Graphs, findings: list[tuple[Finding, Evidence]]) -> None:
    """Sets each finding's file and line to those of the offending statement, or else of the concept."""
    statements = Statements(graphs.stated.describe, graphs.entailed.describe, graphs.schema)
    offending = [_offending_triple(graphs, statements, found) for _, found in findings]
    places = reading.places({triple for triple in offending if triple})
    pairs = list(zip(findings, offending, strict=True))
    mentions = reading.first_mentions({e.focus for (_, e), triple in pairs if e.focus and triple not in places})
    whole = reading.documents[0].name if len(reading.documents) == 1 else None
    for (finding, found), triple in pairs:
        place = places.get(triple) if triple else None
        finding.file, finding.line = place or mentions.get(found.focus or "") or (whole, None)


def _offending_triple(graphs: Graphs, statements: Statements, found: Evidence) -> Triple | None:
    """Returns the triple that a finding is about as the file states it, which may be an inverse or SKOS-XL."""
    focus, predicate = found.focus, found.predicate
    value = found.shown or found.value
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
    return min(statements.holding(focus, predicate, value), key=lambda t: (t[0] != focus, t), default=None)
