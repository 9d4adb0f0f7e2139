"""Values as people type them into a table, or as a spreadsheet rewrites them."""

import re

from descant.errors import InputError
from descant.records import dates
from descant.records.elements import ID_PATTERNS, SCORINGS
from descant.thesaurus.labels import fold

Parts = dict[str, str]

_CHOICES = {
    "type": ("personal", "corporate", "copyright", "publication"),
    "source": ("LCNAF", "IN Harmony"),
    "qualifier": ("approximate", "inferred", "questionable"),
    "regionType": ("state", "province", "county"),
    "scoring": SCORINGS,
    "institution": tuple(ID_PATTERNS),
}
_BY_SPELLING = {(name, fold(choice)): choice for name, choices in _CHOICES.items() for choice in choices}
_NUMBERS = ("id", "plateNumber", "publisherNumber", "callNumber")
_EXPONENT = re.compile(r"[0-9][.,][0-9]+[Ee]\+[0-9]{2}")
# Spreadsheets count days from 1900, so that 25 May 1918 is 6720, which would pass for a year.
_DAY_NUMBER = re.compile(r"(2[1-9]|[3-9][0-9])[0-9]{2}")


def understood(element: str, parts: Parts, day_first: bool | None) -> list[Parts]:
    """What is not understood stays as typed, for the shapes to judge."""
    parts = {part: _choice(element if part == "text" else part, cell.strip()) for part, cell in parts.items()}
    text = parts.get("text", "")
    if element in _NUMBERS and _EXPONENT.fullmatch(text):
        raise InputError(f"The {element} {text} is a number that a spreadsheet rewrote. Format the column as text.")
    if element != "date":
        return [parts]
    if _DAY_NUMBER.fullmatch(text):
        raise InputError(f"The date {text} looks like a spreadsheet's number for a day. Write it as YYYY-MM-DD.")
    stated = {part: cell for part, cell in parts.items() if cell}
    found = dates.read(text, day_first)
    return [{"type": date.type, "qualifier": date.qualifier} | stated | {"text": date.text} for date in found] or [
        parts
    ]


def _choice(name: str, cell: str) -> str:
    return _BY_SPELLING.get((name, fold(cell)), cell) if name in _CHOICES else cell
