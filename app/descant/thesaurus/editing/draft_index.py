"""Lets a label name a concept as the batch has left it so far."""

from collections.abc import Iterable
from typing import Any

from descant.rdf.terms import Term, plain, resource
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entries import Entry, Name, names_of
from descant.thesaurus.index import Index, Node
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

    def entry(self, uri: str) -> Entry:
        return self.entries([uri])[uri]

    def named(self, key: str) -> list[Name]:
        nodes = {resource(name.uri) for name in self._base.named(key)} | self._draft.given_text(key)
        names = (name for node in sorted(nodes) for name in names_of(plain(node), self.node(node).entailed))
        return [name for name in names if fold(name.text) == key]

    def __getattr__(self, name: str) -> Any:
        return getattr(self._base, name)
