"""Finds the groups that a concept is in, and the arrays into which its narrower concepts are divided.

A group is any SKOS collection. An array is one whose label, the node label, says what some sibling concepts are told
apart by. ISO 25964 ties an array to the concept above it. Plain SKOS cannot, so a collection that holds only narrower
concepts of one concept is taken for an array too, as in the SKOS Primer's "milk by source animal".
"""

from collections.abc import Collection, Iterable

from descant import deadlines, limits
from descant.rdf.graph import Description
from descant.rdf.namespaces import ISOTHES, RDF, SKOS
from descant.rdf.terms import resource
from descant.thesaurus.collation import concept_key
from descant.thesaurus.entries import first_notation, linked, titles
from descant.thesaurus.group_nesting import stated_members
from descant.thesaurus.index import Index, check_size
from descant.thesaurus.languages import choose_language
from descant.thesaurus.results import Array, Membership, Reference
from descant.thesaurus.thesaurus import Thesaurus


def groups_of(thesaurus: Thesaurus, uri: str, languages: tuple[str, ...]) -> list[Membership]:
    """Returns the groups and arrays that have the concept as a direct member, by notation and label."""
    groups = _holding(thesaurus.index, [uri])
    return _in_order([_membership(thesaurus, group, languages) for group in groups], languages)


def arrays_under(
    thesaurus: Thesaurus,
    uri: str,
    description: Description,
    narrower: Iterable[tuple[str, str | None]],
    languages: tuple[str, ...],
) -> list[Array]:
    """Returns the arrays under a concept, and then those within them. `narrower` has each child's URI and label."""
    index = thesaurus.index
    found = {*linked(description, ISOTHES.subordinateArray), *index.referring(ISOTHES.superOrdinate, [uri])}
    if not (found or index.is_referring_by(SKOS.member) or index.is_referring_by(SKOS.memberList)):
        return []
    children = dict(narrower)
    found.update(group for group in _holding(index, children) if _holds_only(thesaurus, group, children))
    if not found:
        return []
    heads, arrays = _in_order([_membership(thesaurus, each, languages) for each in found], languages), []
    places = {child: place for place, child in enumerate(children)}
    for head in heads:
        said = index.node(resource(head.uri)).entailed
        check_size(said)
        members = []
        for member in stated_members(thesaurus, said):
            members.append(Reference(member, children.get(member) or thesaurus.title(member, languages)))
            if member not in children and member not in found and _is_group(index, member):
                found.add(member)
                heads.append(_membership(thesaurus, member, languages))
        if SKOS.memberList not in said:
            members.sort(key=lambda each: (places.get(each.uri, len(places)), each.prefLabel or ""))
        arrays.append(Array(head.uri, head.prefLabel, head.lang, members))
    return arrays


def _holding(index: Index, uris: Collection[str]) -> set[str]:
    """Returns the groups that have any of the URIs as a member, or on their list of members."""
    if not uris:
        return set()
    groups = index.referring(SKOS.member, uris)
    if index.is_referring_by(SKOS.memberList):
        cells = earlier = index.referring(RDF.first, uris)
        while earlier := index.referring(RDF.rest, earlier) - cells:
            cells |= earlier
        groups |= index.referring(SKOS.memberList, cells)
    return groups


def _holds_only(thesaurus: Thesaurus, group: str, siblings: Collection[str]) -> bool:
    said = thesaurus.index.outline(resource(group))
    classes = said.get(RDF.type, ())
    if ISOTHES.ConceptGroup in classes or ISOTHES.superOrdinate in said or not titles(said):
        return False
    members = stated_members(thesaurus, said)
    least = 1 if ISOTHES.ThesaurusArray in classes else 2
    # Past this size the outline may not have them all.
    return least <= len(members) <= limits.PROPERTY_VALUES and all(member in siblings for member in members)


def _is_group(index: Index, uri: str) -> bool:
    return SKOS.Collection in index.outline(resource(uri)).get(RDF.type, ())


def _membership(thesaurus: Thesaurus, uri: str, languages: tuple[str, ...]) -> Membership:
    deadlines.check_time()
    said = thesaurus.index.outline(resource(uri))
    texts = titles(said)
    tag = choose_language(texts, languages) if texts else ""
    deadlines.check_size(len(texts.get(tag, "")))
    return Membership(uri, texts.get(tag), tag or None, first_notation(said))


def _in_order(groups: list[Membership], languages: tuple[str, ...]) -> list[Membership]:
    if len(groups) < 2:
        return groups
    language = languages[0] if languages else ""
    return sorted(groups, key=lambda each: (concept_key(each.prefLabel, each.notation, language), each.uri))
