"""Measures nesting before a recursive parser meets it. Native code would overflow its stack, and end the process."""

import json
import re
from collections.abc import Iterable
from itertools import accumulate

from descant import limits
from descant.errors import LimitError
from descant.formats.notices import parse_error

# Text that is never closed runs to the end, so that no byte is scanned twice.
QUOTED = "|".join(
    [
        *(rf"{quote * 3}(?:[^{quote}\\]++|\\.|{quote}(?!{quote * 2}))*+(?:{quote * 3})?" for quote in "\"'"),
        *(rf"{quote}(?:[^{quote}\\]++|\\.)*+{quote}?" for quote in "\"'"),
    ]
)
_TURTLE_TOKEN = re.compile(rf"(<<\(|\)>>)|<<|<[^>]*+|\\.|#[^\n]*+|{QUOTED}".encode(), re.DOTALL)
_TOML_TEXT = re.compile(rf"#[^\n]*+|'''.*?(?:'''|\Z)|'[^'\n]*+'?|{QUOTED}", re.DOTALL)
_JSON_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_JSON_TEXT = re.compile(rb'"[^"]*+"?')
_NOT_JSON_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_CONTEXT_KEY = re.compile('"' + "".join(rf"(?:{c}|\\u(?i:{ord(c):04x}))" for c in "@context") + r'"\s*+:\s*+')
_KEYS_THAT_NAME_TERMS = ("@id", "@type", "@reverse", "@index")


def too_deep(place: str, what: str, limit: int = limits.NESTING) -> LimitError:
    return LimitError(f"{place}: {what} are nested deeper than the limit of {limit:,} levels")


def deepest(opens: Iterable[bool]) -> int:
    """Takes, for each bracket in turn, whether it opens."""
    return max(accumulate(opens, lambda depth, opening: depth + 1 if opening else max(depth - 1, 0), initial=0))


def check_turtle(name: str, content: bytes) -> None:
    """Only triple terms count: blank nodes and lists are parsed without recursion."""
    if content.count(b"<<(") > limits.NESTING:
        brackets = (token[1] for token in _TURTLE_TOKEN.finditer(content) if token[1])
        if deepest(bracket == b"<<(" for bracket in brackets) > limits.NESTING:
            raise too_deep(name, "triple terms")


def check_json(name: str, content: bytes) -> None:
    structure = _JSON_ESCAPE.sub(b"", content).translate(None, _NOT_JSON_STRUCTURE).replace(b'""', b"")
    if deepest(bracket in b"[{" for bracket in _JSON_TEXT.sub(b"", structure)) > limits.NESTING:
        raise too_deep(name, "objects and arrays")


def check_json_ld(name: str, content: bytes) -> None:
    check_json(name, content)
    text, decoder = content.decode(), json.JSONDecoder(object_pairs_hook=tuple, parse_int=float, strict=False)
    for key in _CONTEXT_KEY.finditer(text):
        try:
            value, _ = decoder.raw_decode(text, key.end())
        except json.JSONDecodeError as error:
            raise parse_error(name, content, error.lineno, error.colno, f"not valid JSON: {error.msg}") from error
        for context in value if isinstance(value, list) else [value]:
            if isinstance(context, tuple) and _has_long_chain(context):
                raise LimitError(
                    f"{name}: terms of the @context are defined by one another in a circle, "
                    f"or in a chain longer than the limit of {limits.CONTEXT_CHAIN}"
                )


def check_toml(name: str, text: str) -> None:
    """Each dot in a key is a level too, and the parser's memory grows with the square of their number."""
    bare = _TOML_TEXT.sub("", text)
    dots = max(part.count(".") for part in re.split("[\n=,]", bare))
    if max(dots, deepest(bracket in "[{" for bracket in re.findall(r"[][{}]", bare))) > limits.NESTING:
        raise too_deep(name, "tables and arrays")


def _has_long_chain(context: tuple[tuple[str, object], ...]) -> bool:
    needs: dict[str, set[str]] = {}
    for term, definition in context:
        parts = definition if isinstance(definition, tuple) else [("@id", definition)]
        names = [term, *(value for key, value in parts if key in _KEYS_THAT_NAME_TERMS and isinstance(value, str))]
        prefixes = (name.partition(":")[0] for name in names if "://" not in name)
        needs.setdefault(term, set()).update({*names, *prefixes} - {term})
    unresolved = {term for term in needs if not term.startswith("@")}
    for _ in range(limits.CONTEXT_CHAIN):
        unresolved = {term for term in unresolved if not unresolved.isdisjoint(needs[term])}
    return bool(unresolved)
