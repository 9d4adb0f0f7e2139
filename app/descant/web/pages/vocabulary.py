"""Pages for browsing one vocabulary: its tree, its alphabetical index, its SKOS collections and its downloads."""

from functools import partial

from fastapi import APIRouter, Response

from descant.errors import NotFoundError
from descant.web.pages import tree
from descant.web.pages.context import Offset, RouteContext
from descant.web.pages.reading import time_limited
from descant.web.server import negotiation

router = APIRouter(prefix="/vocabularies/{id}")

PAGE_OR_DATA = {"text/html": "html", **negotiation.JSON, **negotiation.RDF}

_INDEX_ENTRIES = 300
# Chinese has thousands of first characters.
_INITIALS = 120


@router.get("")
@time_limited
def hierarchy(
    context: RouteContext, id: str, uri: str = "", offset: Offset = 0, part: bool = False, format: str | None = None
) -> Response:
    """Shows the top concepts, or those under `uri`. With `part`, only the list is sent, for the script to insert."""
    vocabulary = context.store.vocabulary(id)
    if (chosen := negotiation.choose_format(context.request, format, PAGE_OR_DATA)) != "html":
        return context.redirect(f"/api/vocabularies/{id}", format=chosen, lang=None)
    is_unknown = bool(uri) and not tree.has(vocabulary, uri)
    level = (
        tree.Level(uri, [], offset, 0) if is_unknown else tree.level(vocabulary, uri or None, context.languages, offset)
    )
    if part:
        return context.render("tree_part", dataset=vocabulary.info, level=level)
    if is_unknown:
        raise NotFoundError(f"There is no concept {uri!r} in {id}.")
    above = vocabulary.ancestors(uri=uri, limit=None, lang=context.languages).concepts if uri else []
    by_uri = {each.uri: each for each in above}
    return context.render(
        "hierarchy" if uri or offset else "front",
        about=None if uri or offset else vocabulary.about(lang=context.languages),
        dataset=vocabulary.info,
        level=level,
        steps=[by_uri[step] for step in (uri, *above[0].broader)] if uri else [],
        is_described=vocabulary.find(uri=uri) == [uri],
    )


@router.get("/index")
@time_limited
def alphabetical(context: RouteContext, id: str, start: str = "", offset: Offset = 0) -> Response:
    vocabulary = context.store.vocabulary(id)
    if not (start := start.strip()):
        start = next(filter(str.isalpha, vocabulary.alphabet(limit=0, lang=context.languages).initials), "")
    found = vocabulary.alphabet(start, limit=_INDEX_ENTRIES, offset=offset, lang=context.languages)
    return context.render(
        "alphabetical",
        dataset=vocabulary.info,
        lang=found.lang,
        initials=found.initials[:_INITIALS],
        more_initials=len(found.initials) > _INITIALS,
        start=start,
        entries=found.entries,
        more=found.truncated,
        offset=offset,
        size=_INDEX_ENTRIES,
    )


@router.get("/collections")
@time_limited
def groups(context: RouteContext, id: str, uri: str = "", offset: Offset = 0) -> Response:
    """Shows the SKOS collections, or the members of one."""
    vocabulary = context.store.vocabulary(id)
    show = partial(context.render, "groups", dataset=vocabulary.info, offset=offset, size=_INDEX_ENTRIES)
    if not uri:
        found = vocabulary.groups(limit=_INDEX_ENTRIES, offset=offset, lang=context.languages)
        return show(title=None, listed=found.groups, total=found.total)
    try:
        within = vocabulary.members(uri, limit=_INDEX_ENTRIES, offset=offset, lang=context.languages)
    except NotFoundError:
        raise NotFoundError(f"There is no collection {uri!r} in {id}.") from None  # The pages use SKOS's word.
    return show(title=within.group.prefLabel or uri, listed=within.members, total=within.total)


@router.get("/about")
@time_limited
def about(context: RouteContext, id: str) -> Response:
    vocabulary = context.store.vocabulary(id)
    return context.render("about", dataset=vocabulary.info, about=vocabulary.about(lang=context.languages))
