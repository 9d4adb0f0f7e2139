"""The routes that search records and help to catalogue them."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from descant import deadlines, limits
from descant.api.record_files import split_heading
from descant.api.record_profiles import elements_of, profile_of
from descant.api.results import ElementList
from descant.api.store import Store
from descant.errors import InputError
from descant.records.profiles import default_profile
from descant.records.results import RecordResults, Suggestions
from descant.records.subjects import Split
from descant.web.routes import examples
from descant.web.server import bounds, negotiation, reads
from descant.web.server.responses import as_json, documented

router = APIRouter(prefix="/api", tags=["Records"])

FacetTerms = Annotated[list[str], Field(description="A label or URI. Repeat it to require several.")]


_PARAMETER_SYNONYMS = {"subject": "topic", "genre": "form", "medium": "instrumentation", "year": "date", "query": "q"}


class RecordSearchQuery(BaseModel):
    q: str = Field("", description="Words that a record must all have.")
    collection: list[str] = Field([], description="All by default.")
    filter: list[str] = Field([], description="ELEMENT=TERM, for any element or facet. Repeat it to require several.")
    name: FacetTerms = []
    topic: FacetTerms = []
    form: FacetTerms = []
    period: FacetTerms = []
    place: FacetTerms = []
    language: FacetTerms = []
    instrumentation: FacetTerms = []
    date: str | None = Field(None, description="A year or a range: 1918, 1910-1919, 1950- or -1900.")
    explode: bool = Field(True, description="A concept also finds the records under its narrower concepts.")
    stated_only: bool = Field(False, description="Leaves out the values that were derived from other fields.")
    sort: Literal["relevance", "title", "date", "-date"] = "relevance"
    limit: int = Field(limits.SEARCH_PAGE, ge=0, le=limits.SEARCH_PAGE_MAX)
    offset: int = Field(0, ge=0)
    facet_limit: int = Field(limits.SEARCH_PAGE, ge=0, le=limits.SEARCH_PAGE_MAX)
    lang: str | None = Field(None, description="The language for the labels of concepts.")


@router.get("/records", response_model=RecordResults, responses=documented(examples.RECORD_RESULTS))
@reads.time_limited_search
def search_records(store: Store, request: Request, asked: Annotated[RecordSearchQuery, Query()]) -> Response:
    """Finds records by keywords and facets. Each hit says which terms matched, and the counts roll up the hierarchy."""
    _refuse_misnamed_filters(store, request.query_params)
    arguments = asked.model_dump(exclude={"q"})
    arguments["lang"] = negotiation.languages(request, asked.lang)
    return as_json(store.search_records(asked.q, **arguments))


def _refuse_misnamed_filters(store: Store, names: Iterable[str]) -> None:
    """Refuses a parameter that looks like a filter, since ignoring it would make every record a hit.

    Other unknown parameters, such as a cache's, are let through.
    """
    for name in sorted(set(names) - RecordSearchQuery.model_fields.keys() - {"format"}):
        deadlines.check_time()
        if name in _PARAMETER_SYNONYMS:
            near = [_PARAMETER_SYNONYMS[name]]
        elif element := default_profile().elements.get(name):
            near = [element.facet or "q"]
        elif any(name in profile_of(store, each.id).elements for each in store.collections()):
            near = [f"filter={name}=TERM"]
        else:
            near = get_close_matches(name.lower(), RecordSearchQuery.model_fields, n=1, cutoff=0.75)
        if near:
            raise InputError(f"There is no parameter {name!r}. Did you mean {near[0]!r}?")


@router.get("/records/elements", response_model=ElementList)
@reads.time_limited
def list_elements(
    store: Store,
    profile: Literal["in-harmony", "dublin-core"] | None = None,
    collection: Annotated[str | None, Query(description="Lists those of this collection's profile.")] = None,
) -> Response:
    """Lists the elements that a record can have. With no parameter, they are those of in-harmony."""
    return as_json(elements_of(store, profile, collection))


@router.get("/records/suggest", response_model=Suggestions, responses=documented(examples.SUGGESTIONS))
@reads.time_limited_search
def suggest(
    store: Store,
    element: Annotated[str, Query(examples=["formGenre"])],
    q: Annotated[str, Query(description="What has been typed so far.")] = "",
    collection: Annotated[list[str] | None, Query(description="Where to look for values used before.")] = None,
    institution: Annotated[str | None, Query(description="Keeps local subjects to this institution's.")] = None,
    limit: Annotated[int, Query(ge=0, le=limits.SEARCH_PAGE_MAX)] = limits.SEARCH_PAGE,
) -> Response:
    """Suggests values for a controlled element: those used before, the profile's own, and loaded vocabularies'."""
    return as_json(store.suggest(element, q, collection=collection, institution=institution, limit=limit))


@router.get("/music/split", response_model=Split, responses=documented(examples.SPLIT), tags=["Music"])
@bounds.by_size("the heading, at most TERM_CHARACTERS")
def split(q: Annotated[str, Query(examples=[examples.HEADING])]) -> Response:
    """Sorts the parts of an LCSH string into elements, by Appendix C of the IN Harmony guidelines."""
    return as_json(split_heading(q))
