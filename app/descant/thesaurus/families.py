"""The concepts directly under one, written as an explosion lists them.

Making an object of each concept, only to turn it into JSON, would take most of an explosion's time.
"""

from collections.abc import Iterable

import orjson

from descant.thesaurus.entries import Entry
from descant.thesaurus.hierarchy import Fetch, as_columns
from descant.thesaurus.properties import LinkType

Member = bytes
"""One line: what a concept sorts by, a NUL, and then its JSON as an `ExplodedConcept` at depth 0."""

Family = tuple[list[str], list[LinkType], list[Member], list[str]]
"""For each link its narrower concept's URI, its type and the concept. Then the URIs that have more under them."""


def member_of(uri: str, entry: Entry, languages: tuple[str, ...]) -> Member:
    label = entry.label(languages)
    fields = {
        "uri": uri,
        "prefLabel": label,
        "altLabels": entry.variant_labels(languages),
        "depth": 0,
        "deprecated": entry.deprecated,
        "replaces": entry.replaces,
    }
    return (label or "").casefold().replace("\n", " ").encode() + b"\0" + orjson.dumps(fields)


def as_json(members: Iterable[Member], depth: int) -> bytes:
    """Joined by commas. No label can hold what is replaced here, since its quotation marks are escaped."""
    joined = b",".join([member.rpartition(b"\0")[2] for member in members])
    return joined.replace(b',"depth":0,', b',"depth":%d,' % depth)


def from_entries(fetch: Fetch, parents: Iterable[str], languages: tuple[str, ...]) -> dict[str, Family]:
    links = {uri: as_columns(entry.narrower) for uri, entry in fetch(parents).items()}
    children = fetch(child for uris, _ in links.values() for child in uris)
    members = {uri: member_of(uri, entry, languages) for uri, entry in children.items()}
    return {
        parent: (uris, kinds, [members[uri] for uri in uris], [uri for uri in uris if children[uri].narrower])
        for parent, (uris, kinds) in links.items()
    }
