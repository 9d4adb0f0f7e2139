"""Represents a concept's children (its *family*) as ready JSON, for explosions.

Making an object for each concept, only to turn it into JSON, would take most of an explosion's time. So the index
stores each child as bytes that can be sorted and joined into the response as they are.
"""

from collections.abc import Iterable

import orjson

from descant.thesaurus.entries import Entry
from descant.thesaurus.hierarchy import Fetch, as_columns
from descant.thesaurus.properties import LinkType

Member = bytes
"""One child as a line of bytes: its sort key, a NUL, and its `ExplodedConcept` JSON without the depth and last brace.

A concept's line is the same under each of its parents, so a walk can use it in place of the URI.
"""

Family = tuple[list[Member], list[LinkType], dict[Member, str]]
"""A concept's children, the type of the link to each, and the URIs of those that have children of their own."""


def member_of(uri: str, entry: Entry, languages: tuple[str, ...]) -> Member:
    fields = {
        "uri": uri,
        "prefLabel": entry.label(languages),
        "altLabels": entry.variant_labels(languages),
        "deprecated": entry.deprecated,
        "replaces": entry.replaces,
    }
    return entry.sort_key(languages) + b"\0" + orjson.dumps(fields).removesuffix(b"}")


def as_json(members: list[Member], depth: int) -> bytes:
    """Returns the members as JSON objects with this depth, joined by commas. There must be at least one."""
    ending = b',"depth":%d}' % depth
    parts = [member.rpartition(b"\0")[2] for member in members]
    parts[-1] += ending
    return (ending + b",").join(parts)


def relabelled(fetch: Fetch, members: Iterable[Member], languages: tuple[str, ...]) -> set[Member]:
    """Returns the same members with their labels in other languages."""
    return {member_of(uri, entry, languages) for uri, entry in fetch(by_uri(members)).items()}


def by_uri(members: Iterable[Member]) -> dict[str, Member]:
    listed = list(members)
    described = orjson.loads(b"[%b]" % as_json(listed, 0)) if listed else []
    return {fields["uri"]: member for fields, member in zip(described, listed, strict=True)}


def from_entries(fetch: Fetch, parents: Iterable[str], languages: tuple[str, ...]) -> dict[str, Family]:
    """Builds the family of each of the parents from entries."""
    links = {uri: as_columns(entry.narrower) for uri, entry in fetch(parents).items()}
    children = fetch(child for uris, _ in links.values() for child in uris)
    members = {uri: member_of(uri, entry, languages) for uri, entry in children.items()}
    return {
        parent: ([members[uri] for uri in uris], kinds, {members[uri]: uri for uri in uris if children[uri].narrower})
        for parent, (uris, kinds) in links.items()
    }
