"""What a reader has to say about a file, short of refusing it or when it does."""

from dataclasses import dataclass
from typing import Literal

from descant.errors import ParseError

_EXCERPT_WIDTH = 120


@dataclass(frozen=True)
class Notice:
    """Something the reader had to assume or mend. It is reported as a finding of the rule named.

    `loses_data` is set if the file says something that is missing from the triples that were read.
    """

    rule: Literal["malformed-term", "assumed-reading"]
    file: str
    line: int | None
    value: str
    message: str
    loses_data: bool = False


def position(content: bytes, offset: int) -> tuple[int, int]:
    """The line and column, both from 1, of a byte."""
    start = content.rfind(b"\n", 0, offset) + 1
    return content.count(b"\n", 0, offset) + 1, len(content[start:offset].decode(errors="replace")) + 1


def parse_error(name: str, content: bytes, line: int, column: int, cause: str) -> ParseError:
    """An error that quotes the line and points at the column."""
    lines = content.split(b"\n", line)
    text = lines[min(line, len(lines)) - 1].decode(errors="replace")
    start = max(0, column - _EXCERPT_WIDTH * 2 // 3)
    excerpt = "".join(c if c.isprintable() else " " for c in text[start : start + _EXCERPT_WIDTH]).rstrip()
    pointer = " " * (column - 1 - start) + "^"
    return ParseError(
        f"{name}:{line}:{column}: {cause}\n    {excerpt}\n    {pointer}",
        file=name,
        line=line,
        column=column,
        excerpt=excerpt,
    )
