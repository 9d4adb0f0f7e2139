"""The home page, and the search of every vocabulary."""

from typing import Any

from fastapi import APIRouter, Response

from descant.web.pages import reading, records, tree
from descant.web.pages.context import Offset, PageContext, RouteContext
from descant.web.pages.reading import time_limited

router = APIRouter()

_HITS = 30
# This is the samples' best example of a search that finds what its words alone would not.
_FIRST_TERM = "reed instrument"


@router.get("/")
@time_limited
def home(context: RouteContext) -> Response:
    store = context.store
    return context.render(
        "home", vocabularies=store.vocabularies(), collections=store.collections(), first=_something_to_try(context)
    )


@router.get("/search")
async def search(context: RouteContext, q: str = "", vocab: str = "", offset: Offset = 0) -> Response:
    text = q.strip()
    return await reading.run_time_limited(
        context, _search, text, vocab, offset, await records.in_server(context, _records, text)
    )


def _records(context: PageContext, text: str) -> dict[str, Any]:
    total = context.store.search_records(text, limit=0, facet_limit=0).total if text else 0
    return {"records": total, "under": records.under(context, text) if text else {}}


def _search(context: PageContext, text: str, vocab: str, offset: int, of_records: dict[str, Any]) -> Response:
    store = context.store
    found = store.search(text, vocab=vocab, limit=_HITS, offset=offset, lang=context.languages) if text else None
    return context.render(
        "search",
        q=text,
        vocab=vocab,
        found=found,
        offset=offset,
        size=_HITS,
        titles={info.id: info.title for info in store.vocabularies()},
        **of_records,
    )


def _something_to_try(context: PageContext) -> tuple[str, str, str] | None:
    """Returns the vocabulary, URI and label of a concept with others under it, as an example for a newcomer."""
    for hit in context.store.search(_FIRST_TERM, limit=1).results:
        return hit.vocab, hit.uri, hit.prefLabel or hit.matchedLabel
    for info in sorted(context.store.vocabularies(), key=lambda info: info.concepts):
        for top in tree.whole_level(context.store.vocabulary(info.id), None, context.languages):
            if top.narrower and top.prefLabel:
                return info.id, top.uri, top.prefLabel
    return None
