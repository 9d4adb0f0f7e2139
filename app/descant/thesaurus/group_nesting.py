"""Works out how a vocabulary's SKOS collections nest, and which of them are arrays in the tree of concepts.

One group holds another by skos:member or iso:subGroup, or the inner one names it by iso:superGroup. An array is a
collection of sibling concepts, whose label is a node label such as "milk by animal". These links may be stated at
either end, so every collection is read once, and the result is kept for as long as the index is open.

Plain SKOS cannot say that a collection is an array. A labelled one that holds only siblings is shown as one, but since
that is a guess, it stays among the groups too.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from descant import deadlines
from descant.rdf.graph import Description
from descant.rdf.lists import list_items
from descant.rdf.namespaces import ISOTHES, RDF, SKOS
from descant.rdf.terms import is_resource, plain
from descant.thesaurus.entries import linked, titles
from descant.thesaurus.index import Index
from descant.thesaurus.thesaurus import Thesaurus


@dataclass(frozen=True)
class Nesting:
    """The collections of one vocabulary.

    `inner` has each one's subgroups, and `outer` the groups that hold it. `arrays_under` has the outermost arrays among
    a concept's children, or under None among the top concepts. `tops` reach every group that is not an array.
    """

    inner: dict[str, list[str]]
    outer: dict[str, list[str]]
    arrays: set[str]
    arrays_under: dict[str | None, list[str]]
    tops: list[str]


_nestings: WeakKeyDictionary[Index, Nesting] = WeakKeyDictionary()


def nesting_of(thesaurus: Thesaurus) -> Nesting:
    if (found := _nestings.get(thesaurus.index)) is None:
        with deadlines.paused():
            found = _nestings[thesaurus.index] = _read(thesaurus)
    return found


def stated_members(thesaurus: Thesaurus, said: Description) -> list[str]:
    """Returns the members that a collection names itself. Those of its ordered list come first, in that order."""
    heads = sorted(filter(is_resource, said.get(SKOS.memberList, ())))
    items = (item for head in heads for item in list_items(head, lambda cell: thesaurus.index.node(cell).entailed))
    ordered = map(plain, filter(is_resource, items))
    return list(dict.fromkeys([*ordered, *linked(said, SKOS.member), *linked(said, ISOTHES.subGroup)]))


def _read(thesaurus: Thesaurus) -> Nesting:
    members: dict[str, list[str]] = {}
    superordinates: dict[str, list[str]] = {}
    outer: dict[str, list[str]] = defaultdict(list)
    guessed: dict[str, list[str | None]] = {}
    uris = list(thesaurus.index.groups("collection"))
    for uri in uris:
        if uri not in members:
            said = thesaurus.describe(uri)
            members[uri] = stated_members(thesaurus, said)
            outer[uri] += linked(said, ISOTHES.superGroup)
            # Either end of these links is a group, whether or not the file gives it a class.
            uris += [*linked(said, ISOTHES.superGroup), *linked(said, ISOTHES.subGroup)]
            if ISOTHES.superOrdinate in said or ISOTHES.ThesaurusArray in said.get(RDF.type, ()):
                superordinates[uri] = linked(said, ISOTHES.superOrdinate)
            elif members[uri][1:] and titles(said) and ISOTHES.ConceptGroup not in said.get(RDF.type, ()):
                guessed[uri] = [*_common_parents(thesaurus, members[uri])]
    for uri, listed in members.items():
        for member in filter(members.__contains__, listed):
            outer[member].append(uri)
    inner: dict[str, list[str]] = {uri: [] for uri in members}
    for uri in members:
        outer[uri] = sorted(set(outer[uri]) - {uri})
        for holder in outer[uri]:
            inner[holder].append(uri)

    places = {}
    for uri in members:
        within = _reached(inner, [uri]) if uri in superordinates else [uri]
        concepts = [member for each in within for member in members[each] if member not in members]
        if found := _places(thesaurus, uri, concepts, superordinates.get(uri)):
            places[uri] = found
    arrays = set(_reached(inner, places))
    arrays_under: dict[str | None, list[str]] = defaultdict(list)
    for uri, parents in (guessed | places).items():
        for parent in parents:
            arrays_under[parent].append(uri)
    outermost = {parent: _entrances(listed, inner, outer) for parent, listed in arrays_under.items()}
    tops = _entrances([uri for uri in members if uri not in arrays], inner, outer)
    return Nesting(inner, dict(outer), arrays, outermost, tops)


def _places(thesaurus: Thesaurus, uri: str, concepts: list[str], superordinates: list[str] | None) -> list[str | None]:
    """Returns the concepts under which a collection stands as an array, with None for the top of the tree.

    `superordinates` is None unless the collection says that it is an array. One that has no place in the tree of
    concepts counts as a group, so that it is still shown somewhere.
    """
    entries = thesaurus.index.entries(concepts[:1] if superordinates is None else concepts).values()
    parents = [{parent for parent, _ in entry.broader} for entry in entries]
    above_any = sorted(set().union(*parents))
    stated = superordinates or [
        parent for parent in above_any if uri in linked(thesaurus.describe(parent), ISOTHES.subordinateArray)
    ]
    if stated or superordinates is None or not parents:
        return [parent for parent in stated if parent in above_any]
    return [*sorted(set.intersection(*parents))] if above_any else [None]


def _common_parents(thesaurus: Thesaurus, uris: list[str]) -> list[str]:
    """Returns the concepts that are directly above all these. The first one's parents are the only candidates."""
    index = thesaurus.index
    parents = index.entries(parent for entry in index.entries(uris[:1]).values() for parent, _ in entry.broader)
    return sorted(parent for parent, entry in parents.items() if dict(entry.narrower).keys() >= set(uris))


def _entrances(uris: list[str], inner: dict[str, list[str]], outer: dict[str, list[str]]) -> list[str]:
    """Returns those of the collections that no other of them holds, and one from each cycle that those do not reach."""
    among = set(uris)
    found = [uri for uri in uris if among.isdisjoint(outer[uri])]
    reached = set(_reached(inner, found))
    for uri in uris:
        if uri not in reached:
            # Climbing from a group that hangs under a cycle ends in the cycle itself.
            climbed = set()
            while uri not in climbed:
                climbed.add(uri)
                uri = next(holder for holder in outer[uri] if holder in among)
            found.append(uri)
            reached.update(_reached(inner, [uri]))
    return found


def _reached(inner: dict[str, list[str]], starts: Iterable[str]) -> list[str]:
    found = list(starts)
    seen = set(found)
    for uri in found:
        found += [each for each in inner[uri] if each not in seen]
        seen.update(inner[uri])
    return found
