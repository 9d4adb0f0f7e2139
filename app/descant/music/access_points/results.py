"""What the access-point functions return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass

from descant.music.access_points.model import Work
from descant.music.access_points.rules import Departure

Subfield = tuple[str, str]


@dataclass
class AccessPoint:
    """`subfields` carry their punctuation. `questions` are the judgements that are left to the cataloguer."""

    text: str
    subfields: list[Subfield]
    rules: list[str]
    notes: list[str]
    questions: list[str]


@dataclass
class AccessPoints:
    """In the order of the works. `unresolved` holds the positions, from 0, of those that still conflict."""

    accessPoints: list[AccessPoint]
    unresolved: list[int]


@dataclass
class ParsedAccessPoint:
    """`work` holds the elements as they were written, and can be built from."""

    text: str
    subfields: list[Subfield]
    work: Work


@dataclass
class CheckedAccessPoint(ParsedAccessPoint):
    """`expected` is what the rules make of the same elements."""

    conforms: bool
    departures: list[Departure]
    expected: AccessPoint
