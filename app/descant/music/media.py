"""What a medium-of-performance thesaurus knows of a term."""

from dataclasses import dataclass
from functools import lru_cache

from descant.thesaurus import hierarchy
from descant.thesaurus.labels import fold
from descant.thesaurus.plurals import singulars
from descant.thesaurus.thesaurus import Thesaurus

_ENGLISH = ("en",)


@dataclass(frozen=True)
class Medium:
    """`lineage` holds the folded preferred labels of the concept and of everything above it."""

    uri: str
    label: str
    ancestor_labels: frozenset[str]

    def is_a(self, *families: str) -> bool:
        return any(fold(family) in self.ancestor_labels for family in families)


class Media:
    def __init__(self, thesaurus: Thesaurus) -> None:
        self.thesaurus = thesaurus
        self.candidates = lru_cache(maxsize=8192)(self._candidates)

    def identify(self, term: str) -> Medium | None:
        """None for a term that is unknown, or that names several media."""
        found = self.candidates(term)
        return found[0] if len(found) == 1 else None

    def _candidates(self, term: str) -> tuple[Medium, ...]:
        """By a preferred or variant label, singular or plural."""
        for spelling in (term, *singulars(term)):
            if uris := self.thesaurus.by_label(spelling, _ENGLISH):
                return tuple(map(self._medium, uris))
        return ()

    def _medium(self, uri: str) -> Medium:
        above = hierarchy.ancestors(self.thesaurus.index.entries, [uri])
        labels = {concept: entry.label(_ENGLISH) or "" for concept, entry in above.items()}
        return Medium(uri, labels[uri], frozenset(map(fold, labels.values())))
