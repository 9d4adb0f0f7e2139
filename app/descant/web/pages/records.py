"""Pages for searching records and for reading one."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import APIRouter, Query, Response

from descant import deadlines
from descant.api import hosting
from descant.api.record_profiles import facets_of, profile_of
from descant.api.records import joined_filters
from descant.rdf.namespaces import HOME
from descant.records import formats as record_files
from descant.records import triples
from descant.records.model import Record
from descant.records.profiles import default_profile
from descant.records.profiles.model import RecordProfile
from descant.records.results import FacetCount, RecordResults
from descant.web.pages import reading
from descant.web.pages.context import PageContext, RouteContext
from descant.web.pages.templating import filtering
from descant.web.routes.records import RecordSearchQuery
from descant.web.server import bounds, negotiation

router = APIRouter()

_PAGE_OR_DATA = {"text/html": "html", **{kind: name for name, kind in record_files.MEDIA_TYPES.items()}}
_DOWNLOADS = {"csv": "CSV", "mods": "MODS", "oai_dc": "Dublin Core XML", "json": "JSON", "turtle": "Turtle"}
_LONG_FACET = 200


@dataclass
class FacetBranch:
    value: FacetCount
    narrower: list["FacetBranch"] = field(default_factory=list)


@router.get("/records")
@reading.time_limited_search
def search(context: RouteContext, asked: Annotated[RecordSearchQuery, Query()]) -> Response:
    given, store = context.request.query_params, context.store
    facet_names, arguments = facets_of(store, asked.collection), asked.model_dump(exclude={"q"})
    terms = joined_filters(asked.filter, {facet: arguments[facet] for facet in default_profile().facets})
    if term := given.get("term", "").strip():
        facet = given["facet"] if given.get("facet") in facet_names else _likeliest_facet(context, term, facet_names)
        wanted = context.here(facet=None, term=None, **filtering(facet, [*terms.get(facet, []), term], terms))
        return Response(status_code=303, headers={"Location": wanted})
    arguments["lang"] = context.languages
    found = store.search_records(asked.q, **arguments)
    filters = [(facet, value) for facet, values in terms.items() for value in values if value.strip()]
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
        facet_names=list(facet_names),
        facet_labels=facet_names,
        terms=terms,
        long_facet=_LONG_FACET,
    )


@router.get("/collections/{id}")
@bounds.by_size("one summary")
def collection(context: RouteContext, id: str) -> Response:
    dataset, profile = context.store.collection(id).info, profile_of(context.store, id)
    return context.render("collection", dataset=dataset, profile=profile, downloads=_downloads(profile))


@router.get("/records/{id}/{key:path}")
@reading.time_limited
def resolve(context: RouteContext, id: str, key: str, format: str | None = None) -> Response:
    """Answers at the path of a record's URI, with its page or its data."""
    return _record(context, id, key, format)


@router.get("/collections/{id}/record")
@reading.time_limited
def record(context: RouteContext, id: str, key: str, format: str | None = None) -> Response:
    return _record(context, id, key, format)


def _record(context: PageContext, id: str, key: str, format: str | None) -> Response:
    collection, profile = context.store.collection(id), profile_of(context.store, id)
    if (chosen := negotiation.choose_format(context.request, format, _PAGE_OR_DATA)) != "html":
        content = collection.export(chosen, record=key)
        return Response(content, media_type=record_files.MEDIA_TYPES[chosen], headers={"Vary": "Accept"})
    shown, links = Record.from_json(collection.get(key), profile), defaultdict(list)
    for link in collection.links(key, lang=context.languages):
        links[link.element, link.position].append(link)
    uri = triples.record_node(id, key)[1:-1]
    shown_too = {"uri": uri, "path": f"/{uri.removeprefix(HOME)}", "downloads": _downloads(profile)}
    return context.render("record", 200, dataset=collection.info, key=key, record=shown, links=links, **shown_too)


def _downloads(profile: RecordProfile) -> list[tuple[str, str]]:
    return [(format, label) for format, label in _DOWNLOADS.items() if format in record_files.formats_for(profile)]


def under(context: PageContext, term: str, limit: int = 0) -> dict[str, RecordResults]:
    """Returns the records that are indexed under a label or URI, for each facet that has any."""
    found = {}
    for facet in facets_of(context.store, []):
        found[facet] = context.store.search_records(filter={facet: term}, limit=limit, facet_limit=0, sort="title")
    return {facet: results for facet, results in found.items() if results.total}


def _likeliest_facet(context: PageContext, term: str, facets: dict[str, str]) -> str:
    totals = {facet: results.total for facet, results in under(context, term).items() if facet in facets}
    return max(
        totals, key=totals.__getitem__, default="topic" if "topic" in facets or not facets else next(iter(facets))
    )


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
