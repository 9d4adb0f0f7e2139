"""Recovers the text of a label that an export wrote as a JSON object or array."""

import ast
import json
import warnings

_TEXT_KEYS = frozenset({"value", "label", "preflabel", "text", "name", "title", "term"})
_LANGUAGE_KEYS = frozenset({"language", "lang", "xml:lang"})
# Python's parser is not safe on long or deeply nested input, and no label is this long.
_LONGEST = 2_000


def text_inside(label: str, tag: str) -> str | None:
    """Returns the one text that a label holds as JSON, or None if there is doubt. `tag` is the label's language."""
    if len(label) > _LONGEST:
        return None
    try:
        return _text_of(_parsed(label.strip()), tag.lower())
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None


def _parsed(label: str) -> object:
    try:
        return json.loads(label)
    except ValueError:
        # Scripts often write a Python dictionary, with single quotes, where they meant to write JSON.
        with warnings.catch_warnings(action="ignore"):
            return ast.literal_eval(label)


def _text_of(value: object, tag: str) -> str | None:
    if isinstance(value, str):
        value.encode()  # A lone surrogate, which JSON can escape, raises a ValueError.
        return value.strip() or None
    if isinstance(value, list):
        return _text_of(value[0], tag) if len(value) == 1 else None
    if not isinstance(value, dict):
        return None
    fields = [(str(key).lower().removeprefix("@"), inner) for key, inner in value.items()]
    languages = {str(inner).lower() for key, inner in fields if key in _LANGUAGE_KEYS and inner}
    texts = {_text_of(inner, tag) for key, inner in fields if key in _TEXT_KEYS}
    # An object that is keyed by language must have no other, whose text would be lost.
    if not texts and [key for key, _ in fields] == [tag]:
        texts = {_text_of(fields[0][1], tag)}
    return texts.pop() if len(texts) == 1 and languages <= {tag, tag.partition("-")[0]} else None
