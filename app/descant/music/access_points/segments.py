"""The pieces of an access point that commas set apart, and which element each is."""

import re
from typing import Literal

from descant.music.access_points import numbers
from descant.music.access_points.keys import read_key
from descant.music.access_points.model import Part
from descant.music.access_points.terms import is_known, unpack
from descant.music.media import Media

ACCOMPANIMENT = re.compile(r" (?:accompaniment|acc\.?)$")
UNACCOMPANIED = re.compile(r"unaccompanied|unacc\.?")

_BETWEEN = re.compile(r"(?<=,) (?![^()]*\))(?!\d+ hands?\b)")
_QUALIFIED = re.compile(r"(.*?) ?\((?!\d{1,3}\)|\d+ hands?\)|or |in [A-G])([^()]*[^() ][^()]*)\)")
_THEMATIC = re.compile(
    r"(?:[A-Z][^\W\d]{0,2}\.?|[A-Z]\w*[A-Z]|[A-Z][^\W\d]+\.)(?: ?\d|(?: \S+)*? (?:\S*\d|[IVXL]+[a-z]?\b))"
)


def split_segments(text: str) -> list[str]:
    """Each keeps its comma."""
    return _BETWEEN.split(text)


def split_qualifier(text: str) -> tuple[str, str | None]:
    """Takes off what is in closing parentheses, unless that belongs to a term, as a number of parts does."""
    found = _QUALIFIED.fullmatch(text)
    return (found[1], found[2].strip()) if found else (text, None)


def classify(segment: str, media: Media) -> Literal["medium", "number", "key"] | None:
    if not segment.strip():
        return None
    if (key := read_key(segment)) and (" " in key or segment[0] == key[0] == segment.rstrip("♭♯#b")):
        return "key"
    if numbers.is_opus(segment) or numbers.is_serial(segment) or _THEMATIC.match(segment):
        return "number"
    if UNACCOMPANIED.fullmatch(segment) or is_known(unpack(Part(ACCOMPANIMENT.sub("", segment))).term, media):
        return "medium"
    if re.fullmatch(r"[A-G]\S{1,3} (?:major|minor)", segment):
        return "key"  # one whose accidental was garbled
    return "number" if re.fullmatch(r"[a-z]+\.? \d+|\d+(?:\.|st|nd|rd|th) \w+\.?", segment) else None
