"""The labels and the triples of a concept, a scheme or a group."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Any

from fastapi import Query, Request, Response

from descant.api.vocabulary import Vocabulary
from descant.errors import NotFoundError
from descant.formats import writing
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Triple, from_ntriples, is_literal, language, plain
from descant.thesaurus import browsing, concepts
from descant.thesaurus.labels import wanted_languages
from descant.thesaurus.lookup import checked_text
from descant.thesaurus.search import in_languages
from descant.thesaurus.thesaurus import Thesaurus
from descant.web import negotiation
from descant.web.requests import Id
from descant.web.service import service_of
from descant.web.skosmos import aliased
from descant.web.skosmos.bodies import Body
from descant.web.skosmos.routing import Lang, Uri, every_thesaurus, new_router, thesaurus_of, vocabulary_of

router = new_router()

Format = Annotated[str | None, Query(description="A media type. Comes before Accept.", examples=["text/turtle"])]

_MEDIA_TYPES = {
    "rdfxml": "application/rdf+xml",
    "turtle": "text/turtle",
    "jsonld": "application/ld+json",
    "json": "application/json",
}
_OFFERS = {media_type: name for name, media_type in _MEDIA_TYPES.items()}
_DOCUMENTED: dict[int | str, dict[str, Any]] = {
    200: {"content": {kind: {"schema": {"type": "object" if "json" in kind else "string"}} for kind in _OFFERS}}
}


class SkosmosLabels(Body):
    prefLabel: str
    altLabel: list[str] | None = None
    hiddenLabel: list[str] | None = None


@router.get("/label", response_model=SkosmosLabels)
def skosmos_label_anywhere(request: Request, uri: Uri, lang: Lang = None) -> Response:
    return _labels(*_home(every_thesaurus(request), uri), lang)


@router.get("/{id}/label", response_model=SkosmosLabels)
def skosmos_label(request: Request, id: Id, uri: Uri, lang: Lang = None) -> Response:
    return _labels(*_home([thesaurus_of(request, id)], uri), lang)


@router.get("/data", response_class=Response, responses=_DOCUMENTED)
def skosmos_data_anywhere(request: Request, uri: Uri, format: Format = None) -> Response:
    chosen = _chosen(request, format)
    return _rdf(_written(concepts.as_triples(*_home(every_thesaurus(request), uri)), chosen), chosen)


@router.get("/{id}/data", response_class=Response, responses=_DOCUMENTED)
async def skosmos_data(request: Request, id: Id, uri: str | None = None, format: Format = None) -> Response:
    """Without `uri`, the whole vocabulary."""
    service, vocabulary, chosen = service_of(request), vocabulary_of(request, id), _chosen(request, format)

    def write() -> bytes:
        if not uri:
            return _whole(vocabulary, chosen)
        return _written(concepts.as_triples(*_home([vocabulary._browsable], uri)), chosen)

    return _rdf(await service.in_lane("query" if uri else "export", write), chosen)


def _home(thesauri: Sequence[Thesaurus], uri: str) -> tuple[Thesaurus, str]:
    """The vocabulary that defines the URI, and its spelling there."""
    uri = checked_text(uri)
    for thesaurus in thesauri:
        if found := thesaurus.by_uri(uri):
            return thesaurus, found[0]
    for thesaurus in thesauri:
        if RDF.type in thesaurus.describe(uri):
            return thesaurus, uri
    raise NotFoundError(f"There is no concept {uri!r} in {', '.join(t.id for t in thesauri) or 'the store'}.")


def _labels(thesaurus: Thesaurus, uri: str, lang: str | None) -> Response:
    wanted, said = wanted_languages(lang), thesaurus.describe(uri)
    languages = wanted or thesaurus.languages(())

    def texts(kind: str) -> list[str] | None:
        labels = filter(is_literal, said.get(SKOS[kind], ()))
        return sorted({plain(label) for label in labels if in_languages(language(label), languages)}) or None

    title = browsing.title(thesaurus, uri, wanted) or uri
    return SkosmosLabels(
        uri=uri, prefLabel=title, altLabel=texts("altLabel"), hiddenLabel=texts("hiddenLabel")
    ).response()


def _chosen(request: Request, format: str | None) -> str:
    # The + of a media type is often sent unescaped, and arrives as a space.
    return negotiation.choose_format(request, format and format.replace(" ", "+"), _OFFERS)


def _whole(vocabulary: Vocabulary, format: str) -> bytes:
    if "json" not in format:
        return vocabulary.export(format)
    return aliased.write(map(from_ntriples, vocabulary.export("ntriples").decode().split("\n")[:-1]))


def _written(triples: Iterable[Triple], format: str) -> bytes:
    return aliased.write(triples) if "json" in format else writing.write(triples, writing.syntax_named(format))


def _rdf(content: bytes, format: str) -> Response:
    return Response(content, media_type=_MEDIA_TYPES[format], headers={"Vary": "Accept"})
