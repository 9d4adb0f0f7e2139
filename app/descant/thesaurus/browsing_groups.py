"""Lists a vocabulary's groups, their members, and the arrays in one level of its tree.

A group is a SKOS collection, since "collection" elsewhere means a set of records.
"""

from collections.abc import Iterable

from descant.rdf.namespaces import SKOS
from descant.thesaurus.browsing import by_notation_and_label
from descant.thesaurus.browsing_results import Branch, Group, Member, SiblingArray
from descant.thesaurus.entries import first_notation, is_deprecated
from descant.thesaurus.group_nesting import nesting_of, stated_members
from descant.thesaurus.results import Reference
from descant.thesaurus.thesaurus import Thesaurus

# Arrays that lie deeper than this within others show only their nearest node labels.
_NODE_LABELS = 8


def is_group(thesaurus: Thesaurus, uri: str) -> bool:
    return uri in nesting_of(thesaurus).inner


def groups(thesaurus: Thesaurus, wanted: tuple[str, ...], top: bool) -> list[Group]:
    nesting = nesting_of(thesaurus)
    return _groups(thesaurus, nesting.tops if top else nesting.inner, wanted)


def holders(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> list[Group]:
    """Returns the groups that a group is directly in."""
    return _groups(thesaurus, nesting_of(thesaurus).outer[uri], wanted)


def group(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> Group:
    nesting, notation = nesting_of(thesaurus), first_notation(thesaurus.describe(uri))
    size, subgroups = len(member_uris(thesaurus, uri)), len(nesting.inner[uri])
    return Group(uri, thesaurus.title(uri, wanted), size, subgroups, notation, uri in nesting.arrays)


def members(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> list[Member]:
    """Returns a group's subgroups and then its concepts, by notation and label unless it has its own order."""
    found = [_member(thesaurus, member, wanted) for member in member_uris(thesaurus, uri)]
    if SKOS.memberList in thesaurus.describe(uri):
        return found
    return sorted(by_notation_and_label(thesaurus, found, wanted), key=lambda member: member.kind != "group")


def member_uris(thesaurus: Thesaurus, uri: str) -> list[str]:
    stated, subgroups = stated_members(thesaurus, thesaurus.describe(uri)), nesting_of(thesaurus).inner.get(uri, [])
    return [member for member in dict.fromkeys([*stated, *subgroups]) if member != uri]


def arrays(
    thesaurus: Thesaurus, parent: str | None, branches: list[Branch], wanted: tuple[str, ...]
) -> list[SiblingArray]:
    """Returns the arrays that hold any of these children of `parent`. Each is followed by those within it."""
    nesting = nesting_of(thesaurus)
    if not (outermost := nesting.arrays_under.get(parent)):
        return []
    places = {branch.uri: place for place, branch in enumerate(branches)}
    found, seen = [], set()
    waiting: list[tuple[Group, list[Reference]]] = [(each, []) for each in _groups(thesaurus, outermost, wanted)[::-1]]
    while waiting:
        array, within = waiting.pop()
        if array.uri in seen:
            continue
        seen.add(array.uri)
        listed, is_ordered = member_uris(thesaurus, array.uri), SKOS.memberList in thesaurus.describe(array.uri)
        if shown := [member for member in listed if member in places]:
            shown = shown if is_ordered else sorted(shown, key=places.__getitem__)
            found.append(SiblingArray(array.uri, array.prefLabel, within, shown))
        inner = [group(thesaurus, member, wanted) for member in listed if member in nesting.inner]
        above = [*within, Reference(array.uri, array.prefLabel)][-_NODE_LABELS:]
        in_order = inner if is_ordered else by_notation_and_label(thesaurus, inner, wanted)
        waiting += [(each, above) for each in reversed(in_order)]
    return found


def _groups(thesaurus: Thesaurus, uris: Iterable[str], wanted: tuple[str, ...]) -> list[Group]:
    return by_notation_and_label(thesaurus, (group(thesaurus, uri, wanted) for uri in uris), wanted)


def _member(thesaurus: Thesaurus, uri: str, wanted: tuple[str, ...]) -> Member:
    said, title = thesaurus.describe(uri), thesaurus.title(uri, wanted)
    if is_group(thesaurus, uri):
        return Member(uri, title, "group", len(member_uris(thesaurus, uri)), first_notation(said), is_deprecated(said))
    return Member(uri, title, "concept", 0, first_notation(said), is_deprecated(said))
