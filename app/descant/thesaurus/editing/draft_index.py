"""Lets a label name a concept as the batch has left it so far."""

from collections.abc import Collection, Iterable, Iterator

from descant.rdf.terms import Term, plain, resource
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import Entry, Name, names_of
from descant.thesaurus.index import Index, Match, Node
from descant.thesaurus.labels import fold


class DraftIndex:
    """Near matches, which are only hints, still come from the vocabulary as it was."""

    def __init__(self, base: Index, draft: Draft) -> None:
        self._base = base
        self._draft = draft

    def node(self, subject: Term) -> Node:
        return self._draft.node(subject)

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        return self._draft.entries(uris)

    def named(self, key: str) -> list[Name]:
        nodes = {resource(name.uri) for name in self._base.named(key)} | self._draft.given_text(key)
        names = (name for node in sorted(nodes) for name in names_of(plain(node), self.node(node).entailed))
        return [name for name in names if fold(name.text) == key]

    def matches(self, key: str, deprecated: bool) -> Iterator[Match]:
        return self._base.matches(key, deprecated)

    def count_matches(self, key: str, deprecated: bool) -> int:
        return self._base.count_matches(key, deprecated)

    def keys_near(self, key: str) -> Collection[str]:
        return self._base.keys_near(key)
