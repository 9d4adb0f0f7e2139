"""Search explosion, which follows narrower links only, and expansion, which looks further (ISO 25964-1, 10.2.1)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import TypeVar

from descant import limits
from descant.rdf.namespaces import DCT, SKOS
from descant.thesaurus import concepts, hierarchy
from descant.thesaurus.entries import Step, linked
from descant.thesaurus.families import Member, member_of
from descant.thesaurus.properties import LinkType
from descant.thesaurus.results import ExpandedConcept, Expansion, ExplodedConcept, Explosion
from descant.thesaurus.thesaurus import Thesaurus

# A convention, not a measurement: what is surely on the subject outweighs what may be.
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

T = TypeVar("T")


@dataclass(frozen=True)
class Options:
    types: frozenset[LinkType] = hierarchy.ALL_LINK_TYPES
    strict: bool = False
    depth: int | None = None
    limit: int = limits.EXPLOSION_PAGE
    offset: int = 0
    wanted: tuple[str, ...] = ()

    def page(self, items: list[T]) -> tuple[list[T], bool]:
        return items[self.offset : self.offset + self.limit], self.offset + self.limit < len(items)


def explode(thesaurus: Thesaurus, roots: list[str], options: Options) -> Explosion:
    found, depth_limited = _everything_under(thesaurus, roots, options)
    page, truncated = options.page(found)
    matched = thesaurus.references(roots, options.wanted)
    return Explosion(len(found), truncated, depth_limited, len(roots) > 1, matched, page)


def expand(thesaurus: Thesaurus, roots: list[str], options: Options, others: Sequence[Thesaurus]) -> Expansion:
    exploded, depth_limited = _everything_under(thesaurus, roots, options)
    found = {c.uri: _weighed(c, "narrower" if c.depth else "self", thesaurus) for c in exploded}
    for reason, uri, home in sorted(_beside(thesaurus, roots, options, others), key=lambda b: -WEIGHTS[b[0]]):
        if uri not in found:
            entry = home.entry(uri) if home else None
            if home and entry:
                (concept,) = _exploded(home, {uri: member_of(entry, home.languages(options.wanted))}, {uri: 1})
            else:
                concept = ExplodedConcept(uri, None, [], 1, False, [])
            found[uri] = _weighed(concept, reason, home if entry else None)
    page, truncated = options.page(sorted(found.values(), key=lambda concept: -concept.weight))
    matched = thesaurus.references(roots, options.wanted)
    return Expansion(len(found), truncated, depth_limited, len(roots) > 1, matched, page)


def _everything_under(thesaurus: Thesaurus, roots: list[str], options: Options) -> tuple[list[ExplodedConcept], bool]:
    index, languages = thesaurus.index, thesaurus.languages(options.wanted)
    members = {uri: member_of(entry, languages) for uri, entry in index.entries(roots).items()}

    def narrower(level: list[str]) -> dict[str, list[Step]]:
        links = {}
        families = index.families([uri for uri in level if members[uri][-1]], languages)
        for parent, (uris, kinds, found) in families.items():
            members.update(zip(uris, found, strict=True))
            links[parent] = list(zip(uris, kinds, strict=True))
        return links

    depths, depth_limited = hierarchy.walk_down(narrower, roots, options.types, options.strict, options.depth)
    found = _exploded(thesaurus, members, depths)
    # Several sorts on one key each are quicker than one sort on tuples.
    found.sort(key=attrgetter("uri"))
    found.sort(key=lambda concept: (concept.prefLabel or "").casefold())
    found.sort(key=attrgetter("depth"))
    return found, depth_limited


def _exploded(thesaurus: Thesaurus, members: dict[str, Member], depths: dict[str, int]) -> list[ExplodedConcept]:
    return [
        ExplodedConcept(uri, label, variants, depth, deprecated, replaces and predecessors(thesaurus, replaces))
        for uri, depth in depths.items()
        for label, variants, deprecated, replaces, _ in [members[uri]]
    ]


def predecessors(thesaurus: Thesaurus, replaced: list[str]) -> list[str]:
    """The concepts that one replaced, and those that they had replaced."""
    found: set[str] = set()
    level = set(replaced)
    while level:
        found |= level
        level = {uri for former in thesaurus.index.entries(level).values() for uri in former.replaces} - found
    return sorted(found)


def _beside(
    thesaurus: Thesaurus, roots: list[str], options: Options, others: Sequence[Thesaurus]
) -> Iterator[tuple[str, str, Thesaurus | None]]:
    homes = {home.id: home for home in (thesaurus, *others)}
    for root, entry in sorted(thesaurus.index.entries(roots).items()):
        said = thesaurus.describe(root)
        yield from (("replacement", uri, thesaurus) for uri in linked(said, DCT.isReplacedBy))
        yield from (("related", uri, thesaurus) for uri in linked(said, SKOS.related))
        yield from (("broader", uri, thesaurus) for uri, kind in entry.broader if kind in options.types)
        for mapping in concepts.mappings(thesaurus, root, said, options.wanted, others):
            yield mapping.relation, mapping.uri, homes.get(mapping.vocab or "")


def _weighed(concept: ExplodedConcept, reason: str, home: Thesaurus | None) -> ExpandedConcept:
    return ExpandedConcept(**vars(concept), reason=reason, weight=WEIGHTS[reason], vocab=home.id if home else None)
