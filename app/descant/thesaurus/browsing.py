"""Ways into a vocabulary for a reader who has no term in mind: the tree, the alphabet and the schemes.

The tree also shows URIs that the vocabulary links to and does not describe, because described concepts may hang from
them.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import TypeVar
from weakref import WeakKeyDictionary

from descant import deadlines, limits
from descant.rdf.namespaces import RDFS, SKOS
from descant.rdf.terms import Term, Triple, plain
from descant.thesaurus.browsing_results import AlphabetEntry, Branch, DeclaredType, Relative, Scheme
from descant.thesaurus.collation import concept_key, initial
from descant.thesaurus.entries import Entry, Name, first_notation, linked
from descant.thesaurus.index import Index
from descant.thesaurus.languages import writing_system
from descant.thesaurus.large_families import LARGE, Children
from descant.thesaurus.properties import TYPED_BROADER
from descant.thesaurus.results import Reference
from descant.thesaurus.schemes import SchemeMembers, inherited
from descant.thesaurus.thesaurus import Thesaurus

R = TypeVar("R", bound=Reference)

_FEW_MEMBERS = 5_000
_NAMES_AT_A_TIME = 500

# Every page of the alphabet shows its letters, so they are kept by language and scheme while an index is open.
_initials: WeakKeyDictionary[Index, dict[tuple[str, str | None], list[str]]] = WeakKeyDictionary()


def tops(thesaurus: Thesaurus, wanted: tuple[str, ...], scheme: SchemeMembers | None) -> list[Branch]:
    """Returns the concepts with nothing above them, and one from each cycle that none of those reaches."""
    return _branches(thesaurus, dict.fromkeys(scheme.tops() if scheme else thesaurus.index.roots()), wanted, scheme)


def declared_tops(thesaurus: Thesaurus, wanted: tuple[str, ...], scheme: SchemeMembers | None) -> list[Branch]:
    """Returns the concepts that the scheme, or else any scheme, declares as its top concepts."""
    declaring = [scheme.scheme] if scheme else thesaurus.index.schemes()
    uris = (top for each in declaring for top in _top_uris(thesaurus, each))
    return _branches(thesaurus, dict.fromkeys(uris), wanted, scheme)


def children(
    thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], scheme: SchemeMembers | None, page: slice
) -> tuple[int, list[Branch]]:
    """Returns the number of concepts that the tree shows directly under one, and a page of them."""
    if not (level := large_level(thesaurus, uri, wanted, scheme)):
        found = _branches(thesaurus, dict(thesaurus.index.entry(uri).narrower), wanted, scheme)
        return len(found), found[page]
    relations = dict(zip(level.uris[page], level.relations[page], strict=True))
    return len(level.uris), _branches(thesaurus, relations, wanted, scheme)


def large_level(
    thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...], scheme: SchemeMembers | None
) -> Children | None:
    """Returns the children that the tree shows, or None if the family is not large."""
    if len(thesaurus.index.entry(uri).narrower) <= LARGE:
        return None
    level = thesaurus.index.children(uri, thesaurus.display_languages(wanted)).once_each()
    if True in level.deprecated:
        level = level.where(more or not gone for more, gone in zip(level.are_parents, level.deprecated, strict=True))
    return level.where(map(scheme.among(level.uris).__contains__, level.uris)) if scheme else level


def relative(uri: str, entry: Entry, languages: tuple[str, ...]) -> Relative:
    return Relative(uri, entry.label(languages), entry.deprecated, [*dict(entry.broader)], [*dict(entry.narrower)])


def alphabetical(
    thesaurus: Thesaurus, start: str, lang: str, offset: int, end: int | None, scheme: SchemeMembers | None
) -> tuple[list[AlphabetEntry], int | None]:
    """Returns a slice of the labels that begin with `start`, and their total, or None if too many follow to count."""
    found = thesaurus.index.alphabetical(start, lang)
    found = _in_scheme(found, scheme) if scheme else found
    skipped = sum(1 for _ in islice(found, offset))
    names = list(islice(found, None if end is None else end - offset))
    following = sum(1 for _ in islice(found, limits.EXPLOSION_PAGE + 1))
    entries, languages = thesaurus.index.entries(name.uri for name in names), thesaurus.languages((lang,))
    listed = []
    for name in names:
        entry = entries[name.uri]
        use = None if name.kind == "prefLabel" else entry.label(languages)
        listed.append(AlphabetEntry(name.text, name.uri, use, entry.notation))
    return listed, skipped + len(names) + following if following <= limits.EXPLOSION_PAGE else None


def initials(thesaurus: Thesaurus, lang: str, scheme: SchemeMembers | None) -> list[str]:
    """Returns the letters that have labels. A scheme that is too large to read is given all the vocabulary's."""
    known, key = _initials.setdefault(thesaurus.index, {}), (lang, scheme.scheme if scheme else None)
    if key not in known:
        known[key] = _read_initials(thesaurus, lang, scheme)
    return list(known[key])


