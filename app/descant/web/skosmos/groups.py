"""Skosmos's routes for SKOS collections, which it calls groups."""

from fastapi import Response

from descant.api.store import Store
from descant.web.server.reads import time_limited
from descant.web.server.requests import Id
from descant.web.skosmos.bodies import Body, Labelled, types_of
from descant.web.skosmos.routing import Lang, Uri, new_router

router = new_router()


class SkosmosGroup(Labelled):
    hasMembers: bool
    childGroups: list[str] | None = None
    notation: str | None = None


class SkosmosGroups(Body):
    groups: list[SkosmosGroup]


class SkosmosMember(Labelled):
    """A member of a group. `isSuper` marks one that is itself a group."""

    hasMembers: bool
    isSuper: bool
    type: list[str]
    notation: str | None = None


class SkosmosMembers(Body):
    members: list[SkosmosMember]


@router.get("/{id}/groups", response_model=SkosmosGroups)
@time_limited
def skosmos_groups(store: Store, id: Id, lang: Lang = None) -> Response:
    vocabulary = store.vocabulary(id)
    groups = []
    for group in vocabulary.groups(limit=None, lang=lang).groups:
        members = vocabulary.members(group.uri, limit=None, lang=lang).members if group.subgroups else []
        groups.append(
            SkosmosGroup(
                uri=group.uri,
                prefLabel=group.prefLabel or group.uri,
                hasMembers=bool(group.members),
                childGroups=[member.uri for member in members if member.kind == "group"] or None,
                notation=group.notation,
            )
        )
    return SkosmosGroups(groups=groups).response()


@router.get("/{id}/groupMembers", response_model=SkosmosMembers)
@time_limited
def skosmos_group_members(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    vocabulary = store.vocabulary(id)
    members = [
        SkosmosMember(
            uri=member.uri,
            prefLabel=member.prefLabel or member.uri,
            hasMembers=bool(member.members),
            isSuper=member.kind == "group",
            type=types_of(vocabulary, member.uri),
            notation=member.notation,
        )
        for member in vocabulary.members(uri, limit=None, lang=lang).members
    ]
    return SkosmosMembers(uri=uri, members=members).response()
