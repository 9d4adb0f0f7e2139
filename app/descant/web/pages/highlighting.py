"""Finds the parts of a label that a search's words matched, comparing them as the search does."""

import unicodedata
from collections.abc import Callable
from itertools import groupby

from descant.thesaurus.labels import fold, second_key


def matched_parts(label: str, query: str) -> list[tuple[str, bool]]:
    """Cuts a label into pieces, each with whether it matched. A word is marked where it begins one, or else inside."""
    characters = _with_their_marks(label)
    spellings = [_folded(characters, key) for key in (fold, lambda text: second_key(text) or fold(text))]
    marked: set[int] = set()
    for word in fold(query.replace("*", " ")).split():
        for text, owners in spellings:
            if (at := f" {text}".find(f" {word}")) >= 0 or (at := text.find(word)) >= 0:
                marked.update(range(owners[at], owners[at + len(word) - 1] + 1))
                break
    runs = groupby(enumerate(characters), key=lambda item: item[0] in marked)
    return [("".join(character for _, character in run), is_marked) for is_marked, run in runs]


def _with_their_marks(label: str) -> list[str]:
    """Splits text into characters, keeping each accent or vowel sign with its letter."""
    characters: list[str] = []
    for character in label:
        if characters and (unicodedata.category(character) in ("Mn", "Mc", "Me", "Cf") or character == "\u0640"):
            characters[-1] += character
        else:
            characters.append(character)
    return characters


def _folded(characters: list[str], key: Callable[[str], str]) -> tuple[str, list[int]]:
    """Returns the folded text, and for each of its positions the index of the character that it came from."""
    pieces = [key(character) if character[0].isalnum() or character in "+#♭♮♯" else " " for character in characters]
    return "".join(pieces), [owner for owner, piece in enumerate(pieces) for _ in piece]
