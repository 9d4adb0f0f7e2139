"""Search explosion, which follows narrower links, and expansion, which follows others too (ISO 25964-1, 10.2.1)."""

import heapq
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple, TypeVar

import orjson

from descant import limits
from descant.rdf.namespaces import SKOS
from descant.thesaurus import concepts, families, hierarchy, schemes
from descant.thesaurus.entries import Entry, linked
from descant.thesaurus.families import Member, member_of
from descant.thesaurus.properties import LinkType
from descant.thesaurus.results import ExpandedConcept, Expansion, ExplodedConcept, Explosion, Reference
from descant.thesaurus.thesaurus import Thesaurus, Vocabularies

# These weights are a convention, and were not measured. A concept that is surely on the subject outweighs one that only
# may be.
WEIGHTS = {
    "self": 1.0,
    "replacement": 1.0,
    "exactMatch": 1.0,
    "narrower": 0.9,
    "closeMatch": 0.8,
    "narrowMatch": 0.7,
    "related": 0.4,
    "relatedMatch": 0.3,
    "broader": 0.2,
    "broadMatch": 0.2,
}

# Picking out the first of a level is quicker than sorting it, if it has this many times as many.
_FEW = 50
# A walk takes too long over a family of this size for the glimpse that a page gives of it.
_VAST_FAMILY = 5_000

T = TypeVar("T")


class _Neighbour(NamedTuple):
    """A concept that an expansion adds to an explosion. `label` serves if it has no `home` among the vocabularies."""

    reason: str
    uri: str
    home: Thesaurus | None
    label: str | None = None
    stated_in: str | None = None


@dataclass(frozen=True)
class Options:
    """Which links to follow and how far, which page and scheme to keep to, and the languages `wanted` for labels."""

    types: frozenset[LinkType] = hierarchy.ALL_LINK_TYPES
    strict: bool = False
    depth: int | None = None
    limit: int = limits.EXPLOSION_PAGE
    offset: int = 0
    wanted: tuple[str, ...] = ()
    scheme: str | None = None

    def page(self, items: list[T]) -> tuple[list[T], bool]:
        """Returns the requested page of the items, and whether more follow it."""
        return items[self.offset : self.offset + self.limit], self.offset + self.limit < len(items)


def explode(thesaurus: Thesaurus, roots: list[str], options: Options) -> Explosion:
    fields = orjson.loads(explode_as_json(thesaurus, roots, options))
    fields["matched"] = [Reference(**each) for each in fields["matched"]]
    fields["concepts"] = [ExplodedConcept(**each) for each in fields["concepts"]]
    return Explosion(**fields)


def glimpse(thesaurus: Thesaurus, root: str, limit: int, wanted: tuple[str, ...]) -> Explosion:
    """Returns the first few dozen concepts of an explosion, and its total. It does not walk a vast family."""
    index, options = thesaurus.index, Options(limit=limit, wanted=wanted)
    if len(index.entry(root).narrower) < _VAST_FAMILY:
        return explode(thesaurus, [root], options)
    children = index.children(root, thesaurus.display_languages(wanted)).once_each()
    levels, _ = _levels_under(thesaurus, list(compress(children.uris, children.are_parents)), Options())
    further = {root}.union(*map(families.by_uri, levels))
    total = len(children.uris) + len(further.difference(children.uris))
    first = list(dict.fromkeys([root, *children.uris[:limit]]))[:limit]
    entries, languages = index.entries(first), thesaurus.display_languages(wanted)
    shown = [_exploded(thesaurus, uri, entries[uri], languages, int(uri != root)) for uri in first]
    return Explosion(total, True, False, False, thesaurus.references([root], wanted), shown)


def explode_as_json(thesaurus: Thesaurus, roots: list[str], options: Options) -> bytes:
    """Returns one page of an `Explosion` as JSON, joined from the ready JSON in the index (see `families`)."""
    levels, depth_limited = _levels_under(thesaurus, roots, options)
    if members := schemes.members_of(thesaurus, options.scheme):
        levels = [{lines[uri] for uri in members.among(lines)} for lines in map(families.by_uri, levels)]
    start, end = options.offset, options.offset + options.limit
    parts: list[bytes] = []
    for depth, level in enumerate(levels):
        if level and start < len(level) and end > max(start, 0):
            shown = _in_language(thesaurus, level, options.wanted)
            first = heapq.nsmallest(end, shown) if end * _FEW < len(shown) else sorted(shown)
            listed = families.as_json(first[max(start, 0) : end], depth)
            parts += b",", _with_predecessors(thesaurus, listed)
        start, end = start - len(level), end - len(level)
    matched = thesaurus.references(roots, options.wanted)
    summary = Explosion(sum(map(len, levels)), end < 0, depth_limited, len(roots) > 1, matched, [])
    return b"".join([orjson.dumps(summary).removesuffix(b"]}"), *parts[1:], b"]}"])


