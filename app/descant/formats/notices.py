"""The notices and errors with which a reader reports problems in a file."""

from dataclasses import dataclass
from typing import Literal

from descant.errors import ParseError

# The pages replace this advice with their own.
USE_RECORDS_IMPORT = "For a catalogue, use `descant records import`."

_EXCERPT_WIDTH = 120


@dataclass(frozen=True)
class Notice:
    """Something that the reader had to assume or repair. It is reported as a finding of the rule named.

    `loses_data` marks a notice that values in an RDF file were left out of the triples, so that writing the triples
    back would lose them.
    """

    rule: Literal["malformed-term", "assumed-reading"]
    file: str
    line: int | None
    value: str
    message: str
    loses_data: bool = False


def position(content: bytes, offset: int) -> tuple[int, int]:
    """Returns the line and column of a byte offset, both counted from 1."""
    start = content.rfind(b"\n", 0, offset) + 1
    return content.count(b"\n", 0, offset) + 1, len(content[start:offset].decode(errors="replace")) + 1


def parse_error(name: str, content: bytes, line: int, column: int, cause: str) -> ParseError:
    """Returns an error whose message quotes the line and points at the column."""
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
