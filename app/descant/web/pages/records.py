"""Pages for searching records and for reading one."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from descant import deadlines
from descant.api import hosting
from descant.records import formats as record_files
from descant.records.elements import FACETS
from descant.records.model import Record
from descant.records.results import FacetCount, RecordResults
from descant.web.pages import reading
from descant.web.pages.context import PageContext, RouteContext
from descant.web.routes.records import RecordSearchQuery
from descant.web.server import bounds, negotiation

router = APIRouter()

_PAGE_OR_DATA = {"text/html": "html", **{kind: name for name, kind in record_files.MEDIA_TYPES.items()}}
_LONG_FACET = 200


@dataclass
class FacetBranch:
    value: FacetCount
    narrower: list["FacetBranch"] = field(default_factory=list)


@router.get("/records")
@reading.time_limited_search
def search(context: RouteContext, asked: Annotated[RecordSearchQuery, Query()]) -> Response:
    given, store = context.request.query_params, context.store
    if term := given.get("term", "").strip():
        facet = given["facet"] if given.get("facet") in FACETS else _likeliest_facet(context, term)
        wanted = context.here(facet=None, term=None, **{facet: [*given.getlist(facet), term]})
        return Response(status_code=303, headers={"Location": wanted})
    arguments = asked.model_dump(exclude={"q"})
    arguments["lang"] = context.languages
    found = store.search_records(asked.q, **arguments)
    filters = [(facet, value) for facet in FACETS for value in arguments[facet] if value.strip()]
    labels = {value: _label(context, value) for _, value in filters}
    return context.render(
        "records",
        asked=asked,
        found=found,
        facets={facet: _nested(values) for facet, values in found.facets.items() if values},
        filters=filters,
        labels=labels,
        under=under(context, asked.q) if asked.q.strip() and not filters else {},
        has_collections=bool(store.collections()),
        facet_names=FACETS,
        long_facet=_LONG_FACET,
    )


@router.get("/collections/{id}")
@bounds.by_size("one summary")
def collection(context: RouteContext, id: str) -> Response:
    return context.render("collection", dataset=context.store.collection(id).info)


@router.get("/collections/{id}/record")
@reading.time_limited
def record(context: RouteContext, id: str, key: str, format: str | None = None) -> Response:
    collection = context.store.collection(id)
    if (chosen := negotiation.choose_format(context.request, format, _PAGE_OR_DATA)) != "html":
        content = collection.export(chosen, record=key)
        return Response(content, media_type=record_files.MEDIA_TYPES[chosen], headers={"Vary": "Accept"})
    shown, links = Record.from_json(collection.get(key)), defaultdict(list)
    for link in collection.links(key, lang=context.languages):
        links[link.element, link.position].append(link)
    return context.render("record", dataset=collection.info, key=key, record=shown, links=links)


def under(context: PageContext, term: str, limit: int = 0) -> dict[str, RecordResults]:
    """Returns the records that are indexed under a label or URI, for each facet that has any."""
    found = {}
    for facet in FACETS if context.store.collections() else ():
        filters: dict[str, Any] = {facet: term}
        found[str(facet)] = context.store.search_records(limit=limit, facet_limit=0, sort="title", **filters)
    return {facet: results for facet, results in found.items() if results.total}


def _likeliest_facet(context: PageContext, term: str) -> str:
    found = under(context, term)
    return max(found, key=lambda facet: found[facet].total, default="topic")


def _label(context: PageContext, value: str) -> str:
    """Returns the text to show for a filter: its concept's label if it is a URI, and otherwise the filter itself."""
    vocabularies = hosting.vocabularies_that_may_describe(context.store, [value])
    labels = (each.label(value, lang=context.languages) for each in vocabularies if each.find(uri=value))
    return next(filter(None, labels), value)


def _nested(values: list[FacetCount]) -> list[FacetBranch]:
    """Arranges a facet's values as a tree, each under the nearest of its broader terms that is shown too."""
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
    """Returns whether `goal` is `start` or above it. Nesting it there would make a cycle, and hide all its members."""
    deadlines.check_time()
    while start != goal and start in parents:
        start = parents[start]
    return start == goal
