"""The rules that a music field can break, the reasons for not judging one, and the outcome of checking one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from descant.validation.findings import Severity

Subfields = Sequence[tuple[str, str]]


class MusicRule(NamedTuple):
    severity: Severity
    description: str


RULES = {
    "heading-invalid": MusicRule("violation", "A subject heading combines or words its parts as LCSH does not."),
    "heading-variant": MusicRule("warning", "A subject heading is a variant or a former form of another."),
    "heading-not-found": MusicRule(
        "info", "A subject heading needs an authority record, and the loaded LCSH has none."
    ),
    "access-point-content": MusicRule(
        "violation", "An access point has the wrong additions, or has them out of order."
    ),
    "access-point-form": MusicRule("warning", "An access point's additions are spelt, coded or punctuated wrongly."),
    "medium-misspelt": MusicRule("warning", "A term for a medium is not known, and is one slip away from one that is."),
    "medium-not-in-lcmpt": MusicRule("violation", "A 382 cites LCMPT, and has a term that is not in it."),
    "medium-variant": MusicRule("violation", "A 382 has a variant, a plural or a deprecated term of LCMPT."),
    "medium-count": MusicRule("warning", "A 382 has a number in the wrong subfield, or one that is not a number."),
    "medium-total": MusicRule("violation", "A 382's total is not the sum of its counts."),
    "record-unreadable": MusicRule("violation", "A record is damaged, so none of its fields was checked."),
}

Reason = Literal["other-thesaurus", "aacr2", "not-music", "no-lcmpt", "unknown-medium", "unreadable"]
REASONS: dict[Reason, str] = {
    "other-thesaurus": "from another thesaurus, or none that is named",
    "aacr2": "in a form that AACR2 allowed, in a record that is not RDA",
    "not-music": "not for music itself",
    "no-lcmpt": "with a term that cannot be looked up, since LCMPT is not loaded",
    "unknown-medium": "with a medium that the thesaurus of media lacks",
    "unreadable": "that could not be parsed",
}


@dataclass(frozen=True)
class Problem:
    """Something wrong with a field. `correction` is the whole field as it should be, if that loses nothing."""

    rule: str
    message: str
    clause: str | None = None
    correction: Subfields | None = None


@dataclass(frozen=True)
class NoVerdict:
    """Says why a field could not be judged."""

    reason: Reason
    detail: str = ""


Outcome = list[Problem] | NoVerdict


def marked(subfields: Subfields) -> str:
    return " ".join(f"${code} {value}" for code, value in subfields)
