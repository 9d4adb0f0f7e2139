"""Skosmos's routes for the labels and the triples of a concept, a scheme or a group."""

from collections.abc import Iterable, Sequence
from typing import Annotated

from fastapi import Query, Request, Response

from descant.api.hosting import vocabularies_that_may_describe
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import NotFoundError
from descant.formats import writing
from descant.jobs.temporary_files import Content, on_disk_if_large
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Triple, from_ntriples, is_literal, language, plain
from descant.thesaurus.languages import in_languages, wanted_languages
from descant.thesaurus.lookup import checked_text
from descant.web.server import bounds, negotiation
from descant.web.server.reads import run_time_limited, time_limited
from descant.web.server.requests import Id
from descant.web.server.responses import content_response, documented
from descant.web.server.service import service_of
from descant.web.skosmos import aliased
from descant.web.skosmos.bodies import Body
from descant.web.skosmos.routing import Lang, Uri, new_router

router = new_router()

Format = Annotated[str | None, Query(description="A media type. Comes before Accept.", examples=["text/turtle"])]

_MEDIA_TYPES = {
    "rdfxml": "application/rdf+xml",
    "turtle": "text/turtle",
    "jsonld": "application/ld+json",
    "json": "application/json",
}
_OFFERS = {media_type: name for name, media_type in _MEDIA_TYPES.items()}
_DOCUMENTED = documented(None, *_OFFERS)


class SkosmosLabels(Body):
    prefLabel: str
    altLabel: list[str] | None = None
    hiddenLabel: list[str] | None = None


@router.get("/label", response_model=SkosmosLabels)
@time_limited
def skosmos_label_anywhere(store: Store, uri: Uri, lang: Lang = None) -> Response:
    return _labels(*_describing(vocabularies_that_may_describe(store, [uri]), uri), lang)


@router.get("/{id}/label", response_model=SkosmosLabels)
@time_limited
def skosmos_label(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    return _labels(*_describing([store.vocabulary(id)], uri), lang)


@router.get("/data", response_class=Response, responses=_DOCUMENTED)
@bounds.by_time_limit("read")
async def skosmos_data_anywhere(request: Request, uri: Uri, format: Format = None) -> Response:
    return await run_time_limited(request, _described, None, uri, _chosen(request, format))


@router.get("/{id}/data", response_class=Response, responses=_DOCUMENTED)
@bounds.by_time_limit("read")
@bounds.by_worker("export")
async def skosmos_data(request: Request, id: Id, uri: str | None = None, format: Format = None) -> Response:
    """Returns the triples about `uri`, or without it the whole vocabulary."""
    service, chosen = service_of(request), _chosen(request, format)
    service.store.vocabulary(id)
    if uri:
        return await run_time_limited(request, _described, id, uri, chosen)
    return _rdf(await service.in_worker("export", _whole, id, chosen), chosen)


def _described(store: Store, id: str | None, uri: str, format: str) -> Response:
    vocabularies = vocabularies_that_may_describe(store, [uri]) if id is None else [store.vocabulary(id)]
    vocabulary, uri = _describing(vocabularies, uri)
    return _rdf(_written(vocabulary.triples(uri), format), format)


def _describing(vocabularies: Sequence[Vocabulary], uri: str) -> tuple[Vocabulary, str]:
    """Returns the first vocabulary that describes the URI, and the URI's spelling there."""
    uri = checked_text(uri)
    for vocabulary in vocabularies:
        if found := vocabulary.find(uri=uri):
            return vocabulary, found[0]
    for vocabulary in vocabularies:
        if RDF.type in vocabulary.describe(uri):
            return vocabulary, uri
    raise NotFoundError(f"There is no concept {uri!r} in {', '.join(v.info.id for v in vocabularies) or 'the store'}.")


def _labels(vocabulary: Vocabulary, uri: str, lang: str | None) -> Response:
    wanted, said = wanted_languages(lang), vocabulary.describe(uri)
    languages = wanted or wanted_languages(vocabulary.info.defaultLanguage)

    def texts(kind: str) -> list[str] | None:
        labels = filter(is_literal, said.get(SKOS[kind], ()))
        return sorted({plain(label) for label in labels if in_languages(language(label), languages)}) or None

    title = vocabulary.label(uri, lang=wanted) or uri
    return SkosmosLabels(
        uri=uri, prefLabel=title, altLabel=texts("altLabel"), hiddenLabel=texts("hiddenLabel")
    ).response()


def _chosen(request: Request, format: str | None) -> str:
    # The + of a media type is often sent unescaped, and arrives as a space.
    return negotiation.choose_format(request, format and format.replace(" ", "+"), _OFFERS)


def _whole(store: Store, id: str, format: str) -> Content:
    vocabulary = store.vocabulary(id)
    if "json" not in format:
        return on_disk_if_large(vocabulary.export(format))
    return on_disk_if_large(aliased.write(map(from_ntriples, vocabulary.export("ntriples").decode().split("\n")[:-1])))


def _written(triples: Iterable[Triple], format: str) -> bytes:
    return aliased.write(triples) if "json" in format else writing.write(triples, writing.syntax_named(format))


def _rdf(content: Content, format: str) -> Response:
    return content_response(content, _MEDIA_TYPES[format], {"Vary": "Accept"})
