"""Converts between language codes, names and tags."""

import re
from functools import lru_cache

import pyoxigraph as ox


@lru_cache(maxsize=1024)
def _language(code: str) -> tuple[str, str] | None:
    """Returns the English name and the shortest ISO 639 code of a language, given any of its codes or its name."""
    from iso639 import Lang
    from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

    try:
        found = Lang(code.strip().lower() if len(code.strip()) < 4 else code.strip().title())
    except (InvalidLanguageValue, DeprecatedLanguageValue):
        return None
    return found.name, found.pt1 or found.pt3 or found.pt5


def language_name(code: str) -> str | None:
    """Returns a language's English name, or None for an unknown code and for "zxx" (none) and "und" (unknown)."""
    found = None if code in ("zxx", "und") else _language(code)
    return found and found[0]


def language_tag(code: str) -> str | None:
    found = _language(code)
    return found and found[1]


def tag_named(text: str) -> str | None:
    """Returns the language tag for what a person writes, such as `fr`, `fr-CA`, `fr_CA` or `French`, or None."""
    if short := re.fullmatch(r"([a-z]{2})([-_][a-z0-9]{2,8})*", text.lower()):
        spelt = short[0].replace("_", "-")
        return spelt if _language(short[1]) and _is_well_formed(spelt) else None
    # Many English words are also names of small languages, so only a language with a two-letter code counts.
    tag = language_tag(text) if len(text) > 3 else None
    return tag if tag and len(tag) == 2 else None


def _is_well_formed(tag: str) -> bool:
    try:
        ox.Literal("", language=tag)
    except ValueError:
        return False
    return True
