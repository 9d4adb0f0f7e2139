"""Pages for browsing one vocabulary: its tree, its alphabetical index and its downloads."""

from fastapi import APIRouter, Response

from descant.errors import NotFoundError
from descant.rdf.namespaces import SKOS
from descant.thesaurus.collation import letter_meant
from descant.thesaurus.entries import linked
from descant.web.pages import initials, tree
from descant.web.pages.context import Offset, RouteContext
from descant.web.pages.reading import time_limited
from descant.web.pages.scheme_choice import scheme_choice
from descant.web.server import negotiation

router = APIRouter(prefix="/vocabularies/{id}")

PAGE_OR_DATA = {"text/html": "html", **negotiation.JSON, **negotiation.RDF}

_INDEX_ENTRIES = 300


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
    if is_unknown:
        level = tree.Level(uri, [], offset, 0)
    else:
        level = tree.level(vocabulary, uri or None, context.languages, offset, context.scheme)
    if part:
        return context.render("tree_part", dataset=vocabulary.info, level=level)
    if is_unknown:
        raise NotFoundError(f"There is no concept {uri!r} in {id}.")
    steps = [uri, *linked(vocabulary.describe(uri), SKOS.broader)] if uri else []
    return context.render(
        "hierarchy" if uri or offset else "front",
        about=None if uri or offset else vocabulary.about(lang=context.languages),
        dataset=vocabulary.info,
        level=level,
        scheme_choice=scheme_choice(context, vocabulary),
        steps=[vocabulary.in_order([step], lang=context.languages)[0] for step in steps],
        is_described=vocabulary.find(uri=uri) == [uri],
    )


@router.get("/index")
@time_limited
def alphabetical(context: RouteContext, id: str, start: str = "", offset: Offset = 0) -> Response:
    vocabulary, scheme, lang = context.store.vocabulary(id), context.scheme, context.languages
    if not (start := start.strip()):
        start = initials.first_of(vocabulary.initials(scheme=scheme, lang=lang))
    found = vocabulary.alphabet(start, scheme=scheme, limit=_INDEX_ENTRIES, offset=offset, lang=lang)
    start = letter_meant(start, found.initials, found.lang or "") or start
    return context.render(
        "alphabetical",
        dataset=vocabulary.info,
        scheme_choice=scheme_choice(context, vocabulary),
        lang=found.lang,
        bar=initials.bar_of(found.initials),
        start=start,
        entries=found.entries,
        more=found.truncated,
        offset=offset,
        size=_INDEX_ENTRIES,
    )


@router.get("/about")
@time_limited
def about(context: RouteContext, id: str) -> Response:
    vocabulary = context.store.vocabulary(id)
    return context.render("about", dataset=vocabulary.info, about=vocabulary.about(lang=context.languages))
