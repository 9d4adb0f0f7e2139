"""Splits an LCSH string into terms for a record's subject elements, by Appendix C of the IN Harmony guidelines.

Each subfield becomes a term, and so does each parenthetical qualifier that is not a place. Terms on the stop lists are
dropped, as is everything from "with" onwards. Only $v, $y and $z, and a period after a dash, show which element a term
belongs to. The other terms are left for a cataloguer to assign.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby

from descant.formats import place_names
from descant.records.model import Value

# A term from a thesaurus other than LCSH gets its element from the source code that MARC or MODS gives it.
BY_AUTHORITY = {"local": "localSubject", "lctgm": "coverSubject", "tgm": "coverSubject", "lcmpt": "instrumentation"}

_PLACE, _OTHER_PLACE = "placeNameSubject", "otherGeographicSubject"
_ELEMENTS = {"v": "formGenre", "y": "temporalSubject"}
_STOP_LISTS = {
    "a": (
        *("Songs with piano", "Songs with guitar", "Piano music", "Band music", "Instrumental music"),
        *(f"Songs ({voice} voice) with piano" for voice in ("High", "Medium", "Low")),
        *("Orchestral music", "Vocal music"),
    ),
    "v": ("Excerpts", "Excerpts, Arranged", "Vocal scores", "Vocal scores with piano", "Songs*"),
    "x": (
        *("Instruction and study", "Instrumental settings", "Methods", "Music", "Songs and music"),
        "Studies and exercises",
    ),
}
# A subdivision after a dash has the code "-". It could be a $v or an $x, so both stop lists apply.
_STOP_LISTS["-"] = _STOP_LISTS["v"] + _STOP_LISTS["x"]
_STOPPED_ENDING = re.compile(r",\s*(Arranged|Unaccompanied)\b", re.IGNORECASE)
_STOPPED_QUALIFIER = re.compile(r"Piano|Music|Dance|[0-9]+|.*voices.*", re.IGNORECASE)
# A place qualifier looks like (Gary, IN), (New York, N.Y.), (Paris, France), (Ill.) or (Ind. and Ill.).
_STATE = r"[A-Z][a-z]{0,5}\."
_PLACE_QUALIFIER = re.compile(rf"[^()]*,\s[A-Z][\w.]*(?: [A-Z][\w.]*)*|{_STATE}(?:(?: and |[- ])?{_STATE})*")
_PERIOD = re.compile(r"[0-9]{1,2}(st|nd|rd|th) century|(To |Early works to )?[0-9]{3,4}(-([0-9]{3,4})?)?")

_MARK = re.compile(r"[$‡ǂ|]([a-z0-9])")
_DASH = re.compile(r"--|—|\s–\s")
_FIELD_START = re.compile(r"\s*=?[156][0-9]{2}[\s#\\_0-9]{0,5}\s*")
_ABBREVIATED = re.compile(
    r"(\b(?:etc|arr|acc|unacc)|\b[A-Z]|\b(?:Jr|Sr|St|Co|Inc|Ltd|Dept|Chas|Wm|Geo|Thos|Jas|Bros))\.$"
)


@dataclass(frozen=True)
class SubjectTerm:
    """A term from a subject heading. `element` is null where the guidelines give no reliable mapping."""

    text: str
    element: str | None


@dataclass
class Split:
    """The terms of a subject heading. `dropped` has what the stop lists and the "with" rule took out."""

    terms: list[SubjectTerm]
    dropped: list[str]

    def values(self) -> Iterator[tuple[str, Value]]:
        """Yields the values for a record, each with its element. A run of places becomes one place with levels."""
        for is_place, run in groupby(self.terms, lambda term: term.element in (_PLACE, _OTHER_PLACE)):
            if is_place:
                yield from places([term.text for term in run])
            else:
                yield from ((term.element or "unassigned", Value(term.text)) for term in run)


def split(heading: str) -> Split:
    """Splits a heading whose subfields are marked with $, ‡, ǂ or |, or whose parts are joined by dashes."""
    start, *marked = _MARK.split(" ".join(heading.split()))
    subfields = [] if marked and _FIELD_START.fullmatch(start) else [("a", start)]
    return split_subfields([*subfields, *zip(marked[::2], marked[1::2], strict=True)])


def split_subfields(subfields: Iterable[tuple[str, str]]) -> Split:
    result = Split([], [])
    for code, content in subfields:
        # Numbered subfields hold links and sources, and are no part of the heading.
        for position, text in enumerate(_DASH.split(" ".join(content.split())) if code.isalpha() else ()):
            _add_terms("-" if position else code, without_full_stop(text), result)
    return Split(list(dict.fromkeys(result.terms)), list(dict.fromkeys(result.dropped)))


def places(names: list[str]) -> list[tuple[str, Value]]:
    """Returns the element and the value of each place in a run of names, such as Indiana and Indianapolis.

    The guidelines keep countries, states, counties and cities apart from all other places.
    """
    return [(_PLACE if each.country else _OTHER_PLACE, Value(**each._asdict())) for each in place_names.read(names)]


def without_full_stop(text: str) -> str:
    """Strips MARC's separating punctuation, but keeps the full stop of an abbreviation, an initial or an ellipsis."""
    text = text.strip(" ,;:/=")
    return text if _ABBREVIATED.search(text) or text.endswith("...") else text.removesuffix(".").rstrip()


