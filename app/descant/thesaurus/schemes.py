"""Says which concepts are in a concept scheme.

A concept is in the schemes that it names. Many vocabularies name a scheme only for their top concepts, so a concept
with no skos:inScheme of its own is also in the schemes of its broader concepts. If that gives none either, it is in the
vocabulary's only scheme, where there is just one.
"""

from collections.abc import Iterable

from descant import deadlines
from descant.errors import NotFoundError
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import resource
from descant.thesaurus.entries import Entry
from descant.thesaurus.index import Hierarchy
from descant.thesaurus.thesaurus import Thesaurus


class SchemeMembers:
    """The concepts of one scheme, as a container of URIs that works out only those it is asked about."""

    def __init__(self, thesaurus: Thesaurus, scheme: str) -> None:
        self.scheme, self._index = scheme, thesaurus.index
        self._is_only = declared(thesaurus) == [scheme]
        self._known: dict[str, bool] = {}

    def __contains__(self, uri: object) -> bool:
        if not isinstance(uri, str):
            return False
        if uri not in self._known:
            self._known[uri] = self._is_member(uri)
        return self._known[uri]

    def among(self, uris: Iterable[str]) -> set[str]:
        """Returns those of the URIs that are members. It is quicker than asking for each."""
        for uri, entry in (entries := self._index.entries(uris)).items():
            if self.scheme in entry.schemes or not _inherits(self._index, uri, entry):
                self._known[uri] = self.scheme in entry.schemes
            elif any(self._known.get(parent) for parent, _ in entry.broader):
                self._known[uri] = True
        return {uri for uri in entries if uri in self}

    def tops(self) -> list[str]:
        """Returns the members that have no broader concept in the scheme, and so reach all the others."""
        if self._is_only:
            return self._index.roots()
        named = self._index.entries(self._index.naming_scheme(self.scheme))
        self._known |= dict.fromkeys(named, True)
        deadlines.check_time()
        tops = [uri for uri, entry in named.items() if not any(parent in self for parent, _ in entry.broader)]
        return list(dict.fromkeys([*tops, *(uri for uri in self._index.roots() if uri in named)]))

    def _is_member(self, uri: str) -> bool:
        named = inherited(self._index, uri)
        return self.scheme in named or (self._is_only and not named)


def inherited(index: Hierarchy, uri: str) -> set[str]:
    """Returns the schemes that a concept names, with those that it takes from its ancestors."""
    found: set[str] = set()
    seen, level = {uri}, {uri}
    while level:
        entries = index.entries(level)
        found.update(scheme for entry in entries.values() for scheme in entry.schemes)
        heirs = [entry for each, entry in entries.items() if _inherits(index, each, entry)]
        level = {parent for entry in heirs for parent, _ in entry.broader} - seen
        seen |= level
    return found


def _inherits(index: Hierarchy, uri: str, entry: Entry) -> bool:
    """Being the top of one scheme does not by itself take a concept out of a larger one that lies above it."""
    return not entry.schemes or (entry.is_top and SKOS.inScheme not in index.node(resource(uri)).stated)


def declared(thesaurus: Thesaurus) -> list[str]:
    """Returns the URIs of the schemes: those that are typed as one, and those that concepts say they are in."""
    return thesaurus.index.schemes()


def members_of(thesaurus: Thesaurus, scheme: str | None) -> SchemeMembers | None:
    """Returns None if no scheme is asked for, and raises NotFoundError if the vocabulary has no such scheme."""
    if not scheme:
        return None
    if scheme not in (known := declared(thesaurus)):
        choices = f"It has: {', '.join(known[:5])}{', ...' if known[5:] else ''}" if known else "It has none."
        raise NotFoundError(f"There is no concept scheme {scheme!r} in {thesaurus.id}. {choices}")
    return SchemeMembers(thesaurus, scheme)
