"""Looks up headings in the loaded LCSH vocabularies."""

import re
from collections.abc import Sequence
from itertools import islice

from descant.music.headings import forms
from descant.music.headings.results import Component, Established
from descant.rdf.namespaces import DESCANT, FALSE
from descant.thesaurus import hierarchy
from descant.thesaurus.labels import fold
from descant.thesaurus.thesaurus import Thesaurus

_ENGLISH = ("en",)
_MUSICAL = re.compile(r"(?<! in )\b(music|songs|musical instruments?)\)?(--|$)", re.I)
# A qualified name sorts close behind the bare one, so only this many matches are read from each vocabulary.
_NEIGHBOURS = 200


class Lcsh:
    def __init__(self, thesauri: Sequence[Thesaurus]) -> None:
        self.thesauri = {thesaurus.id: thesaurus for thesaurus in thesauri}

    def named(self, label: str) -> list[Established]:
        """Returns the current heading that has this preferred label, or else those that have it as a variant."""
        found = [
            Established(uri, entry.label(_ENGLISH) or label, thesaurus.id)
            for thesaurus in self.thesauri.values()
            for uri in thesaurus.by_label(label, _ENGLISH)
            if (entry := thesaurus.entry(uri)) and not entry.deprecated
        ]
        preferred = [heading for heading in found if fold(heading.prefLabel) == fold(label)]
        return preferred[:1] or list({heading.prefLabel: heading for heading in reversed(found)}.values())[::-1]

    def preferred(self, label: str) -> Established | None:
        return next((found for found in self.named(label) if fold(found.prefLabel) == fold(label)), None)

    def component(self, *spellings: str) -> Component:
        """Returns the heading for the first spelling that is established, or else the first spelling with no URI."""
        for spelling in spellings:
            if len(found := self.named(spelling)) == 1:
                return Component(found[0].prefLabel, "established", found[0].uri)
        return Component(spellings[0], "not-found" if self.thesauri else "unchecked", None)

    def style(self, qualifier: str) -> Component:
        known = forms.STYLES.get(fold(qualifier))
        return self.component(*([known] if known else [f"{qualifier} music", f"{qualifier} (Music)", qualifier]))

    def language(self, name: str) -> Component:
        """Returns the heading for a language. A qualified name, such as English (Middle), is first tried as English."""
        bare = name.partition(" (")[0]
        return self.component(*(f"{n} {kind}" for n in (bare, name) for kind in ("language", "languages", "dialect")))

    def qualified(self, term: str) -> list[str]:
        """Returns the headings that are this term with a qualifier, or none if it is also established without one."""
        if self.preferred(term) or self.preferred(f"{term} music"):
            return []
        shape = re.compile(rf"{re.escape(term)} \([^()]+\)", re.I)
        names = (
            m.name for t in self.thesauri.values() for m in islice(t.index.matches(fold(term), False), _NEIGHBOURS)
        )
        return sorted({name.text for name in names if name.kind == "prefLabel" and shape.fullmatch(name.text)})

    def is_under_music(self, heading: Established) -> bool:
        above = hierarchy.ancestors(self.thesauri[heading.vocab].index.entries, [heading.uri])
        return any(_MUSICAL.search(entry.label(_ENGLISH) or "") for entry in above.values())

    def forbids_place_subdivision(self, heading: Established) -> bool:
        return FALSE in self.thesauri[heading.vocab].describe(heading.uri).get(DESCANT.subdividedGeographically, ())
