"""Works out which line each triple came from, with no second parser.

Oxigraph gives no line numbers for triples. So it is handed one line at a time, and how far it has read is noted as it
yields each triple. A position becomes a line number only when a finding needs one.
"""

import io
from array import array
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import overload

from descant.rdf.terms import Term


class LineFeed:
    """A file for the parser to read, which gives it no more than a line at each call."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        stream = io.BytesIO(content)
        self.read, self.tell = stream.readline, stream.tell

    @property
    def line(self) -> int:
        """The line that the parser has reached, or 0 if it has read nothing."""
        return self.line_at(self.tell())

    def line_at(self, position: int, value: Term = "") -> int:
        """Returns the line that ends at or after a position. `value` is the object of a triple yielded there.

        The parser holds back a literal with no language tag until it sees that none follows, which may be on a later
        line. Such a literal is on the last line with anything on it.
        """
        line = bisect_left(self._ends, position)
        text = self._text(line) if line and value.endswith('"') else None
        if text is not None and text.lstrip()[:1] in b";,.]" and value.encode() not in text:
            return next((earlier for earlier in range(line - 1, 0, -1) if self._text(earlier).strip()), line)
        return line

    @cached_property
    def _ends(self) -> "array[int]":
        return array("Q", accumulate(map(len, io.BytesIO(self._content)), initial=0))

    def _text(self, line: int) -> bytes:
        return self._content[self._ends[line - 1] : self._ends[line]]


class TripleLines(Sequence[int]):
    """The line of each triple, worked out on request from the position at which the parser yielded it."""

    def __init__(self, feed: LineFeed, positions: Sequence[int], objects: Sequence[Term]) -> None:
        self._feed, self._positions, self._objects = feed, positions, objects

    def __len__(self) -> int:
        return len(self._positions)

    @overload
    def __getitem__(self, at: int) -> int: ...
    @overload
    def __getitem__(self, at: slice) -> Sequence[int]: ...
    def __getitem__(self, at: int | slice) -> int | Sequence[int]:
        if isinstance(at, slice):
            return TripleLines(self._feed, self._positions[at], self._objects[at])
        return self._feed.line_at(self._positions[at], self._objects[at])
