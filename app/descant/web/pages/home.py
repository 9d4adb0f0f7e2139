"""The home page, and the search of every vocabulary."""

from contextlib import suppress
from typing import Any

from fastapi import APIRouter, Response

from descant import deadlines
from descant.api.results import VocabularyInfo
from descant.errors import NotFoundError
from descant.web.pages import reading, records, tree
from descant.web.pages.context import Offset, PageContext, RouteContext
from descant.web.pages.reading import time_limited
from descant.web.pages.scheme_choice import scheme_choice
from descant.web.server import bounds

router = APIRouter()

_HITS = 30
_VOCABULARIES_TRIED = 5
# This is the samples' best example of a search that finds what its words alone would not.
_FIRST_TERM = "reed instrument"


@router.get("/")
@time_limited
def home(context: RouteContext) -> Response:
    with deadlines.paused():  # The server keeps the summaries, and a worker would have to read them all again.
        vocabularies, collections = context.store.vocabularies(), context.store.collections()
    first = _something_to_try(context, vocabularies)
    return context.render("home", vocabularies=vocabularies, collections=collections, first=first)


@router.get("/search")
@bounds.by_time_limit("search")
@bounds.by_time_limit("read")
async def search(context: RouteContext, q: str = "", vocab: str = "", offset: Offset = 0) -> Response:
    text = q.strip()
    of_records = await reading.run_time_limited(context, "search", _records, text)
    return await reading.run_time_limited(context, "read", _search, text, vocab, offset, of_records)


def _records(context: PageContext, text: str) -> dict[str, Any]:
    total = context.store.search_records(text, limit=0, facet_limit=0).total if text else 0
    return {"records": total, "under": records.under(context, text) if text else {}}


def _search(context: PageContext, text: str, vocab: str, offset: int, of_records: dict[str, Any]) -> Response:
    store, lang = context.store, context.languages
    found = (
        store.search(text, vocab=vocab, scheme=context.scheme, limit=_HITS, offset=offset, lang=lang) if text else None
    )
    hits = [*found.results, *found.suggestions] if found else []
    shown, choice = {hit.vocab for hit in hits}, None
    with suppress(NotFoundError):
        if vocab:
            shown.add((searched := store.vocabulary(vocab)).info.id)
            choice = scheme_choice(context, searched)
    replacements = {
        (hit.vocab, hit.uri): store.vocabulary(hit.vocab).concept(uri=hit.uri, lang=lang).replacedBy
        for hit in hits
        if hit.deprecated
    }
    return context.render(
        "search",
        q=text,
        vocab=vocab,
        found=found,
        scheme_choice=choice,
        replacements=replacements,
        offset=offset,
        size=_HITS,
        titles={id: store.vocabulary(id).info.title for id in shown},
        **of_records,
    )


def _something_to_try(context: PageContext, vocabularies: list[VocabularyInfo]) -> tuple[str, str, str] | None:
    """Returns the vocabulary, URI and label of a concept with others under it, as an example for a newcomer."""
    smallest = sorted((info for info in vocabularies if info.concepts > 1), key=lambda info: info.concepts)
    media = [info.id for info in smallest if info.profile == "lcmpt"][:_VOCABULARIES_TRIED]
    for hit in context.store.search(_FIRST_TERM, vocab=media, limit=1).results if media else ():
        return hit.vocab, hit.uri, hit.prefLabel or hit.matchedLabel
    for info in smallest[:_VOCABULARIES_TRIED]:
        for top, _ in tree.whole_level(context.store.vocabulary(info.id), None, context.languages):
            if top.narrower and top.prefLabel:
                return info.id, top.uri, top.prefLabel
    return None
