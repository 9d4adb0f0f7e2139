"""Lays out the bar of initials over the A to Z.

An alphabet fits in the bar. Japanese has thousands of first characters beside its kana, so those are cut into runs:
the bar has the first character of each run, and a second bar has the whole of the run that is open.
"""

import math
import unicodedata
from typing import NamedTuple

_MOST_LETTERS = 120
_SHORTEST_RUN = 40


class Bar(NamedTuple):
    letters: list[str]
    runs: list[list[str]]


def bar_of(initials: list[str]) -> Bar:
    if len(initials) <= _MOST_LETTERS:
        return Bar(initials, [])
    letters = [initial for initial in initials if not _is_one_of_thousands(initial)][:_MOST_LETTERS]
    shown = set(letters)
    others = [initial for initial in initials if initial not in shown]
    size = max(_SHORTEST_RUN, math.isqrt(len(others)))
    return Bar(letters, [others[at : at + size] for at in range(0, len(others), size)])


def first_of(initials: list[str]) -> str:
    """Returns the initial at which the A to Z opens. ICU puts the language's own script first, after any digits."""
    return next(filter(str.isalpha, initials), "")


def _is_one_of_thousands(initial: str) -> bool:
    return unicodedata.name(initial[0], "").startswith(("CJK", "HANGUL SYLLABLE", "YI SYLLABLE"))
