"""Skosmos's routes for the alphabetical index, whose letters and order are those of its language."""

from typing import Annotated

from fastapi import Path, Query, Response

from descant import limits
from descant.api.store import Store
from descant.thesaurus.browsing_results import AlphabetEntry
from descant.web.server.reads import time_limited
from descant.web.server.requests import Id
from descant.web.skosmos.bodies import Body, Labelled, library_scheme
from descant.web.skosmos.routing import Lang, SchemeUri, new_router

router = new_router()

# Skosmos files all digits under one heading, and all other signs under another.
_DIGITS, _SIGNS, _EVERYTHING = "0-9", "!*", "*"


class SkosmosLetters(Body):
    indexLetters: list[str]


class SkosmosIndexEntry(Labelled):
    """A line of the index. If it is filed under a variant, that is `altLabel`."""

    lang: str
    altLabel: str | None = None
    notation: str | None = None


class SkosmosIndex(Body):
    indexConcepts: list[SkosmosIndexEntry]
    truncated: bool


@router.get("/{id}/index/", response_model=SkosmosLetters)
@time_limited
def skosmos_index_letters(store: Store, id: Id, lang: Lang = None, scheme: SchemeUri = None) -> Response:
    """Lists the letters that have labels."""
    vocabulary = store.vocabulary(id)
    initials = vocabulary.initials(scheme=library_scheme(vocabulary, scheme), lang=lang)
    headings = sorted(dict.fromkeys(map(_heading, initials)), key=lambda each: (each == _DIGITS, each == _SIGNS))
    return SkosmosLetters(indexLetters=headings).response()


@router.get("/{id}/index/{letter}", response_model=SkosmosIndex)
@time_limited
def skosmos_index(
    store: Store,
    id: Id,
    letter: Annotated[str, Path(description="One of the letters, or * for all.", max_length=20, examples=["V"])],
    lang: Lang = None,
    scheme: SchemeUri = None,
    limit: Annotated[int, Query(ge=0, description=f"0 gives the most, which is {limits.SKOSMOS_HITS:,}.")] = 0,
    offset: Annotated[int, Query(ge=0, lt=2**31)] = 0,
) -> Response:
    """Lists the preferred labels and variants under one letter."""
    vocabulary, size = store.vocabulary(id), min(limit or limits.SKOSMOS_HITS, limits.SKOSMOS_HITS)
    scheme, starts = library_scheme(vocabulary, scheme), ["" if letter == _EVERYTHING else letter]
    if letter in (_DIGITS, _SIGNS):
        starts = [initial for initial in vocabulary.initials(scheme=scheme, lang=lang) if _heading(initial) == letter]
    entries: list[AlphabetEntry] = []
    for start in starts:
        # One entry more than the page shows whether others follow.
        page = vocabulary.alphabet(start, scheme=scheme, limit=size + 1 - len(entries), offset=offset, lang=lang)
        entries += page.entries
        if len(entries) > size:
            break
        offset = max(0, offset - (page.total or 0))
    listed = [
        SkosmosIndexEntry(
            uri=entry.uri,
            prefLabel=entry.use or entry.text,
            altLabel=entry.text if entry.use else None,
            lang=page.lang or "",
            notation=entry.notation,
        )
        for entry in entries[:size]
    ]
    return SkosmosIndex(indexConcepts=listed, truncated=len(entries) > size).response()


def _heading(initial: str) -> str:
    return initial if any(map(str.isalpha, initial)) else _DIGITS if initial.isdigit() else _SIGNS
