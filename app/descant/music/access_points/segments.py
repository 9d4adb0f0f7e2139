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


def split_qualifiers(text: str) -> tuple[str, list[str]]:
    """Takes off what is in closing parentheses, unless that belongs to a term, as a number of parts does."""
    qualifiers: list[str] = []
    while found := _QUALIFIED.fullmatch(text):
        text = found[1]
        qualifiers.insert(0, found[2].strip())
    return text, qualifiers


def classify(segment: str, media: Media) -> Literal["m", "n", "r"] | None:
    """The subfield that it belongs in: medium, number or key."""
    if not segment.strip():
        return None
    if (key := read_key(segment)) and (" " in key or segment[0] == key[0] == segment.rstrip("♭♯#b")):
        return "r"
    if UNACCOMPANIED.fullmatch(segment) or is_known(unpack(Part(ACCOMPANIMENT.sub("", segment))).term, media):
        return "m"
    if numbers.is_opus(segment) or numbers.is_serial(segment) or _THEMATIC.match(segment):
        return "n"
    if re.fullmatch(r"[A-G]\S{1,3} (?:major|minor)", segment):
        return "r"  # a key whose accidental was garbled
    return "n" if re.fullmatch(r"[a-z]+\.? \d+|\d+(?:\.|st|nd|rd|th) \w+\.?", segment) else None