def _add_terms(code: str, text: str, result: Split) -> None:
    if code == "z" and text:
        # The qualifier of a place says where it is, so it stays with the name.
        result.terms.append(SubjectTerm(text, _OTHER_PLACE if place_names.is_feature(text) else _PLACE))
        return
    if code == "a":
        result.dropped += [ending[0] for ending in _STOPPED_ENDING.finditer(text)]
        text = _STOPPED_ENDING.sub("", text)
    # The stop list is checked before "with" is cut off, or "Songs with piano" would come through as "Songs".
    if _is_stopped(code, text):
        result.dropped.append(text)
        return
    text, joiner, accompaniment = text.partition(" with ")
    head, qualifiers = _take_qualifiers(text)
    if _is_stopped(code, head):
        result.dropped.append(head)
    elif head:
        is_period = code == "-" and _PERIOD.fullmatch(head)
        result.terms.append(SubjectTerm(head, _ELEMENTS.get("y" if is_period else code)))
    for qualifier in qualifiers:
        if _STOPPED_QUALIFIER.fullmatch(qualifier):
            result.dropped.append(f"({qualifier})")
        elif qualifier:
            result.terms.append(SubjectTerm(qualifier, None))
    if joiner:
        unclosed = text.count("(") > text.count(")")
        result.dropped.append(f"with {accompaniment.removesuffix(')') if unclosed else accompaniment}")


def _is_stopped(code: str, text: str) -> bool:
    return any(
        text.lower().startswith(stop[:-1].lower()) if stop.endswith("*") else text.lower() == stop.lower()
        for stop in _STOP_LISTS.get(code, ())
    )


def _take_qualifiers(text: str) -> tuple[str, list[str]]:
    """Returns the text outside parentheses, and the text of each pair of them without any inner pair.

    A place qualifier stays with the text that it qualifies.
    """
    levels, qualifiers = [""], []
    for character in text + ")" * max(0, text.count("(") - text.count(")")):
        if character == "(":
            levels.append("")
        elif character != ")":
            levels[-1] += character
        elif len(levels) > 1:
            inner = _trimmed(levels.pop())
            if _PLACE_QUALIFIER.fullmatch(inner) and not _STOPPED_QUALIFIER.fullmatch(inner):
                levels[-1] += f"({inner})"
            else:
                qualifiers.append(inner)
    return _trimmed(" ".join(levels)), qualifiers


def _trimmed(text: str) -> str:
    return " ".join(text.split()).replace(" ,", ",").strip(" ,")
