"""Finds labels by pattern, and works out which concepts a search is confined to."""

import fnmatch
import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from descant import limits
from descant.errors import InputError, NotFoundError
from descant.thesaurus import browsing_groups, hierarchy, lookup
from descant.thesaurus.collation import sort_key
from descant.thesaurus.entries import NAME_KINDS, Name, NameKind, names_of
from descant.thesaurus.labels import fold
from descant.thesaurus.languages import in_languages
from descant.thesaurus.lookup import checked_text
from descant.thesaurus.schemes import SchemeMembers, members_of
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
class LabelHits:
    """One page of labels. `total` is null if so many fit that they were not counted."""

    total: int | None
    truncated: bool
    labels: list[LabelHit]


def confine(
    thesauri: Sequence[Thesaurus], under: str | None, scheme: str | None, wanted: tuple[str, ...]
) -> dict[str, Container[str] | None]:
    """Returns the ids of the vocabularies to search, each with its URIs under the concept and in the scheme."""
    if scheme:
        having = [each for each in thesauri if scheme in each.index.schemes()]
        if not having and len(thesauri) != 1:
            raise NotFoundError(f"There is no concept scheme {scheme!r} in the vocabularies that were searched.")
        thesauri = having or thesauri
    if under is None:
        return {each.id: members_of(each, scheme) for each in thesauri}
    homes = [each for each in thesauri if each.by_uri(under)]
    if not homes and len(thesauri) != 1:
        raise InputError(f"{under!r} is not the URI of a concept. To name one by label, give one vocab.")
    found: dict[str, Container[str] | None] = {}
    for home in homes or thesauri:
        uris = hierarchy.descend(home.index.entries, lookup.find_all(home, under, wanted=wanted)).depths
        found[home.id] = members.among(uris) if (members := members_of(home, scheme)) else uris
    return found


def scope(thesaurus: Thesaurus, parent: str | None, group: str | None) -> set[str] | None:
    """Returns the URIs that are below `parent` and in `group`, or None if neither is given."""
    scopes = []
    if parent:
        parents = thesaurus.by_uri(checked_text(parent))
        scopes.append(hierarchy.descend(thesaurus.index.entries, parents).depths.keys() - parents)
    if group:
        scopes.append(set(browsing_groups.member_uris(thesaurus, checked_text(group))))
    return set.intersection(*scopes) if scopes else None


def matching(
    thesaurus: Thesaurus,
    pattern: str,
    languages: tuple[str, ...],
    within: set[str] | None,
    scheme: SchemeMembers | None,
    unique: bool,
) -> tuple[Iterator[Name], int | None]:
    """Returns the labels of current concepts that fit the whole pattern, and their number.

    A blank pattern fits the preferred labels `within`. The labels come in their language's order. If there are too many
    to sort they come uncounted, in the order of their search keys, which the index can give a page at a time.
    """
    pattern = checked_text(pattern).strip()
    fits_pattern = re.compile(fnmatch.translate(re.sub(r"[?\[]", r"[\g<0>]", _caseless(pattern)))).match

    def fits(name: Name) -> bool:
        return (
            (
                name.kind != "notation" and bool(fits_pattern(_caseless(name.text)))
                if pattern
                else name.kind == "prefLabel"
            )
            and not name.deprecated
            and in_languages(name.lang, languages)
            and (within is None or name.uri in within)
            and (not scheme or name.uri in scheme)
        )

    def preference(name: Name) -> tuple[int, bool, Name]:
        return NAME_KINDS.index(name.kind), name.lang != thesaurus.default_language, name

    def is_best(name: Name) -> bool:
        return name == min(filter(fits, names_of(name.uri, thesaurus.describe(name.uri))), key=preference)

    start, fragments = _key_parts(pattern)
    names: Iterable[Name]
    if not pattern:
        names = (name for uri in within or () for name in names_of(uri, thesaurus.describe(uri)))
    elif "*" not in pattern:
        names = thesaurus.index.named(fold(pattern))
    elif not start and thesaurus.index.can_look_up(fragments):
        names = (match.name for match in thesaurus.index.containing(fragments, False))
    else:
        names = thesaurus.index.in_key_order(start, fragments)
    found = list(islice(filter(fits, names), limits.LABELS_COLLATED + 1 if "*" in pattern else None))
    if "*" in pattern and len(found) > limits.LABELS_COLLATED:
        every = filter(fits, thesaurus.index.in_key_order(start, fragments))
        return filter(is_best, every) if unique else every, None
    if unique:
        found = list({name.uri: name for name in sorted(found, key=preference, reverse=True)}.values())
    language = next(iter(thesaurus.languages(languages)), "")
    found = sorted(set(found), key=lambda name: (sort_key(name.text, language), NAME_KINDS.index(name.kind), name))
    return iter(found), len(found)


def _key_parts(pattern: str) -> tuple[str, list[str]]:
    """Returns what the key of any label that fits must begin with, and other pieces of text that it must contain."""
    # Whether # folds to a sharp depends on what stands before it, so it is treated as unknown text.
    pieces = [fold(piece) if any(map(str.isalnum, piece)) else "" for piece in re.split(r"[*#]", pattern)]
    return pieces[0], list(filter(None, pieces[1:]))


def _caseless(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip().casefold())