def _read_initials(thesaurus: Thesaurus, lang: str, scheme: SchemeMembers | None) -> list[str]:
    letters = thesaurus.index.initials(lang)
    if not scheme or not thesaurus.index.schemes()[1:] or (entries := _few_members(thesaurus, scheme)) is None:
        return letters
    system, default = writing_system(lang), writing_system(thesaurus.default_language)
    used = {
        initial(text, system if tag else default)
        for entry in entries
        if entry.is_concept and not entry.deprecated
        for tag, texts in (*((tag, [text]) for tag, text in entry.preferred.items()), *entry.variants.items())
        if writing_system(tag) in (system, "")
        for text in texts
    }
    return [letter for letter in letters if letter in used]


def schemes_of(thesaurus: Thesaurus, uri: str) -> list[str]:
    """Returns the URIs of the schemes that a concept is in, as `SchemeMembers` judges it."""
    possible = inherited(thesaurus.index, uri) or thesaurus.index.schemes()[:1]
    return sorted(scheme for scheme in possible if uri in SchemeMembers(thesaurus, scheme))


def schemes(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Scheme]:
    found = (
        Scheme(uri, thesaurus.title(uri, wanted), len(_top_uris(thesaurus, uri))) for uri in thesaurus.index.schemes()
    )
    return by_notation_and_label(thesaurus, found, wanted)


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
    children = {child for entry in entries.values() if len(entry.narrower) <= LARGE for child, _ in entry.narrower}
    # Outside a scheme only a deprecated child can be hidden, and those are few, so the others need not be read.
    hidden = children - shown(children).keys() if scheme else children & index.deprecated_leaves()
    found = []
    for uri, entry in sorted(entries.items(), key=lambda item: (item[1].sort_key(languages), item[0])):
        large = large_level(thesaurus, uri, (), scheme) if len(entry.narrower) > LARGE else None
        narrower = len(large.uris if large else dict(entry.narrower).keys() - hidden)
        found.append(Branch(uri, entry.label(languages), relations[uri], narrower, narrower > 0, entry.notation))
    return found


def by_notation_and_label(thesaurus: Thesaurus, items: Iterable[R], wanted: tuple[str, ...]) -> list[R]:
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


def _few_members(thesaurus: Thesaurus, scheme: SchemeMembers) -> list[Entry] | None:
    """Returns the entries of all a scheme's concepts, or None if there are too many."""
    level = set(islice(thesaurus.index.naming_scheme(scheme.scheme), _FEW_MEMBERS + 1))
    found: dict[str, Entry] = {}
    while level:
        if len(found) + len(level) > _FEW_MEMBERS:
            return None
        found |= (entries := thesaurus.index.entries(level))
        level = scheme.among({child for entry in entries.values() for child, _ in entry.narrower} - found.keys())
    return list(found.values())


def _in_scheme(names: Iterator[Name], scheme: SchemeMembers) -> Iterator[Name]:
    while batch := list(islice(names, _NAMES_AT_A_TIME)):
        members = scheme.among({name.uri for name in batch})
        yield from (name for name in batch if name.uri in members)
