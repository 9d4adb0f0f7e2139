"""Ways into a vocabulary for a reader who has no term in mind: the tree, the alphabet and the groups.

A group is a SKOS collection, since "collection" elsewhere means a set of records. The tree also shows URIs that the
vocabulary links to and does not describe, because described concepts may hang from them.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TypeVar

from descant import deadlines, limits
from descant.rdf.namespaces import ISOTHES, RDF, RDFS, SKOS
from descant.rdf.terms import Term, Triple, plain
from descant.thesaurus.browsing_results import AlphabetEntry, Branch, DeclaredType, Group, Member, Relative, Scheme
from descant.thesaurus.collation import concept_key
from descant.thesaurus.entries import Entry, first_notation, linked
from descant.thesaurus.properties import TYPED_BROADER
from descant.thesaurus.results import Reference
from descant.thesaurus.schemes import SchemeMembers
from descant.thesaurus.thesaurus import Thesaurus

R = TypeVar("R", bound=Reference)


def tops(thesaurus: Thesaurus, wanted: tuple[str, ...], scheme: SchemeMembers | None) -> list[Branch]:
    """Returns the concepts with nothing above them, and one from each cycle that none of those reaches."""
    return _branches(thesaurus, dict.fromkeys(scheme.tops() if scheme else thesaurus.index.roots()), wanted, scheme)


def declared_tops(thesaurus: Thesaurus, wanted: tuple[str, ...], scheme: SchemeMembers | None) -> list[Branch]:
    """Returns the concepts that the scheme, or else any scheme, declares as its top concepts."""
    declaring = [scheme.scheme] if scheme else thesaurus.index.schemes()
    uris = (top for each in declaring for top in _top_uris(thesaurus, each))
    return _branches(thesaurus, dict.fromkeys(uris), wanted, scheme)


def children(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], scheme: SchemeMembers | None) -> list[Branch]:
    return _branches(thesaurus, dict(thesaurus.index.entry(uri).narrower), wanted, scheme)


def relative(uri: str, entry: Entry, languages: tuple[str, ...]) -> Relative:
    return Relative(uri, entry.label(languages), entry.deprecated, [*dict(entry.broader)], [*dict(entry.narrower)])


def alphabetical(
    thesaurus: Thesaurus, start: str, lang: str, offset: int, end: int | None, scheme: SchemeMembers | None
) -> tuple[list[AlphabetEntry], int | None]:
    """Returns a slice of the labels that begin with `start`, and their total, or None if too many follow to count."""
    found = (name for name in thesaurus.index.alphabetical(start, lang) if not scheme or name.uri in scheme)
    skipped = sum(1 for _ in islice(found, offset))
    names = list(islice(found, None if end is None else end - offset))
    following = sum(1 for _ in islice(found, limits.EXPLOSION_PAGE + 1))
    entries, languages = thesaurus.index.entries(name.uri for name in names), thesaurus.languages((lang,))
    listed = [
        AlphabetEntry(name.text, name.uri, None if name.kind == "prefLabel" else entries[name.uri].label(languages))
        for name in names
    ]
    return listed, skipped + len(names) + following if following <= limits.EXPLOSION_PAGE else None


def groups(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Group]:
    return _in_order(thesaurus, (group(thesaurus, uri, wanted) for uri in thesaurus.index.groups("collection")), wanted)


def group(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> Group:
    return Group(uri, thesaurus.title(uri, wanted), len(member_uris(thesaurus, uri)))


def members(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> list[Member]:
    """Returns a group's members by notation and label, or in its own order if it is an ordered collection."""
    found = [
        Member(member, thesaurus.title(member, wanted), "group", len(member_uris(thesaurus, member)))
        if is_group(thesaurus, member)
        else Member(member, thesaurus.title(member, wanted), "concept", 0)
        for member in member_uris(thesaurus, uri)
    ]
    return found if SKOS.memberList in thesaurus.describe(uri) else _in_order(thesaurus, found, wanted)


def member_uris(thesaurus: Thesaurus, uri: str) -> list[str]:
    said = thesaurus.describe(uri)
    ordered = _list_items(thesaurus, linked(said, SKOS.memberList))
    return list(dict.fromkeys([*ordered, *linked(said, SKOS.member), *linked(said, ISOTHES.subGroup)]))


