"""Searching records, and reading one."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from descant.records import formats as record_files
from descant.records.elements import FACETS
from descant.records.linking import linker_for
from descant.records.model import Record
from descant.records.results import FacetCount, RecordResults
from descant.thesaurus import browsing
from descant.web.pages.visits import Visit, Visiting
from descant.web.routes.records import Searching
from descant.web.server import negotiation

T = TypeVar("T")

router = APIRouter()

_PAGE_OR_DATA = {"text/html": "html", **{kind: name for name, kind in record_files.MEDIA_TYPES.items()}}
_LONG_FACET = 200


@dataclass
class FacetBranch:
    value: FacetCount
    narrower: list["FacetBranch"] = field(default_factory=list)


@router.get("/records")
def search(visit: Visiting, asked: Annotated[Searching, Query()]) -> Response:
    given, store = visit.request.query_params, visit.store
    if term := given.get("term", "").strip():
        facet = given["facet"] if given.get("facet") in FACETS else _likeliest_facet(visit, term)
        wanted = visit.here(facet=None, term=None, **{facet: [*given.getlist(facet), term]})
        return Response(status_code=303, headers={"Location": wanted})
    arguments = asked.model_dump(exclude={"q"})
    arguments["lang"] = visit.wanted
    found = store.search_records(asked.q, **arguments)
    filters = [(facet, value) for facet in FACETS for value in arguments[facet] if value.strip()]
    labels = {value: _label(visit, value) for _, value in filters}
    return visit.page(
        "records",
        asked=asked,
        found=found,
        facets={facet: _nested(values) for facet, values in found.facets.items() if values},
        filters=filters,
        labels=labels,
        under=under(visit, asked.q) if asked.q.strip() and not filters else {},
        has_collections=bool(store.collections()),
        facet_names=FACETS,
        long_facet=_LONG_FACET,
    )


@router.get("/collections/{id}")
def collection(visit: Visiting, id: str) -> Response:
    return visit.page("collection", held=visit.store.collection(id).info)


@router.get("/collections/{id}/record")
def record(visit: Visiting, id: str, key: str, format: str | None = None) -> Response:
    collection = visit.store.collection(id)
    if (chosen := negotiation.choose_format(visit.request, format, _PAGE_OR_DATA)) != "html":
        content = collection.export(chosen, record=key)
        return Response(content, media_type=record_files.MEDIA_TYPES[chosen], headers={"Vary": "Accept"})
    shown, linker = Record.from_json(collection.get(key)), linker_for(visit.store._snapshot())
    concepts, media = {}, {}
    for element, values in shown.items():
        for value in values:
            if not element.facet:
                continue
            term = element.facet, (value.place_names or [""])[-1], value.uri
            if link := linker.link(*term):
                concepts[element.name, value] = link
            else:
                media[element.name, value] = [(each, _label(visit, each.uri)) for each in linker.links(*term)]
    return visit.page("record", held=collection.info, key=key, record=shown, concepts=concepts, media=media)


async def in_server(visit: Visit, search: Callable[..., T], *arguments: Any) -> T:
    """For the records on a page that a worker may make. Only the server keeps them linked to the vocabularies."""
    return await run_in_threadpool(search, visit, *arguments)


def under(visit: Visit, term: str, limit: int = 0) -> dict[str, RecordResults]:
    """The records under a label or URI, for each facet that has any."""
    found = {}
    for facet in FACETS if visit.store.collections() else ():
        filters: dict[str, Any] = {facet: term}
        found[str(facet)] = visit.store.search_records(limit=limit, facet_limit=0, sort="title", **filters)
    return {facet: results for facet, results in found.items() if results.total}


def _likeliest_facet(visit: Visit, term: str) -> str:
    found = under(visit, term)
    return max(found, key=lambda facet: found[facet].total, default="topic")


def _label(visit: Visit, value: str) -> str:
    """A filter may be a URI."""
    thesauri = (visit.store.vocabulary(held.id)._browsable for held in visit.store.vocabularies())
    titles = (browsing.title(thesaurus, value, visit.wanted) for thesaurus in thesauri if thesaurus.entry(value))
    return next(filter(None, titles), value)


def _nested(values: list[FacetCount]) -> list[FacetBranch]:
    """Each value once, under the nearest of its broader terms that is shown too."""
    branches = [FacetBranch(value) for value in values]
    by_uri = {branch.value.uri: branch for branch in branches if branch.value.uri}
    parents: dict[str | None, str] = {}
    tops = []
    for branch in branches:
        shown = [uri for uri in branch.value.broader if uri in by_uri and not _reaches(parents, uri, branch.value.uri)]
        if shown:
            parents[branch.value.uri] = parent = min(shown, key=lambda uri: by_uri[uri].value.count)
            by_uri[parent].narrower.append(branch)
        else:
            tops.append(branch)
    return tops


def _reaches(parents: dict[str | None, str], start: str, goal: str | None) -> bool:
    """Guards against a cycle, whose members would otherwise all vanish."""
    while start != goal and start in parents:
        start = parents[start]
    return start == goal
