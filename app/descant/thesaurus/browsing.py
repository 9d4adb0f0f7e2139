"""Ways into a vocabulary for a reader who has no term in mind: the tree, the alphabet and the groups.

A group is a SKOS collection, since "collection" elsewhere means a set of records. The tree also shows URIs that the
vocabulary links to and does not describe, because described concepts may hang from them.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

from descant import deadlines, limits
from descant.rdf.namespaces import DC, DCT, ISOTHES, RDF, RDFS, SKOS
from descant.rdf.terms import Term, Triple, is_literal, language, plain
from descant.thesaurus.browsing_results import AlphabetEntry, Branch, DeclaredType, Group, Member, Relative, Scheme
from descant.thesaurus.entries import Entry, linked, preferred_labels
from descant.thesaurus.labels import choose_language, fold
from descant.thesaurus.properties import TYPED_BROADER
from descant.thesaurus.results import alphabetically
from descant.thesaurus.thesaurus import Thesaurus


def tops(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Branch]:
    """Returns the concepts with nothing above them, and one from each cycle that none of those reaches."""
    return _branches(thesaurus, dict.fromkeys(thesaurus.index.roots()), wanted)


def declared_tops(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Branch]:
    """Returns the concepts that any scheme declares as its top concepts."""
    uris = (top for scheme in thesaurus.index.groups("scheme") for top in _top_uris(thesaurus, scheme))
    return _branches(thesaurus, dict.fromkeys(uris), wanted)


def children(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> list[Branch]:
    return _branches(thesaurus, dict(thesaurus.index.entry(uri).narrower), wanted)


def relative(uri: str, entry: Entry, languages: tuple[str, ...]) -> Relative:
    return Relative(uri, entry.label(languages), entry.deprecated, [*dict(entry.broader)], [*dict(entry.narrower)])


def alphabetical(
    thesaurus: Thesaurus, start: str, lang: str, offset: int, end: int | None
) -> tuple[list[AlphabetEntry], int | None]:
    """Returns a slice of the labels that begin with `start`, and their total, or None if too many follow to count."""
    found = thesaurus.index.alphabetical(fold(start), lang)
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
    return sorted((group(thesaurus, uri, wanted) for uri in thesaurus.index.groups("collection")), key=alphabetically)


def group(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> Group:
    return Group(uri, title(thesaurus, uri, wanted), len(member_uris(thesaurus, uri)))


def members(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> list[Member]:
    """Returns a group's members in alphabetical order, or in its own order if it is an ordered collection."""
    found = [
        Member(member, title(thesaurus, member, wanted), "group", len(member_uris(thesaurus, member)))
        if is_group(thesaurus, member)
        else Member(member, title(thesaurus, member, wanted), "concept", 0)
        for member in member_uris(thesaurus, uri)
    ]
    return found if SKOS.memberList in thesaurus.describe(uri) else sorted(found, key=alphabetically)


def member_uris(thesaurus: Thesaurus, uri: str) -> list[str]:
    said = thesaurus.describe(uri)
    ordered = _list_items(thesaurus, linked(said, SKOS.memberList))
    return list(dict.fromkeys([*ordered, *linked(said, SKOS.member), *linked(said, ISOTHES.subGroup)]))


def is_group(thesaurus: Thesaurus, uri: str) -> bool:
    return SKOS.Collection in thesaurus.describe(uri).get(RDF.type, ())


def schemes(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Scheme]:
    found = (
        Scheme(uri, title(thesaurus, uri, wanted), len(_top_uris(thesaurus, uri)))
        for uri in thesaurus.index.groups("scheme")
    )
    return sorted(found, key=alphabetically)


def declared_types(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[DeclaredType]:
    """Returns the subclasses of skos:Concept and skos:Collection that the vocabulary declares."""
    known = {kind for basic in (SKOS.Concept, SKOS.Collection) for kind, _ in thesaurus.schema.spellings(basic)}
    return [
        DeclaredType(plain(kind), title(thesaurus, plain(kind), wanted), plain(superclass))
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


def title(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> str | None:
    """Returns the preferred label of any resource, or failing that its Dublin Core title."""
    said = thesaurus.describe(uri)
    labels = preferred_labels(said) or [o for p in (DCT.title, DC.title) for o in said.get(p, ()) if is_literal(o)]
    texts = {language(label): plain(label) for label in reversed(labels)}
    return texts[choose_language(texts, thesaurus.languages(wanted))] if texts else None


def _branches(thesaurus: Thesaurus, relations: Mapping[str, str | None], wanted: tuple[str, ...]) -> list[Branch]:
    index, languages = thesaurus.index, thesaurus.languages(wanted)
    deadlines.check_time()
    entries = {uri: entry for uri, entry in index.entries(relations).items() if _is_shown(entry)}
    # The first child nearly always settles whether there is one to show, so those are read in one query.
    first = index.entries(entry.narrower[0][0] for entry in entries.values() if entry.narrower)

    def has_children(entry: Entry) -> bool:
        return any(_is_shown(first.get(child) or index.entry(child)) for child, _ in entry.narrower)

    found = (
        Branch(uri, entry.label(languages), relations[uri], len(dict(entry.narrower)), has_children(entry))
        for uri, entry in entries.items()
    )
    return sorted(found, key=alphabetically)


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
