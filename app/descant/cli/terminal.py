"""Escapes the characters with which a user's text could steer a terminal, or forge a line of output on it.

Those are the control codes, the separators of lines and paragraphs, and the marks that override the direction of text.
Where a syntax has escapes they are used, so that what is copied from the screen still means the same.
"""

import re
from collections.abc import Callable

_CONTROLS = r"\x00-\x08\x0b-\x1f\x7f-\x9f"
_STEERING = rf"{_CONTROLS}\u2028-\u202e\u2066-\u2069"
_CONTROL = re.compile(f"[{_CONTROLS}]")
_IN_LINE = re.compile(rf"[{_STEERING}\n]")
_IN_DOCUMENT = re.compile(rf"[{_STEERING}]")
_MARKUP_TEXT = re.compile(r"<style>.*?</style>|<[^>]*+>|(?P<text>[^<]++)", re.DOTALL)
_ATTRIBUTE_VALUE = re.compile(r'"[^"]*+"')
_CSV_PART = re.compile(r'(?P<end>\r?\n)|"[^"]*+"|[^"\r\n]++|.', re.DOTALL)


def without_controls(text: str) -> str:
    """Escapes only the control codes, and leaves tabs and line breaks."""
    return _CONTROL.sub(_visible, text)


def as_line(text: str) -> str:
    """Returns text that shows as one line, in the order in which it is written."""
    return _IN_LINE.sub(_visible, text)


def as_document(content: bytes, format: str) -> bytes:
    """Returns a document that is safe to show. `format` is its name or media type; an unknown one is plain text."""
    from descant.formats.writing import find_syntax

    format = syntax.name if (syntax := find_syntax(format)) else format
    escape = next((escape for names, escape in _BY_FORMAT if re.search(names, format.lower())), as_text)
    return escape(content.decode(errors="backslashreplace")).encode()


def _visible(found: re.Match[str]) -> str:
    code = ord(found[0])
    return "\\n" if found[0] == "\n" else f"\\x{code:02x}" if code < 0x100 else f"\\u{code:04x}"


def as_text(text: str) -> str:
    """Returns text of any number of lines that is safe to show."""
    return _IN_DOCUMENT.sub(_visible, text)


def _as_json_or_turtle(text: str) -> str:
    """Uses the escape that JSON and Turtle share. Their writers have already escaped the line breaks in strings."""
    return _IN_DOCUMENT.sub(lambda found: f"\\u{ord(found[0]):04X}", text)


def _as_markup(text: str) -> str:
    def reference(found: re.Match[str]) -> str:
        return f"&#x{ord(found[0]):X};"

    def on_one_line(part: re.Match[str]) -> str:
        if part["text"] is None:
            return _ATTRIBUTE_VALUE.sub(lambda value: _IN_LINE.sub(reference, value[0]), part[0])
        # White space alone is the document's layout.
        return _IN_LINE.sub(reference, part[0]) if part[0].strip(" \t\n") else part[0]

    return _IN_DOCUMENT.sub(reference, _MARKUP_TEXT.sub(on_one_line, text))


def _as_csv(text: str) -> str:
    """Shows each row on one line. CSV has no escapes, so this form is for reading only."""
    return _CSV_PART.sub(lambda part: part["end"] or as_line(part[0]), text)


_BY_FORMAT: list[tuple[str, Callable[[str], str]]] = [
    ("json|sarif|turtle|trig|triples|quads|tab-separated", _as_json_or_turtle),
    ("xml|mods|html", _as_markup),
    ("csv", _as_csv),
]
