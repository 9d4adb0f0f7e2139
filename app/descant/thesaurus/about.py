"""Gathers what a vocabulary says about itself: its description, publisher, licence, dates and so on.

That may be said of a concept scheme, an OWL ontology, or a VoID or DCAT dataset, and a file may also describe others'
schemes and ontologies. So the resources that stand for the whole vocabulary are chosen first, and each fact comes from
the first of them that has it. Where there are several schemes and none is the whole, a fact must be common to all.
"""

import re
from dataclasses import dataclass
from itertools import chain

from descant import limits
from descant.rdf.graph import Description
from descant.rdf.namespaces import CC, DC, DCAT, DCT, FOAF, ISOTHES, OWL, RDF, RDFS, SKOS, VOID
from descant.rdf.terms import Term, plain, resource
from descant.thesaurus.collation import sort_key
from descant.thesaurus.entries import titles
from descant.thesaurus.index import Index
from descant.thesaurus.languages import choose_language, in_best_language
from descant.thesaurus.properties import TITLES, schema_org
from descant.thesaurus.results import Property, Reference, Value
from descant.thesaurus.values import ValueReader

_PAV = "<http://purl.org/pav/{}>".format
FACTS = {
    "description": (
        *(DCT.description, DC.description, *schema_org("description")),
        *(DCT.abstract, SKOS.definition, RDFS.comment, SKOS.scopeNote),
    ),
    "publisher": (DCT.publisher, DC.publisher, *schema_org("publisher")),
    "creator": (DCT.creator, DC.creator, *schema_org("creator"), *schema_org("author"), FOAF.maker),
    "licence": (DCT.license, CC.license, *schema_org("license"), "<http://www.w3.org/1999/xhtml/vocab#license>"),
    "rights": (DCT.rights, DC.rights, *schema_org("copyrightNotice")),
    "created": (DCT.created, *schema_org("dateCreated"), _PAV("createdOn")),
    "issued": (DCT.issued, *schema_org("datePublished")),
    "modified": (DCT.modified, *schema_org("dateModified"), _PAV("lastUpdateOn")),
    "edition": (OWL.versionInfo, DCAT.version, *schema_org("version"), _PAV("version")),
    "homepage": (FOAF.homepage, DCAT.landingPage, *schema_org("url")),
}
_NOT_FACTS = frozenset({RDF.type, SKOS.hasTopConcept, ISOTHES.microThesaurusOf, *TITLES})
_SAME_THING = (OWL.sameAs, VOID.rootResource, FOAF.primaryTopic, RDFS.isDefinedBy, VOID.inDataset)
_PART_OF = (DCT.isPartOf, ISOTHES.microThesaurusOf)
_OTHER_WORKS = (
    OWL.imports,
    VOID.vocabulary,
    DCT.source,
    DCT.conformsTo,
    DCT.references,
    DCT.replaces,
    OWL.priorVersion,
)
# Files often carry a copy of the schemas that they use.
_COMMON_SCHEMAS = re.compile(
    r"https?://(www\.w3\.org/|purl\.org/(dc|iso25964|vocab|pav)\b|xmlns\.com/|schema\.org|rdfs\.org/"
    r"|creativecommons\.org/|rdf-vocabulary\.ddialliance\.org/|www\.loc\.gov/mads/|vocab\.getty\.edu/ontology)"
)
_SHARE_OF_THE_WHOLE = 0.9


@dataclass
class LanguageCount:
    """How many preferred labels and variants are in one language. `lang` is null for untagged ones."""

    lang: str | None
    prefLabels: int
    altLabels: int


@dataclass
class VocabularyCounts:
    concepts: int
    schemes: int
    groups: int
    triples: int


@dataclass
class DescribedScheme(Reference):
    description: list[Value]


@dataclass
class About:
    """What a vocabulary says about itself, in the language asked for, with its languages and counts.

    `describedBy` has the URIs of the resources that the facts come from. `edition` is the publisher's version, and
    `properties` has whatever else is said. `schemes` may be cut short; `counts` has their number.
    """

    id: str
    title: str
    describedBy: list[str]
    description: list[Value]
    publisher: list[Value]
    creator: list[Value]
    licence: list[Value]
    rights: list[Value]
    created: list[Value]
    issued: list[Value]
    modified: list[Value]
    edition: list[Value]
    homepage: list[Value]
    properties: list[Property]
    languages: list[LanguageCount]
    counts: VocabularyCounts
    schemes: list[DescribedScheme]


