"""What the access-point functions return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass

from descant.music.access_points.model import Work
from descant.music.access_points.rules import Departure

Subfield = tuple[str, str]


@dataclass
class AccessPoint:
    """An access point, with the rules that were applied.

    `subfields` include their punctuation. `questions` are the judgements that are left to the cataloguer.
    """

    text: str
    subfields: list[Subfield]
    rules: list[str]
    notes: list[str]
    questions: list[str]


@dataclass
class AccessPoints:
    """The access points of several works, in the order given.

    `unresolved` has the positions, from 0, of those that still conflict.
    """

    accessPoints: list[AccessPoint]
    unresolved: list[int]


@dataclass
class ParsedAccessPoint:
    """An access point split into its elements. `work` has them as they were written, and can be built from."""

    text: str
    subfields: list[Subfield]
    work: Work


@dataclass
class CheckedAccessPoint(ParsedAccessPoint):
    """The result of checking an access point. `expected` is what the rules make of the same elements."""

    conforms: bool
    departures: list[Departure]
    expected: AccessPoint
