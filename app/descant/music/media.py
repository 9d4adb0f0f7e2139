"""Looks up instruments, voices and ensembles in a medium-of-performance thesaurus, such as LCMPT."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice

from descant import deadlines
from descant.thesaurus import hierarchy
from descant.thesaurus.labels import fold
from descant.thesaurus.plurals import singulars
from descant.thesaurus.thesaurus import Thesaurus

_ENGLISH = ("en",)
_QUALIFIER = re.compile(r" \([^()]+\)$")
# A qualified label sorts close behind the bare one, so only this many matches are read.
_NEIGHBOURS = 50


@dataclass(frozen=True)
class Medium:
    """A concept for a medium of performance. `ancestor_labels` has its own and its ancestors' labels, folded."""

    uri: str
    label: str
    ancestor_labels: frozenset[str]

    def is_a(self, *families: str) -> bool:
        """Returns whether this concept, or one above it, has one of these preferred labels."""
        return any(fold(family) in self.ancestor_labels for family in families)


class Media:
    """Finds the concepts that English terms name in one thesaurus of media, and caches the answers."""

    def __init__(self, thesaurus: Thesaurus) -> None:
        self.thesaurus = thesaurus
        self.candidates = lru_cache(maxsize=8192)(self._candidates)
        self.namesakes = lru_cache(maxsize=8192)(self._namesakes)

    def identify(self, term: str) -> Medium | None:
        """Returns the one medium that the term names, or None if it names none or several."""
        deadlines.check_time()
        found = self.candidates(term)
        return found[0] if len(found) == 1 else None

    def _candidates(self, term: str) -> tuple[Medium, ...]:
        """Returns the media that have the term, or a singular of it, as a preferred or variant label."""
        for spelling in (term, *singulars(term)):
            if uris := self.thesaurus.by_label(spelling, _ENGLISH):
                return tuple(map(self._medium, uris))
        return ()

    def _namesakes(self, term: str) -> tuple[Medium, ...]:
        """Returns the media whose preferred label is the term with a qualifier: tar (drum) and tar (lute) for tar."""
        key = fold(term)
        names = (match.name for match in islice(self.thesaurus.index.matches(key, False), _NEIGHBOURS)) if key else ()
        uris = {name.uri for name in names if name.kind == "prefLabel" and fold(_QUALIFIER.sub("", name.text)) == key}
        return tuple(map(self._medium, sorted(uris)))

    def _medium(self, uri: str) -> Medium:
        above = hierarchy.ancestors(self.thesaurus.index.entries, [uri])
        labels = {concept: entry.label(_ENGLISH) or "" for concept, entry in above.items()}
        return Medium(uri, labels[uri], frozenset(map(fold, labels.values())))
