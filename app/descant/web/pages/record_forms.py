"""Lays out and reads the cataloguing form, which follows the table of record elements."""

from hashlib import blake2b
from typing import Any

import orjson

from descant.records.elements import ELEMENTS, PARTS, SCORINGS, Element
from descant.records.model import Record
from descant.web.pages import forms

_TITLES = {
    "id": "Identification",
    "title": "Titles",
    "composer": "Names",
    "publisher": "Publication",
    "topicalSubject": "Subjects",
    "plateNumber": "Numbers and notes",
    "engraver": "Cover",
}
# These elements leave the guidelines' order to follow a related one. None puts an element first.
_FOLLOWS = {"id": None, "institution": "id", "scoring": "instrumentation", "unassigned": "localSubject"}

CHOICES = {
    ("name", "type"): ("personal", "corporate"),
    ("name", "source"): ("LCNAF", "IN Harmony"),
    ("date", "type"): ("copyright", "publication"),
    ("date", "qualifier"): ("approximate", "inferred", "questionable"),
    ("place", "regionType"): ("state", "province", "county"),
    ("scoring", "text"): SCORINGS,
}


def sections() -> dict[str, list[Element]]:
    names = [name for name in ELEMENTS if name not in _FOLLOWS]
    for name, after in _FOLLOWS.items():
        names.insert(names.index(after) + 1 if after else 0, name)
    grouped: dict[str, list[Element]] = {}
    for name in names:
        if name in _TITLES:
            section = grouped[_TITLES[name]] = []
        section.append(ELEMENTS[name])
    return grouped


def read(form: forms.Fields) -> Record:
    record = Record()
    for name, element in ELEMENTS.items():
        for row in forms.rows(form, name, "text", *PARTS[element.kind]):
            parts: dict[str, Any] = {part: text.split("\n") if part == "places" else text for part, text in row.items()}
            record.add(name, **parts)
    return record


def fingerprint(record: dict[str, Any]) -> str:
    return blake2b(orjson.dumps(record), digest_size=8).hexdigest()
