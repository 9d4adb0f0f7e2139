"""Splits the subdivisions off a heading, and classifies each."""

import re
import unicodedata
from collections.abc import Iterable

from descant.music.headings import forms
from descant.music.headings.forms import SubdivisionKind
from descant.music.headings.parts import Subdivision
from descant.music.headings.terms import capitalized

_FIELD_START = re.compile(r"^(?:=?[16]50(?:[ :][ #_\\0-9]{0,4}|[#_\\][#_\\0-9]? ?|(?=[$‡ǂ|])))?(?:[$‡ǂ|]a\s*)?")
_BREAK = re.compile(r"\s*(?:--|—|\s–\s|[$‡ǂ|]([vxyz]))\s*")
# Numbered subfields hold links and sources, $e a relator and $= a library system's own link. None is part of the
# heading. A link may have a bar in it, so each ends only at its own kind of mark.
_CONTROL_SUBFIELD = re.compile(r"\s*([$‡ǂ|])[0-9=e](?:(?!\1).)*")
_FINAL_STOP = re.compile(r"(?<!\betc)(?<!\b[A-Z])\.$")
_STYLED = re.compile(rf"(?:{'|'.join(forms.STYLED_SUBDIVISIONS)}) \((.+)\)", re.I)
_CODED: dict[str | None, SubdivisionKind] = {"y": "period", "z": "place"}


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).replace("’", "'").split())


def split(text: str) -> tuple[str, list[Subdivision]]:
    """Returns the main heading and its subdivisions, which may be separated by `--` or by subfield marks.

    A leading MARC tag and a final full stop are ignored.
    """
    heading = _FIELD_START.sub("", _CONTROL_SUBFIELD.sub("", tidy(text).replace("$$", "$")).lstrip())
    main, *rest = _BREAK.split(_FINAL_STOP.sub("", heading))
    return main, [subdivision(term, code) for code, term in zip(rest[::2], rest[1::2], strict=True)]


def subdivision(text: str, code: str | None = None) -> Subdivision:
    kinds = (kind for kind, terms in forms.SUBDIVISIONS.items() if terms.fullmatch(text))
    return Subdivision(capitalized(text), _CODED.get(code) or next(kinds, "unknown"))


def style_of(part: Subdivision) -> str | None:
    """Returns the style in a subdivision such as Methods (Jazz), or None."""
    return found[1] if (found := _STYLED.fullmatch(part.text)) else None


def joined(main: str, subdivisions: Iterable[Subdivision]) -> str:
    return "--".join([main, *(part.text for part in subdivisions)])
