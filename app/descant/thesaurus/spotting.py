"""Finds a vocabulary's terms in running text."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from descant import limits
from descant.thesaurus.entries import NAME_KINDS, Name
from descant.thesaurus.labels import closeness, fold, has_same_signs
from descant.thesaurus.languages import in_languages
from descant.thesaurus.plurals import singular_and_plural_forms
from descant.thesaurus.thesaurus import Thesaurus

# Vocabularies have acronyms such as IT and AS, which these words would otherwise match in many queries.
_STOP_WORDS = frozenset(re.findall(r"\w+", "a an and as at be by for from in is it of on or the to us who with"))
_LIST_MARKS = frozenset(",;/")
# These patterns match a text in which each character is replaced by its `_role`. An apostrophe between letters does not
# end a word.
_WORD = re.compile(r"w+(?:'w+)*|c")
_CHUNK = re.compile(r"[wc](?:\S*[wc])?")
# A minus before a word is how searchers exclude it, so only one before a number is a sign.
_SIGN_BEFORE = re.compile(r"(?<!\S)[-−–<>≤≥]\Z")
_SIGN_AFTER = re.compile(r"[-−–](?!\w)")


class Span(NamedTuple):
    """A piece of the text: either a term, with the URIs of the concepts that it names, or another word, with none."""

    text: str
    start: int
    end: int
    uris: list[str]


def spot(thesaurus: Thesaurus, text: str, languages: tuple[str, ...]) -> list[Span]:
    """Splits a text into terms and other words, working from the left and taking the longest term each time.

    Stop words between terms are dropped, unless the text has nothing else.
    """
    roles = "".join(map(_role, text))
    # A stray accent or joiner folds to nothing, and is no word.
    words = [word.span() for word in _WORD.finditer(roles) if fold("x" + text[word.start() : word.end()]) != "x"]
    found: list[Span] = []
    done = 0
    for first, (start, _) in enumerate(words):
        if start < done:
            continue
        for _, end in reversed(words[first : first + limits.TERM_WORDS]):
            is_signed = text[start].isdigit() and bool(_SIGN_BEFORE.search(text, 0, start))
            signed = text[start - is_signed : end + bool(_SIGN_AFTER.match(text, end))]
            if uris := _named(thesaurus, text[start:end], signed, languages):
                found += [*_other_words(text, roles, done, start), Span(text[start:end], start, end, uris)]
                done = end
                break
    found += _other_words(text, roles, done, len(text))
    return [span for span in found if span.uris or span.text.lower() not in _STOP_WORDS] or found


@lru_cache(maxsize=4096)
def _role(character: str) -> str:
    """Classifies a character as `fold` treats it.

    "w" is part of a word, "c" is a word by itself (as in Chinese), and "." is punctuation. Spaces and apostrophes stand
    for themselves.
    """
    if character.isspace():
        return " "
    if character in "'’":
        return "'"
    return {1: "w", 2: ".", 3: "c"}.get(len(fold(f"x{character}x").split()), "w")


def _other_words(text: str, roles: str, start: int, end: int) -> Iterator[Span]:
    """Yields the words between two terms. Punctuation within a word is kept for the search engine's analyzer."""
    for chunk in _CHUNK.finditer(roles, start, end):
        if any(map(str.isalnum, word := text[chunk.start() : chunk.end()])):
            yield Span(word, *chunk.span(), [])


def _named(thesaurus: Thesaurus, typed: str, signed: str, languages: tuple[str, ...]) -> list[str]:
    """Returns the concepts that a phrase names best. Singular and plural forms are tried if it names none as typed.

    `signed` is the phrase with any sign that stands at its edge.
    """
    is_acronym = len(typed) > 1 and typed.isupper()
    if typed.lower() in _STOP_WORDS and not is_acronym:
        return []

    def fits(name: Name) -> bool:
        # "bass, clarinet" is two things, unless a label has the comma too.
        listed = _LIST_MARKS.intersection(typed) - set(name.text)
        is_sought = name.kind != "notation" and in_languages(name.lang, languages)
        return is_sought and not listed and has_same_signs(name.text, signed)

    language_rank = thesaurus.language_rank(languages)

    def rank(name: Name) -> tuple[int, bool, int, int]:
        return language_rank(name.lang), name.deprecated, NAME_KINDS.index(name.kind), closeness(name.text, typed)

    names = list(filter(fits, thesaurus.index.named(fold(typed))))
    if not names:
        inflected = (name for form in singular_and_plural_forms(typed) for name in thesaurus.index.named(fold(form)))
        # An acronym is not treated as a plural: "aid" does not name AIDS.
        names = [name for name in inflected if fits(name) and (not name.text.isupper() or typed.startswith(name.text))]
    best = min(map(rank, names), default=None)
    return sorted({name.uri for name in names if rank(name) == best})