def is_group(thesaurus: Thesaurus, uri: str) -> bool:
    return SKOS.Collection in thesaurus.describe(uri).get(RDF.type, ())


def schemes(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Scheme]:
    found = (
        Scheme(uri, thesaurus.title(uri, wanted), len(_top_uris(thesaurus, uri))) for uri in thesaurus.index.schemes()
    )
    return _in_order(thesaurus, found, wanted)


def declared_types(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[DeclaredType]:
    """Returns the subclasses of skos:Concept and skos:Collection that the vocabulary declares."""
    known = {kind for basic in (SKOS.Concept, SKOS.Collection) for kind, _ in thesaurus.schema.spellings(basic)}
    return [
        DeclaredType(plain(kind), thesaurus.title(plain(kind), wanted), plain(superclass))
        for kind, predicate, superclass in thesaurus.schema.declarations
        if predicate == RDFS.subClassOf and superclass in known
    ]


def generic_links(thesaurus: Thesaurus, triples: Iterable[Triple]) -> list[tuple[str, str]]:
    """Returns the narrower and the broader URI of each generic or untyped link that the triples state or entail."""
    entailed: dict[tuple[Term, Term], set[Term]] = {}
    for subject, predicate, o in triples:
        for implied, flipped in ((predicate, False), *thesaurus.schema.implied_by(predicate)):
            entailed.setdefault((o, subject) if flipped else (subject, o), set()).add(implied)
    other_types = {TYPED_BROADER["partitive"], TYPED_BROADER["instance"]}
    return sorted(
        (plain(lower), plain(upper))
        for (lower, upper), predicates in entailed.items()
        if SKOS.broader in predicates and not predicates & other_types
    )


def _branches(
    thesaurus: Thesaurus, relations: Mapping[str, str | None], wanted: tuple[str, ...], scheme: SchemeMembers | None
) -> list[Branch]:
    index, languages = thesaurus.index, thesaurus.display_languages(wanted)
    deadlines.check_time()

    def shown(uris: Iterable[str]) -> dict[str, Entry]:
        entries = index.entries(scheme.among(uris) if scheme else uris)
        return {uri: entry for uri, entry in entries.items() if _is_shown(entry)}

    entries = shown(relations)
    children = {child for entry in entries.values() for child, _ in entry.narrower}
    # Outside a scheme only a deprecated child can be hidden, and those are few, so the others need not be read.
    hidden = children - shown(children).keys() if scheme else children & index.deprecated_leaves()
    found = []
    for uri, entry in sorted(entries.items(), key=lambda item: (item[1].sort_key(languages), item[0])):
        narrower = len(dict(entry.narrower).keys() - hidden)
        found.append(Branch(uri, entry.label(languages), relations[uri], narrower, narrower > 0, entry.notation))
    return found


def _in_order(thesaurus: Thesaurus, items: Iterable[R], wanted: tuple[str, ...]) -> list[R]:
    """Sorts groups, schemes or members by their notations and labels."""
    language = next(iter(thesaurus.display_languages(wanted)), "")

    def key(item: R) -> tuple[bytes, str]:
        return concept_key(item.prefLabel, first_notation(thesaurus.describe(item.uri)), language), item.uri

    return sorted(items, key=key)


def _is_shown(entry: Entry) -> bool:
    """Returns whether the tree shows a concept. It hides a deprecated one, unless others hang from it."""
    return bool(entry.narrower) or not entry.deprecated


def _top_uris(thesaurus: Thesaurus, scheme: str) -> list[str]:
    return linked(thesaurus.describe(scheme), SKOS.hasTopConcept)


def _list_items(thesaurus: Thesaurus, heads: list[str]) -> Iterator[str]:
    """Yields the items of RDF lists, and stops if a list loops."""
    seen = set(heads)
    for cell in heads:
        said = thesaurus.describe(cell)
        yield from linked(said, RDF.first)
        heads += [rest for rest in linked(said, RDF.rest) if rest not in seen]
        seen.update(heads[-1:])
