"""Search by pattern, and lookup by label."""

from collections.abc import Iterator
from itertools import islice
from typing import Annotated

from fastapi import Query, Response
from pydantic import BaseModel, Field

from descant import limits
from descant.api.store import Store
from descant.api.vocabulary import Vocabulary, listed_ids
from descant.errors import InputError, NotFoundError
from descant.thesaurus import browsing, hierarchy
from descant.thesaurus.entries import NAME_KINDS, Name, names_of
from descant.thesaurus.labels import closeness, fold, wanted_languages
from descant.thesaurus.lookup import checked_text
from descant.thesaurus.search import in_languages, labels_like
from descant.thesaurus.thesaurus import Thesaurus
from descant.web.server.reads import bounded
from descant.web.server.requests import Id
from descant.web.skosmos import facts
from descant.web.skosmos.bodies import Body, compact
from descant.web.skosmos.hits import SkosmosHit, checked_fields, hit
from descant.web.skosmos.routing import every_thesaurus, new_router, thesaurus_of

router = new_router()


class SkosmosSearch(BaseModel):
    query: str = Field("", description="A whole label, in any case. * stands for any text.", examples=["viol*"])
    lang: str | None = Field(None, description="Matches labels in this language, and untagged ones.")
    labellang: str | None = Field(None, description="The language of each prefLabel.")
    vocab: str | None = Field(None, description="Ids, with spaces. A vocabulary in the path comes first.")
    type: str = Field("", description="Keeps to concepts of these classes, with spaces.")
    parent: str | None = Field(None, description="Keeps to what lies under this concept.")
    group: str | None = Field(None, description="Keeps to the members of this collection.")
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
@bounded
def skosmos_search_all(store: Store, asked: Annotated[SkosmosSearch, Query()]) -> Response:
    ids = listed_ids(asked.vocab) or [thesaurus.id for thesaurus in every_thesaurus(store)]
    return _search([store.vocabulary(id) for id in ids], asked)


@router.get("/{id}/search", response_model=SkosmosResults)
@bounded
def skosmos_search(store: Store, id: Id, asked: Annotated[SkosmosSearch, Query()]) -> Response:
    """A hit for each label that matches, in alphabetical order."""
    return _search([store.vocabulary(id)], asked)


@router.get("/{id}/lookup", response_model=SkosmosLookup)
@bounded
def skosmos_lookup(
    store: Store, id: Id, label: Annotated[str, Query(min_length=1, examples=["oboe"])], lang: str | None = None
) -> Response:
    """The first of these that has any: preferred labels, preferred in any case, variants, variants in any case."""
    thesaurus, wanted, label = thesaurus_of(store, id), wanted_languages(lang), checked_text(label)
    tiers: dict[tuple[int, int], dict[str, Name]] = {}
    for name in thesaurus.index.named(fold(label)):
        usable = name.kind in ("prefLabel", "altLabel") and not name.deprecated and in_languages(name.lang, wanted)
        if usable and (distance := closeness(name.text, label)) <= 1:
            tier = tiers.setdefault((NAME_KINDS.index(name.kind), distance), {})
            if name.uri not in tier or name.lang == thesaurus.default_language:
                tier[name.uri] = name
    if not tiers:
        raise NotFoundError(f"There is no label {label!r} in {id}.")
    return SkosmosLookup(result=[hit(thesaurus, name, (), []) for name in tiers[min(tiers)].values()]).response()


def _search(vocabularies: list[Vocabulary], asked: SkosmosSearch) -> Response:
    if not (asked.query.strip() or asked.parent or asked.group):
        raise InputError("Give a query, a parent or a group")
    fields = checked_fields(asked.fields)
    found = [(vocabulary._browsable, name) for vocabulary in vocabularies for name in _names(vocabulary, asked)]
    found.sort(key=lambda pair: (fold(pair[1].text), NAME_KINDS.index(pair[1].kind), pair[0].id, pair[1]))
    size = min(asked.maxhits or limits.SKOSMOS_HITS, limits.SKOSMOS_HITS)
    page = list(islice(_of_types(found, asked.type), asked.offset, asked.offset + size + 1))
    results = [hit(thesaurus, name, wanted_languages(asked.labellang), fields) for thesaurus, name in page[:size]]
    return SkosmosResults(results=results, truncated=len(page) > size).response()


def _names(vocabulary: Vocabulary, asked: SkosmosSearch) -> list[Name]:
    thesaurus, wanted, within = (
        vocabulary._browsable,
        wanted_languages(asked.lang),
        _within(vocabulary._browsable, asked),
    )
    if asked.query.strip():
        names = labels_like(thesaurus, checked_text(asked.query), wanted or vocabulary.info.languages)
    else:
        every = (name for uri in within or () for name in names_of(uri, thesaurus.describe(uri)))
        names = {name for name in every if name.kind == "prefLabel" and not name.deprecated}
    found = [name for name in names if in_languages(name.lang, wanted) and (within is None or name.uri in within)]
    if not asked.unique:
        return found
    found.sort(key=lambda name: (NAME_KINDS.index(name.kind), name.lang != thesaurus.default_language, name))
    return list({name.uri: name for name in reversed(found)}.values())


def _within(thesaurus: Thesaurus, asked: SkosmosSearch) -> set[str] | None:
    scopes = []
    if asked.parent:
        parents = thesaurus.by_uri(checked_text(asked.parent))
        scopes.append(hierarchy.descend(thesaurus.index.entries, parents).depths.keys() - parents)
    if asked.group:
        scopes.append({member.uri for member in browsing.members(thesaurus, checked_text(asked.group), ())})
    return set.intersection(*scopes) if scopes else None


def _of_types(found: list[tuple[Thesaurus, Name]], types: str) -> Iterator[tuple[Thesaurus, Name]]:
    wanted = set(map(compact, types.split()))
    return (pair for pair in found if not wanted or wanted.intersection(facts.types(pair[0], pair[1].uri)))
