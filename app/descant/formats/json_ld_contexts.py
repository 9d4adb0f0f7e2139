"""Checks that each JSON-LD @context is within the limits, before the parser sees it.

The parser resolves terms by recursion, and copies a term's IRI wherever the term is used. A long chain of definitions
could therefore overflow its stack, and a long IRI could exhaust memory.
"""

import json
import re
from collections.abc import Iterator

from descant import limits
from descant.errors import LimitError
from descant.formats import namespace_lengths
from descant.formats.notices import parse_error

_CONTEXT_KEY = re.compile('"' + "".join(rf"(?:{c}|\\u(?i:{ord(c):04x}))" for c in "@context") + r'"\s*+:\s*+')
_KEYS_THAT_NAME_TERMS = ("@id", "@type", "@reverse", "@index")


def check(name: str, content: bytes) -> None:
    for _, _, context in contexts_in(name, content, content.decode()):
        _check_terms(name, context)


def contexts_in(name: str, content: bytes, text: str) -> Iterator[tuple[int, int, tuple[tuple[str, object], ...]]]:
    """Yields the members of each context in a document's `text`, after the offsets of its start and end."""
    # Objects are decoded as tuples of their members, so that a repeated key cannot hide an earlier one.
    decoder = json.JSONDecoder(object_pairs_hook=tuple, parse_int=float, strict=False)
    for key in _CONTEXT_KEY.finditer(text):
        try:
            value, end = decoder.raw_decode(text, key.end())
        except json.JSONDecodeError as error:
            raise parse_error(name, content, error.lineno, error.colno, f"not valid JSON: {error.msg}") from error
        for context in value if isinstance(value, list) else [value]:
            if isinstance(context, tuple):
                yield key.end(), end, context


def _check_terms(file: str, context: tuple[tuple[str, object], ...]) -> None:
    """Raises `LimitError` for a very long IRI, or for terms defined by each other in a cycle or a long chain."""
    needs: dict[str, set[str]] = {}
    for term, definition in context:
        parts = definition if isinstance(definition, tuple) else [("@id", definition)]
        names = [term, *(value for key, value in parts if key in _KEYS_THAT_NAME_TERMS and isinstance(value, str))]
        namespace_lengths.check(file, max(map(len, names)))
        prefixes = (name.partition(":")[0] for name in names if "://" not in name)
        needs.setdefault(term, set()).update({*names, *prefixes} - {term})
    unresolved = {term for term in needs if not term.startswith("@")}
    for _ in range(limits.CONTEXT_CHAIN):
        unresolved = {term for term in unresolved if not unresolved.isdisjoint(needs[term])}
    if unresolved:
        raise LimitError(
            f"{file}: terms of the @context, such as {min(unresolved)!r}, are defined by one another in a circle, "
            f"or in a chain longer than the limit of {limits.CONTEXT_CHAIN}"
        )
