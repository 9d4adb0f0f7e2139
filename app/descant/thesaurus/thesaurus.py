"""One vocabulary, whose concepts can be found by URI, label or notation."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

from descant.rdf.graph import Description
from descant.rdf.terms import resource
from descant.thesaurus.entailment import Schema
from descant.thesaurus.entries import NAME_KINDS, Entry, Name
from descant.thesaurus.index import Index
from descant.thesaurus.labels import closeness, fold, primary
from descant.thesaurus.results import Reference


@dataclass(frozen=True)
class Thesaurus:
    id: str
    index: Index
    schema: Schema
    default_language: str
    label_languages: tuple[str, ...]

    def describe(self, uri: str) -> Description:
        return self.index.node(resource(uri)).entailed

    def entry(self, uri: str) -> Entry | None:
        """Returns the entry of a current or deprecated concept, and None for any other URI."""
        try:
            entry = self.index.entry(uri)
        except KeyError:
            return None
        return entry if entry.is_concept or entry.deprecated else None

    def languages(self, wanted: tuple[str, ...]) -> tuple[str, ...]:
        """Returns the languages to try, in order: those wanted, and then the vocabulary's default."""
        return (*wanted, self.default_language) if self.default_language else wanted

    def prefers_another_language(self, wanted: tuple[str, ...]) -> bool:
        """Says whether asking for these languages could give other labels than the default does.

        Often it cannot: a browser asks for en-US, and the default of en serves that already.
        """
        others = {primary(tag) for tag in self.label_languages if tag != self.default_language}
        return not others.isdisjoint(map(primary, wanted))

    def references(self, uris: Iterable[str], wanted: tuple[str, ...]) -> list[Reference]:
        uris = list(uris)
        entries, languages = self.index.entries(uris), self.languages(wanted)
        return [Reference(uri, entries[uri].label(languages) if uri in entries else None) for uri in uris]

    def by_uri(self, uri: str) -> list[str]:
        """Returns the concept with this URI, if any, as a list. Tries both http and https, as catalogues mix them."""
        if self.entry(uri):
            return [uri]
        scheme, _, rest = uri.partition(":")
        twin = {"http": f"https:{rest}", "https": f"http:{rest}"}.get(scheme)
        return [twin] if twin and self.entry(twin) else []

    def by_label(self, label: str, wanted: tuple[str, ...] = ()) -> list[str]:
        """Returns the concepts that match a label best.

        A current concept beats a deprecated one, then a preferred label beats a variant, then the closer spelling wins,
        then a label in a language that the caller asked for.
        """
        asked = {primary(tag) for tag in wanted}

        def rank(name: Name) -> tuple[bool, int, int, bool]:
            foreign = bool(asked) and primary(name.lang) not in asked
            return name.deprecated, NAME_KINDS.index(name.kind), closeness(name.text, label), foreign

        names = [name for name in self.index.named(fold(label)) if name.kind != "notation"]
        best = min(map(rank, names), default=None)
        return sorted({name.uri for name in names if rank(name) == best})

    def by_notation(self, notation: str) -> list[str]:
        """Returns the concepts with exactly this notation, case included. Current ones beat deprecated ones."""
        names = self.index.named(fold(notation))
        names = [name for name in names if name.kind == "notation" and closeness(name.text, notation) == 0]
        return sorted({name.uri for name in [n for n in names if not n.deprecated] or names})


class Vocabularies(Protocol):
    """Finds, among all the vocabularies that are loaded, the few that could know a URI. They come in order of id."""

    def may_define(self, uri: str) -> Iterable[Thesaurus]: ...

    def may_map(self, uri: str) -> Iterable[Thesaurus]: ...
