"""Gives the interfaces the record profiles, from which they lay out forms, facets and lists of elements."""

from typing import TYPE_CHECKING

from descant.api.results import ElementList
from descant.errors import InputError
from descant.formats.sources import SourceLike
from descant.records import profiles
from descant.records.kind import COLLECTION
from descant.records.profiles.model import RecordProfile

if TYPE_CHECKING:
    from descant.api.store import Store


def profile_of(store: "Store", collection: str, if_new: str | None = None) -> RecordProfile:
    """Returns a collection's profile, or for one that does not exist the built-in profile `if_new`."""
    return store.collection(collection)._profile(if_new)


def facets_of(store: "Store", collections: list[str]) -> dict[str, str]:
    """Returns the facets of these collections, or of all if none is named, each with its label."""
    labels: dict[str, str] = {}
    for profile in (profile_of(store, id) for id in collections or store._snapshot().ids(COLLECTION)):
        labels |= {
            facet: profile.elements[facet].label if facet in profile.elements else facet for facet in profile.facets
        }
    return labels


def elements_of(store: "Store | None", profile: SourceLike | None, collection: str | None) -> ElementList:
    """Lists the elements of a profile or of a collection, or else those of the default profile."""
    if profile and collection:
        raise InputError("Name a profile or a collection, and not both")
    if store and collection:
        return store.collection(collection).elements()
    return ElementList.of(profiles.profile_given(profile or profiles.DEFAULT_PROFILE))
