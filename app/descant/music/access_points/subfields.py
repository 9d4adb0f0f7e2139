"""Reads MARC subfield marks, and adds or removes the punctuation between subfields."""

import re

from descant.music.access_points import facts
from descant.music.access_points.results import Subfield

_YEAR = r"(?:(?:approximately|ca\.) )?\d{3,4}\??(?: or \d{1,4})?"
DATES = (
    rf"(?:(?:active|born|died|fl\.|b\.|d\.) (?:{_YEAR}(?:-{_YEAR})?|\d\d?(?:st|nd|rd|th) cent(?:ury|\.))"
    rf"|{_YEAR}-(?:{_YEAR})?|-{_YEAR})"
)
_NAME = re.compile(rf"(?P<a>.+?)(?: (?P<q>\([^()]+\),?))?(?:(?<=,) (?P<d>{DATES}\.?))?")
# Library systems add subfields of their own, with codes such as = and ?.
_CODE = r"([a-z0-9]|[A-Z=?*+%&@#!](?=\s|\^))"
# This matches only what is surely a mark. A dollar sign inside a word, or before a sum of money, is text.
_SURE_MARK = re.compile(r"[‡ǂ][a-z0-9]|(?:^|[\s,.;\\_#-]|^=?\d{3}[\d ]*)[$|][a-z]|[$|][tmnr] |\$\$[a-z]")
_TAG = re.compile(r"=?[1-8]\d\d(?:[ :]+[\d_#\\ ]{0,3})?")
# These hold relators, relationships, an ISSN, a volume and a control code.
_OTHER_LETTERS = "eiwxv"


def marked_subfields(text: str) -> list[Subfield] | None:
    """Splits the text at its subfield marks, or returns None if it has none.

    Text before the first mark is $a, and a leading tag is dropped. A bar is a mark only where no other is used, because
    links have bars in them.
    """
    if not _SURE_MARK.search(text):
        return None
    mark = r"(?:[‡ǂ]|\$\$?)" if re.search(r"[‡ǂ]|\$[a-z]", text) else r"\|"
    first, *rest = (piece.strip() for piece in re.split(mark + _CODE, text))
    if tag := _TAG.match(first):
        after = first[tag.end() :]
        first = after if not after or re.search(r"[ :][\d_#\\]{1,2} ?$", tag[0]) else first
    pairs = zip(["a", *rest[::2]], [first, *rest[1::2]], strict=True)
    return [(code, value) for code, value in pairs if value]


def is_of_the_access_point(code: str) -> bool:
    """Returns whether a subfield is part of the access point, and not a link, a relator or a system's own note."""
    return code.isascii() and code.islower() and code not in _OTHER_LETTERS


def name_subfields(name: str) -> list[Subfield]:
    """Splits a personal name into $a, $q and $d, ending with the full stop that comes before a title."""
    name = name.rstrip(", ")
    parts = _NAME.fullmatch(name if name.endswith((".", "-")) else f"{name}.")
    return [(code, value) for code, value in parts.groupdict().items() if value] if parts else [("a", name)]


def append(subfields: list[Subfield], mark: str, code: str, value: str) -> None:
    """Appends a subfield, after closing the previous one with the punctuation `mark`."""
    before_code, before = subfields[-1]
    if not (mark == "." and before.endswith((".", "?", "!"))):
        subfields[-1] = before_code, before + mark
    subfields.append((code, value))


def extend_last(subfields: list[Subfield], text: str) -> None:
    subfields[-1] = subfields[-1][0], subfields[-1][1] + text


def append_further(subfields: list[Subfield], further: list[Subfield]) -> None:
    """Appends the subfields for a part or an expression, each after the punctuation that its code calls for."""
    previous = ""
    for code, value in further:
        continues = code in "mr" or (previous, code) == ("n", "p") or (code == "n" and value[0].islower())
        append(subfields, "" if value[0] == "(" else ";" if code == "o" else "," if continues else ".", code, value)
        previous = code


def joined(subfields: list[Subfield]) -> str:
    return " ".join(value for _, value in subfields)


def ends_in_abbreviation(text: str) -> bool:
    """Returns whether the full stop that ends the text belongs to an abbreviation, an initial or an ellipsis."""
    word = re.split(r"[\s.(-]", text[-2::-1], maxsplit=1)[0][::-1]
    if text.endswith("...") or word.lower() in facts.ABBREVIATIONS:
        return True
    return (len(word) == 1 and word.isalpha()) or any(
        f"{word.lower()}." == term.lower() for term in (*facts.SERIAL_TERMS, *facts.ENGLISH_SERIAL_TERMS)
    )


def unpunctuated(value: str) -> str:
    """Returns the value without the trailing punctuation that only separates it from the next subfield."""
    value = value.rstrip(",;: ")
    return value[:-1].rstrip() if value.endswith(".") and not ends_in_abbreviation(value) else value
