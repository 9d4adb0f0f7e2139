"""The parts of a heading, which parsing returns and building takes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from descant.music.headings.forms import SubdivisionKind
from descant.music.headings.terms import Family

# The cataloguer states a term's kind when the words alone do not show it.
Kind = Literal["type", "style", "dance-music", "dance", "sacred-text"]


@dataclass(frozen=True)
class Performer:
    """A voice, instrument or ensemble, as it was given.

    `parts` is the number of a chorus's voice parts. `family` is for a term that the thesaurus of media lacks.
    """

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
    """The parts of a heading. `instrument` is set if it names the instrument itself, as Guitar--Methods does."""

    form: str | None = None
    media: Sequence[Performer] = ()
    accompaniment: Sequence[Performer] = ()
    unaccompanied: bool = False
    style: str | None = None
    language: str | None = None
    arranged: bool = False
    instrument: str | None = None
    subdivisions: Sequence[Subdivision] = ()
