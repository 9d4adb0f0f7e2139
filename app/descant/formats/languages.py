"""MARC's three-letter language codes."""

from functools import lru_cache


@lru_cache(maxsize=1024)
def _language(code: str) -> tuple[str, str] | None:
    from iso639 import Lang
    from iso639.exceptions import DeprecatedLanguageValue, InvalidLanguageValue

    try:
        found = Lang(code.strip().lower())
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
