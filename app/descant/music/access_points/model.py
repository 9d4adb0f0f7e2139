"""The description of a musical work that a cataloguer supplies, and the validation of it."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, TypeAdapter, ValidationError
from pydantic.dataclasses import dataclass

from descant import deadlines, limits
from descant.errors import InputError

Role = Literal["solo", "accompaniment", "doubling", "alternative"]
Omission = Literal["various-media", "not-indicated", "not-succinct", "obvious"]
Addition = Literal["medium", "characteristic", "number", "key", "year", "published", "place", "publisher", "other"]

_ROLE_SYNONYMS = {"soloist": "solo", "accompanying": "accompaniment", "ensemble": "accompaniment"}
_BETWEEN_TERMS = re.compile(r"[,;](?![^()]*+\))(?!\s*\d+ hands?\b)")
_STRICT = ConfigDict(extra="forbid")


def tidy(text: str) -> str:
    """Returns the text in NFC on one line. Raises ValueError if it is blank, too long or has a control character."""
    if len(text) > limits.TERM_CHARACTERS:
        raise ValueError(f"has more than {limits.TERM_CHARACTERS:,} characters")
    deadlines.check_time()
    text = " ".join(unicodedata.normalize("NFC", text).split())
    if unfit := [character for character in text if unicodedata.category(character) in ("Cc", "Cs")]:
        raise ValueError(f"has the character U+{ord(unfit[0]):04X}, which is not text")
    if not text:
        raise ValueError("is blank")
    return text


def split_terms(text: str) -> list[str]:
    """Splits a list of media at commas and semicolons, except inside parentheses and before "4 hands"."""
    return [term for term in _BETWEEN_TERMS.split(text) if term.strip()]


def _text(given: object) -> object:
    return tidy(str(given)) if type(given) in (str, int) else given


def _text_or_none(given: object) -> object:
    """Treats blank text as missing, because a form sends an empty string for a field that was left alone."""
    return None if isinstance(given, str) and not given.strip() else _text(given)


def _parts(given: object) -> object:
    parts: list[object] = []
    for item in given if isinstance(given, list | tuple) else [] if given is None else [given]:
        if isinstance(item, str):
            parts += [{"term": term} for term in split_terms(tidy(item))]
        else:
            parts.append(item)
    return parts


def _role(given: object) -> object:
    return _ROLE_SYNONYMS.get(given, given) if isinstance(given, str) else given


Text = Annotated[str, BeforeValidator(_text)]
MaybeText = Annotated[str | None, BeforeValidator(_text_or_none)]
MaybeNumber = Annotated[str | None, BeforeValidator(_text_or_none, json_schema_input_type=str | int | None)]


@dataclass(config=_STRICT, frozen=True)
class Part:
    """One instrument, voice or ensemble."""

    term: Text
    count: int | None = Field(default=None, ge=1, le=999, description="The number of parts, if more than one.")
    role: Annotated[Role | None, BeforeValidator(_role)] = None
    hands: int | None = Field(default=None, ge=1, le=99, description="As in piano, 4 hands.")


@dataclass(config=_STRICT, frozen=True, kw_only=True)
class Work:
    composer: MaybeText = Field(default=None, description="The composer's access point, with any dates.")
    title: Text = Field(description="The preferred title.")
    medium: Annotated[
        list[Part],
        Field(max_length=limits.MEDIUM_TERMS),
        BeforeValidator(_parts, json_schema_input_type=list[Part | str] | str),
    ] = Field(default_factory=list, description="In score order.")
    serial: MaybeNumber = Field(default=None, description="As in the source: 2, Nr. 2, zweites Heft.")
    opus: MaybeNumber = Field(default=None, description="With any number within it: op. 2, no. 1.")
    thematic: MaybeText = Field(default=None, description="With the index's siglum: BWV 1007.")
    key: MaybeText = Field(default=None, description="Eb major, F sharp minor, Es-Dur.")
    year: MaybeNumber = Field(default=None, description="Of completion.")
    published: MaybeNumber = Field(default=None, description="The year of original publication.")
    place: MaybeText = Field(default=None, description="Of composition.")
    publisher: MaybeText = Field(default=None, description="The first.")
    other: MaybeText = Field(default=None, description="Any other identifying element, such as a shelf mark.")
    characteristic: MaybeText = Field(default=None, description="What tells a distinctive title apart: Opera.")
    language: MaybeText = Field(default=None, description="Of the title, as a code.")
    distinctive: bool | None = Field(default=None, description="If left out, the list of types decides.")
    compilation: bool = Field(default=False, description="It holds several works of one type.")
    popular: bool = Field(default=False, description="The work is in a popular idiom.")
    unaccompanied: bool = Field(default=False, description="It is for voices alone.")
    omit: Omission | None = Field(default=None, description="A reason to leave the medium out.")
    additions: list[Addition] = Field(default_factory=list, description="Made even if no conflict is seen.")
    further: list[tuple[Annotated[str, Field(pattern="^[a-z]$")], Text]] = Field(
        default_factory=list, max_length=50, description="Subfields for a part or an expression, which pass through."
    )


WorkLike = Work | Mapping[str, Any]

_WORK = TypeAdapter(Work)


def as_work(given: object, where: str = "") -> Work:
    """Validates a mapping as a Work. Raises InputError with up to five faults, after the prefix `where`."""
    if not isinstance(given, Work | Mapping):
        raise InputError(f'{where}A work is an object, such as {{"title": "Sonatas", "medium": ["piano"]}}')
    try:
        return given if isinstance(given, Work) else _WORK.validate_python(dict(given))
    except ValidationError as error:
        faults = (f"{'.'.join(map(str, fault['loc']))}: {_reason(fault)}" for fault in error.errors()[:5])
        raise InputError(where + "; ".join(faults)) from error


def _reason(fault: Mapping[str, Any]) -> str:
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    return "there is no such field" if fault["type"] == "unexpected_keyword_argument" else str(fault["msg"])
