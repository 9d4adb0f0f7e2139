"""The concepts directly under one, with all that an explosion shows of them, so that it need not look each one up."""

from collections.abc import Iterable

from descant.thesaurus.entries import Entry
from descant.thesaurus.hierarchy import Fetch
from descant.thesaurus.properties import LinkType

Member = tuple[str | None, list[str], bool, list[str], bool]
"""The preferred label, its variants, whether it is deprecated, what it replaces, and whether anything is under it."""

Family = tuple[list[str], list[LinkType], list[Member]]
"""Three columns: the URI of each narrower concept, the type of the link to it, and the concept."""


def member_of(entry: Entry, languages: tuple[str, ...]) -> Member:
    return (
        entry.label(languages),
        entry.variant_labels(languages),
        entry.deprecated,
        entry.replaces,
        bool(entry.narrower),
    )


def from_entries(fetch: Fetch, parents: Iterable[str], languages: tuple[str, ...]) -> dict[str, Family]:
    links = {uri: entry.narrower for uri, entry in fetch(parents).items()}
    children = fetch(child for steps in links.values() for child, _ in steps)
    return {
        uri: (
            [child for child, _ in steps],
            [kind for _, kind in steps],
            [member_of(children[child], languages) for child, _ in steps],
        )
        for uri, steps in links.items()
    }
