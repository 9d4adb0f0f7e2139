"""How many concepts a search of a few letters finds. Counting those as they are asked for would take too long."""

from collections import Counter
from collections.abc import Iterable

LONGEST = 3


class PrefixCounts:
    """`tallies` is by whether the concepts are deprecated, and then by prefix."""

    def __init__(self) -> None:
        self.tallies: tuple[Counter[str], Counter[str]] = Counter(), Counter()

    def add(self, keys: Iterable[str], deprecated: bool) -> None:
        """Takes the folded names of one concept."""
        starts = {word[:LONGEST] for word in " ".join(keys).split()}
        self.tallies[deprecated].update(starts.union([start[0] for start in starts], [start[:2] for start in starts]))

    def rows(self, sign: int = 1) -> list[tuple[str, bool, int]]:
        return [
            (prefix, bool(gone), sign * n) for gone, tally in enumerate(self.tallies) for prefix, n in tally.items()
        ]


def is_counted(key: str) -> bool:
    return len(key) <= LONGEST and key.isalnum()
