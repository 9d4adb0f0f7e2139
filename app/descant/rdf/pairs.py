"""Sets of links between numbered terms, as NumPy arrays, with the operations of a relational database."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Numbers = NDArray[np.int32]
Nodes = NDArray[np.bool_]
"""A set of terms, as a flag for each number."""


@dataclass(frozen=True, eq=False, slots=True)
class Pairs:
    """Distinct links, each from a start to an end, sorted by start and then by end."""

    starts: Numbers
    ends: Numbers

    @classmethod
    def of(cls, starts: ArrayLike, ends: ArrayLike) -> "Pairs":
        """Sorts links, and drops those that repeat."""
        keys = _keys(starts, ends)
        keys.sort()
        keys = keys[first_of_each(keys)]
        return cls((keys >> 32).astype(np.int32), keys.astype(np.int32))

    @classmethod
    def union(cls, parts: Iterable["Pairs"]) -> "Pairs":
        filled = [part for part in parts if len(part)]
        if len(filled) < 2:
            return filled[0] if filled else NO_PAIRS
        return cls.of(np.concatenate([p.starts for p in filled]), np.concatenate([p.ends for p in filled]))

    def __len__(self) -> int:
        return len(self.starts)

    def where(self, kept: NDArray[np.bool_]) -> "Pairs":
        """Returns the links whose flag is set."""
        return self if kept.all() else Pairs(self.starts[kept], self.ends[kept])

    def starting_in(self, nodes: Nodes) -> "Pairs":
        return self.where(nodes[self.starts])

    def ending_in(self, nodes: Nodes) -> "Pairs":
        return self.where(nodes[self.ends])

    def inverse(self) -> "Pairs":
        return Pairs.of(self.ends, self.starts)

    def are_in(self, other: "Pairs") -> NDArray[np.bool_]:
        """Returns for each link whether `other` has it too."""
        if not len(other):
            return np.zeros(len(self), np.bool_)
        ours, theirs = _keys(self.starts, self.ends), _keys(other.starts, other.ends)
        found: NDArray[np.bool_] = theirs.take(theirs.searchsorted(ours), mode="clip") == ours
        return found

    def then(self, other: "Pairs") -> "Pairs":
        """Returns the links that one of these and then one of `other` amount to."""
        first = other.starts.searchsorted(self.ends)
        counts = other.starts.searchsorted(self.ends, "right") - first
        rows = np.arange(counts.sum()) + (first - counts.cumsum() + counts).repeat(counts)
        return Pairs.of(self.starts.repeat(counts), other.ends[rows])

    def rows(self) -> dict[int, list[int]]:
        """Returns the ends of each start, for code that follows links one at a time."""
        cuts, ends = np.flatnonzero(first_of_each(self.starts)), self.ends.tolist()
        slices = map(slice, cuts.tolist(), [*cuts[1:].tolist(), None])
        return dict(zip(self.starts[cuts].tolist(), map(ends.__getitem__, slices), strict=True))


NO_PAIRS = Pairs(np.empty(0, np.int32), np.empty(0, np.int32))


def numbers_in(nodes: Nodes) -> Numbers:
    return nodes.nonzero()[0].astype(np.int32)


def first_of_each(ordered: NDArray[np.integer]) -> NDArray[np.bool_]:
    """Returns for each item of a sorted array whether it differs from the one before."""
    flags = np.ones(len(ordered), np.bool_)
    np.not_equal(ordered[1:], ordered[:-1], out=flags[1:])
    return flags


def _keys(starts: ArrayLike, ends: ArrayLike) -> NDArray[np.int64]:
    keys: NDArray[np.int64] = np.asarray(starts, np.int64) << 32 | np.asarray(ends, np.int64)
    return keys
