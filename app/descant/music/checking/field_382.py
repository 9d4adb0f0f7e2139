"""Checks field 382, the medium of performance: its terms against LCMPT, and its counts against its totals."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import get_close_matches

from descant.formats.marc_record import Field
from descant.music.checking import spelling
from descant.music.checking.outcomes import NoVerdict, Outcome, Problem, Subfields
from descant.music.media import Media, Medium
from descant.thesaurus.labels import fold

_CLAUSE = "MARC 21, 382"
_TOTALS = {"s": "performers", "r": "performers beside the ensembles", "t": "ensembles"}


@dataclass
class _Term:
    """A term with the counts and notes that follow it. $a and $b perform, $d doubles and $p is an alternative."""

    code: str
    text: str
    medium: Medium | None
    counts: dict[str, int] = field(default_factory=dict)
    note: str = ""

    @property
    def is_ensemble(self) -> bool | None:
        """Returns None where it could be either: LCMPT has electronics under both, and lacks some terms."""
        if not self.medium or self.medium.is_a("continuo", "electronics"):
            return None
        as_ensemble, as_individual = self.medium.is_a("ensemble"), self.medium.is_a("performer", "instrument", "voice")
        return as_ensemble if as_ensemble != as_individual else None

    @property
    def performers(self) -> tuple[float, float]:
        """Returns the fewest and the most individuals that the term stands for. A count of one may be left out."""
        if self.is_ensemble or "e" in self.counts:
            return 0, self.counts.get("n", 0)
        if "hand" in self.note:
            return 1, math.inf
        if "n" in self.counts:
            return self.counts["n"], self.counts["n"]
        if self.is_ensemble is None:
            return 0, math.inf
        return 1, math.inf if fold(self.text).startswith("percussion") else 1

    @property
    def ensembles(self) -> tuple[float, float]:
        if "e" in self.counts:
            return self.counts["e"], self.counts["e"]
        if self.is_ensemble:
            return 1, self.counts.get("n", 1)
        return 0, self.is_ensemble is None and "n" not in self.counts


def check(given: Field, media: Media, has_lcmpt: bool) -> Outcome:
    """Checks a 382. Without LCMPT, `media` is a sample, which can show a slip but not that a term is wrong."""
    terms, problems = _read(given, media)
    performing = [term for term in terms if term.code in "ab"]
    if not problems:
        problems += _totals(given, performing)
    problems += _misplaced_counts(given, performing)
    source = given.text("2").rstrip(".")
    if source.lower() != "lcmpt":
        return problems or NoVerdict("other-thesaurus", source or "not named")
    for named in {term.text: term for term in terms}.values():
        problems += _term_problems(named, given, media, has_lcmpt)
    unknown = [term.text for term in terms if not has_lcmpt and not _preferred(term.text, media)]
    return problems or (NoVerdict("no-lcmpt", ", ".join(dict.fromkeys(unknown))) if unknown else [])


def _read(given: Field, media: Media) -> tuple[list[_Term], list[Problem]]:
    terms: list[_Term] = []
    faults = [f"${code} is repeated." for code in _TOTALS if len(given.values(code)) > 1]
    for code, value in given.subfields:
        if code in "abdp":
            terms.append(_Term(code, value, media.identify(value.rstrip(".,; "))))
        elif code == "v" and terms:
            terms[-1].note += value
        elif code in "nerst" and not _number(value):
            faults.append(f'${code} should be a number from 1 up, and is "{value}".')
        elif code in "ne" and (not terms or code in terms[-1].counts):
            faults.append(f"${code} {value} follows no term of its own.")
        elif code in "ne":
            terms[-1].counts[code] = _number(value)
    if terms and terms[0].code in "dp":
        faults.append(f"${terms[0].code} comes first, and should follow the term that it doubles or stands in for.")
    if not terms and not given.values("v"):
        faults.append("It names no medium.")
    return terms, [Problem("medium-count", fault, _CLAUSE) for fault in faults]


def _number(value: str) -> int:
    digits = value.rstrip(".,; ")
    return int(digits) if digits.isascii() and digits.isdigit() and len(digits) < 7 else 0


def _totals(given: Field, terms: list[_Term]) -> Iterator[Problem]:
    is_partial = given.indicators[0] in "13"
    for code, noun in _TOTALS.items():
        if not terms or not (total := _number(given.text(code))):
            continue
        if code == "s" and any(term.ensembles[0] for term in terms):
            continue  # The total may take in the members of the ensembles.
        ranges = [term.ensembles if code == "t" else term.performers for term in terms]
        fewest, most = sum(low for low, _ in ranges), sum(high for _, high in ranges)
        if total < fewest or (total > most and not is_partial):
            counted = f"{fewest:g}" if fewest == most else f"at least {fewest:g}" if total < fewest else f"{most:g}"
            message = f"${code} gives {total} for the {noun}, and the terms add up to {counted}."
            if code != "t" and total > most and (bare := [t.text for t in terms if not (t.counts or t.is_ensemble)]):
                message += f" With no $n, each of these counts as one: {', '.join(bare)}."
            yield Problem("medium-total", message, _CLAUSE)


def _misplaced_counts(given: Field, terms: list[_Term]) -> Iterator[Problem]:
    faults = []
    for term in terms:
        if term.is_ensemble and term.counts.keys() == {"n"}:
            faults.append(f'"{term.text}" is an ensemble. Ensembles are counted in $e, and $n is for performers.')
        elif term.is_ensemble is False and "e" in term.counts:
            faults.append(f'"{term.text}" is not an ensemble. Performers are counted in $n, and $e is for ensembles.')
    if not faults and given.values("s") and any(term.ensembles[0] for term in terms):
        faults.append("$s is for a medium with no ensemble. Count those beside one in $r, and the ensembles in $t.")
    if given.values("r") and terms and given.indicators[0] not in "13" and not any(t.ensembles[1] for t in terms):
        faults.append("$r is for performers beside an ensemble, and there is none. The total goes in $s.")
    return (Problem("medium-count", fault, _CLAUSE) for fault in faults)


def _preferred(term: str, media: Media) -> Medium | None:
    return next((medium for medium in media.candidates(term) if fold(medium.label) == fold(term)), None)


def _term_problems(named: _Term, given: Field, media: Media, has_lcmpt: bool) -> Iterator[Problem]:
    text, term = named.text, named.text.rstrip(".,; ")
    found = media.candidates(term)
    if current := _preferred(term, media):
        yield from _deprecation(current, text, given, media)
    elif found and (has_lcmpt or fold(term) in spelling.FORMER_NAMES or fold(term) == f"{fold(found[0].label)}s"):
        choices = " or ".join(f'"{medium.label}"' for medium in found)
        # A plural with no number says that there are several, which the term alone would not.
        is_plural = not (media.thesaurus.by_label(term) or named.counts)
        right = _replaced(given, text, found[0].label) if len(found) == 1 and not is_plural else None
        advice = ", with the number after it" if is_plural else ""
        yield Problem("medium-variant", f'For "{term}", LCMPT uses {choices}{advice}.', "LCMPT", right)
    elif meant := not found and spelling.meant_by(term, media):
        rule, said = ("medium-not-in-lcmpt", "is not in LCMPT") if has_lcmpt else ("medium-misspelt", "is not known")
        yield Problem(rule, f'"{term}" {said}. Is it a slip for "{meant}"?', "LCMPT", _replaced(given, text, meant))
    elif has_lcmpt:
        yield Problem("medium-not-in-lcmpt", f'"{term}" is not in LCMPT.{_suggestion(term, media)}', "LCMPT")


def _deprecation(medium: Medium, text: str, given: Field, media: Media) -> Iterator[Problem]:
    if (entry := media.thesaurus.entry(medium.uri)) and entry.deprecated:
        successors = map(media.thesaurus.entry, media.thesaurus.successors(medium.uri))
        labels = [label for successor in successors if successor and (label := successor.label(("en",)))]
        use = " Use " + " or ".join(f'"{label}"' for label in labels) + "." if labels else ""
        right = _replaced(given, text, labels[0]) if len(labels) == 1 else None
        yield Problem("medium-variant", f'"{medium.label}" is deprecated.{use}', "LCMPT", right)


def _suggestion(term: str, media: Media) -> str:
    """Returns a sentence with the terms that may have been meant, or an empty string."""
    if len(several := re.split(", | and ", term)) > 1 and all(map(media.candidates, several)):
        return " Give each term a subfield of its own."
    near = get_close_matches(fold(term), media.thesaurus.index.keys_near(fold(term)), 3, 0.8)
    found = [*media.namesakes(term), *media.candidates(f"{term} voice")]
    found = found or [medium for key in near for medium in media.candidates(key)]
    labels = " or ".join(dict.fromkeys(f'"{medium.label}"' for medium in found))
    return f" Is it {labels}?" if labels else ""


def _replaced(given: Field, old: str, new: str) -> Subfields:
    return [(code, new if code in "abdp" and value == old else value) for code, value in given.subfields]
