"""Finds labels by pattern, and works out which concepts a search is confined to."""

from collections.abc import Sequence
from dataclasses import dataclass

from descant.errors import InputError
from descant.thesaurus import browsing, hierarchy, lookup
from descant.thesaurus.browsing_results import Page
from descant.thesaurus.entries import NAME_KINDS, Name, NameKind, names_of
from descant.thesaurus.labels import fold
from descant.thesaurus.lookup import checked_text
from descant.thesaurus.search import in_languages, labels_like
from descant.thesaurus.thesaurus import Thesaurus


@dataclass
class LabelHit:
    """A label that fits a pattern, with the URI of its concept."""

    uri: str
    vocab: str
    kind: NameKind
    text: str
    lang: str | None


@dataclass
class LabelHits(Page):
    labels: list[LabelHit]


def subtree(thesauri: Sequence[Thesaurus], under: str, wanted: tuple[str, ...]) -> tuple[list[Thesaurus], set[str]]:
    """Returns the vocabularies that have the concept `under`, and the URIs of it and of everything below it."""
    homes = [each for each in thesauri if each.by_uri(under)]
    if not homes and len(thesauri) != 1:
        raise InputError(f"{under!r} is not the URI of a concept. To name one by label, give one vocab.")
    homes, uris = homes or list(thesauri), set[str]()
    for home in homes:
        uris.update(hierarchy.descend(home.index.entries, lookup.find_all(home, under, wanted=wanted)).depths)
    return homes, uris


def scope(thesaurus: Thesaurus, parent: str | None, group: str | None) -> set[str] | None:
    """Returns the URIs that are below `parent` and in `group`, or None if neither is given."""
    scopes = []
    if parent:
        parents = thesaurus.by_uri(checked_text(parent))
        scopes.append(hierarchy.descend(thesaurus.index.entries, parents).depths.keys() - parents)
    if group:
        scopes.append(set(browsing.member_uris(thesaurus, checked_text(group))))
    return set.intersection(*scopes) if scopes else None


def matching(
    thesaurus: Thesaurus, pattern: str, languages: tuple[str, ...], within: set[str] | None, unique: bool
) -> list[Name]:
    """Returns the labels that fit the pattern in alphabetical order. A blank one fits the preferred labels `within`."""
    if pattern.strip():
        tags = languages or list(filter(None, thesaurus.label_languages))
        names = labels_like(thesaurus, checked_text(pattern), tags)
    else:
        every = (name for uri in within or () for name in names_of(uri, thesaurus.describe(uri)))
        names = {name for name in every if name.kind == "prefLabel" and not name.deprecated}
    found = [name for name in names if in_languages(name.lang, languages) and (within is None or name.uri in within)]
    if unique:
        found.sort(key=lambda name: (NAME_KINDS.index(name.kind), name.lang != thesaurus.default_language, name))
        found = list({name.uri: name for name in reversed(found)}.values())
    return sorted(found, key=lambda name: (fold(name.text), NAME_KINDS.index(name.kind), name))
