"""Collections, which Skosmos calls groups."""

from fastapi import Response

from descant.api.store import Store
from descant.errors import NotFoundError
from descant.thesaurus import browsing
from descant.thesaurus.labels import wanted_languages
from descant.thesaurus.lookup import checked_text
from descant.web.server.reads import bounded
from descant.web.server.requests import Id
from descant.web.skosmos import facts
from descant.web.skosmos.bodies import Body, Labelled
from descant.web.skosmos.routing import Lang, Uri, new_router, thesaurus_of

router = new_router()


class SkosmosGroup(Labelled):
    hasMembers: bool
    childGroups: list[str] | None = None
    notation: str | None = None


class SkosmosGroups(Body):
    groups: list[SkosmosGroup]


class SkosmosMember(Labelled):
    """`isSuper` marks a member that is itself a group."""

    hasMembers: bool
    isSuper: bool
    type: list[str]
    notation: str | None = None


class SkosmosMembers(Body):
    members: list[SkosmosMember]


@router.get("/{id}/groups", response_model=SkosmosGroups)
@bounded
def skosmos_groups(store: Store, id: Id, lang: Lang = None) -> Response:
    thesaurus, wanted = thesaurus_of(store, id), wanted_languages(lang)
    groups = []
    for group in browsing.collections(thesaurus, wanted):
        within = [
            each.uri for each in browsing.members(thesaurus, group.uri, wanted) if isinstance(each, browsing.Group)
        ]
        groups.append(
            SkosmosGroup(
                uri=group.uri,
                prefLabel=group.prefLabel or group.uri,
                hasMembers=bool(group.members),
                childGroups=within or None,
                notation=facts.notation(thesaurus, group.uri),
            )
        )
    return SkosmosGroups(groups=groups).response()


@router.get("/{id}/groupMembers", response_model=SkosmosMembers)
@bounded
def skosmos_group_members(store: Store, id: Id, uri: Uri, lang: Lang = None) -> Response:
    thesaurus = thesaurus_of(store, id)
    if not browsing.is_collection(thesaurus, checked_text(uri)):
        raise NotFoundError(f"There is no group {uri!r} in {id}.")
    members = [
        SkosmosMember(
            uri=member.uri,
            prefLabel=member.prefLabel or member.uri,
            hasMembers=isinstance(member, browsing.Group) and bool(member.members),
            isSuper=isinstance(member, browsing.Group),
            type=facts.types(thesaurus, member.uri),
            notation=facts.notation(thesaurus, member.uri),
        )
        for member in browsing.members(thesaurus, uri, wanted_languages(lang))
    ]
    return SkosmosMembers(uri=uri, members=members).response()
