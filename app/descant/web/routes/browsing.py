"""Routes for browsing a vocabulary: its tree, its alphabetical index, its groups and its schemes."""

from collections.abc import Callable
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from descant import limits
from descant.api.vocabulary import Vocabulary
from descant.thesaurus.browsing_results import (
    Alphabet,
    AlphabetEntry,
    Branch,
    Branches,
    Group,
    Groups,
    Member,
    Members,
    Paths,
    Scheme,
    Schemes,
)
from descant.thesaurus.results import Reference
from descant.web.routes.concepts import SchemeUri, Which
from descant.web.routes.examples import CELLO, CONCEPT, MEDIA
from descant.web.server import bounds, negotiation, reads
from descant.web.server.requests import Id, Lang
from descant.web.server.responses import documented

router = APIRouter(prefix="/api/vocabularies/{id}", tags=["Browsing"])

_BOWED = Reference(CONCEPT.broader[0].uri, CONCEPT.broader[0].prefLabel)
_GROUP = Group(f"{MEDIA}continuo-instruments", "continuo instruments", 1)
_TOPS = Branches(1, False, None, [Branch(f"{MEDIA}performer", "performer", None, 3, True)])
_CHILDREN = Branches(1, False, _BOWED, [Branch(CELLO, "cello", "untyped", 0, False)])
_ALPHABET = Alphabet(1, False, "en", ["C", "V"], [AlphabetEntry("violoncello", CELLO, "cello")])
_MEMBERS = Members(1, False, _GROUP, [Member(CELLO, "cello", "concept", 0)])
_SCHEMES = Schemes(1, False, [Scheme(MEDIA, "Media of performance (sample)", 3)])


class Paging(BaseModel):
    limit: int = Field(limits.EXPLOSION_PAGE, ge=0, le=limits.EXPLOSION_PAGE_MAX)
    offset: int = Field(0, ge=0)
    lang: Lang = None


class TopsQuery(Paging):
    scheme: SchemeUri = None
    declared: bool = Field(False, description="Gives the top concepts that the schemes declare.")


class ConceptQuery(Paging, Which):
    pass


class ChildrenQuery(ConceptQuery):
    scheme: SchemeUri = None


class AlphabetQuery(Paging):
    scheme: SchemeUri = None
    start: str = Field("", description="Keeps to the labels that begin with this.", examples=["violon"])


class GroupsQuery(Paging):
    top: bool = Field(False, description="Gives the top level of the tree of groups, without arrays.")


class MembersQuery(Paging):
    uri: str = Field(description="The URI of a group.", examples=[_GROUP.uri])


@router.get("/tops", response_model=Branches, responses=documented(_TOPS))
@bounds.by_time_limit("read")
async def tops(request: Request, id: Id, asked: Annotated[TopsQuery, Query()]) -> Response:
    """Returns the top level of a tree that reaches every current concept."""
    return await _answer(request, id, Vocabulary.tops, asked)


@router.get("/children", response_model=Branches, responses=documented(_CHILDREN))
@bounds.by_time_limit("read")
async def children(request: Request, id: Id, asked: Annotated[ChildrenQuery, Query()]) -> Response:
    """Returns the concepts directly under one. A deprecated concept is left out, unless others hang from it."""
    return await _answer(request, id, Vocabulary.children, asked)


@router.get("/paths", response_model=Paths, responses=documented(Paths(1, False, CONCEPT.paths)))
@bounds.by_time_limit("read")
async def paths(request: Request, id: Id, asked: Annotated[ConceptQuery, Query()]) -> Response:
    """Returns each way down from a top concept to this one."""
    return await _answer(request, id, Vocabulary.paths, asked)


@router.get("/alphabet", response_model=Alphabet, responses=documented(_ALPHABET))
@bounds.by_time_limit("read")
async def alphabet(request: Request, id: Id, asked: Annotated[AlphabetQuery, Query()]) -> Response:
    """Returns the preferred labels and variants of one language, in alphabetical order."""
    return await _answer(request, id, Vocabulary.alphabet, asked)


@router.get("/groups", response_model=Groups, responses=documented(Groups(1, False, [_GROUP])))
@bounds.by_time_limit("read")
async def groups(request: Request, id: Id, asked: Annotated[GroupsQuery, Query()]) -> Response:
    """Returns the SKOS collections."""
    return await _answer(request, id, Vocabulary.groups, asked)


@router.get("/members", response_model=Members, responses=documented(_MEMBERS))
@bounds.by_time_limit("read")
async def members(request: Request, id: Id, asked: Annotated[MembersQuery, Query()]) -> Response:
    """Returns the concepts and groups that are directly in a group."""
    return await _answer(request, id, Vocabulary.members, asked)


@router.get("/schemes", response_model=Schemes, responses=documented(_SCHEMES))
@bounds.by_time_limit("read")
async def schemes(request: Request, id: Id, asked: Annotated[Paging, Query()]) -> Response:
    """Returns the concept schemes."""
    return await _answer(request, id, Vocabulary.schemes, asked)


async def _answer(request: Request, id: str, method: Callable[..., object], asked: Paging) -> Response:
    return await reads.call_vocabulary(
        request, id, method, dict(asked) | {"lang": negotiation.languages(request, asked.lang)}
    )
