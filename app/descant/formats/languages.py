"""Converts between language codes, names and tags."""

import re
from functools import lru_cache

import pyoxigraph as ox

from descant.thesaurus.labels import fold

# These are the names of common languages in one another, and the country codes that people mistake for theirs.
_OTHER_NAMES = {
    "en": "eng anglais englisch ingles inglese engels",
    "fr": "fre fra francais franzosisch frances francese frans",
    "de": "ger deu deutsch allemand aleman alemao tedesco duits",
    "es": "spa esp espanol castellano espagnol spanisch espanhol spagnolo spaans",
    "pt": "por portugues portugais portugiesisch portoghese portugees",
    "it": "ita italiano italien italienisch italiaans",
    "nl": "dut nld nederlands neerlandais niederlandisch neerlandes holandes olandese",
    "da": "dan dansk dk",
    "sv": "swe svenska",
    "fi": "suomi",
    "no": "norsk",
    "pl": "pol polski",
    "cs": "cze ces cestina cz",
    "ca": "catala",
    "el": "gre ell greek gr",
    "ru": "rus русский",
    "ar": "ara",
    "ja": "jpn jp 日本語",
    "zh": "chi zho cn 中文",
}
_TAGS = {fold(name): tag for tag, names in _OTHER_NAMES.items() for name in names.split()}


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


def tag_in_heading(text: str) -> str | None:
    """Returns the language tag for a part of a heading, which may also be such as `fre`, `Français` or `anglais`."""
    return _TAGS.get(fold(text)) or tag_named(text)


def _is_well_formed(tag: str) -> bool:
    try:
        ox.Literal("", language=tag)
    except ValueError:
        return False
    return True
