"""Builds an access point from a work's elements."""

import re
from collections.abc import Collection

from descant.errors import InputError
from descant.music.access_points import subfields as marc
from descant.music.access_points.keys import state_key
from descant.music.access_points.medium import UNACCOMPANIED, state_medium
from descant.music.access_points.model import Addition, Work
from descant.music.access_points.numbers import state_numbers
from descant.music.access_points.results import AccessPoint, Subfield
from descant.music.access_points.rules import Rule, Trace
from descant.music.access_points.titles import distinctive_title_question, judge_title
from descant.music.media import Media

# A title that is not distinctive always takes these additions.
USUAL: tuple[Addition, ...] = ("medium", "number", "key")
_YEARS: tuple[Addition, ...] = ("year", "published")
# These go in parentheses when the other additions do not resolve a conflict. The first is preferred.
QUALIFIERS: tuple[Addition, ...] = (*_YEARS, "place", "publisher", "other")


class AccessPointDraft:
    """An access point under construction.

    `elements` has every addition that the work could take, in RDA's form, and `used` names those that it takes so far.
    Resolving a conflict adds to `used`. The medium, number and key each have a trace of their own, so that their rules
    and questions are reported only if they are used.
    """

    def __init__(self, work: Work, media: Media) -> None:
        self.work = work
        self.trace = Trace()
        self.title = judge_title(work, self.trace)
        self._traces = {addition: Trace() for addition in USUAL}
        stated: dict[Addition, str | None] = {
            "medium": state_medium(work, self.title, media, self._traces["medium"]),
            "number": ", ".join(state_numbers(work, self.title.language, self._traces["number"])),
            "key": work.key and state_key(work.key, self._traces["key"]),
            "characteristic": _in_parentheses(work.characteristic),
            **{name: _in_parentheses(getattr(work, name)) for name in QUALIFIERS},
        }
        self.elements = {name: text for name, text in stated.items() if text}
        for name in _YEARS:
            if (year := getattr(work, name)) and not re.search(r"\d{3}", year):
                raise InputError(f"{name}: {year!r} is not a year. Write it like 1845, 1849a or approximately 1850.")
        if missing := [name for name in work.additions if name not in self.elements and name not in USUAL]:
            raise InputError(f"additions: the work has no {missing[0]} to add")
        self.used: set[Addition] = {*work.additions, *(() if self.title.distinctive else USUAL)}

    def subfields(self, used: Collection[Addition]) -> list[Subfield]:
        """Returns the punctuated MARC subfields that the access point has with the additions in `used`."""
        elements = {name: text for name, text in self.elements.items() if name in used}
        subfields = [*(marc.name_subfields(self.work.composer) if self.work.composer else ()), ("t", self.work.title)]
        if characteristic := elements.get("characteristic"):
            marc.extend_last(subfields, f" {characteristic}")
        if elements.get("medium") == UNACCOMPANIED:
            marc.extend_last(subfields, f", {UNACCOMPANIED}")
        elif "medium" in elements:
            marc.append(subfields, ",", "m", elements["medium"])
        if "number" in elements:
            marc.append(subfields, ",", "n", elements["number"])
            # Publishers gave opus numbers of their own, so the publisher's name goes beside the number.
            if self.work.opus and not self.work.thematic and "publisher" in elements:
                marc.extend_last(subfields, f" {elements.pop('publisher')}")
        if "key" in elements:
            marc.append(subfields, ",", "r", elements["key"])
        for name in QUALIFIERS:
            if name in elements and name in _YEARS:
                marc.append(subfields, "", "n", elements[name])
            elif name in elements:
                marc.extend_last(subfields, f" {elements[name]}")
        marc.append_further(subfields, self.work.further)
        return subfields

    def full_trace(self) -> Trace:
        """Returns the combined trace of the title and the additions in use, with a note on those left out."""
        trace = Trace()
        trace.include(self.trace)
        for name in USUAL:
            if name in self.used:
                trace.include(self._traces[name])
        if not self.title.distinctive and self.used - set(USUAL):
            trace.rules.append(Rule.INSUFFICIENT)
        elif self.title.distinctive and self.used - {"medium", "characteristic"}:
            trace.rules.append(Rule.CONFLICT)
        if spare := [name for name in self.elements if name not in self.used]:
            trace.notes.append(f"Not added, because no conflict calls for it: {', '.join(spare)}.")
        if set(spare) & set(USUAL) and self.work.distinctive is None and not self.work.compilation:
            trace.questions.append(distinctive_title_question(self.work.title))
        return trace

    def access_point(self) -> AccessPoint:
        subfields, trace = self.subfields(self.used), self.full_trace()
        return AccessPoint(
            marc.joined(subfields),
            subfields,
            [rule.value for rule in dict.fromkeys(trace.rules)],
            list(dict.fromkeys([*(change.message for change in trace.changes), *trace.notes])),
            list(dict.fromkeys(trace.questions)),
        )


def _in_parentheses(text: str | None) -> str | None:
    return text and (text if text.startswith("(") and text.endswith(")") else f"({text})")
