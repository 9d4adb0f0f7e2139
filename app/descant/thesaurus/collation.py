"""Puts labels in order, and files them under letters, by the rules of their language as ICU has them.

Labels are filed word by word, with punctuation counting as a space, and numbers in order of their value.
"""

import unicodedata
from collections.abc import Collection
from functools import lru_cache
from typing import Any

import icu

from descant.thesaurus.labels import fold

# The keys in an index can be compared only with keys that the same version of ICU made.
ICU_VERSION: str = icu.ICU_VERSION

_PUNCTUATION = {code: " " for code in range(0x3040) if unicodedata.category(chr(code))[0] in "PZC"}
_PUNCTUATION |= dict.fromkeys(map(ord, "<>`´"), " ") | dict.fromkeys(map(ord, "ʹʺʻʽʾʿ\u200c\u200d\u00ad"), "")
del _PUNCTUATION[ord("#")]
# The same for ASCII, as a table for bytes, which are translated several times as fast.
_ASCII_PUNCTUATION = bytes(ord(" ") if code in _PUNCTUATION else code for code in range(256))


@lru_cache(maxsize=256)
def _collator(language: str, strength: int = icu.Collator.TERTIARY) -> Any:
    collator = icu.Collator.createInstance(_locale(language))
    collator.setAttribute(icu.UCollAttribute.NUMERIC_COLLATION, icu.UCollAttributeValue.ON)
    collator.setStrength(strength)
    return collator


@lru_cache(maxsize=256)
def _alphabet(language: str) -> tuple[Any, list[str]]:
    """Returns ICU's index for a language, and the letter of each of its buckets, or "" for a bucket of other things."""
    index = icu.AlphabeticIndex(_locale(language)).buildImmutableIndex()
    buckets = map(index.getBucket, range(len(index)))
    return index, [letter if kind == icu.UAlphabeticIndexLabelType.NORMAL else "" for letter, kind in buckets]


def _locale(language: str) -> Any:
    try:
        return icu.Locale.forLanguageTag(language or "und")
    except icu.ICUError:
        return icu.Locale.getRoot()


def filing_form(text: str) -> str:
    spaced = text.encode().translate(_ASCII_PUNCTUATION).decode() if text.isascii() else text.translate(_PUNCTUATION)
    return " ".join(spaced.split()) or text.strip()


def sort_key(text: str, language: str) -> bytes:
    key: bytes = _collator(language).getSortKey(filing_form(text))
    return key


def concept_key(label: str | None, notation: str | None, language: str) -> bytes:
    """Returns what a concept is sorted by among its siblings: its notation if it has one, and then its label.

    Those with a notation come first, and those with no label last. The key has no NUL and no line feed.
    """
    by_label = b"\3" if label is None else b"\2" + sort_key(label, language)[:-1]
    key = b"\1" + notation_key(notation)[:-1] + b"\1" + by_label if notation else by_label
    return key.replace(b"\n", b"\t\xff")


def notation_key(notation: str) -> bytes:
    """Orders notations naturally, so that 1.2 comes before 1.10."""
    key: bytes = _collator("").getSortKey(notation)
    return key


def key_range(start: str, language: str) -> tuple[bytes, bytes]:
    """Returns the bounds of the sort keys of the labels that begin with `start`, in any case and with any accents."""
    prefix = _collator(language, icu.Collator.PRIMARY).getSortKey(filing_form(start))[:-1]
    return prefix, _collator(language).getSortKey(filing_form(start) + "\uffff")


def initial(text: str, language: str) -> str:
    """Returns the letter that a label is filed under. Outside the language's alphabet, that is its first character."""
    return filing_place(text, language)[0]


def filing_place(text: str, language: str) -> tuple[str, bytes]:
    """Returns a label's `initial` and its `sort_key`."""
    index, letters = _alphabet(language)
    form = filing_form(text)
    if not (letter := letters[index.getBucketIndex(form)]):
        letter = unicodedata.normalize("NFC", fold(form).partition(" ")[0])[:1].upper()[:1]
    return letter, _collator(language).getSortKey(form)


def letter_meant(typed: str, letters: Collection[str], language: str) -> str | None:
    """Returns the one of the letters that was typed, in any case. In Turkish, i is İ and not I."""
    upper = str(icu.UnicodeString(unicodedata.normalize("NFC", typed)).toUpper(_locale(language)))
    return next((letter for letter in (typed, upper, upper.title()) if letter in letters), None)


def initial_key(letter: str, language: str) -> tuple[int, bytes]:
    """Orders initials. In Chinese these may be Latin letters or stroke counts, which do not sort as their labels do."""
    index, letters = _alphabet(language)
    return letters.index(letter) if letter in letters else index.getBucketIndex(letter), sort_key(letter, language)


def has_same_letters(label: str, typed: str, language: str) -> bool:
    """Says whether two texts that fold alike do not differ in what the language counts as a letter, as å and a do."""
    collator = _collator(language, icu.Collator.PRIMARY)
    return all(
        collator.compare(one, other) == 0
        for one, other in zip(*(_letters(text) for text in (label, typed)), strict=False)
        if one != other and fold(one) == fold(other)
    )


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, unicodedata.normalize("NFC", text).casefold()))
