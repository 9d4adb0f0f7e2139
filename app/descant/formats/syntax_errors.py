"""Finds the mistake behind a parser's error. In Turtle it is often on an earlier line than the parser reports."""

import re
from collections import deque
from collections.abc import Iterator

import pyoxigraph as ox

from descant.errors import ParseError
from descant.formats.notices import parse_error

_POSITION = re.compile(r"^Parser error (at|between) .*?: ")
_UP_TO_LAST_QUOTE = re.compile(rb""".*["'<>]""")
_COMMENT_START = re.compile(rb"\s#")
_ENDINGS = {
    b".": "the statement is over",
    b";": "another property of the same subject follows",
    b",": "another value of the same property follows",
}
# A trial correction is believed if the file then parses this many lines past the error.
_LINES_OF_PROOF = 3


def explain(name: str, content: bytes, syntax: ox.RdfFormat, error: SyntaxError, line: int) -> ParseError:
    """Returns a `ParseError` that points at the likely mistake.

    `line` is used if the parser's error has no position.
    """
    cause = cause_of(error)
    line, column = error.lineno or line, error.offset or 1
    if syntax in (ox.RdfFormat.TURTLE, ox.RdfFormat.TRIG):
        if "prefix" not in cause and (found := _wrong_punctuation(content, line)):
            line, column, cause = found
    elif "remote context" in cause:
        address = re.search(rb'"@(?:context|import)"[^{]*?"([^"]+)"', content)
        line = content.count(b"\n", 0, address.start(1)) + 1 if address else line
        cause = "the @context is in another file, and Descant never fetches one. Put it in the document."
    return parse_error(name, content, max(line, 1), column, cause)


def cause_of(error: SyntaxError) -> str:
    """Returns the parser's message without the position that begins it."""
    return _POSITION.sub("", str(error.msg))


def _wrong_punctuation(content: bytes, line: int) -> tuple[int, int, str] | None:
    """Tries other punctuation at the ends of the lines up to the error.

    Returns the line, column and explanation of the first change that lets the parser get past it, or None.
    """
    lines = content.split(b"\n", line + _LINES_OF_PROOF + 20)
    for index in _candidate_lines(lines, line):
        code = _without_comment(lines[index]).rstrip()
        found = code[-1:] if code[-1:] in _ENDINGS else b""
        stem = code.removesuffix(found)
        for ending in (ending for ending in _ENDINGS if ending != found):
            mended = b"\n".join([*lines[:index], stem + b" " + ending, *lines[index + 1 :]])
            if _parses_past(mended, line + _LINES_OF_PROOF):
                fault = f"ends with '{found.decode()}'" if found else "has no punctuation at its end"
                cause = f"this line {fault}, but {_ENDINGS[ending]}. End it with '{ending.decode()}'."
                return index + 1, len(stem.decode()) + 1, cause
    return None


def _without_comment(line: bytes) -> bytes:
    quoted = _UP_TO_LAST_QUOTE.match(line)
    comment = _COMMENT_START.search(line, quoted.end() if quoted else 0)
    return line[: comment.start()] if comment else line


def _candidate_lines(lines: list[bytes], line: int) -> Iterator[int]:
    """Returns the indexes of the last three lines of code up to the error, nearest first."""
    code = (i for i in reversed(range(min(line, len(lines)))) if lines[i].strip()[:1] not in (b"", b"#"))
    return (index for index, _ in zip(code, range(3), strict=False))


def _parses_past(content: bytes, line: int) -> bool:
    try:
        deque(ox.parse(content, ox.RdfFormat.TRIG, base_iri="file:///", lenient=True), maxlen=0)
    except SyntaxError as error:
        return (error.lineno or 0) > line
    return True
