"""Matches language tags by BCP 47, with ICU's knowledge of aliases and of the script that a region implies."""

from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeVar

import icu


class _InLanguage(Protocol):
    @property
    def lang(self) -> str | None: ...


T = TypeVar("T", bound=_InLanguage)


class _Tag(NamedTuple):
    language: str
    script: str


@lru_cache(maxsize=1024)
def _understood(tag: str) -> _Tag:
    """Returns a tag's language and script, such as zh and Hant for zh-TW, or he and Hebr for iw."""
    first = tag.partition("-")[0]
    try:
        locale = icu.Locale.createCanonical(icu.Locale.forLanguageTag(tag).getName())
        # A private-use tag, or one that ICU cannot read, would otherwise be taken for English.
        if not (language := locale.getLanguage()):
            return _Tag(tag if first == "x" else first, "")
        script = locale.addLikelySubtags().getScript()
    except icu.ICUError:
        return _Tag(first, "")
    # Norwegian is tagged both as the macrolanguage and as Bokmål, and browsers ask for either.
    return _Tag("no" if language == "nb" else language, script)


def primary(tag: str) -> str:
    """Returns a tag's language in its usual code, such as "en" for "en-gb", and "de" for "deu"."""
    return _understood(tag).language if tag else ""


def writing_system(tag: str) -> str:
    """Returns a tag for the language and its script. Labels that share one are filed in one alphabetical list."""
    return "-".join(filter(None, _understood(tag))) if tag else ""


def wanted_languages(lang: str | Iterable[str] | None) -> tuple[str, ...]:
    tags = lang.split(",") if isinstance(lang, str) else lang or ()
    return tuple(tag.strip().lower().replace("_", "-") for tag in tags if tag.strip())


def in_languages(tag: str, languages: Sequence[str]) -> bool:
    """Says whether a tag is among the languages. Untagged text always is, and an empty list accepts any tag."""
    return not tag or not languages or primary(tag) in map(primary, languages)


def choose_language(available: Collection[str], wanted: tuple[str, ...]) -> str:
    """Returns the available tag that best serves those wanted. There must be one; "" means untagged text."""
    if wanted and wanted[0] in available:
        return wanted[0]
    return _nearest(tuple(available), wanted)


def in_best_language(items: Sequence[T], wanted: tuple[str, ...]) -> list[T]:
    """Returns the texts in the one language that best serves those wanted, and those that have no language."""
    tags = sorted({item.lang or "" for item in items})
    best = choose_language(tags, wanted) if tags else ""
    return [item for item in items if not item.lang or item.lang == best]


@lru_cache(maxsize=4096)
def _nearest(available: tuple[str, ...], wanted: tuple[str, ...]) -> str:
    for tag in wanted:
        if same_language := [other for other in available if other and primary(other) == primary(tag)]:
            return min((_distance(tag, other), other) for other in same_language)[1]
    return min(available)


def _distance(wanted: str, tag: str) -> tuple[bool, bool, int]:
    """The script comes first, so zh-TW gets zh-Hant. Then en-GB is served by en-GB, en, and any other English."""
    is_prefix = f"{wanted}-".startswith(f"{tag}-")
    return writing_system(tag) != writing_system(wanted), not is_prefix, -len(tag) if is_prefix else tag.count("-")
