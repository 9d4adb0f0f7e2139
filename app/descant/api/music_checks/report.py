"""The report of a check of music fields: a validation's report, with the fields that were and were not judged."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import assert_never

import orjson

from descant.music.checking.outcomes import RULES, Reason
from descant.rdf.terms import literal
from descant.validation.checking import Observation, beyond
from descant.validation.evidence.context import Evidence
from descant.validation.findings import Counts, Finding, FindingKey, Report, count
from descant.validation.report_format import ReportFormat
from descant.validation.reports import sarif, text, w3c


@dataclass(slots=True)
class FieldFinding(Finding):
    """A finding about one field.

    `focus` is the record's 001, or else its number, and is empty in a list. `value` is the field as it is, and
    `correction` the whole field as it should be, or null if that takes a cataloguer or would lose something.
    `problem` is the message without the record and the field.
    """

    tag: str | None = None
    correction: str | None = None
    problem: str = ""


@dataclass
class Unjudged:
    """A field on which there is no verdict, and why."""

    reason: Reason
    detail: str
    file: str
    line: int
    record: str
    tag: str | None
    value: str

    @property
    def why(self) -> str:
        return f"{self.reason}: {self.detail}" if self.detail else self.reason


@dataclass
class MusicCheck(Report):
    """The findings on the music fields of some files. `checked` counts the fields that were judged."""

    findings: list[FieldFinding]  # type: ignore[assignment]
    checked: int = field(default=0, kw_only=True)
    unjudged: list[Unjudged] = field(default_factory=list, kw_only=True)

    @property
    def summary(self) -> str:
        known = f" {count(self.baselined, 'known finding')} left out." if self.baselined else ""
        if not self.checked and self.conforms:
            return f"Nothing was judged.{known}"
        records = f" of {count(self.records, 'record')}" if self.records else ""
        verdict = "Conforms" if self.conforms else "Does not conform"
        return f"{verdict}: {self.counts} in {count(self.checked, 'field')}{records}.{known}"

    def without(self, baseline: Iterable[FindingKey]) -> "MusicCheck":
        """Returns the report without the findings that the baseline has."""
        new = [
            o.finding for o in beyond(self._observations(), Counter(baseline)) if isinstance(o.finding, FieldFinding)
        ]
        counts, left_out = Counts.of(new), len(self.findings) - len(new)
        return replace(self, conforms=not counts.violation, counts=counts, baselined=left_out, findings=new)

    def by_record(self, most: int | None = None) -> list[tuple[str, list[FieldFinding]]]:
        """Groups the findings, or the first `most`, in the order of the file, which is how a cataloguer mends it."""
        ordered = sorted(self.findings, key=lambda each: (each.file or "", each.line or 0, each.tag or ""))[:most]
        return [(record, list(found)) for (_, record), found in groupby(ordered, lambda each: (each.file, each.focus))]

    def lines(self, with_unjudged: bool = False) -> Iterator[text.Line]:
        for record, findings in self.by_record():
            yield from [("plain", f"Record {record}")] if record else ()
            for heading, of_field in groupby(findings, lambda each: (each.place, each.tag, each.value)):
                yield "plain", "  " + " ".join(filter(None, heading))
                for each in of_field:
                    clause = f" ({each.clause})" if each.clause else ""
                    yield each.severity, f"    {each.severity} {each.rule}: {each.problem}{clause}"
            yield "plain", ""
        for skipped in self.unjudged if with_unjudged else ():
            parts = f"{skipped.file}:{skipped.line}", skipped.tag, skipped.value, f"[{skipped.why}]"
            yield "note", " ".join(filter(None, parts))
        yield from (("plain", line) for line in self.summaries)
        if self.unjudged and not with_unjudged:
            yield "note", "List the fields that were not judged with --unjudged."
        yield "plain" if self.conforms else "violation", self.summary

    def render(self, format: str = "text") -> str:
        """Returns the report in a format named in `ReportFormat`. Every format lists every finding."""
        match chosen := ReportFormat.named(format):
            case ReportFormat.TEXT:
                return "".join(f"{line}\n" for _, line in self.lines())
            case ReportFormat.JSON:
                return orjson.dumps(self, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE).decode()
            case ReportFormat.TURTLE:
                return w3c.render(self.conforms, self._observations())
            case ReportFormat.SARIF:
                return sarif.render(self, {id: rule.description for id, rule in RULES.items()})
            case ReportFormat.HTML:
                return self._as_html()
            case _:
                assert_never(chosen)

    def _observations(self) -> list[Observation]:
        return [
            Observation(each, Evidence(literal(each.focus or each.place), literal(each.value or "")), None)
            for each in self.findings
        ]

    def _as_html(self) -> str:
        import jinja2

        loader = jinja2.FileSystemLoader(Path(__file__).parents[2])
        pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
        page = pages.get_template("api/music_checks/report.html")
        return page.render(report=self, summary=self.summary, records=self.by_record())
