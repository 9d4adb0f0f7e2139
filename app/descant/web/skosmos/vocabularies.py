"""Skosmos's routes for the vocabularies, with their schemes, types and top concepts."""

from collections.abc import Sequence
from functools import partial

from fastapi import Response
from pydantic import BaseModel

from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import NotFoundError
from descant.rdf.namespaces import SKOS
from descant.rdf.terms import plain
from descant.web.server.reads import time_limited
from descant.web.server.requests import Id
from descant.web.skosmos.bodies import Body, Labelled, library_scheme, scheme_uris
from descant.web.skosmos.routing import Lang, every_vocabulary, new_router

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
@time_limited
def skosmos_vocabularies(store: Store, lang: Lang = None) -> Response:
    """Lists the vocabularies. Each has one title, whatever `lang` is."""
    found = sorted(store.vocabularies(), key=lambda info: info.id)
    return SkosmosVocabularies(vocabularies=[SkosmosTitle(uri=v.id, id=v.id, title=v.title) for v in found]).response()


@router.get("/{id}/", response_model=SkosmosVocabulary)
@time_limited
def skosmos_vocabulary(store: Store, id: Id, lang: Lang = None) -> Response:
    """Describes a vocabulary. If it declares no scheme, its graph stands as one."""
    vocabulary = store.vocabulary(id)
    info, declared = vocabulary.info, vocabulary.schemes(limit=None, lang=lang).schemes
    schemes = [SkosmosScheme(uri=scheme.uri, prefLabel=scheme.prefLabel or scheme.uri) for scheme in declared]
    return SkosmosVocabulary(
        id=id,
        title=info.title,
        defaultLanguage=info.defaultLanguage or "",
        languages=info.languages,
        conceptschemes=schemes or [SkosmosScheme(uri=info.graph, prefLabel=info.title)],
    ).response()


@router.get("/types", response_model=SkosmosTypes)
@time_limited
def skosmos_all_types(store: Store, lang: Lang = None) -> Response:
    return _types(every_vocabulary(store), lang)


@router.get("/{id}/types", response_model=SkosmosTypes)
@time_limited
def skosmos_types(store: Store, id: Id, lang: Lang = None) -> Response:
    """Lists concept, collection, and the subclasses of them that the vocabulary declares."""
    return _types([store.vocabulary(id)], lang)


@router.get("/{id}/topConcepts", response_model=SkosmosTops)
@time_limited
def skosmos_top_concepts(store: Store, id: Id, lang: Lang = None, scheme: str | None = None) -> Response:
    """Returns each scheme's declared top concepts, or if it has none, its concepts with nothing above them."""
    vocabulary = store.vocabulary(id)
    schemes = scheme_uris(vocabulary)
    if scheme and scheme not in schemes:
        raise NotFoundError(f"There is no concept scheme {scheme!r} in {id}.")
    found: dict[str, SkosmosTop] = {}
    for home in [scheme] if scheme else schemes:
        tops = partial(vocabulary.tops, scheme=library_scheme(vocabulary, home), limit=None, lang=lang)
        for top in tops(declared=True).concepts or tops().concepts:
            label, children, notation = top.prefLabel or top.uri, top.hasChildren, top.notation
            found.setdefault(
                top.uri,
                SkosmosTop(uri=top.uri, label=label, topConceptOf=home, hasChildren=children, notation=notation),
            )
    in_order = [found[top.uri] for top in vocabulary.in_order(found, lang=lang)]
    return SkosmosTops(uri=scheme or schemes[0], topconcepts=in_order).response()


def _types(vocabularies: Sequence[Vocabulary], lang: str | None) -> Response:
    found = {plain(term): SkosmosType(uri=plain(term), label=label) for term, label in _BASIC_TYPES.items()}
    for vocabulary in vocabularies:
        for each in vocabulary.types(lang=lang):
            found.setdefault(
                each.uri, SkosmosType(uri=each.uri, label=each.prefLabel or each.uri, superclass=each.superclass)
            )
    return SkosmosTypes(types=list(found.values())).response()
