"""The pages that show a vocabulary's SKOS collections as a tree, and list its concept schemes."""

from fastapi import APIRouter, Response

from descant.errors import NotFoundError
from descant.web.pages.context import Offset, RouteContext
from descant.web.pages.reading import time_limited

router = APIRouter(prefix="/vocabularies/{id}")

_ROWS = 300


@router.get("/collections")
@time_limited
def groups(context: RouteContext, id: str, uri: str = "", offset: Offset = 0, part: bool = False) -> Response:
    """Shows the top collections, or the members of one. With `part`, only the list is sent, for a script."""
    vocabulary, lang = context.store.vocabulary(id), context.languages
    paging = {"offset": offset, "size": _ROWS}
    if not uri:
        tops = vocabulary.groups(top=True, limit=_ROWS, offset=offset, lang=lang)
        holders = [group for group in tops.groups if group.subgroups]
        # The second level is shown too, if it fits on the page.
        shown = holders if sum(group.members for group in holders) <= _ROWS else []
        opened = {group.uri: vocabulary.members(group.uri, limit=_ROWS, lang=lang) for group in shown}
        has_arrays = not tops.total and vocabulary.groups(limit=0).total > 0
        return context.render(
            "groups", 200, dataset=vocabulary.info, tops=tops, opened=opened, has_arrays=has_arrays, **paging
        )
    try:
        found = vocabulary.members(uri, limit=_ROWS, offset=offset, lang=lang)
    except NotFoundError:
        raise NotFoundError(f"There is no collection {uri!r} in {id}.") from None  # The pages use SKOS's word.
    return context.render("group_part" if part else "group", 200, dataset=vocabulary.info, found=found, **paging)


@router.get("/schemes")
@time_limited
def schemes(context: RouteContext, id: str, offset: Offset = 0) -> Response:
    vocabulary = context.store.vocabulary(id)
    found = vocabulary.schemes(limit=_ROWS, offset=offset, lang=context.languages)
    return context.render("schemes", dataset=vocabulary.info, found=found, offset=offset, size=_ROWS)
