"""The page that shows everything under a concept, by level and as a search engine's query."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from descant.api.problems import problem_of
from descant.errors import DescantError
from descant.formats.search_engines.clauses import Over
from descant.web.pages import forms
from descant.web.pages.context import Offset, RouteContext
from descant.web.pages.reading import time_limited
from descant.web.pages.scheme_choice import scheme_choice

router = APIRouter(prefix="/vocabularies/{id}")

_CONCEPTS = 500


@router.get("/explosion")
@time_limited
def explosion(
    context: RouteContext,
    id: str,
    uri: str,
    relations: Annotated[list[str] | None, Query()] = None,
    strict: bool = False,
    offset: Offset = 0,
    engine: str = "",
    field: str = "subject",
    over: Over = "labels",
) -> Response:
    vocabulary, depth = context.store.vocabulary(id), forms.number(context.request.query_params, "depth")
    walk: dict[str, Any] = {"uri": uri, "relations": relations, "strict": strict, "depth": depth}
    # A link can lead from one scheme to a concept of another, and then the page says that it shows all schemes.
    is_outside = bool(context.scheme) and context.scheme not in vocabulary.schemes_of(uri)
    walk["scheme"] = None if is_outside else context.scheme
    found = vocabulary.explode(**walk, limit=_CONCEPTS, offset=offset, lang=context.languages)
    query = problem = None
    try:
        if engine:
            query = vocabulary.explode(**walk, format=engine, field=field, over=over, lang=context.languages)
    except DescantError as error:
        problem = problem_of(error)
    return context.render(
        "explosion",
        problem["status"] if problem else 200,
        dataset=vocabulary.info,
        found=found,
        scheme_choice=scheme_choice(context, vocabulary),
        is_outside=is_outside,
        # The depth is passed as text, since a link leaves out a parameter that is 0.
        asked=walk | {"depth": "" if depth is None else str(depth)},
        shaping={"format": engine, "field": field, "over": over},
        query=query,
        problem=problem,
        offset=offset,
        size=_CONCEPTS,
    )
