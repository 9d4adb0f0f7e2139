"""Validates a caller's arguments, and turns them into the parts of a heading."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar, get_args

from descant import deadlines, limits
from descant.errors import InputError, LimitError
from descant.music.headings import forms, parsing, subdivisions, terms
from descant.music.headings.lexicon import Lexicon
from descant.music.headings.parts import Parts, Performer
from descant.thesaurus import plurals

MediumLike = str | Performer | Mapping[str, Any]
T = TypeVar("T")

_LARGEST_COUNT = 999
_FIELDS = [field.name for field in fields(Performer)]


def checked(text: object, what: str) -> str:
    """Returns the text if it is printable, not blank and not too long. `what` names it in the error otherwise."""
    if not isinstance(text, str) or not text.strip():
        raise InputError(f"The {what} is empty, or is not text")
    if len(text) > limits.TERM_CHARACTERS:
        raise LimitError(f"A {what} has at most {limits.TERM_CHARACTERS:,} characters")
    deadlines.check_time()
    for character in text:
        if (unicodedata.category(character) in ("Cc", "Cs") and not character.isspace()) or character in "\ufffe\uffff":
            raise InputError(f"The {what} has the unprintable character U+{ord(character):04X}")
    return text


def choice(value: T, allowed: Sequence[str], what: str) -> T:
    if value is not None and value not in allowed:
        raise InputError(f"Unknown {what} {value!r}. Choose from: {', '.join(allowed)}")
    return value


def parts(
    lexicon: Lexicon,
    form: str | None,
    media: MediumLike | Sequence[MediumLike],
    accompaniment: MediumLike | Sequence[MediumLike],
    unaccompanied: bool,
    style: str | None,
    language: str | None,
    arranged: bool,
    instrument: str | None,
    added: str | Sequence[str],
) -> Parts:
    soloists, accompanying = _performers(media, lexicon), _performers(accompaniment, lexicon)
    if instrument and (form or soloists or accompanying):
        raise InputError("A heading for an instrument itself takes no form, medium or accompaniment")
    if not (form or soloists or instrument):
        raise InputError("Give a form, a medium or an instrument")
    instrument, style = _term(instrument, "instrument"), _term(style, "style")
    texts = [added] if isinstance(added, str) else added
    found = [part for text in texts for part in subdivisions.split(f"--{checked(text, 'subdivision')}")[1] if part.text]
    if instrument and style:
        # Under an instrument, the style qualifies the subdivision.
        found = [replace(p, text=f"{p.text} ({style})") if p.text in forms.STYLED_SUBDIVISIONS else p for p in found]
        style = None if style in map(subdivisions.style_of, found) else style
    soloists = [Performer(instrument)] if instrument else soloists
    form, language = _form(_term(form, "form")), _term(language, "language")
    return Parts(form, soloists, accompanying, unaccompanied, style, language, arranged, instrument, found)


def _term(text: str | None, what: str) -> str | None:
    return terms.capitalized(subdivisions.tidy(checked(text, what))) if text else None


def _form(name: str | None) -> str | None:
    """Returns the listed name of a form, accepting the singular (Sonata for Sonatas). Other names pass through."""
    known = name and (forms.form_named(name) or forms.form_named(plurals.plural(name)))
    return known.name if known else name


def _performers(given: MediumLike | Sequence[MediumLike], lexicon: Lexicon) -> list[Performer]:
    found = []
    for item in [given] if isinstance(given, str | Performer | Mapping) else given:
        if not isinstance(item, str):
            found.append(_performer(item))
            continue
        try:
            found += parsing.performers(subdivisions.tidy(checked(item, "medium")), lexicon)
        except parsing.MalformedError as error:
            raise InputError(f"Cannot read the medium {item!r}. {error}") from error
    return found


def _performer(given: Performer | Mapping[str, Any]) -> Performer:
    if not isinstance(given, Performer):
        if not isinstance(given, Mapping) or "term" not in given or set(given) - set(_FIELDS):
            raise InputError(f"A medium is text, or has term and any of {', '.join(_FIELDS[1:])}; got {given!r}")
        given = Performer(**{name: value for name, value in given.items() if value is not None or name == "term"})
    for name in ("count", "hands", "parts", "players"):
        number = getattr(given, name)
        if number is not None and (type(number) is not int or not 1 <= number <= _LARGEST_COUNT):
            raise InputError(f"The {name} of {given.term!r} must be a whole number from 1 to {_LARGEST_COUNT}")
    choice(given.family, get_args(terms.Family), "family")
    return replace(given, term=subdivisions.tidy(checked(given.term, "medium")))
