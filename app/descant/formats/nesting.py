"""Measures nesting before a recursive parser meets it. Native code would overflow its stack, and end the process."""

import re
from collections.abc import Iterable
from itertools import accumulate

from descant import limits
from descant.errors import LimitError

# Text that is never closed runs to the end, so that no byte is scanned twice.
QUOTED = "|".join(
    [
        *(rf"{quote * 3}(?:[^{quote}\\]++|\\.|{quote}(?!{quote * 2}))*+(?:{quote * 3})?" for quote in "\"'"),
        *(rf"{quote}(?:[^{quote}\\]++|\\.)*+{quote}?" for quote in "\"'"),
    ]
)
# From the rarest byte, which makes the search quick.
_TRIPLE_TERM = re.compile(rb"\((?<=<<\()")
_TURTLE_TOKEN = re.compile(rf"(<<\(|\)>>)|<<|<[^>]*+|\\.|#[^\n]*+|{QUOTED}".encode(), re.DOTALL)
_TOML_TEXT = re.compile(rf"#[^\n]*+|'''.*?(?:'''|\Z)|'[^'\n]*+'?|{QUOTED}", re.DOTALL)
_JSON_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_JSON_TEXT = re.compile(rb'"[^"]*+"?')
_NOT_JSON_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))


def too_deep(place: str, what: str, limit: int = limits.NESTING) -> LimitError:
    return LimitError(f"{place}: {what} are nested deeper than the limit of {limit:,} levels")


def deepest(opens: Iterable[bool]) -> int:
    """Takes, for each bracket in turn, whether it opens."""
    return max(accumulate(opens, lambda depth, opening: depth + 1 if opening else max(depth - 1, 0), initial=0))


def check_turtle(name: str, content: bytes) -> None:
    """Only triple terms count: blank nodes and lists are parsed without recursion."""
    if _TRIPLE_TERM.search(content):
        brackets = (token[1] for token in _TURTLE_TOKEN.finditer(content) if token[1])
        if deepest(bracket == b"<<(" for bracket in brackets) > limits.NESTING:
            raise too_deep(name, "triple terms")


def check_json(name: str, content: bytes) -> None:
    structure = _JSON_ESCAPE.sub(b"", content).translate(None, _NOT_JSON_STRUCTURE).replace(b'""', b"")
    if deepest(bracket in b"[{" for bracket in _JSON_TEXT.sub(b"", structure)) > limits.NESTING:
        raise too_deep(name, "objects and arrays")


def check_toml(name: str, text: str) -> None:
    """Each dot in a key is a level too, and the parser's memory grows with the square of their number."""
    bare = _TOML_TEXT.sub("", text)
    dots = max(part.count(".") for part in re.split("[\n=,]", bare))
    if max(dots, deepest(bracket in "[{" for bracket in re.findall(r"[][{}]", bare))) > limits.NESTING:
        raise too_deep(name, "tables and arrays")
