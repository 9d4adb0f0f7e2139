"""Writes a report as text for a terminal."""

from collections.abc import Iterable, Iterator
from itertools import chain, groupby

from descant.validation.findings import Finding, Report, count, total
from descant.validation.reports.floods import digest

# This many findings of a rule show its pattern, without letting minor ones bury a violation.
_SHOWN = {"violation": 20, "warning": 5, "info": 2}

Line = tuple[str, str]
"""A line's style (a severity, "note" or "plain"), by which the caller may colour it, and its text."""


def by_rule(findings: Iterable[Finding]) -> list[list[Finding]]:
    """Groups findings, which must already be sorted, by severity and rule."""
    return [list(group) for _, group in groupby(findings, lambda finding: (finding.severity, finding.rule))]


def finding_lines(findings: Iterable[Finding], per_rule: int | None = None, summarise: bool = False) -> Iterator[Line]:
    """Yields up to `per_rule` findings of each rule. 0 means all, and None a number that depends on severity.

    A cause of many findings is said once, with a few of them. With a `per_rule` of 0 that takes `summarise`.
    """
    for group in by_rule(findings):
        first = group[0]
        notes, listed = digest(group, summarise=summarise or per_rule != 0)
        shown = listed[: _SHOWN[first.severity] if per_rule is None else per_rule or None]
        number = total(group)
        yield first.severity, f"{first.rule}: {number:,} ({first.severity})"
        yield from (("plain", f"  {line}") for line in chain(notes, shown))
        if number > len(shown):
            yield "note", f"  ... and {number - len(shown):,} more"
        yield "plain", ""


def lines(report: Report, per_rule: int | None = None, summarise: bool = False) -> Iterator[Line]:
    body = list(finding_lines(report.findings, per_rule, summarise))
    yield from (("plain", line) for line in report.summaries)
    yield from body
    if any(kind == "note" for kind, _ in body):
        yield "note", "See every finding with --all, or one rule's with --rule NAME."
    yield "plain" if report.conforms else "violation", summary(report)


def summary(report: Report) -> str:
    known = f" {count(report.baselined, 'known finding')} left out." if report.baselined else ""
    verdict = "Conforms" if report.conforms else "Does not conform"
    size = count(report.records, "record") if report.records else count(report.concepts, "concept")
    return f"{verdict} to {report.profile}: {report.counts} in {size}.{known}"
