"""What analysing, building and drafting return. The same objects are the JSON of the HTTP API."""

from dataclasses import dataclass, field
from typing import Literal

from descant.music.headings.parts import Subdivision
from descant.music.headings.terms import Family

Verdict = Literal["established", "pattern", "needs-record", "invalid", "not-music"]


@dataclass(frozen=True)
class HeadingMedium:
    """A medium of performance in a heading.

    `term` is LCSH's name, in the singular. `uri` and `prefLabel` are null if the thesaurus of media lacks it.
    """

    term: str
    count: int
    hands: int | None
    parts: int | None
    players: int | None
    family: Family | None
    uri: str | None
    prefLabel: str | None


@dataclass(frozen=True)
class Established:
    """A heading in a loaded LCSH vocabulary."""

    uri: str
    prefLabel: str
    vocab: str


@dataclass(frozen=True)
class Component:
    """A heading that another depends on. It is `unchecked` when no LCSH is loaded."""

    heading: str
    status: Literal["established", "not-found", "unchecked"]
    uri: str | None


@dataclass
class Remarks:
    """Collects the rules cited, and the notes and questions for the cataloguer, each only once."""

    rules: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)

    def cite(self, rule: str) -> None:
        _add(self.rules, rule)

    def note(self, text: str) -> None:
        _add(self.notes, text)

    def ask(self, text: str) -> None:
        _add(self.questions, text)


def _add(items: list[str], item: str) -> None:
    if item not in items:
        items.append(item)


@dataclass
class Heading:
    """The verdict on a heading, and its parts.

    `heading` is the form to use, or null if there is none. `also` has the headings to assign beside it.
    """

    text: str
    verdict: Verdict
    reason: str
    heading: str | None = None
    also: list[str] = field(default_factory=list)
    concept: Established | None = None
    form: str | None = None
    instrument: str | None = None
    media: list[HeadingMedium] = field(default_factory=list)
    accompaniment: list[HeadingMedium] = field(default_factory=list)
    unaccompanied: bool = False
    style: str | None = None
    language: str | None = None
    arranged: bool = False
    format: list[str] = field(default_factory=list)
    subdivisions: list[Subdivision] = field(default_factory=list)
    components: list[Component] = field(default_factory=list)
    rules: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Field:
    """A MARC field with blank indicators. `subfields` are pairs of a code and a value."""

    tag: str
    subfields: list[tuple[str, str]]


@dataclass
class Record:
    """A drafted subject authority record. `uri` is the established concept's, or else a placeholder to replace."""

    uri: str
    heading: str
    variants: list[str] = field(default_factory=list)
    broader: list[Component] = field(default_factory=list)
    related: list[Component] = field(default_factory=list)
    generalSeeAlso: str | None = None
    scopeNote: str | None = None
    subdividedGeographically: bool = True
    fields: list[Field] = field(default_factory=list)
    rules: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)


@dataclass
class DraftRecord(Record):
    """A drafted subject authority record, also written out as MARC text, MARCXML and SKOS in Turtle."""

    marc: str = ""
    marcxml: str = ""
    turtle: str = ""
