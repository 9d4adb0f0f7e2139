"""The report of a check of music fields, which is a validation with the fields that were and were not judged."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import ClassVar

from descant.music.checking.outcomes import REASONS, RULES, Reason
from descant.validation.checking import beyond
from descant.validation.findings import Counts, Finding, FindingKey, count
from descant.validation.reports import Validation, text


@dataclass(slots=True)
class FieldFinding(Finding):
    """A finding about one field.

    `focus` is the record's 001, or else its number, and is empty in a list. `value` is the field as it is, and
    `correction` the whole field as it should be, or null if that takes a cataloguer or would lose something.
    """

    can_be_turned_off: ClassVar[bool] = False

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


@dataclass
class MusicCheck(Validation):
    """The findings on the music fields of some files. `checked` counts the fields that were judged."""

    own_rules: ClassVar[Mapping[str, str]] = {id: rule.description for id, rule in RULES.items()}

    findings: list[FieldFinding]  # type: ignore[assignment]
    checked: int = field(default=0, kw_only=True)
    unjudged: list[Unjudged] = field(default_factory=list, kw_only=True)

    @property
    def size(self) -> str:
        if not self.records:
            return count(self.checked, "heading")
        return f"{count(self.checked, 'field')} of {count(self.records, 'record')}"

    def without(self, baseline: Iterable[FindingKey]) -> "MusicCheck":
        """Returns the report without the findings that the baseline has."""
        new = beyond(self._observations, Counter(baseline))
        findings = [each.finding for each in new if isinstance(each.finding, FieldFinding)]
        counts, left_out = Counts.of(findings), len(self.findings) - len(new)
        return replace(
            self, conforms=not counts.violation, counts=counts, baselined=left_out, findings=findings, _observations=new
        )

    def in_file_order(self) -> list[FieldFinding]:
        return sorted(self.findings, key=lambda finding: (finding.file or "", finding.line or 0, finding.tag or ""))

    def lines(self, with_unjudged: bool = False) -> Iterator[text.Line]:
        """Yields the report as text, record by record, which is the order in which a cataloguer mends a file."""
        for (_, record), findings in groupby(self.in_file_order(), lambda finding: (finding.file, finding.focus)):
            yield from [("plain", f"Record {record}")] if record else ()
            for (place, tag, value), of_field in groupby(findings, lambda each: (each.place, each.tag, each.value)):
                yield "plain", "  " * bool(record) + " ".join(filter(None, (place, tag, value)))
                for each in of_field:
                    clause = f" ({each.clause})" if each.clause else ""
                    yield each.severity, f"    {each.severity} {each.rule}: {each.problem}{clause}"
            yield "plain", ""
        for skipped in self.unjudged if with_unjudged else ():
            why = ": ".join(filter(None, (skipped.reason, skipped.detail)))
            parts = f"{skipped.file}:{skipped.line}", skipped.tag, skipped.value, f"[{why}]"
            yield "note", " ".join(filter(None, parts))
        yield from (("plain", line) for line in self.summaries)
        yield "plain" if self.conforms else "violation", text.summary(self)

    def render(self, format: str = "text", *, per_rule: int | None = None, summarise: bool = False) -> str:
        """Returns the report in a format named in `ReportFormat`. Every format lists every finding."""
        if format == "text":
            return "".join(f"{line}\n" for _, line in self.lines())
        return super().render(format, per_rule=0)


def coverage(checked: int, unjudged: list[Unjudged]) -> Iterator[str]:
    """Yields the sentences that say how many fields were judged, and why the others were not."""
    yield f"Checked {checked:,} of {count(checked + len(unjudged), 'field')}."
    for reason, number in Counter(each.reason for each in unjudged).most_common():
        yield f"Not judged: {number:,} {REASONS[reason]} ({reason})."
