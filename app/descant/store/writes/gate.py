"""The gate that every write has to pass: it may add no violation.

A violation that a writer accepted stays on record, so that it does not block later, unrelated writes.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from descant.errors import RefusedError
from descant.store.snapshots.snapshot import Snapshot
from descant.validation import checking
from descant.validation.checking import Observation
from descant.validation.findings import Finding, FindingKey, count
from descant.validation.settings import RuleSettings


class Verdict(NamedTuple):
    """The findings that a write adds, the violations on record after it, and for an edit the findings it clears."""

    new: list[Finding]
    on_record: Counter[FindingKey]
    cleared: Sequence[Finding] = ()

    @property
    def new_violations(self) -> list[Finding]:
        return [finding for finding in self.new if finding.severity == "violation"]

    def enforce(self) -> None:
        if found := self.new_violations:
            message = f"Refused, and nothing was changed: this would add {count(len(found), 'violation')}."
            raise RefusedError(message, findings=found)


def blocking_rules(settings: RuleSettings) -> set[str]:
    """Returns the rules that can refuse a write. All of a user's own shapes count, as each sets its own severity."""
    return {rule for rule, severity in settings.active().items() if severity == "violation"} | settings.own_rules()


def count_violations(observations: Iterable[Observation]) -> Counter[FindingKey]:
    """Counts the violations by finding key. A notice about how a file was read is left out: it is not in the data."""
    return Counter(o.finding.key for o in observations if o.finding.severity == "violation" and o.result)


def judge_whole(snapshot: Snapshot, id: str, observations: list[Observation]) -> Verdict:
    """Judges a dataset's new content, given everything that validating it found."""
    new = checking.beyond(observations, snapshot.accepted_violations(id))
    return Verdict([observation.finding for observation in new], count_violations(observations))
