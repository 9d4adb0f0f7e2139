"""Refuses deeply nested input before a recursive parser sees it.

A native parser would overflow its stack, which ends the process.
"""

import re
from collections.abc import Iterable
from itertools import accumulate

from descant import limits
from descant.errors import LimitError

# This matches a quoted string. One that is never closed runs to the end, so that no byte is scanned twice.
QUOTED = "|".join(
    [
        *(rf"{quote * 3}(?:[^{quote}\\]++|\\.|{quote}(?!{quote * 2}))*+(?:{quote * 3})?" for quote in "\"'"),
        *(rf"{quote}(?:[^{quote}\\]++|\\.)*+{quote}?" for quote in "\"'"),
    ]
)
# The pattern starts at the rarest byte of "<<(", which makes the search quick.
_TRIPLE_TERM = re.compile(rb"\((?<=<<\()")
_TURTLE_TOKEN = re.compile(rf"(<<\(|\)>>)|<<|<[^>]*+|\\.|#[^\n]*+|{QUOTED}".encode(), re.DOTALL)
_TOML_TEXT = re.compile(rf"#[^\n]*+|'''.*?(?:'''|\Z)|'[^'\n]*+'?|{QUOTED}", re.DOTALL)
_JSON_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_JSON_TEXT = re.compile(rb'"[^"]*+"?')
_NOT_JSON_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def too_deep(place: str, what: str, limit: int = limits.NESTING) -> LimitError:
    return LimitError(f"{place}: {what} are nested deeper than the limit of {limit:,} levels")


def deepest(opens: Iterable[bool]) -> int:
    """Returns the greatest depth of nesting, given for each bracket in turn whether it is an opening one."""
    return max(accumulate(opens, lambda depth, opening: depth + 1 if opening else max(depth - 1, 0), initial=0))


def check_turtle(name: str, content: bytes) -> None:
    """Checks the nesting of triple terms. Blank nodes and lists need no check, as their parser does not recurse."""
    if _TRIPLE_TERM.search(content):
        brackets = (token[1] for token in _TURTLE_TOKEN.finditer(content) if token[1])
        if deepest(bracket == b"<<(" for bracket in brackets) > limits.NESTING:
            raise too_deep(name, "triple terms")


def check_json(name: str, content: bytes) -> None:
    structure = _JSON_ESCAPE.sub(b"", content).translate(None, _NOT_JSON_STRUCTURE).replace(b'""', b"")
    if deepest(bracket in b"[{" for bracket in _JSON_TEXT.sub(b"", structure)) > limits.NESTING:
        raise too_deep(name, "objects and arrays")


def check_toml(name: str, text: str) -> None:
    """Checks the nesting of tables, arrays and dotted keys.

    Dots count because the parser's memory grows with the square of the number in a key.
    """
    bare = _TOML_TEXT.sub("", text)
    dots = max(part.count(".") for part in re.split("[\n=,]", bare))
    if max(dots, deepest(bracket in "[{" for bracket in re.findall(r"[][{}]", bare))) > limits.NESTING:
        raise too_deep(name, "tables and arrays")