def about(reader: ValueReader, title: str | None, languages: list[LanguageCount], concepts: int, triples: int) -> About:
    """Returns the vocabulary's account of itself. `title` is one that was set for it, which beats its own."""
    thesaurus, index = reader.thesaurus, reader.thesaurus.index
    schemes = _own_schemes(index)
    whole = _whole_scheme(index, schemes)
    standing_for = [*([whole] if whole else []), *_datasets(index, whole, schemes)]
    sources = [_facts_of(index, uri) for uri in standing_for]
    named = next(filter(None, (titles(said, (DCT.title, DC.title, *TITLES)) for said in sources)), None)
    if not whole and (common := _common(index, schemes)):
        sources.append(common)
    facts, taken = {}, set()
    for name, predicates in FACTS.items():
        found = next(((p, said[p]) for said in sources for p in predicates if p in said), None)
        facts[name] = _in_language(reader, *found).values if found else []
        taken |= {found[0]} if found else set()
    rest = {p: said[p] for said in reversed(sources) for p in said if p not in taken and p not in _NOT_FACTS}
    all_schemes = index.schemes()
    return About(
        id=thesaurus.id,
        title=title or (named[choose_language(named, reader.languages)] if named else thesaurus.id),
        describedBy=standing_for,
        **facts,
        properties=sorted((_in_language(reader, *each) for each in rest.items()), key=lambda p: p.label.casefold()),
        languages=languages,
        counts=VocabularyCounts(concepts, len(all_schemes), len(index.groups("collection")), triples),
        schemes=sorted(
            (_described(reader, uri) for uri in all_schemes[: limits.PROPERTY_VALUES]),
            key=lambda each: sort_key(each.prefLabel or each.uri, reader.languages[0] if reader.languages else ""),
        ),
    )


def _own_schemes(index: Index) -> dict[str, int]:
    """Returns the schemes that concepts name, with how many do. If none is named, all that are declared."""
    schemes = index.schemes()
    named = {uri: size for uri in schemes if (size := index.count_naming(uri))} if schemes[1:] else {}
    return named or dict.fromkeys(schemes, 0)


def _whole_scheme(index: Index, schemes: dict[str, int]) -> str | None:
    """Returns the scheme that is the vocabulary: the only one, one that the rest are parts of, or one of nearly all."""
    if len(schemes) < 2:
        return next(iter(schemes), None)
    for uri in index.schemes():
        parts = set(map(plain, index.outline(resource(uri)).get(DCT.hasPart, ())))
        if all(
            other in (uri, *parts) or any(resource(uri) in index.outline(resource(other)).get(p, ()) for p in _PART_OF)
            for other in schemes
        ):
            return uri
    largest, second = sorted(schemes, key=schemes.__getitem__, reverse=True)[:2]
    is_whole = schemes[largest] > schemes[second] and schemes[largest] >= _SHARE_OF_THE_WHOLE * index.count_naming(None)
    return largest if is_whole else None


def _datasets(index: Index, whole: str | None, schemes: dict[str, int]) -> list[str]:
    """Returns the ontologies and datasets that describe this vocabulary, and not something that it uses."""
    said = {uri: index.outline(resource(uri)) for uri in index.groups("dataset") if not _COMMON_SCHEMAS.match(uri)}
    of_whole = index.outline(resource(whole)) if whole else {}
    used = {plain(o) for each in (of_whole, *said.values()) for p in _OTHER_WORKS for o in each.get(p, ())}
    candidates = [uri for uri in said if uri not in used and VOID.Linkset not in said[uri].get(RDF.type, ())]
    ours = [*schemes, *filter(None, [index.concept_other_than(())])]

    def is_tied(uri: str) -> bool:
        spaces = [uri.rstrip("/#"), *map(plain, said[uri].get(VOID.uriSpace, ()))]
        return (
            any(
                each == space or each.startswith((f"{space.rstrip('/#')}/", f"{space}#"))
                for each in ours
                for space in spaces
            )
            or any(resource(uri) in of_whole.get(p, ()) for p in _SAME_THING)
            or any(plain(o) in schemes for p in (*_SAME_THING, DCT.hasPart) for o in said[uri].get(p, ()))
        )

    if tied := list(filter(is_tied, candidates)):
        return sorted(tied, key=len, reverse=True)
    # One that nothing ties to the concepts may be a schema that is used here, so a scheme's own account excludes it.
    has_account = any(p in of_whole for p in chain(FACTS["description"], FACTS["publisher"], FACTS["licence"]))
    near = [uri for uri in candidates if _host(uri) in map(_host, ours)] or candidates
    return near if len(near) == 1 and not has_account else []


def _host(uri: str) -> str:
    return uri.partition("://")[2].partition("/")[0].removeprefix("www.")


def _facts_of(index: Index, uri: str) -> Description:
    """Returns what is stated of a resource. DCAT puts the licence on each distribution, so a common one is added."""
    said = dict(index.outline(resource(uri)))
    licences = {index.outline(each).get(DCT.license, ()) for each in said.get(DCAT.distribution, ())}
    if len(licences) == 1 and (licence := licences.pop()):
        said.setdefault(DCT.license, licence)
    return said


def _common(index: Index, schemes: dict[str, int]) -> Description:
    """Returns the statements that every one of the schemes makes."""
    first, *others = [index.outline(resource(uri)) for uri in schemes] or [{}]
    shared = {p: tuple(o for o in first[p] if all(o in other.get(p, ()) for other in others)) for p in first}
    return {predicate: objects for predicate, objects in shared.items() if objects}


def _described(reader: ValueReader, scheme: str) -> DescribedScheme:
    said = reader.thesaurus.index.outline(resource(scheme))
    description = next((_in_language(reader, p, said[p]).values for p in FACTS["description"] if p in said), [])
    return DescribedScheme(scheme, reader.thesaurus.title(scheme, reader.languages), description)


def _in_language(reader: ValueReader, predicate: Term, objects: tuple[Term, ...]) -> Property:
    found = reader.property(predicate, objects)
    found.values = in_best_language(found.values, reader.languages)
    return found
