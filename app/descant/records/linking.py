"""Links a record's terms to concepts in the loaded vocabularies.

Links are not stored. They are worked out from whatever is loaded at the time, so it does not matter whether the records
or the vocabularies were loaded first.
"""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple, cast
from weakref import WeakKeyDictionary

from descant.rdf.namespaces import DCT
from descant.records.model import Record, Value
from descant.records.profiles.model import Control, Element
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.snapshots.snapshot import Snapshot
from descant.thesaurus.entries import linked
from descant.thesaurus.labels import fold
from descant.thesaurus.plurals import singulars
from descant.thesaurus.schemes import SchemeMembers
from descant.thesaurus.thesaurus import Thesaurus

_LC = "id.loc.gov/authorities/"
_COUNT = re.compile(r"^[0-9]+ | ?\([0-9]+\)")


def media_in(statement: str) -> list[str]:
    """Splits a statement of media, such as "Violins (2), viola and piano music", into its terms."""
    terms = re.split(r",? (?:and|&|with) |[,;] ?", statement.removesuffix(" music"))
    return [term for each in terms if (term := _COUNT.sub("", each.strip()))]


class Link(NamedTuple):
    vocab: str
    uri: str


class Scope(NamedTuple):
    """A vocabulary that an element's labels are looked up in, perhaps only in one scheme or under one URI."""

    thesaurus: Thesaurus
    scheme: str = ""
    stem: str = ""

    def has(self, uri: str) -> bool:
        if self.scheme:
            return uri in SchemeMembers(self.thesaurus, self.scheme)
        return uri.partition(":")[2].startswith(self.stem.partition(":")[2])


@dataclass(frozen=True)
class Linker:
    """Finds concepts for terms. Each list of vocabularies is in order of preference.

    A label is looked up only in the vocabularies that control its element, so that a name is not linked to a subject.
    """

    media: Sequence[Thesaurus]
    names: Sequence[Thesaurus]
    others: Sequence[Thesaurus]
    _scopes: dict[Control, list[Scope]] = field(default_factory=dict, init=False, repr=False, compare=False)

    @property
    def everywhere(self) -> tuple[Thesaurus, ...]:
        return *self.media, *self.names, *self.others

    def thesaurus(self, vocab: str) -> Thesaurus:
        return next(each for each in self.everywhere if each.id == vocab)

    def scopes(self, control: Control) -> list[Scope]:
        if control not in self._scopes:
            groups = {"media": self.media or self.others, "names": self.names, "subjects": self.others, "none": ()}
            named = [scope for name in control.named for scope in self._named(name)]
            self._scopes[control] = (
                named if control.named else list(map(Scope, groups.get(control.group, self.everywhere)))
            )
        return self._scopes[control]

    def keeps_to_a_scheme(self, vocab: str) -> bool:
        """Returns whether any element so far is controlled by just one of this vocabulary's schemes."""
        return any(
            each.scheme and each.thesaurus.id == vocab for scopes in list(self._scopes.values()) for each in scopes
        )

    def looks_up_as(self, other: "Linker") -> bool:
        """Returns whether the other linker has the same vocabularies, in the same order, for every element so far."""

        def plan(linker: Linker) -> list[object]:
            groups = [
                [(t.id, t.default_language) for t in group] for group in (linker.media, linker.names, linker.others)
            ]
            return [groups, [[(s.thesaurus.id, s.scheme, s.stem) for s in linker.scopes(c)] for c in controls]]

        controls = list(self._scopes)
        return plan(self) == plan(other)

    def link(self, control: Control, text: str, uri: str) -> Link | None:
        """Returns the concept with this URI, or else with this label in the first vocabulary that has the label.

        Returns None if there is no such concept, or if the label is ambiguous in that vocabulary.
        """
        found = self._by_uri(control, uri)[:1] or self.labelled(control, text)
        return found[0] if len(found) == 1 else None

    def labelled(self, control: Control, text: str) -> list[Link]:
        """Returns the concepts with this label, in the first vocabulary that has any."""
        return next(filter(None, (_by_label(scope, control, text) for scope in self.scopes(control))), [])

    def links(self, control: Control, text: str, uri: str) -> list[Link]:
        """Returns the term's concept, or else the concept of each medium in a statement of several."""
        if whole := self.link(control, text, uri):
            return [whole]
        named = (self.link(control, medium, "") for medium in media_in(text)) if control.group == "media" else ()
        return list(dict.fromkeys(filter(None, named)))

    def meanings(self, control: Control, asked: str, among: Container[str] | None = None) -> list[Link]:
        """Returns every concept that a search filter's URI or label could mean, in the vocabularies `among`."""
        scopes = (scope for scope in self.scopes(control) if among is None or scope.thesaurus.id in among)
        return self._by_uri(control, asked, among) or [
            link for each in scopes for link in _by_label(each, control, asked)
        ]

    def upward(self, link: Link) -> tuple[list[Link], list[Link]]:
        """Returns the concept's broader concepts, and the concepts that replace it if it is deprecated."""
        thesaurus = self.thesaurus(link.vocab)
        entry = thesaurus.index.entries([link.uri]).get(link.uri)
        successors = linked(thesaurus.describe(link.uri), DCT.isReplacedBy) if entry and entry.deprecated else []
        parents = dict.fromkeys(uri for uri, _ in entry.broader) if entry else {}
        return [Link(link.vocab, uri) for uri in parents], [Link(link.vocab, uri) for uri in successors]

    def _by_uri(self, control: Control, uri: str, among: Container[str] | None = None) -> list[Link]:
        if ":" not in uri:
            return []
        # Several vocabularies may have the concept, and then the hierarchy of the one that is named counts.
        named = [scope.thesaurus for scope in self.scopes(control)] if control.named else []
        chosen = (each for each in (*named, *self.everywhere) if among is None or each.id in among)
        return [Link(each.id, found) for each in chosen for found in each.by_uri(uri)]

    def _named(self, name: str) -> Iterator[Scope]:
        for each in self.everywhere:
            if each.id == name:
                yield Scope(each)
            elif ":" in name and name in each.index.schemes():
                yield Scope(each, name if len(each.index.schemes()) > 1 else "")
            elif "://" in name and cast(SqliteIndex, each.index).has_uris_under(name.partition("://")[2]):
                yield Scope(each, stem=name)