def expand(thesaurus: Thesaurus, roots: list[str], options: Options, others: Vocabularies) -> Expansion:
    """Returns an explosion together with the roots' replacements, related, broader and mapped concepts, by weight."""
    exploded = explode(thesaurus, roots, replace(options, limit=sys.maxsize, offset=0))
    found = {c.uri: _weighted(c, "narrower" if c.depth else "self", thesaurus) for c in exploded.concepts}
    members = schemes.members_of(thesaurus, options.scheme)
    for each in sorted(_neighbours(thesaurus, roots, options, others), key=lambda each: -WEIGHTS[each.reason]):
        is_outside = members and each.reason in ("related", "broader") and each.uri not in members
        if each.uri not in found and not is_outside:
            found[each.uri] = _described(each, options.wanted)
    page, truncated = options.page(sorted(found.values(), key=lambda concept: -concept.weight))
    return Expansion(len(found), truncated, exploded.depthLimited, exploded.ambiguous, exploded.matched, page)


def _levels_under(thesaurus: Thesaurus, roots: list[str], options: Options) -> tuple[list[set[Member]], bool]:
    """Returns the levels as `hierarchy.walk_down` does, labelled in the default language as the index stores them."""
    index, languages = thesaurus.index, thesaurus.languages(())
    parents = {member_of(uri, entry, languages): uri for uri, entry in index.entries(roots).items()}

    def narrower(level: set[Member]) -> dict[Member, hierarchy.LinkColumns[Member]]:
        asked, links = {parents[member]: member for member in parents.keys() & level}, {}
        for uri, (members, kinds, with_more) in index.families(list(asked), languages).items():
            parents.update(with_more)
            links[asked[uri]] = members, kinds
        return links

    return hierarchy.walk_down(narrower, list(parents), options.types, options.strict, options.depth)


def _in_language(thesaurus: Thesaurus, level: set[Member], wanted: tuple[str, ...]) -> set[Member]:
    if not thesaurus.prefers_another_language(wanted):
        return level
    return families.relabelled(thesaurus.index.entries, level, thesaurus.display_languages(wanted))


def _with_predecessors(thesaurus: Thesaurus, listed: bytes) -> bytes:
    """Extends each `replaces` list in the JSON, which holds only the concepts that were replaced directly."""
    if b'"replaces":["' not in listed:
        return listed
    members = orjson.loads(b"[%b]" % listed)
    return orjson.dumps([each | {"replaces": predecessors(thesaurus, each["replaces"])} for each in members])[1:-1]


def predecessors(thesaurus: Thesaurus, replaced: list[str]) -> list[str]:
    """Returns the `replaced` concepts, those that they replaced in turn, and so on."""
    found: set[str] = set()
    level = set(replaced)
    while level:
        found |= level
        level = {uri for former in thesaurus.index.entries(level).values() for uri in former.replaces} - found
    return sorted(found)


def _neighbours(thesaurus: Thesaurus, roots: list[str], options: Options, others: Vocabularies) -> Iterator[_Neighbour]:
    for root, entry in sorted(thesaurus.index.entries(roots).items()):
        description = thesaurus.describe(root)
        yield from (_Neighbour("replacement", *found) for found in concepts.replacements(thesaurus, root, others))
        yield from (_Neighbour("related", uri, thesaurus) for uri in linked(description, SKOS.related))
        yield from (_Neighbour("broader", uri, thesaurus) for uri, kind in entry.broader if kind in options.types)
        for mapping in concepts.mappings(thesaurus, root, description, options.wanted, others):
            home = concepts.home_of(mapping.uri, thesaurus, others)
            yield _Neighbour(mapping.relation, mapping.uri, home, mapping.prefLabel, mapping.statedIn)


def _described(neighbour: _Neighbour, wanted: tuple[str, ...]) -> ExpandedConcept:
    uri, home = neighbour.uri, neighbour.home
    if home and (entry := home.entry(uri)):
        concept = _exploded(home, uri, entry, home.languages(wanted), 1)
    else:
        concept, home = ExplodedConcept(uri, neighbour.label, [], 1, False, []), None
    return replace(_weighted(concept, neighbour.reason, home), statedIn=neighbour.stated_in)


def _exploded(thesaurus: Thesaurus, uri: str, entry: Entry, languages: tuple[str, ...], depth: int) -> ExplodedConcept:
    labels = entry.label(languages), entry.variant_labels(languages)
    return ExplodedConcept(uri, *labels, depth, entry.deprecated, predecessors(thesaurus, entry.replaces))


def _weighted(concept: ExplodedConcept, reason: str, source: Thesaurus | None) -> ExpandedConcept:
    return ExpandedConcept(**vars(concept), reason=reason, weight=WEIGHTS[reason], vocab=source.id if source else None)
