"""Language codes and names."""

import re
from functools import lru_cache

import pyoxigraph as ox


@lru_cache(maxsize=1024)
def _language(code: str) -> tuple[str, str] | None:
    from iso639 import Lang
    from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

    try:
        found = Lang(code.strip().lower() if len(code.strip()) < 4 else code.strip().title())
    except (InvalidLanguageValue, DeprecatedLanguageValue):
        return None
    return found.name, found.pt1 or found.pt3 or found.pt5


def language_name(code: str) -> str | None:
    """None for an unknown code, and for those that stand for no language or an undetermined one."""
    found = None if code in ("zxx", "und") else _language(code)
    return found and found[0]


def language_tag(code: str) -> str | None:
    found = _language(code)
    return found and found[1]


def tag_named(text: str) -> str | None:
    """The tag for what a person writes: `fr`, `fr-CA`, `fr_CA` or `French`."""
    if short := re.fullmatch(r"([a-z]{2})([-_][a-z0-9]{2,8})*", text.lower()):
        spelt = short[0].replace("_", "-")
        return spelt if _language(short[1]) and _is_well_formed(spelt) else None
    # Many an English word is also the name of a small language, which has no two-letter code.
    tag = language_tag(text) if len(text) > 3 else None
    return tag if tag and len(tag) == 2 else None


def _is_well_formed(tag: str) -> bool:
    try:
        ox.Literal("", language=tag)
    except ValueError:
        return False
    return True
