"""The methods of `Vocabulary` that list what is in it: the tree, the alphabet, the groups and the raw statements."""

from collections.abc import Iterable
from itertools import islice
from typing import TypeVar

from descant import limits
from descant.api.arguments import Languages, page_end
from descant.api.results import EditResult, GenericLink
from descant.errors import NotFoundError
from descant.rdf.terms import from_ntriples, storable
from descant.store.snapshots.manifest import Dataset
from descant.thesaurus import browsing, browsing_groups, concepts, hierarchy, label_search, lookup
from descant.thesaurus.browsing_results import (
    Alphabet,
    Branches,
    DeclaredType,
    Groups,
    Members,
    Paths,
    Relatives,
    Schemes,
)
from descant.thesaurus.entries import Entry
from descant.thesaurus.label_search import LabelHit, LabelHits
from descant.thesaurus.languages import choose_language, wanted_languages
from descant.thesaurus.results import Reference
from descant.thesaurus.schemes import members_of
from descant.thesaurus.thesaurus import Thesaurus

T = TypeVar("T")

_PAGE = limits.EXPLOSION_PAGE


class Browsing:
    """The base class of `Vocabulary`. A method that takes `limit` returns the whole list if it is None.

    One that takes `scheme` keeps to the concepts of the concept scheme with that URI.
    """

    _dataset: Dataset
    _thesaurus: Thesaurus

    def tops(
        self,
        *,
        declared: bool = False,
        scheme: str | None = None,
        limit: int | None = _PAGE,
        offset: int = 0,
        lang: Languages = None,
    ) -> Branches:
        """Returns the top level of a tree that reaches every current concept, or the schemes' `declared` tops."""
        read, members = browsing.declared_tops if declared else browsing.tops, members_of(self._thesaurus, scheme)
        wanted = wanted_languages(lang)
        total, truncated, page = _paged(read(self._thesaurus, wanted, members), limit, offset)
        return Branches(total, truncated, None, page, browsing_groups.arrays(self._thesaurus, None, page, wanted))

    def children(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        scheme: str | None = None,
        limit: int | None = _PAGE,
        offset: int = 0,
        lang: Languages = None,
    ) -> Branches:
        """Returns the concepts directly under one. A deprecated concept is left out, unless others hang from it."""
        wanted = wanted_languages(lang)
        parent = self._tree_uri(term, uri, label, notation, wanted)
        members, end = members_of(self._thesaurus, scheme), page_end(limit, offset)
        total, page = browsing.children(self._thesaurus, parent, wanted, members, slice(offset, end))
        truncated = offset + len(page) < total
        arrays = browsing_groups.arrays(self._thesaurus, parent, page, wanted)
        return Branches(total, truncated, self._thesaurus.references([parent], wanted)[0], page, arrays)

    def paths(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        limit: int | None = _PAGE,
        offset: int = 0,
        lang: Languages = None,
    ) -> Paths:
        """Returns each way down from a top concept to this one."""
        wanted = wanted_languages(lang)
        start = self._tree_uri(term, uri, label, notation, wanted)
        found, stopped = hierarchy.paths_to_top(self._thesaurus.index.entry, start)
        total, truncated, page = _paged(found, limit, offset)
        return Paths(total, truncated or stopped, [self._thesaurus.references(path, wanted) for path in page])

    def ancestors(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        limit: int | None = _PAGE,
        offset: int = 0,
        lang: Languages = None,
    ) -> Relatives:
        """Returns the concept and everything above it, nearest first, each with its direct links."""
        wanted = wanted_languages(lang)
        start = self._tree_uri(term, uri, label, notation, wanted)
        return self._relatives(hierarchy.ancestors(self._thesaurus.index.entries, [start]), limit, offset, wanted)

    def descendants(
        self,
        term: str | None = None,
        *,
        uri: str | None = None,
        label: str | None = None,
        notation: str | None = None,
        limit: int | None = _PAGE,
        offset: int = 0,
        lang: Languages = None,
    ) -> Relatives:
        """Returns the concept and everything under it, nearest first, each with its direct links."""
        wanted = wanted_languages(lang)
        start = self._tree_uri(term, uri, label, notation, wanted)
        return self._relatives(hierarchy.descend(self._thesaurus.index.entries, [start]).entries, limit, offset, wanted)

    def alphabet(
        self,
        start: str = "",
        *,
        scheme: str | None = None,
        limit: int | None = _PAGE,
        offset: int = 0,
        lang: Languages = None,
    ) -> Alphabet:
        """Returns the preferred labels and variants that begin with `start`, in alphabetical order.

        They are in the vocabulary's language that is nearest to `lang`, or have no language.
        """
        thesaurus, end = self._thesaurus, page_end(limit, offset)
        tag, members = self._alphabet_language(lang), members_of(thesaurus, scheme)
        entries, total = browsing.alphabetical(thesaurus, storable(start), tag, offset, end, members)
        truncated = total is None or offset + len(entries) < total
        return Alphabet(total, truncated, tag or None, browsing.initials(thesaurus, tag, members), entries)

    def initials(self, *, scheme: str | None = None, lang: Languages = None) -> list[str]:
        """Returns the letters of `alphabet`, without reading or counting its entries."""
        return browsing.initials(self._thesaurus, self._alphabet_language(lang), members_of(self._thesaurus, scheme))

    def groups(
        self, *, top: bool = False, limit: int | None = _PAGE, offset: int = 0, lang: Languages = None
    ) -> Groups:
        """Returns the SKOS collections by notation and label, those within others included.

        `top` gives the top level of a tree that reaches every group, and leaves out arrays.
        """
        return Groups(*_paged(browsing_groups.groups(self._thesaurus, wanted_languages(lang), top), limit, offset))

    def members(self, uri: str, *, limit: int | None = _PAGE, offset: int = 0, lang: Languages = None) -> Members:
        """Returns a group's subgroups and then its concepts, by notation and label unless it has its own order."""
        thesaurus, uri, wanted = self._thesaurus, lookup.checked_text(uri), wanted_languages(lang)
        if not browsing_groups.is_group(thesaurus, uri):
            raise NotFoundError(f"There is no group {uri!r} in {thesaurus.id}.")
        total, truncated, page = _paged(browsing_groups.members(thesaurus, uri, wanted), limit, offset)
        group, within = browsing_groups.group(thesaurus, uri, wanted), browsing_groups.holders(thesaurus, uri, wanted)
        return Members(total, truncated, group, page, within)

    def schemes(self, *, limit: int | None = _PAGE, offset: int = 0, lang: Languages = None) -> Schemes:
        """Returns the concept schemes in alphabetical order."""
        return Schemes(*_paged(browsing.schemes(self._thesaurus, wanted_languages(lang)), limit, offset))

    def schemes_of(self, uri: str) -> list[str]:
        """Returns the URIs of the schemes that a concept is in: those that it names, or else those of its ancestors."""
        return browsing.schemes_of(self._thesaurus, self._tree_uri(None, uri, None, None, ()))

    def in_order(self, uris: Iterable[str], *, lang: Languages = None) -> list[Reference]:
        """Returns concepts in the order of the tree, which is by notation and label. Unknown URIs come last."""
        return self._thesaurus.in_order(map(storable, uris), wanted_languages(lang))

    def types(self, *, lang: Languages = None) -> list[DeclaredType]:
        """Returns the subclasses of skos:Concept and skos:Collection that the vocabulary declares."""
        return browsing.declared_types(self._thesaurus, wanted_languages(lang))

    def search_labels(
        self,
        pattern: str = "",
        *,
        language: Languages = None,
        parent: str | None = None,
        group: str | None = None,
        scheme: str | None = None,
        unique: bool = False,
        limit: int | None = _PAGE,
        offset: int = 0,
    ) -> LabelHits:
        """Returns the labels that fit a pattern, in alphabetical order. Case is ignored, and * stands for any text.

        `parent` keeps to what lies below that URI, and `group` to that group's members. With either, a blank pattern
        gives their preferred labels. `unique` gives only the best label of each concept.
        """
        thesaurus, end = self._thesaurus, page_end(limit, offset)
        within, members = label_search.scope(thesaurus, parent, group), members_of(thesaurus, scheme)
        names, total = label_search.matching(thesaurus, pattern, wanted_languages(language), within, members, unique)
        page = [LabelHit(n.uri, thesaurus.id, n.kind, n.text, n.lang or None) for n in islice(names, offset, end)]
        return LabelHits(total, next(names, None) is not None, page)

    def label(self, uri: str, *, lang: Languages = None) -> str | None:
        """Returns the label or title of a concept, a group, a scheme or any other resource, or None if it has none."""
        return self._thesaurus.title(storable(uri), wanted_languages(lang))

    def describe(self, uri: str) -> dict[str, tuple[str, ...]]:
        """Returns what is stated or entailed of any resource: the objects of each property, as N-Triples terms."""
        return {predicate: tuple(objects) for predicate, objects in self._thesaurus.describe(storable(uri)).items()}

    def triples(self, uri: str) -> list[tuple[str, str, str]]:
        """Returns the triples that `concept_as_rdf` writes, for any resource and as N-Triples terms."""
        return sorted(concepts.as_triples(self._thesaurus, storable(uri)))

    def generic_links(self, edit: EditResult, *, lang: Languages = None) -> list[GenericLink]:
        """Returns the generic and untyped links that a previewed edit adds, for a person to test by all-and-some."""
        new_labels = {change.uri: change.prefLabel for change in edit.diff.changes} if edit.diff else {}
        return [
            GenericLink(*(Reference(uri, self.label(uri, lang=lang) or new_labels.get(uri)) for uri in ends))
            for ends in browsing.generic_links(self._thesaurus, map(from_ntriples, edit.added))
        ]

    def _alphabet_language(self, lang: Languages) -> str:
        available = sorted(filter(None, self._dataset.all_languages))
        return choose_language(available, self._thesaurus.languages(wanted_languages(lang))) if available else ""

    def _tree_uri(
        self, term: str | None, uri: str | None, label: str | None, notation: str | None, wanted: tuple[str, ...]
    ) -> str:
        """Finds one concept as a lookup does, and also accepts a URI that is in the tree without being described."""
        given = [text for text in (term, uri, label, notation) if text is not None]
        if len(given) == 1 and (term or uri) and self._thesaurus.index.entries([storable(given[0])]):
            return storable(given[0])
        return lookup.find_one(self._thesaurus, term, uri=uri, label=label, notation=notation, wanted=wanted)

    def _relatives(
        self, entries: dict[str, Entry], limit: int | None, offset: int, wanted: tuple[str, ...]
    ) -> Relatives:
        total, truncated, page = _paged(list(entries), limit, offset)
        languages = self._thesaurus.languages(wanted)
        return Relatives(total, truncated, [browsing.relative(uri, entries[uri], languages) for uri in page])


def _paged(items: list[T], limit: int | None, offset: int) -> tuple[int, bool, list[T]]:
    """Returns the number of items, whether more follow the page, and the page."""
    page = items[offset : page_end(limit, offset)]
    return len(items), offset + len(page) < len(items), page
