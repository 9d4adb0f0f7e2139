"""Families as rows of the index: a line of JSON for the links, and then a line for each member."""

from collections.abc import Iterator

import orjson

from descant.thesaurus.entries import Entry
from descant.thesaurus.families import Family, Member, member_of
from descant.thesaurus.hierarchy import as_columns


class FamilyRows:
    """What `families.from_entries` gives, gathered in one pass and without holding every entry."""

    def __init__(self, language: str) -> None:
        self._languages = (language,) if language else ()
        self._members: dict[str, Member] = {}
        self._links: dict[str, bytes] = {}

    def add(self, uri: str, entry: Entry) -> None:
        if entry.broader:
            self._members[uri] = member_of(uri, entry, self._languages)
        if entry.narrower:
            self._links[uri] = orjson.dumps(as_columns(entry.narrower))

    def rows(self) -> Iterator[tuple[str, bytes]]:
        for parent, links in self._links.items():
            uris, kinds = orjson.loads(links)
            head = orjson.dumps([kinds, [(place, uri) for place, uri in enumerate(uris) if uri in self._links]])
            yield parent, b"\n".join([head, *map(self._members.__getitem__, uris)])


def decode(row: bytes) -> Family:
    head, *members = row.split(b"\n")
    kinds, with_more = orjson.loads(head)
    return members, kinds, {members[place]: uri for place, uri in with_more} if with_more else {}
