"""One vocabulary, whose concepts can be found by URI, label or notation."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass
from typing import Protocol

from descant.rdf.graph import Description
from descant.rdf.namespaces import DCT
from descant.rdf.terms import resource
from descant.thesaurus.collation import has_same_letters
from descant.thesaurus.entailment import Schema
from descant.thesaurus.entries import NAME_KINDS, Entry, Name, linked, titles
from descant.thesaurus.index import Index
from descant.thesaurus.labels import closeness, fold, has_same_signs
from descant.thesaurus.languages import choose_language, primary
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

    def display_languages(self, wanted: tuple[str, ...]) -> tuple[str, ...]:
        """Returns `languages`, led by the one of the vocabulary's own that most labels will be shown and sorted in."""
        if not self.prefers_another_language(wanted):
            return self.languages(())
        return (choose_language(self.label_languages, self.languages(wanted)), *self.languages(wanted))

    def in_order(self, uris: Iterable[str], wanted: tuple[str, ...]) -> list[Reference]:
        """Returns references to concepts, in order of their notations and labels. Unknown URIs come last."""
        uris = list(uris)
        entries, languages = self.index.entries(uris), self.display_languages(wanted)
        if uris[1:]:
            uris.sort(key=lambda uri: (entries[uri].sort_key(languages) if uri in entries else b"\xff", uri))
        return [Reference(uri, entries[uri].label(languages) if uri in entries else None) for uri in uris]

    def title(self, uri: str, wanted: tuple[str, ...]) -> str | None:
        """Returns the preferred label of any resource, or failing that its title or name."""
        texts = titles(self.index.outline(resource(uri)))
        return texts[choose_language(texts, self.languages(wanted))] if texts else None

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
        """Returns the concepts that match a label best."""
        return sorted({name.uri for name in self.best_names(label, wanted)})

    def best_names(self, label: str, wanted: tuple[str, ...] = (), within: Container[str] | None = None) -> list[Name]:
        """Returns the labels that match a text best. They may differ from it in case, accents and punctuation.

        A label in a language that is asked for beats any other, and then one in the default language. After that a
        current concept beats a deprecated one, a preferred label beats a variant, and the closer spelling wins.
        """
        language_rank = self.language_rank(wanted)

        def rank(name: Name) -> tuple[int, bool, int, int]:
            return language_rank(name.lang), name.deprecated, NAME_KINDS.index(name.kind), closeness(name.text, label)

        names = [name for name in self.namesakes(label) if within is None or name.uri in within]
        best = min(map(rank, names), default=None)
        return [name for name in names if rank(name) == best]

    def is_spelt_as(self, uri: str, label: str) -> bool:
        """Says whether a concept has this label in the same letters. In Swedish, orn finds örn but is another word."""
        names = (name for name in self.namesakes(label) if name.uri == uri)
        return any(has_same_letters(name.text, label, name.lang or self.default_language) for name in names)

    def namesakes(self, label: str) -> list[Name]:
        """Returns the labels that fold as this text does, and have the same signs."""
        names = self.index.named(fold(label))
        return [name for name in names if name.kind != "notation" and has_same_signs(name.text, label)]

    def language_rank(self, wanted: tuple[str, ...]) -> Callable[[str], int]:
        """Returns a function that ranks a label's tag, 0 being best. Untagged text counts as the default language."""
        order = list(dict.fromkeys(map(primary, (*wanted, self.default_language))))

        def rank(tag: str) -> int:
            language = primary(tag or self.default_language)
            return order.index(language) if language in order else len(order)

        return rank

    def successors(self, uri: str) -> list[str]:
        """Returns what replaces a concept, following each chain of replacements to its end.

        A chain ends at a concept that is current, has no replacement, or is not described here. In a loop of
        replacements there is no end, so the direct ones are returned.
        """
        ends, reached = [], [uri]
        for each in reached:
            onward = linked(self.describe(each), DCT.isReplacedBy)
            if each != uri and not (onward and (entry := self.entry(each)) and entry.deprecated):
                ends.append(each)
            else:
                reached += [other for other in onward if other not in reached]
        return sorted(ends) or linked(self.describe(uri), DCT.isReplacedBy)

    def by_notation(self, notation: str) -> list[str]:
        """Returns the concepts with exactly this notation, case included. Current ones beat deprecated ones."""
        names = self.index.named(fold(notation))
        names = [name for name in names if name.kind == "notation" and closeness(name.text, notation) == 0]
        return sorted({name.uri for name in [n for n in names if not n.deprecated] or names})


class Vocabularies(Protocol):
    """Finds, among all the vocabularies that are loaded, the few that could know a URI. They come in order of id."""

    def may_define(self, uri: str) -> Iterable[Thesaurus]: ...

    def may_map(self, uri: str) -> Iterable[Thesaurus]: ...
