"""The results of validation: findings, their counts, and the report that holds them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

Severity = Literal["violation", "warning", "info"]
SEVERITIES: tuple[Severity, ...] = ("violation", "warning", "info")

FindingKey = tuple[str, str, str]
"""A finding's rule, focus and value, which identify it even after other things have changed."""


FLOOD = 100
"""The number of one rule's findings from which a report sums them up."""


@dataclass(frozen=True)
class Cause:
    """What many findings have in common, and how to mend them all. It is said once if there are at least `least`.

    `by_design` is true where the findings seem to be meant, so that they are not repaired unasked.
    """

    says: str
    least: int = FLOOD
    by_design: bool = False

    def said_of(self, findings: int) -> str:
        return self.says.replace("{count}", f"{findings:,}")


class _Unlisted:
    """Gives a finding attributes that are not among its fields, and so are neither compared nor written as JSON."""

    __slots__ = ("_cause", "_stands_for")

    @property
    def cause(self) -> Cause | None:
        return getattr(self, "_cause", None)

    @cause.setter
    def cause(self, cause: Cause | None) -> None:
        self._cause = cause

    @property
    def stands_for(self) -> int:
        """The number of findings that this one counts as. It is more than 1 only in an abridged report."""
        return getattr(self, "_stands_for", 1)

    @stands_for.setter
    def stands_for(self, number: int) -> None:
        self._stands_for = number


@dataclass(slots=True)
class Finding(_Unlisted):
    """One problem that a rule found.

    `focus` and `value` are plain IRIs or text. `focus` is empty for a finding about the whole vocabulary.
    """

    rule: str
    severity: Severity
    focus: str
    value: str | None
    message: str
    file: str | None
    line: int | None
    clause: str | None

    @property
    def key(self) -> FindingKey:
        return self.rule, self.focus, self.value or ""

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}" if self.file and self.line else self.file or ""

    def __str__(self) -> str:
        clause = f" ({self.clause})" if self.clause else ""
        return f"{self.place} {self.severity} {self.rule}: {self.message}{clause}".lstrip()


@dataclass
class Counts:
    violation: int
    warning: int
    info: int

    @classmethod
    def of(cls, findings: Iterable[Finding]) -> "Counts":
        counted: Counter[Severity] = Counter()
        for finding in findings:
            counted[finding.severity] += finding.stands_for
        return cls(*(counted[severity] for severity in SEVERITIES))

    def __str__(self) -> str:
        return f"{count(self.violation, 'violation')}, {count(self.warning, 'warning')}, {self.info:,} info"


@dataclass
class Report:
    """The result of a validation.

    `conforms` is false only if there are violations. `baselined` counts the known findings that were left out.
    `summaries` says how each term list was read.
    """

    conforms: bool
    profile: str
    files: list[str]
    concepts: int
    records: int
    counts: Counts
    baselined: int
    findings: list[Finding]
    summaries: list[str] = field(default_factory=list, kw_only=True)


def total(findings: Iterable[Finding]) -> int:
    """Counts findings, with those that an abridged report has left out."""
    return sum(finding.stands_for for finding in findings)


def count(number: int, noun: str) -> str:
    """Returns a number with its noun, as in "1 concept" or "1,200 concepts"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
