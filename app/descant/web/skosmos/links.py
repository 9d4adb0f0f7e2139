"""Skosmos's routes for a concept's direct and transitive links."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import Query, Response
from pydantic import BaseModel

from descant import limits
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.rdf.namespaces import SKOS
from descant.thesaurus.entries import linked
from descant.thesaurus.results import Reference
from descant.web.server.reads import time_limited
from descant.web.server.requests import Id
from descant.web.skosmos.bodies import Body, Labelled, library_scheme, notation_of, schemes_of
from descant.web.skosmos.routing import Lang, SchemeUri, Uri, new_router

router = new_router()

Limit = Annotated[int, Query(ge=1, description="The most concepts to give, the nearest first.")]


class SkosmosLinks(Body):
    """A concept's direct links. Only the member that the route is named for is present."""

    broader: list[Labelled] | None = None
    narrower: list[Labelled] | None = None
    related: list[Labelled] | None = None


class SkosmosStep(Labelled):
    broader: list[str] | None = None
    narrower: list[str] | None = None


class SkosmosClosure(Body):
    """A concept's transitive links. Only the member that the route is named for is present."""

    broaderTransitive: dict[str, SkosmosStep] | None = None
    narrowerTransitive: dict[str, SkosmosStep] | None = None
    truncated: bool


class SkosmosChild(Labelled):
    hasChildren: bool
    notation: str | None = None


class SkosmosChildren(Body):
    narrower: list[SkosmosChild]


class SkosmosBranch(BaseModel):
    uri: str
    label: str
    hasChildren: bool
    notation: str | None = None


class SkosmosAncestor(Labelled):
    notation: str | None = None
    broader: list[str] | None = None
    narrower: list[SkosmosBranch] | None = None
    top: str | None = None
    tops: list[str] | None = None


class SkosmosHierarchy(Body):
    broaderTransitive: dict[str, SkosmosAncestor]


@router.get("/{id}/broader", response_model=SkosmosLinks)
@time_limited
def skosmos_broader(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    concept = store.vocabulary(id).concept(uri=uri, lang=lang)
    return SkosmosLinks(uri=concept.uri, broader=_labelled(concept.broader)).response()


@router.get("/{id}/narrower", response_model=SkosmosLinks)
@time_limited
def skosmos_narrower(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    concept = store.vocabulary(id).concept(uri=uri, lang=lang)
    return SkosmosLinks(uri=concept.uri, narrower=_labelled(concept.narrower)).response()


@router.get("/{id}/related", response_model=SkosmosLinks)
@time_limited
def skosmos_related(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    concept = store.vocabulary(id).concept(uri=uri, lang=lang)
    return SkosmosLinks(uri=concept.uri, related=_labelled(concept.related)).response()


@router.get("/{id}/broaderTransitive", response_model=SkosmosClosure)
@time_limited
def skosmos_broader_transitive(
    store: Store, id: Id, uri: Uri, lang: Lang = None, limit: Limit = limits.SKOSMOS_HITS
) -> Response:
    vocabulary, uri = _concept(store, id, uri)
    above = vocabulary.ancestors(uri=uri, limit=min(limit, limits.SKOSMOS_HITS), lang=lang)
    steps = {
        each.uri: SkosmosStep(uri=each.uri, prefLabel=each.prefLabel or each.uri, broader=sorted(each.broader) or None)
        for each in above.concepts
    }
    return SkosmosClosure(uri=uri, broaderTransitive=steps, truncated=above.truncated).response()


@router.get("/{id}/narrowerTransitive", response_model=SkosmosClosure)
@time_limited
def skosmos_narrower_transitive(
    store: Store, id: Id, uri: Uri, lang: Lang = None, limit: Limit = limits.SKOSMOS_HITS
) -> Response:
    vocabulary, uri = _concept(store, id, uri)
    below = vocabulary.descendants(uri=uri, limit=min(limit, limits.SKOSMOS_HITS), lang=lang)
    steps = {
        each.uri: SkosmosStep(
            uri=each.uri, prefLabel=each.prefLabel or each.uri, narrower=sorted(each.narrower) or None
        )
        for each in below.concepts
    }
    return SkosmosClosure(uri=uri, narrowerTransitive=steps, truncated=below.truncated).response()


@router.get("/{id}/children", response_model=SkosmosChildren)
@time_limited
def skosmos_children(store: Store, id: Id, uri: Uri, lang: Lang = None, scheme: SchemeUri = None) -> Response:
    """Returns the narrower concepts, with what a client needs to draw them in a tree."""
    vocabulary, uri = _concept(store, id, uri)
    children = [
        SkosmosChild(uri=branch.uri, prefLabel=branch.label, hasChildren=branch.hasChildren, notation=branch.notation)
        for branch in _branches(vocabulary, uri, lang, library_scheme(vocabulary, scheme))
    ]
    return SkosmosChildren(uri=uri, narrower=children).response()


@router.get("/{id}/hierarchy", response_model=SkosmosHierarchy)
@time_limited
def skosmos_hierarchy(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    """Returns the concept and everything above it, each with its children."""
    vocabulary, uri = _concept(store, id, uri)
    ancestors = {}
    for other in vocabulary.ancestors(uri=uri, limit=None, lang=lang).concepts:
        tops = linked(vocabulary.describe(other.uri), SKOS.topConceptOf)
        if not tops and not other.broader:  # A client draws its tree down from the tops.
            tops = schemes_of(vocabulary, other.uri)
        ancestors[other.uri] = SkosmosAncestor(
            uri=other.uri,
            prefLabel=other.prefLabel or other.uri,
            notation=notation_of(vocabulary, other.uri),
            broader=sorted(other.broader) or None,
            narrower=_branches(vocabulary, other.uri, lang) or None,
            top=min(tops, default=None),
            tops=tops or None,
        )
    return SkosmosHierarchy(uri=uri, broaderTransitive=ancestors).response()


def _labelled(links: Iterable[Reference]) -> list[Labelled]:
    """Lists each linked concept once, even if it is linked by two types."""
    return list({link.uri: Labelled(uri=link.uri, prefLabel=link.prefLabel or link.uri) for link in links}.values())


def _concept(store: Store, id: str, uri: str) -> tuple[Vocabulary, str]:
    """Returns the vocabulary and its spelling of a concept's URI. For any other URI, the lookup raises its error."""
    vocabulary = store.vocabulary(id)
    found = vocabulary.find(uri=uri)
    return vocabulary, found[0] if found else vocabulary.concept(uri=uri).uri


def _branches(vocabulary: Vocabulary, uri: str, lang: str | None, scheme: str | None = None) -> list[SkosmosBranch]:
    return [
        SkosmosBranch(
            uri=child.uri,
            label=child.prefLabel or child.uri,
            hasChildren=child.hasChildren,
            notation=child.notation,
        )
        for child in vocabulary.children(uri=uri, scheme=scheme, limit=None, lang=lang).concepts
    ]
