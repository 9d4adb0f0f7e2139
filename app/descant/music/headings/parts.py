"""The parts of a heading: what parsing gives and building takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from descant.music.headings.forms import SubdivisionKind
from descant.music.headings.terms import Family

# What a term is, where only the cataloguer can know.
Kind = Literal["type", "style", "dance-music", "dance", "sacred-text"]


@dataclass(frozen=True)
class Performer:
    """`parts` are a chorus's voice parts. `family` places a term that the thesaurus of media lacks."""

    term: str
    count: int = 1
    hands: int | None = None
    parts: int | None = None
    players: int | None = None
    family: Family | None = None


@dataclass(frozen=True)
class Subdivision:
    text: str
    kind: SubdivisionKind


@dataclass(frozen=True)
class Parts:
    """`instrument` is for a heading that names the instrument itself, as in Guitar--Methods."""

    form: str | None = None
    media: Sequence[Performer] = ()
    accompaniment: Sequence[Performer] = ()
    unaccompanied: bool = False
    style: str | None = None
    language: str | None = None
    arranged: bool = False
    instrument: str | None = None
    subdivisions: Sequence[Subdivision] = ()
