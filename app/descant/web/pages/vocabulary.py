"""Ways into one vocabulary: the tree, the alphabet, the collections, and its files."""

from fastapi import APIRouter, Response

from descant.errors import NotFoundError
from descant.thesaurus import browsing
from descant.web.pages import tree
from descant.web.pages.reading import bounded
from descant.web.pages.visits import Offset, Visiting
from descant.web.server import negotiation

router = APIRouter(prefix="/vocabularies/{id}")

PAGE_OR_DATA = {"text/html": "html", **negotiation.JSON, **negotiation.RDF}

_INDEX_ENTRIES = 300
# Chinese has thousands of first characters.
_INITIALS = 120


@router.get("")
@bounded
def hierarchy(
    visit: Visiting, id: str, uri: str = "", offset: Offset = 0, part: bool = False, format: str | None = None
) -> Response:
    """The top concepts, or those under `uri`. With `part`, only the list, for the script to put into a tree."""
    vocabulary = visit.store.vocabulary(id)
    if (chosen := negotiation.choose_format(visit.request, format, PAGE_OR_DATA)) != "html":
        return visit.go(f"/api/vocabularies/{id}", format=chosen, lang=None)
    level = tree.level(vocabulary, uri or None, visit.wanted, offset)
    if part:
        return visit.page("tree_part", held=vocabulary.info, level=level)
    thesaurus = vocabulary._browsable
    if uri and not (entry := thesaurus.index.entries([uri]).get(uri)):
        raise NotFoundError(f"There is no concept {uri!r} in {id}.")
    steps = [uri, *dict(entry.broader)] if uri and entry else []
    return visit.page(
        "hierarchy",
        held=vocabulary.info,
        level=level,
        steps=thesaurus.references(steps, visit.wanted),
        is_described=bool(uri and thesaurus.entry(uri)),
    )


@router.get("/index")
@bounded
def alphabetical(visit: Visiting, id: str, start: str = "", offset: Offset = 0) -> Response:
    vocabulary = visit.store.vocabulary(id)
    thesaurus, held = vocabulary._browsable, vocabulary.info
    lang = visit.language_among(held)
    initials = thesaurus.index.initials(lang)
    start = start.strip() or next((letter for letter in initials if letter.isalpha()), "")
    entries = browsing.alphabetical(thesaurus, start, lang, _INDEX_ENTRIES + 1, offset)
    return visit.page(
        "alphabetical",
        held=held,
        lang=lang,
        initials=initials[:_INITIALS],
        more_initials=len(initials) > _INITIALS,
        start=start,
        entries=entries[:_INDEX_ENTRIES],
        more=len(entries) > _INDEX_ENTRIES,
        offset=offset,
        size=_INDEX_ENTRIES,
    )


@router.get("/collections")
@bounded
def groups(visit: Visiting, id: str, uri: str = "", offset: Offset = 0) -> Response:
    """The SKOS collections, or the members of one."""
    vocabulary = visit.store.vocabulary(id)
    thesaurus, wanted = vocabulary._browsable, visit.wanted
    if uri and not browsing.is_collection(thesaurus, uri):
        raise NotFoundError(f"There is no collection {uri!r} in {id}.")
    listed = browsing.members(thesaurus, uri, wanted) if uri else browsing.collections(thesaurus, wanted)
    return visit.page(
        "groups",
        held=vocabulary.info,
        title=(browsing.title(thesaurus, uri, wanted) or uri) if uri else None,
        listed=listed[offset : offset + _INDEX_ENTRIES],
        total=len(listed),
        offset=offset,
        size=_INDEX_ENTRIES,
    )


@router.get("/about")
@bounded
def about(visit: Visiting, id: str) -> Response:
    vocabulary = visit.store.vocabulary(id)
    return visit.page("about", held=vocabulary.info, schemes=browsing.schemes(vocabulary._browsable, visit.wanted))
