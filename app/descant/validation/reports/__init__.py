"""A finished validation, and its rendering in each report format."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import assert_never

import orjson

from descant.errors import InputError
from descant.formats.decoding import to_utf8
from descant.formats.sources import Source
from descant.validation.catalogue import catalogue
from descant.validation.checking import Observation, beyond, in_order
from descant.validation.findings import Counts, FindingKey, Report, total
from descant.validation.report_format import ReportFormat
from descant.validation.reports import floods, sarif, text, w3c

MEDIA_TYPES = {format.value: format.media_type for format in ReportFormat}


@dataclass
class Validation(Report):
    """A report that can be rendered in any report format."""

    _observations: list[Observation] = field(default_factory=list, repr=False, compare=False)

    @classmethod
    def of(
        cls, observations: list[Observation], profile: str, files: list[str], size: int, baselined: int = 0
    ) -> "Validation":
        """Builds a report. `size` is the number of concepts, or of records if the profile is for records."""
        findings = [observation.finding for observation in observations]
        counts = Counts.of(findings)
        concepts, records = (0, size) if catalogue().profiles[profile].is_for_records else (size, 0)
        return cls(not counts.violation, profile, files, concepts, records, counts, baselined, findings, observations)

    @classmethod
    def joined(cls, parts: list["Validation"]) -> "Validation":
        """Combines the reports of files that were validated separately."""
        observations = in_order([observation for part in parts for observation in part._observations])
        files = [file for part in parts for file in part.files]
        joined = cls.of(observations, parts[0].profile, files, sum(part.concepts + part.records for part in parts))
        return replace(joined, summaries=[summary for part in parts for summary in part.summaries])

    def without(self, baseline: Iterable[FindingKey]) -> "Validation":
        """Returns the report without the findings that the baseline has."""
        self._require_whole()
        new = beyond(self._observations, Counter(baseline))
        rest = self.of(new, self.profile, self.files, self.concepts + self.records, len(self.findings) - len(new))
        return replace(rest, summaries=self.summaries)

    def render(self, format: str = "text", *, per_rule: int | None = None, summarise: bool = False) -> str:
        """Returns the report in a format named in `ReportFormat`. In text, `per_rule` limits each rule's findings.

        Text and HTML say a cause of many findings once. A `per_rule` of 0 lists them all, unless `summarise` is set.
        """
        if (chosen := ReportFormat.named(format)) is not ReportFormat.TEXT:
            self._require_whole()
        match chosen:
            case ReportFormat.TEXT:
                return "".join(f"{line}\n" for _, line in text.lines(self, per_rule, summarise))
            case ReportFormat.JSON:
                return orjson.dumps(self, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE).decode()
            case ReportFormat.TURTLE:
                return w3c.render(self.conforms, self._observations)
            case ReportFormat.SARIF:
                return sarif.render(self)
            case ReportFormat.HTML:
                return _as_html(self, summarise or per_rule != 0)
            case _:
                assert_never(chosen)

    def _require_whole(self) -> None:
        if total(self.findings) > len(self.findings):
            raise InputError("This report is abridged, so it can only be shown as text. Validate without `abridged`.")


def _as_html(report: Report, summarise: bool) -> str:
    """Returns the report as one self-contained HTML page."""
    import jinja2

    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    pages = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    groups = [(group, floods.digest(group, summarise=summarise)) for group in text.by_rule(report.findings)]
    return pages.get_template("report.html").render(
        report=report, summary=text.summary(report), groups=groups, rules=catalogue().rules
    )


def read_baseline(source: Source) -> list[FindingKey]:
    """Returns the keys of the findings in an earlier JSON report.

    Keys have no line numbers, so editing a file does not make its old findings look new.
    """
    try:
        findings = orjson.loads(to_utf8(source, []))["findings"]
        return [(str(finding["rule"]), str(finding["focus"]), str(finding["value"] or "")) for finding in findings]
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{source.name} is not a baseline. Make one with `descant validate --format json`.") from error
