"""Keeps the children of a concept that has very many in the order in which they are shown.

Reading each child and sorting them all takes seconds for a family of 100,000. So an index stores such a family in
order, as a few parallel lists, and after an edit it replaces only the children that changed.
"""

from bisect import bisect_right
from collections.abc import Container, Iterable, Mapping
from itertools import compress, islice
from operator import ne
from typing import Any, NamedTuple

import orjson

from descant.thesaurus.entries import Entry, Step
from descant.thesaurus.families import Family, Member, member_of
from descant.thesaurus.languages import choose_language
from descant.thesaurus.properties import LinkType

LARGE = 200
"""The number of links to narrower concepts beyond which a family is large."""

_LINKS_AT_A_TIME = 500


class Children(NamedTuple):
    """A concept's children by notation and label, as parallel lists. One that is linked by two types comes twice.

    `tags` has the language of each label, and `are_parents` says which children have children of their own.
    """

    uris: list[str]
    labels: list[str | None]
    relations: list[LinkType]
    deprecated: list[bool]
    tags: list[str | None]
    are_parents: list[bool]

    def once_each(self) -> "Children":
        """Returns the same children, each with only the last of its links."""
        if self.relations.count(self.relations[0]) == len(self.relations):
            return self
        return self.where(map(ne, self.uris, [*self.uris[1:], None]))

    def as_json(self) -> bytes:
        """Returns the JSON of a list of `Link`, without making those objects, which would take most of the time."""
        rows, parts = zip(*self[:5], strict=True), []
        while links := [
            {"uri": uri, "prefLabel": label, "relation": relation, "deprecated": deprecated, "lang": tag}
            for uri, label, relation, deprecated, tag in islice(rows, _LINKS_AT_A_TIME)
        ]:
            parts.append(orjson.dumps(links)[1:-1])
        return b"[%b]" % b",".join(parts)

    def where(self, is_kept: Iterable[object]) -> "Children":
        kept = list(is_kept)
        return Children._make(list(compress(column, kept)) for column in self)


class OrderedFamily(NamedTuple):
    """A concept's children, and in the same order their lines for explosions, which begin with their sort keys."""

    members: list[Member]
    children: Children

    def as_family(self) -> Family:
        rows = zip(self.members, self.children.uris, self.children.are_parents, strict=True)
        return self.members, self.children.relations, {member: uri for member, uri, is_parent in rows if is_parent}

    def amended(self, edited: Container[str], replacements: "OrderedFamily") -> "OrderedFamily":
        """Returns the family without the edited concepts, and with the replacements in their proper places."""
        gone = [(place, True, 0) for place, uri in enumerate(self.children.uris) if uri in edited]
        come = [(bisect_right(self.members, member), False, at) for at, member in enumerate(replacements.members)]
        splices = sorted([*gone, *come])

        def spliced(column: Any, new: Any) -> list[Any]:
            result, start = [], 0
            for place, is_gone, at in splices:
                result += column[start:place]
                if not is_gone:
                    result.append(new[at])
                start = place + is_gone
            result += column[start:]
            return result

        members = spliced(self.members, replacements.members)
        return OrderedFamily(members, Children(*map(spliced, self.children, replacements.children)))


def in_order(links: Iterable[Step], entries: Mapping[str, Entry], languages: tuple[str, ...]) -> OrderedFamily:
    """Puts a family in order, given the links to the children and their entries."""
    rows = []
    for uri, kind in links:
        entry = entries[uri]
        shown = (uri, entry.label(languages), kind, entry.deprecated, tag_of(entry, languages), bool(entry.narrower))
        rows.append((member_of(uri, entry, languages), *shown))
    rows.sort(key=lambda row: row[0])
    members, *columns = ([row[column] for row in rows] for column in range(1 + len(Children._fields)))
    return OrderedFamily(members, Children._make(columns))  # type: ignore[arg-type]


def tag_of(entry: Entry, languages: tuple[str, ...]) -> str | None:
    """Returns the language of the label that is shown for a concept."""
    return (choose_language(entry.preferred, languages) or None) if entry.preferred else None
