"""Skosmos's routes for search by pattern and lookup by label."""

import heapq
from itertools import islice
from typing import Annotated, Any

from fastapi import Query, Response
from pydantic import BaseModel, Field

from descant import limits
from descant.api.arguments import listed_ids
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary
from descant.errors import InputError, NotFoundError
from descant.thesaurus.collation import sort_key
from descant.thesaurus.entries import NAME_KINDS
from descant.thesaurus.label_search import LabelHit
from descant.thesaurus.labels import closeness
from descant.thesaurus.languages import in_languages, wanted_languages
from descant.thesaurus.lookup import checked_text
from descant.web.server.reads import time_limited
from descant.web.server.requests import Id
from descant.web.skosmos.bodies import Body, compact, library_scheme, scheme_uris, types_of
from descant.web.skosmos.hits import SkosmosHit, checked_fields, hit
from descant.web.skosmos.routing import new_router

router = new_router()


class SkosmosSearch(BaseModel):
    query: str = Field("", description="A whole label, in any case. * stands for any text.", examples=["viol*"])
    lang: str | None = Field(
        None, description="Matches labels in this language, and untagged ones.", max_length=limits.LANGUAGES_CHARACTERS
    )
    labellang: str | None = Field(
        None, description="The language of each prefLabel.", max_length=limits.LANGUAGES_CHARACTERS
    )
    vocab: str | None = Field(None, description="Ids, with spaces. A vocabulary in the path comes first.")
    type: str = Field("", description="Keeps to concepts of these classes, with spaces.")
    parent: str | None = Field(None, description="Keeps to what lies under this concept.")
    group: str | None = Field(None, description="Keeps to the members of this collection.")
    scheme: str | None = Field(None, description="Keeps to the concept scheme with this URI.")
    maxhits: int = Field(0, ge=0, description=f"0 gives the most, which is {limits.SKOSMOS_HITS:,}.")
    offset: int = Field(0, ge=0, lt=2**31)
    fields: str = Field("", description="More SKOS properties to give, with spaces.", examples=["broader"])
    unique: bool = Field(False, description="Gives each concept once.")


class SkosmosResults(Body):
    results: list[SkosmosHit]
    truncated: bool


class SkosmosLookup(Body):
    result: list[SkosmosHit]


@router.get("/search", response_model=SkosmosResults)
@time_limited
def skosmos_search_all(store: Store, asked: Annotated[SkosmosSearch, Query()]) -> Response:
    return _search(store, listed_ids(asked.vocab) or [info.id for info in store.vocabularies()], asked)


@router.get("/{id}/search", response_model=SkosmosResults)
@time_limited
def skosmos_search(store: Store, id: Id, asked: Annotated[SkosmosSearch, Query()]) -> Response:
    """Returns a hit for each label that matches, in alphabetical order."""
    return _search(store, [id], asked)


@router.get("/{id}/lookup", response_model=SkosmosLookup)
@time_limited
def skosmos_lookup(
    store: Store,
    id: Id,
    label: Annotated[str, Query(min_length=1, examples=["oboe"])],
    lang: Annotated[str | None, Query(max_length=limits.LANGUAGES_CHARACTERS)] = None,
) -> Response:
    """Finds concepts by a whole label. The default language comes first, then preferred labels, then the same case."""
    vocabulary, label = store.vocabulary(id), checked_text(label)
    default_language = vocabulary.info.defaultLanguage
    tiers: dict[tuple[bool, int, int], dict[str, LabelHit]] = {}
    for name in vocabulary.search_labels(label, language=lang, limit=None).labels:
        # Comparing the texts also rules out what a * in the label matched as a wildcard.
        if name.kind != "hiddenLabel" and (distance := closeness(name.text, label)) <= 1:
            is_foreign = not lang and not in_languages(name.lang or "", wanted_languages(default_language))
            tier = tiers.setdefault((is_foreign, NAME_KINDS.index(name.kind), distance), {})
            if name.uri not in tier or name.lang == default_language:
                tier[name.uri] = name
    if not tiers:
        raise NotFoundError(f"There is no label {label!r} in {id}.{_replacements(vocabulary, label, lang)}")
    return SkosmosLookup(result=[hit(vocabulary, name, (), []) for name in tiers[min(tiers)].values()]).response()


def _replacements(vocabulary: Vocabulary, label: str, lang: str | None) -> str:
    """Says what to use in place of a deprecated concept's label, which Skosmos's lookup never finds."""
    named = [vocabulary.concept(uri=uri, lang=lang) for uri in vocabulary.find(label=label, lang=lang)[:5]]
    successors = [
        f"{each.prefLabel or ''} <{each.uri}>".strip() for c in named if c.deprecated for each in c.replacedBy
    ]
    return f" It is deprecated. Use {', '.join(successors)}." if successors else ""


def _search(store: Store, ids: list[str], asked: SkosmosSearch) -> Response:
    vocabularies = {id: store.vocabulary(id) for id in ids}
    if not (asked.query.strip() or asked.parent or asked.group):
        raise InputError("Give a query, a parent or a group")
    fields, types = checked_fields(asked.fields), set(map(compact, asked.type.split()))
    size = min(asked.maxhits or limits.SKOSMOS_HITS, limits.SKOSMOS_HITS)
    # One hit more than the page shows whether others follow. Hits that the filter by type will drop cannot be foreseen.
    needed = asked.offset + size + 1
    limit = None if types or needed > limits.EXPLOSION_PAGE_MAX else needed
    having = [id for id in sorted(ids) if not asked.scheme or asked.scheme in scheme_uris(vocabularies[id])]
    if asked.scheme and not having:
        raise NotFoundError(f"There is no concept scheme {asked.scheme!r} in {', '.join(ids[:5])}.")
    lists = [_labels(vocabularies[id], asked, limit) for id in having]
    language = next(iter(wanted_languages(asked.lang)), "")
    merged = heapq.merge(*lists, key=lambda name: (sort_key(name.text, language), NAME_KINDS.index(name.kind)))
    found = (name for name in merged if not types or types.intersection(types_of(vocabularies[name.vocab], name.uri)))
    page = list(islice(found, asked.offset, asked.offset + size + 1))
    results = [hit(vocabularies[name.vocab], name, wanted_languages(asked.labellang), fields) for name in page[:size]]
    return SkosmosResults(results=results, truncated=len(page) > size).response()


def _labels(vocabulary: Vocabulary, asked: SkosmosSearch, limit: int | None) -> list[LabelHit]:
    scheme = library_scheme(vocabulary, asked.scheme)
    scope: dict[str, Any] = {"parent": asked.parent, "group": asked.group, "scheme": scheme}
    return vocabulary.search_labels(asked.query, language=asked.lang, unique=asked.unique, limit=limit, **scope).labels
