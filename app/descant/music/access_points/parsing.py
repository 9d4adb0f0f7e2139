"""Parses an access point, with or without MARC subfield marks, into the elements of a work."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from descant.errors import InputError
from descant.music.access_points import numbers, plain_text
from descant.music.access_points import subfields as marc
from descant.music.access_points.building import QUALIFIERS, USUAL
from descant.music.access_points.keys import read_key
from descant.music.access_points.model import Part, Work, as_work, tidy
from descant.music.access_points.plain_text import (
    ACCOMPANIMENT,
    UNACCOMPANIED,
    classify,
    split_phrases,
    split_qualifiers,
)
from descant.music.access_points.results import Subfield
from descant.music.access_points.rules import Rule, Trace
from descant.music.access_points.terms import is_known, unpack
from descant.music.access_points.titles import types_in
from descant.music.media import Media
from descant.thesaurus.plurals import plural, singulars

_YEAR = re.compile(r"(?:approximately |ca\. )?\d{4}[a-z?]?(?:(?:-| or )\d{2,4})?")


@dataclass
class ParseResult:
    """A parsed access point. `trace` has the faults in how it was written, which `work` no longer shows.

    `before` and `after` are the field's other subfields, such as a relationship in $i and a link in $0.
    """

    subfields: list[Subfield]
    work: Work
    trace: Trace
    says_accompaniment: bool
    before: list[Subfield]
    after: list[Subfield]


def read(text: str, media: Media) -> ParseResult:
    text = _tidy(text)
    marked = marc.marked_subfields(text)
    return read_subfields(plain_text.subfields_of(text, media) if marked is None else marked, media)


def _tidy(text: str) -> str:
    try:
        return tidy(text)
    except ValueError as error:
        raise InputError(f"The access point {error}") from error


def read_subfields(given: list[Subfield], media: Media) -> ParseResult:
    subfields = [(code, _tidy(value)) for code, value in given if marc.is_of_the_access_point(code)]
    others = [subfield for subfield in given if not marc.is_of_the_access_point(subfield[0])]
    codes = [code for code, _ in subfields]
    if "t" not in codes and (codes[:1] != ["a"] or set(codes) & set("dq")):
        raise InputError(
            f"The access point {marc.joined(given)!r} has no title: there is no $t, and no $a that is not a name"
        )
    at = codes.index("t") if "t" in codes else 0
    reader = _Reader(media)
    reader.take_all(subfields[at:])
    work = reader.work(composer=marc.unpunctuated(marc.joined(subfields[:at])))
    leading = [code for code, _ in given].index(codes[0])
    return ParseResult(subfields, work, reader.trace, reader.says_accompaniment, others[:leading], others[leading:])


@dataclass
class _Reader:
    """Collects a work's elements from the subfields of an access point, starting at the title."""

    media: Media
    trace: Trace = field(default_factory=Trace)
    elements: dict[str, Any] = field(default_factory=dict)
    further: list[Subfield] = field(default_factory=list)
    order: list[str] = field(default_factory=list)
    says_accompaniment: bool = False

    def take_all(self, subfields: list[Subfield]) -> None:
        (_, title), *additions = subfields
        inside = plain_text.title_subfields(title, self.media)
        if self._has_additions(inside, additions):
            self.trace.change(Rule.CODING, "The medium, number and key have subfields of their own: $m, $n and $r.")
            title, additions = inside[0][1], inside[1:] + additions
        self._take_title(marc.unpunctuated(title))
        previous = title
        for code, value in additions:
            self._take(code, marc.unpunctuated(value), after_full_stop=previous.endswith("."))
            previous = value

    def _has_additions(self, inside: list[Subfield], coded: list[Subfield]) -> bool:
        """Returns whether additions were left in the title's subfield, which was read as the subfields `inside`.

        They must follow a type of composition and be recognised, because otherwise they could be part of the title.
        """
        if len(inside) < 2 or inside[1][0] not in "mnr" or not types_in(inside[0][1].rstrip(",")):
            return False
        if inside[1][0] == "m" and "m" in dict(coded):
            return False
        return bool(classify(split_qualifiers(marc.unpunctuated(split_phrases(inside[1][1])[0]))[0], self.media))

    def work(self, composer: str) -> Work:
        if self.order != sorted(self.order, key="mnr".index):
            self.trace.change(Rule.NOT_DISTINCTIVE, "The order of the additions is medium, number, key.")
        additions = [name for name in ("characteristic", *QUALIFIERS) if name in self.elements]
        if not types_in(self.elements["title"]):
            additions += [name for name, code in zip(USUAL, "mnr", strict=True) if code in self.order]
        return as_work({**self.elements, "composer": composer, "additions": additions, "further": self.further})

    def _take_title(self, text: str) -> None:
        title, qualifiers = split_qualifiers(text)
        if not title:
            title, qualifiers = text, []
        before, _, last = title.rpartition(", ")
        if before and UNACCOMPANIED.fullmatch(last):
            title = before
            self._take_medium(last)
        self.elements["title"] = title
        if qualifiers and not types_in(title) and not _YEAR.fullmatch(qualifiers[0]):
            self.elements["characteristic"] = qualifiers.pop(0)
        for qualifier in qualifiers:
            self._take_qualifier(qualifier)

    def _take(self, code: str, value: str, after_full_stop: bool) -> None:
        if not value:
            return
        if code == "m" and (right_code := plain_text.further_code(value)) in "ks":
            self.trace.change(Rule.CODING, f'"{value}" is not a medium, and goes in ${right_code}.')
            code = right_code
        if code == "r" and read_key(value):
            value = value.removesuffix(".")  # The full stop after a key such as G is not that of an initial.
        numbers_a_part = code == "n" and after_full_stop and (value[0].isupper() or value[0].isdigit())
        if self.further or code not in "mnr" or numbers_a_part:
            self.further.append((code, value))
            return
        element, qualifiers = split_qualifiers(value)
        if code == "m" and (listed := plain_text.with_commas(element, self.media)) != element:
            self.trace.change(Rule.PUNCTUATION, 'Media are separated by commas, and not by "&" or "and".', aacr2=True)
            element = listed
        for phrase in filter(None, (phrase.strip(", ") for phrase in split_phrases(element))):
            if (right := classify(phrase, self.media) or code) != code:
                self.trace.change(Rule.CODING, f'"{phrase}" goes in ${right}, and not in ${code}.')
            self.order.append(right)
            {"m": self._take_medium, "n": self._take_number, "r": self._take_key}[right](phrase)
        for qualifier in qualifiers:
            self._take_qualifier(qualifier, after_opus=code == "n" and bool(element) and "opus" in self.elements)

    def _take_qualifier(self, text: str, after_opus: bool = False) -> None:
        """Files a parenthetical qualifier as the year, the publisher (after an opus number) or "other".

        The text does not show whether a year is that of completion or of publication, or whether a name is a place.
        """
        name = "year" if _YEAR.fullmatch(text) else "publisher" if after_opus else "other"
        self._keep("other" if name in self.elements else name, text, " : ")

    def _take_medium(self, text: str) -> None:
        if ACCOMPANIMENT.search(text):
            self.says_accompaniment = True
        if re.search(r"\b(?:un)?acc\.?$", text):
            self.trace.change(
                Rule.ACCOMPANIMENT, '"accompaniment" and "unaccompanied" are not abbreviated.', aacr2=True
            )
        if UNACCOMPANIED.fullmatch(text):
            self.elements["unaccompanied"] = True
        else:
            self.elements.setdefault("medium", []).append(self._part(ACCOMPANIMENT.sub("", text)))

    def _part(self, phrase: str) -> Part:
        part = unpack(Part(phrase))
        if not part.count:
            return part
        forms = [*singulars(part.term), part.term]
        singular = next((form for form in forms if is_known(form, self.media)), forms[0])
        right = singular if part.count == 1 else f"{plural(singular)} ({part.count})"
        if not phrase.startswith(right) or part.count == 1:
            self.trace.change(Rule.PARTS, f'"{phrase}" is written "{right}".')
        return replace(part, term=singular)

    def _take_number(self, number: str) -> None:
        latest = next((name for name in reversed(self.elements) if name in ("opus", "thematic")), None)
        if numbers.is_opus(number):
            self._keep("opus", number)
        elif latest and (not number[0].isupper() or numbers.is_serial(number)):
            self._keep(latest, number)
        elif numbers.is_serial(number) and "serial" not in self.elements:
            self._keep("serial", number)
            if number.isdigit():
                self.trace.change(Rule.SERIAL, f'"{number}" is written "no. {number}".')
        elif number[0].isupper():
            self._keep("thematic", number)
        else:
            self.trace.questions.append(f'What kind of number is "{number}"? It is kept as given.')
            self.further.append(("n", number))

    def _take_key(self, text: str) -> None:
        if read_key(text) and "key" not in self.elements:
            self.elements["key"] = text
        else:
            self.trace.change(Rule.KEY, f'"{text}" cannot be read as the key.')
            self.further.append(("r", text))

    def _keep(self, name: str, text: str, separator: str = ", ") -> None:
        """Stores an element, appending to any text that it already has."""
        self.elements[name] = separator.join(filter(None, (self.elements.get(name), text)))
