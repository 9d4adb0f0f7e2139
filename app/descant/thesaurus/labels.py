"""Compares labels, and chooses among their languages."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import lru_cache

_LETTERS_WITH_STROKES = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
_TYPED_SHARP = re.compile(r"(?<![^\W_])([a-g])#")
_ASCII_WORD = re.compile(r"[a-z0-9+#]+")
# These are Latin, Greek and Cyrillic accents, and Hebrew and Arabic points. In other scripts a mark is part of the
# letter.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f]")
_TRANSLITERATION_MARKS = "ʹʺʻʽʾʿ"


class _Folding(dict[int, str]):
    """A table for `str.translate` that works out each character's folded form when it is first needed."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        category = unicodedata.category(character)
        if _ACCENTS.match(character) or category == "Cf" or character in _TRANSLITERATION_MARKS:
            folded = ""
        elif unicodedata.name(character, "").startswith("CJK UNIFIED"):
            folded = f" {character} "  # Chinese has no spaces, so each character counts as a word.
        elif character in "+#♭♮♯𝄪𝄫" or (category[0] in "LMN" and character != "ʼ"):
            folded = _LETTERS_WITH_STROKES.get(character, character)
        else:
            folded = " "
        self[code] = folded
        return folded


_FOLDING = _Folding()


def fold(text: str) -> str:
    """Returns a label's search key: its words without case, accents or punctuation. Accidentals stay: B♭ is not B."""
    if text.isascii():
        words = _ASCII_WORD.findall(text.lower())
    else:
        words = unicodedata.normalize("NFKD", text).casefold().translate(_FOLDING).split()
    key = " ".join(words) or "".join(filter(str.isprintable, text.strip()))
    return _TYPED_SHARP.sub(r"\1♯", key) if "#" in key else key


def closeness(label: str, typed: str) -> int:
    """Ranks two texts that fold alike: 0 if they are the same, 1 if only their case differs, and otherwise 2."""
    label, typed = (unicodedata.normalize("NFC", text.strip()) for text in (label, typed))
    return 0 if label == typed else 1 if label.casefold() == typed.casefold() else 2


def primary(tag: str) -> str:
    """Returns a language tag's primary subtag, such as "en" for "en-gb"."""
    return tag.partition("-")[0]


def wanted_languages(lang: str | Iterable[str] | None) -> tuple[str, ...]:
    tags = lang.split(",") if isinstance(lang, str) else lang or ()
    return tuple(tag.strip().lower().replace("_", "-") for tag in tags if tag.strip())


def choose_language(available: Collection[str], wanted: tuple[str, ...]) -> str:
    """Returns the available tag that best serves those wanted. There must be one; "" means untagged text."""
    if wanted and wanted[0] in available:
        return wanted[0]
    return _nearest(tuple(available), wanted)


@lru_cache(maxsize=4096)
def _nearest(available: tuple[str, ...], wanted: tuple[str, ...]) -> str:
    for tag in wanted:
        # en-GB is served by en-GB, then en, then any other English.
        shortened = tag
        while shortened:
            if shortened in available:
                return shortened
            shortened = shortened.rpartition("-")[0]
        if same_language := [other for other in available if primary(other) == primary(tag)]:
            return min(same_language)
    return min(available)
