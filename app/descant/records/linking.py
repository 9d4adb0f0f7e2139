"""Links a record's terms to concepts in the loaded vocabularies.

Links are not stored. They are worked out from whatever is loaded at the time, so it does not matter whether the records
or the vocabularies were loaded first.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple
from weakref import WeakKeyDictionary

from descant.rdf.namespaces import DCT
from descant.records.elements import Facet
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.entries import linked
from descant.thesaurus.plurals import singulars
from descant.thesaurus.thesaurus import Thesaurus

_LC = "id.loc.gov/authorities/"
_COUNT = re.compile(r"^[0-9]+ | ?\([0-9]+\)")


def media_in(statement: str) -> list[str]:
    """Splits a statement of instrumentation, such as "Violins (2), viola and piano music", into its terms."""
    terms = re.split(r",? (?:and|&|with) |[,;] ?", statement.removesuffix(" music"))
    return [term for each in terms if (term := _COUNT.sub("", each.strip()))]


class Link(NamedTuple):
    vocab: str
    uri: str


@dataclass(frozen=True)
class Linker:
    """Finds concepts for terms. Each list of vocabularies is in order of preference.

    A label is looked up only in the vocabularies that suit its facet, so that a name is not linked to an instrument.
    """

    media: Sequence[Thesaurus]
    names: Sequence[Thesaurus]
    others: Sequence[Thesaurus]

    def thesaurus(self, vocab: str) -> Thesaurus:
        return next(each for each in (*self.media, *self.names, *self.others) if each.id == vocab)

    def vocabularies(self, facet: Facet) -> Sequence[Thesaurus]:
        if facet == "instrumentation":
            return self.media or self.others
        return self.names if facet == "name" else () if facet == "language" else self.others

    def link(self, facet: Facet, text: str, uri: str) -> Link | None:
        """Returns the concept with this URI, or else with this label in the first vocabulary that has the label.

        Returns None if there is no such concept, or if the label is ambiguous in that vocabulary.
        """
        if by_uri := self._by_uri(uri):
            return by_uri[0]
        named = next(filter(None, (self._by_label(each, facet, text) for each in self.vocabularies(facet))), [])
        return named[0] if len(named) == 1 else None

    def links(self, facet: Facet, text: str, uri: str) -> list[Link]:
        """Returns the term's concept, or else the concept of each medium in a statement of instrumentation."""
        if whole := self.link(facet, text, uri):
            return [whole]
        named = (self.link(facet, medium, "") for medium in media_in(text)) if facet == "instrumentation" else ()
        return list(dict.fromkeys(filter(None, named)))

    def meanings(self, facet: Facet, asked: str) -> list[Link]:
        """Returns every concept that a search filter's URI or label could mean."""
        by_label = (link for each in self.vocabularies(facet) for link in self._by_label(each, facet, asked))
        return self._by_uri(asked) or list(by_label)

    def upward(self, link: Link) -> tuple[list[Link], list[Link]]:
        """Returns the concept's broader concepts, and the concepts that replace it if it is deprecated."""
        thesaurus = self.thesaurus(link.vocab)
        entry = thesaurus.index.entries([link.uri]).get(link.uri)
        successors = linked(thesaurus.describe(link.uri), DCT.isReplacedBy) if entry and entry.deprecated else []
        parents = dict.fromkeys(uri for uri, _ in entry.broader) if entry else {}
        return [Link(link.vocab, uri) for uri in parents], [Link(link.vocab, uri) for uri in successors]

    def _by_uri(self, uri: str) -> list[Link]:
        everywhere = (*self.media, *self.names, *self.others) if ":" in uri else ()
        return [Link(each.id, found) for each in everywhere for found in each.by_uri(uri)]

    def _by_label(self, thesaurus: Thesaurus, facet: Facet, text: str) -> list[Link]:
        spellings = [text, *singulars(text)] if facet == "instrumentation" else [text]
        found = next(filter(None, map(thesaurus.by_label, filter(None, spellings))), [])
        return [Link(thesaurus.id, uri) for uri in found]


_linkers: WeakKeyDictionary[Snapshot, Linker] = WeakKeyDictionary()


def linker_for(snapshot: Snapshot) -> Linker:
    """Returns the snapshot's linker, with its vocabularies grouped as media, names and others, largest first."""
    if snapshot not in _linkers:
        media: list[Thesaurus] = []
        names: list[Thesaurus] = []
        others: list[Thesaurus] = []
        for vocabulary in sorted(map(snapshot.vocabulary, snapshot.thesauri), key=lambda each: -each.size):
            thesaurus, has_uris_under = snapshot.thesauri[vocabulary.id], snapshot.indexes[vocabulary.id].has_uris_under
            if vocabulary.base.settings.validation.profile == "lcmpt" or has_uris_under(f"{_LC}performanceMediums/"):
                media.append(thesaurus)
            else:
                (names if vocabulary.has_personal_names or has_uris_under(f"{_LC}names/") else others).append(thesaurus)
        _linkers[snapshot] = Linker(media, names, others)
    return _linkers[snapshot]
