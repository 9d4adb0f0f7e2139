"""The first page, and the search of every vocabulary."""

from typing import Any

from fastapi import APIRouter, Response

from descant.thesaurus import browsing
from descant.web.pages import reading, records
from descant.web.pages.reading import bounded
from descant.web.pages.visits import Offset, Visit, Visiting

router = APIRouter()

_HITS = 30
# The samples' best example of a search that finds what its words alone would not.
_FIRST_TERM = "reed instrument"


@router.get("/")
@bounded
def home(visit: Visiting) -> Response:
    store = visit.store
    return visit.page(
        "home", vocabularies=store.vocabularies(), collections=store.collections(), first=_something_to_try(visit)
    )


@router.get("/search")
async def search(visit: Visiting, q: str = "", vocab: str = "", offset: Offset = 0) -> Response:
    text = q.strip()
    return await reading.answer(visit, _search, text, vocab, offset, await records.in_server(visit, _records, text))


def _records(visit: Visit, text: str) -> dict[str, Any]:
    total = visit.store.search_records(text, limit=0, facet_limit=0).total if text else 0
    return {"records": total, "under": records.under(visit, text) if text else {}}


def _search(visit: Visit, text: str, vocab: str, offset: int, of_records: dict[str, Any]) -> Response:
    store = visit.store
    found = store.search(text, vocab=vocab, limit=_HITS, offset=offset, lang=visit.wanted) if text else None
    return visit.page(
        "search",
        q=text,
        vocab=vocab,
        found=found,
        offset=offset,
        size=_HITS,
        titles={held.id: held.title for held in store.vocabularies()},
        **of_records,
    )


def _something_to_try(visit: Visit) -> tuple[str, str, str] | None:
    """A concept with others under it: its vocabulary, URI and label."""
    for hit in visit.store.search(_FIRST_TERM, limit=1).results:
        return hit.vocab, hit.uri, hit.prefLabel or hit.matchedLabel
    for held in sorted(visit.store.vocabularies(), key=lambda held: held.concepts):
        thesaurus = visit.store.vocabulary(held.id)._browsable
        for top in browsing.branches(thesaurus, dict.fromkeys(thesaurus.index.roots()[:50]), visit.wanted):
            if top.narrower and top.prefLabel:
                return held.id, top.uri, top.prefLabel
    return None
