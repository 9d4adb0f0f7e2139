"""Ways into a vocabulary for a reader who has no term in mind: the tree, the alphabet and the collections."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice

from descant.rdf.namespaces import DC, DCT, ISOTHES, RDF, SKOS
from descant.rdf.terms import is_literal, language, plain
from descant.thesaurus.entries import linked, preferred_labels
from descant.thesaurus.labels import choose_language, fold
from descant.thesaurus.results import Reference, alphabetically
from descant.thesaurus.thesaurus import Thesaurus


@dataclass
class Branch(Reference):
    """`relation` is the type of the link from above, if there is one. `narrower` counts the branches below."""

    relation: str | None
    narrower: int


@dataclass
class IndexEntry:
    """A line of the alphabetical index. For a variant, `use` is the preferred label."""

    text: str
    uri: str
    use: str | None


@dataclass
class Group(Reference):
    """A collection or a concept scheme."""

    members: int


def tops(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Branch]:
    """Enough concepts to reach every current one: those with nothing above, and one from each closed cycle."""
    return branches(thesaurus, dict.fromkeys(thesaurus.index.roots()), wanted)


def children(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> list[Branch]:
    """A deprecated concept is left out, unless something hangs from it."""
    entry = thesaurus.index.entries([uri]).get(uri)
    return branches(thesaurus, dict(entry.narrower if entry else ()), wanted)


def branches(thesaurus: Thesaurus, relations: Mapping[str, str | None], wanted: tuple[str, ...]) -> list[Branch]:
    languages, entries = thesaurus.languages(wanted), thesaurus.index.entries(relations)
    found = [
        Branch(uri, entry.label(languages), relations[uri], len({child for child, _ in entry.narrower}))
        for uri, entry in entries.items()
        if entry.narrower or not entry.deprecated
    ]
    return sorted(found, key=alphabetically)


def alphabetical(thesaurus: Thesaurus, start: str, lang: str, limit: int, offset: int) -> list[IndexEntry]:
    """The preferred labels and variants in one language, and the untagged ones, that begin with `start`."""
    names = list(islice(thesaurus.index.alphabetical(fold(start), lang), offset, offset + limit))
    entries = thesaurus.index.entries(name.uri for name in names)
    languages = thesaurus.languages((lang,))
    return [
        IndexEntry(name.text, name.uri, None if name.kind == "prefLabel" else entries[name.uri].label(languages))
        for name in names
    ]


def collections(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Group]:
    found = (
        Group(uri, title(thesaurus, uri, wanted), len(_member_uris(thesaurus, uri)))
        for uri in thesaurus.index.groups("collection")
    )
    return sorted(found, key=alphabetically)


def schemes(thesaurus: Thesaurus, wanted: tuple[str, ...]) -> list[Group]:
    """For a scheme, `members` counts its declared top concepts."""
    found = (
        Group(uri, title(thesaurus, uri, wanted), len(linked(thesaurus.describe(uri), SKOS.hasTopConcept)))
        for uri in thesaurus.index.groups("scheme")
    )
    return sorted(found, key=alphabetically)


def members(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> list[Reference]:
    """Concepts, and as a `Group` each collection within. An ordered collection keeps its order."""
    found = [
        Group(member, title(thesaurus, member, wanted), len(_member_uris(thesaurus, member)))
        if is_collection(thesaurus, member)
        else Reference(member, title(thesaurus, member, wanted))
        for member in _member_uris(thesaurus, uri)
    ]
    return found if SKOS.memberList in thesaurus.describe(uri) else sorted(found, key=alphabetically)


def is_collection(thesaurus: Thesaurus, uri: str) -> bool:
    return SKOS.Collection in thesaurus.describe(uri).get(RDF.type, ())


def title(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> str | None:
    """The label of anything, concept or not."""
    said = thesaurus.describe(uri)
    labels = preferred_labels(said) or [o for p in (DCT.title, DC.title) for o in said.get(p, ()) if is_literal(o)]
    texts = {language(label): plain(label) for label in reversed(labels)}
    return texts[choose_language(texts, thesaurus.languages(wanted))] if texts else None


def _member_uris(thesaurus: Thesaurus, uri: str) -> list[str]:
    said = thesaurus.describe(uri)
    ordered = _list_items(thesaurus, linked(said, SKOS.memberList))
    return list(dict.fromkeys([*ordered, *linked(said, SKOS.member), *linked(said, ISOTHES.subGroup)]))


def _list_items(thesaurus: Thesaurus, heads: list[str]) -> Iterator[str]:
    seen = set(heads)
    for cell in heads:
        said = thesaurus.describe(cell)
        yield from linked(said, RDF.first)
        heads += [rest for rest in linked(said, RDF.rest) if rest not in seen]
        seen.update(heads[-1:])