def give_uris(records: Iterable[Record], linker: Linker) -> None:
    """Adds its concept's URI to each label in an element whose profile has a list or a pattern of URIs."""

    @cache
    def with_uri(element: Element, value: Value) -> Value:
        if value.uri:
            return value
        labelled = (
            link.uri for s in linker.scopes(element.control) for link in _by_label(s, element.control, value.text)
        )
        uris = {uri for uri in labelled if uri in element.choices or not element.choices}
        # A list of URIs may have no vocabulary behind it, and then the end of each URI is its only name.
        uris = uris or {uri for uri in element.choices if fold(re.split("[/#]", uri)[-1]) == fold(value.text)}
        return value._replace(uri=uris.pop()) if len(uris) == 1 and element.kind in ("term", "name") else value

    for record in records:
        for element in record.profile.needing_uris:
            record.replace(element.name, [with_uri(element, value) for value in record[element.name]])


def spellings(control: Control, text: str) -> list[str]:
    """Returns every label that linking this text could look up."""
    if control.group != "media":
        return [text]
    return [spelling for each in (text, *media_in(text)) for spelling in (each, *singulars(each))]


def _by_label(scope: Scope, control: Control, text: str) -> list[Link]:
    thesaurus, within = scope.thesaurus, None
    for spelling in filter(None, [text, *singulars(text)] if control.group == "media" else [text]):
        if scope.scheme or scope.stem:
            within = {name.uri for name in thesaurus.namesakes(spelling) if scope.has(name.uri)}
        if names := thesaurus.best_names(spelling, within=within):
            return [Link(thesaurus.id, uri) for uri in sorted({name.uri for name in names})]
    return []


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
