"""Prepares a report for a web page: the first findings of each rule, each with the source lines around it."""

from dataclasses import dataclass

from descant.formats.decoding import to_utf8
from descant.formats.sources import Source, is_office_document, unpack
from descant.validation.catalogue import catalogue
from descant.validation.findings import Finding, Report
from descant.validation.reports.floods import digest
from descant.validation.reports.text import by_rule, summary

_FINDINGS = {"violation": 200, "warning": 50, "info": 20}
_LINES_AROUND = 2
_LINE_BYTES = 300
_MARC_RECORD_END = b"\x1e\x1d"

Excerpt = list[tuple[int, str]]


@dataclass
class RuleGroup:
    description: str
    total: int
    shown: list[tuple[Finding, Excerpt]]
    notes: list[str]


@dataclass
class Overview:
    conforms: bool
    summary: str
    of_records: bool
    groups: list[RuleGroup]


def overview_of(report: Report, source: Source | None = None) -> Overview:
    lines = {member.name: _lines(member) for member in unpack(source)} if source else {}
    groups = []
    for findings in by_rule(report.findings):
        notes, listed = digest(findings)
        rule, shown = catalogue().rules.get(findings[0].rule), listed[: _FINDINGS[findings[0].severity]]
        excerpts = [(finding, _excerpt(lines.get(finding.file or "", []), finding.line)) for finding in shown]
        groups.append(RuleGroup(rule.description if rule else "", len(findings), excerpts, notes))
    return Overview(report.conforms, summary(report), bool(report.records), groups)


def _lines(source: Source) -> list[bytes]:
    """Returns a file's lines, or none for a spreadsheet or binary MARC, whose findings give row or record numbers."""
    if is_office_document(source) or _MARC_RECORD_END in source.content:
        return []
    return to_utf8(source, []).removesuffix(b"\n").split(b"\n")


def _excerpt(lines: list[bytes], line: int | None) -> Excerpt:
    if not line or line > len(lines):
        return []
    numbers = range(max(1, line - _LINES_AROUND), min(len(lines), line + _LINES_AROUND) + 1)
    return [(number, _shortened(lines[number - 1])) for number in numbers]


def _shortened(line: bytes) -> str:
    return line[:_LINE_BYTES].decode(errors="ignore") + ("…" if len(line) > _LINE_BYTES else "")
