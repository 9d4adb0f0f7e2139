"""The vocabularies, with their schemes, types and top concepts."""

from collections.abc import Sequence

from fastapi import Response
from pydantic import BaseModel

from descant.api.store import Store
from descant.errors import NotFoundError
from descant.rdf.namespaces import RDFS, SKOS
from descant.rdf.terms import plain
from descant.thesaurus import browsing
from descant.thesaurus.entries import linked
from descant.thesaurus.labels import fold, wanted_languages
from descant.thesaurus.thesaurus import Thesaurus
from descant.web.server.reads import bounded
from descant.web.server.requests import Id
from descant.web.skosmos import facts
from descant.web.skosmos.bodies import Body, Labelled
from descant.web.skosmos.routing import Lang, every_thesaurus, new_router, thesaurus_of

router = new_router()

_BASIC_TYPES = {SKOS.Concept: "Concept", SKOS.Collection: "Collection"}


class SkosmosTitle(BaseModel):
    uri: str
    id: str
    title: str


class SkosmosVocabularies(Body):
    vocabularies: list[SkosmosTitle]


class SkosmosScheme(Labelled):
    type: str = "skos:ConceptScheme"


class SkosmosVocabulary(Body):
    id: str
    title: str
    defaultLanguage: str
    languages: list[str]
    conceptschemes: list[SkosmosScheme]


class SkosmosType(BaseModel):
    uri: str
    label: str
    superclass: str | None = None


class SkosmosTypes(Body):
    types: list[SkosmosType]


class SkosmosTop(BaseModel):
    uri: str
    label: str
    topConceptOf: str
    hasChildren: bool
    notation: str | None = None


class SkosmosTops(Body):
    topconcepts: list[SkosmosTop]


@router.get("/vocabularies", response_model=SkosmosVocabularies)
@bounded
def skosmos_vocabularies(store: Store, lang: Lang = None) -> Response:
    """A vocabulary has one title, whatever `lang` is."""
    found = sorted(store.vocabularies(), key=lambda info: info.id)
    return SkosmosVocabularies(vocabularies=[SkosmosTitle(uri=v.id, id=v.id, title=v.title) for v in found]).response()


@router.get("/{id}/", response_model=SkosmosVocabulary)
@bounded
def skosmos_vocabulary(store: Store, id: Id, lang: Lang = None) -> Response:
    """If it declares no scheme, its graph stands as one."""
    vocabulary = store.vocabulary(id)
    info, declared = vocabulary.info, browsing.schemes(vocabulary._browsable, wanted_languages(lang))
    schemes = [SkosmosScheme(uri=scheme.uri, prefLabel=scheme.prefLabel or scheme.uri) for scheme in declared]
    return SkosmosVocabulary(
        id=id,
        title=info.title,
        defaultLanguage=info.defaultLanguage or "",
        languages=info.languages,
        conceptschemes=schemes or [SkosmosScheme(uri=info.graph, prefLabel=info.title)],
    ).response()


@router.get("/types", response_model=SkosmosTypes)
@bounded
def skosmos_all_types(store: Store, lang: Lang = None) -> Response:
    return _types(every_thesaurus(store), lang)


@router.get("/{id}/types", response_model=SkosmosTypes)
@bounded
def skosmos_types(store: Store, id: Id, lang: Lang = None) -> Response:
    """Concept, collection, and the subclasses of them that the vocabulary declares."""
    return _types([thesaurus_of(store, id)], lang)


@router.get("/{id}/topConcepts", response_model=SkosmosTops)
@bounded
def skosmos_top_concepts(store: Store, id: Id, lang: Lang = None, scheme: str | None = None) -> Response:
    """Those that are declared, or failing any, the concepts with nothing above them."""
    vocabulary, wanted = store.vocabulary(id), wanted_languages(lang)
    thesaurus = vocabulary._browsable
    schemes = facts.schemes(vocabulary)
    if scheme and scheme not in schemes:
        raise NotFoundError(f"There is no concept scheme {scheme!r} in {id}.")
    tops = _declared_tops(thesaurus, [scheme] if scheme else schemes) or _roots(thesaurus, schemes, scheme)
    labels = {top.uri: top.prefLabel or top.uri for top in thesaurus.references(tops, wanted)}
    found = [
        SkosmosTop(
            uri=uri,
            label=labels[uri],
            topConceptOf=tops[uri],
            hasChildren=facts.has_children(thesaurus, uri),
            notation=facts.notation(thesaurus, uri),
        )
        for uri in sorted(tops, key=lambda uri: (fold(labels[uri]), uri))
    ]
    return SkosmosTops(uri=scheme or schemes[0], topconcepts=found).response()


def _declared_tops(thesaurus: Thesaurus, schemes: list[str]) -> dict[str, str]:
    tops = {
        top: scheme for scheme in reversed(schemes) for top in linked(thesaurus.describe(scheme), SKOS.hasTopConcept)
    }
    return {
        uri: tops[uri] for uri, entry in thesaurus.index.entries(tops).items() if entry.narrower or not entry.deprecated
    }


def _roots(thesaurus: Thesaurus, schemes: list[str], scheme: str | None) -> dict[str, str]:
    found = {}
    for root in browsing.tops(thesaurus, ()):
        homes = facts.homes(thesaurus, root.uri, schemes)
        if not scheme or scheme in homes:
            found[root.uri] = scheme or homes[0]
    return found


def _types(thesauri: Sequence[Thesaurus], lang: str | None) -> Response:
    found = {term: SkosmosType(uri=plain(term), label=label) for term, label in _BASIC_TYPES.items()}
    for thesaurus in thesauri:
        kinds = {kind for basic in _BASIC_TYPES for kind, _ in thesaurus.schema.spellings(basic)}
        for kind, predicate, superclass in thesaurus.schema.declarations:
            if predicate == RDFS.subClassOf and superclass in kinds and kind not in found:
                label = browsing.title(thesaurus, plain(kind), wanted_languages(lang))
                found[kind] = SkosmosType(uri=plain(kind), label=label or plain(kind), superclass=plain(superclass))
    return SkosmosTypes(types=list(found.values())).response()
