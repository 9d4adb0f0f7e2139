"""A concept's links, one step away and all the way."""

from collections.abc import Iterable
from itertools import islice
from typing import Annotated

from fastapi import Query, Response
from pydantic import BaseModel

from descant import limits
from descant.api.store import Store
from descant.rdf.namespaces import SKOS
from descant.thesaurus import browsing, hierarchy, lookup
from descant.thesaurus.entries import Entry, Step, linked
from descant.thesaurus.labels import wanted_languages
from descant.thesaurus.results import Reference
from descant.thesaurus.thesaurus import Thesaurus
from descant.web.server.reads import bounded
from descant.web.server.requests import Id
from descant.web.skosmos import facts
from descant.web.skosmos.bodies import Body, Labelled
from descant.web.skosmos.routing import Lang, Uri, new_router, thesaurus_of

router = new_router()

Limit = Annotated[int, Query(ge=1, description="The most concepts to give, the nearest first.")]


class SkosmosLinks(Body):
    """Has the one member that the route is named for."""

    broader: list[Labelled] | None = None
    narrower: list[Labelled] | None = None
    related: list[Labelled] | None = None


class SkosmosStep(Labelled):
    broader: list[str] | None = None
    narrower: list[str] | None = None


class SkosmosClosure(Body):
    """Has the one member that the route is named for."""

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
@bounded
def skosmos_broader(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    concept = store.vocabulary(id).concept(uri=uri, lang=lang)
    return SkosmosLinks(uri=concept.uri, broader=_labelled(concept.broader)).response()


@router.get("/{id}/narrower", response_model=SkosmosLinks)
@bounded
def skosmos_narrower(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    concept = store.vocabulary(id).concept(uri=uri, lang=lang)
    return SkosmosLinks(uri=concept.uri, narrower=_labelled(concept.narrower)).response()


@router.get("/{id}/related", response_model=SkosmosLinks)
@bounded
def skosmos_related(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    concept = store.vocabulary(id).concept(uri=uri, lang=lang)
    return SkosmosLinks(uri=concept.uri, related=_labelled(concept.related)).response()


@router.get("/{id}/broaderTransitive", response_model=SkosmosClosure)
@bounded
def skosmos_broader_transitive(
    store: Store, id: Id, uri: Uri, lang: Lang = None, limit: Limit = limits.SKOSMOS_HITS
) -> Response:
    thesaurus = thesaurus_of(store, id)
    uri = lookup.find_one(thesaurus, uri=uri)
    above = hierarchy.ancestors(thesaurus.index.entries, [uri])
    steps = {
        other: SkosmosStep(uri=other, prefLabel=label, broader=_ends(above[other].broader))
        for other, label in _labels(thesaurus, above, lang, limit).items()
    }
    return SkosmosClosure(uri=uri, broaderTransitive=steps, truncated=len(steps) < len(above)).response()


@router.get("/{id}/narrowerTransitive", response_model=SkosmosClosure)
@bounded
def skosmos_narrower_transitive(
    store: Store, id: Id, uri: Uri, lang: Lang = None, limit: Limit = limits.SKOSMOS_HITS
) -> Response:
    thesaurus = thesaurus_of(store, id)
    uri = lookup.find_one(thesaurus, uri=uri)
    below = hierarchy.descend(thesaurus.index.entries, [uri]).entries
    steps = {
        other: SkosmosStep(uri=other, prefLabel=label, narrower=_ends(below[other].narrower))
        for other, label in _labels(thesaurus, below, lang, limit).items()
    }
    return SkosmosClosure(uri=uri, narrowerTransitive=steps, truncated=len(steps) < len(below)).response()


@router.get("/{id}/children", response_model=SkosmosChildren)
@bounded
def skosmos_children(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    """As `narrower`, for drawing a tree."""
    thesaurus = thesaurus_of(store, id)
    uri = lookup.find_one(thesaurus, uri=uri)
    children = [
        SkosmosChild(uri=branch.uri, prefLabel=branch.label, hasChildren=branch.hasChildren, notation=branch.notation)
        for branch in _branches(thesaurus, uri, lang)
    ]
    return SkosmosChildren(uri=uri, narrower=children).response()


@router.get("/{id}/hierarchy", response_model=SkosmosHierarchy)
@bounded
def skosmos_hierarchy(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    """The concept and everything above it, each with its children."""
    vocabulary = store.vocabulary(id)
    thesaurus = vocabulary._browsable
    uri = lookup.find_one(thesaurus, uri=uri)
    above = hierarchy.ancestors(thesaurus.index.entries, [uri])
    ancestors = {}
    for other in thesaurus.references(above, wanted_languages(lang)):
        tops = linked(thesaurus.describe(other.uri), SKOS.topConceptOf)
        if not tops and not above[other.uri].broader:  # a client draws its tree down from the tops
            tops = facts.homes(thesaurus, other.uri, facts.schemes(vocabulary))
        ancestors[other.uri] = SkosmosAncestor(
            uri=other.uri,
            prefLabel=other.prefLabel or other.uri,
            notation=facts.notation(thesaurus, other.uri),
            broader=_ends(above[other.uri].broader),
            narrower=_branches(thesaurus, other.uri, lang) or None,
            top=min(tops, default=None),
            tops=tops or None,
        )
    return SkosmosHierarchy(uri=uri, broaderTransitive=ancestors).response()


def _labelled(links: Iterable[Reference]) -> list[Labelled]:
    """A pair of concepts that is linked by two types comes once."""
    return list({link.uri: Labelled(uri=link.uri, prefLabel=link.prefLabel or link.uri) for link in links}.values())


def _labels(thesaurus: Thesaurus, entries: dict[str, Entry], lang: str | None, limit: int) -> dict[str, str]:
    languages = thesaurus.languages(wanted_languages(lang))
    return {uri: entries[uri].label(languages) or uri for uri in islice(entries, min(limit, limits.SKOSMOS_HITS))}


def _ends(steps: list[Step]) -> list[str] | None:
    return sorted({uri for uri, _ in steps}) or None


def _branches(thesaurus: Thesaurus, uri: str, lang: str | None) -> list[SkosmosBranch]:
    return [
        SkosmosBranch(
            uri=child.uri,
            label=child.prefLabel or child.uri,
            hasChildren=bool(child.narrower) and facts.has_children(thesaurus, child.uri),
            notation=facts.notation(thesaurus, child.uri),
        )
        for child in browsing.children(thesaurus, uri, wanted_languages(lang))
    ]
