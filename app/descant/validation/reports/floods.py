"""Chooses what a reader is shown of one rule's findings: each common cause once, with a few examples."""

from collections import defaultdict
from typing import NamedTuple

from descant.validation.catalogue import catalogue
from descant.validation.findings import FLOOD, Cause, Finding, total

_EXAMPLES = 2
# A cause with no more findings than this hides none of them. Nor are fewer shown of violations that may each differ.
_FEW = 20
_TURN_OFF = 'To accept them, put `{rule} = "off"` under `[rules]` in a `--config` file.'


class Digest(NamedTuple):
    """What is said once about a rule's findings, and the findings that are still worth listing.

    In a note, commands and settings stand between backticks.
    """

    notes: list[str]
    findings: list[Finding]


def digest(group: list[Finding], *, summarise: bool = True) -> Digest:
    """Digests the findings of one rule and severity. Those with no common cause come first, so that none is buried.

    Without `summarise` the notes are the same, and every finding is kept in its order.
    """
    by_cause: dict[Cause, list[Finding]] = defaultdict(list)
    for finding in group:
        if finding.cause:
            by_cause[finding.cause].append(finding)
    common = {cause: findings for cause, findings in by_cause.items() if total(findings) >= cause.least}
    rest = [finding for finding in group if finding.cause not in common] if common else group
    notes = [cause.said_of(total(findings)) for cause, findings in common.items()]
    if total(rest) >= FLOOD and (says := _says_of_many(group[0])):
        notes.append(Cause(says).said_of(total(rest)))
        rest = rest[: _FEW if group[0].severity == "violation" else _EXAMPLES]
    examples = [f for findings in common.values() for f in findings[: _EXAMPLES if len(findings) > _FEW else _FEW]]
    return Digest(notes, rest + examples if summarise else group)


def _says_of_many(finding: Finding) -> str:
    """Returns what to say of a flood of one rule's findings. Nobody is told to turn off a rule that can fail a file."""
    says = catalogue().says_of_many(finding.rule)
    if finding.severity == "violation":
        return says.replace("{off}", "").rstrip()
    off = _TURN_OFF.format(rule=finding.rule)
    return (says or "With {count} findings, this may be how the data is meant to be. {off}").replace("{off}", off)
