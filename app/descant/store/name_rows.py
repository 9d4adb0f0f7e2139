"""The names of concepts as rows of the index, and how many concepts each short prefix finds."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from descant.rdf.graph import Description
from descant.thesaurus.entries import NAME_KINDS, names_of
from descant.thesaurus.labels import fold

DEPRECATED_RANK = len(NAME_KINDS)
# A shorter search has too many hits to count them as it is asked.
_COUNTED_LETTERS = 3

_RANKS = {kind: rank for rank, kind in enumerate(NAME_KINDS)}


class NameRows:
    def __init__(self) -> None:
        self._groups: dict[tuple[int, int], list[tuple[str, str, str, str]]] = defaultdict(list)
        self._prefixes: tuple[Counter[str], Counter[str]] = Counter(), Counter()

    def add(self, uri: str, said: Description) -> None:
        words = []
        for _, kind, text, lang, deprecated in names_of(uri, said):
            key = fold(text)
            self._groups[_RANKS[kind] + DEPRECATED_RANK * deprecated, len(key)].append((key, uri, text, lang))
            words += key.split()
        if words:
            self._prefixes[deprecated].update({start for word in words for start in (word[0], word[:2], word[:3])})

    def in_rank_order(self) -> Iterator[tuple[int, str, str, str, str]]:
        for (rank, _), group in sorted(self._groups.items()):
            yield from ((rank, *name) for name in sorted(group))

    def prefix_counts(self) -> Iterator[tuple[str, int, int]]:
        """Each prefix, whether this count is of deprecated concepts, and the count."""
        return (
            (prefix, deprecated, n) for deprecated, tally in enumerate(self._prefixes) for prefix, n in tally.items()
        )


def is_counted(key: str) -> bool:
    return len(key) <= _COUNTED_LETTERS and key.isalnum()
