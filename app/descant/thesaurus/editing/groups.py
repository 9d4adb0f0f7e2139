"""The operations on groups: SKOS collections, ordered or not, and the arrays of ISO 25964.

SKOS and ISO 25964 allow several ways to say most things about a group. Each statement is written as this group already
writes such things, or else as most of a sample of the vocabulary's other groups do.
"""

from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property

from descant.errors import AmbiguousError, ConflictError, InputError, NotFoundError
from descant.rdf.graph import Description, triples_of
from descant.rdf.namespaces import ISOTHES, RDF, RDFS, SKOS
from descant.rdf.terms import Term, Triple, plain, resource
from descant.thesaurus.editing import member_lists, restructuring
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.texts import Texts
from descant.thesaurus.entries import titles
from descant.thesaurus.index import Index
from descant.thesaurus.labels import fold
from descant.thesaurus.results import Reference

_SAMPLE = 50
_ARRAY_TIES = (ISOTHES.superOrdinate, ISOTHES.subordinateArray)


class Groups:
    """The groups of a draft. A member is a concept or another group."""

    def __init__(self, index: Index, draft: Draft, texts: Texts) -> None:
        self._index = index
        self._draft = draft
        self._texts = texts

    def find(self, name: str) -> Term | None:
        """Returns the group with this URI or label, or None if there is none."""
        if self.is_group(node := resource(name.strip())):
            return node
        new = (s for s, p, _ in self._draft.added if p == RDF.type)
        groups = filter(self.is_group, sorted({*map(resource, self._index.groups("collection")), *new}))
        found = [each for each in groups if fold(name) in map(fold, titles(self._said(each)).values())]
        if found[1:]:
            candidates = [Reference(plain(each), name) for each in found]
            raise AmbiguousError(f"{name!r} names {len(found)} groups. Give a URI.", candidates=candidates)
        return found[0] if found else None

    def named(self, name: str) -> Term:
        if not (group := self.find(name)):
            raise NotFoundError(f"There is no group {name!r}")
        return group

    def is_group(self, node: Term) -> bool:
        return SKOS.Collection in self._said(node).get(RDF.type, ())

    def create(self, group: Term, label: Term, is_array: bool, ordered: bool, scheme: Term | None) -> None:
        peers = [said for said in self._sample if _is_array(said) == is_array]
        classes = {SKOS.Collection, *([ISOTHES.ThesaurusArray] if is_array else [])}
        if peers and not is_array and _most(peers, lambda said: ISOTHES.ConceptGroup in said.get(RDF.type, ())):
            classes.add(ISOTHES.ConceptGroup)
        self._draft.change(add=[(group, RDF.type, each) for each in classes])
        if _most(self._sample, lambda said: RDFS.label in said and SKOS.prefLabel not in said):
            self._draft.change(add=[(group, RDFS.label, label)])
        else:
            self._texts.add(group, SKOS.prefLabel, label)
        if scheme and (not self._sample or _most(self._sample, lambda said: SKOS.inScheme in said)):
            self._draft.change(add=[(group, SKOS.inScheme, scheme)])
        self.set_ordered(group, ordered)

    def members(self, group: Term) -> list[Term]:
        """Returns a group's members, however they are stated. Those of its list come first, and in order."""
        said = self._said(group)
        naming = (s for s, p, _ in self._draft.references_to(group) if p == ISOTHES.superGroup)
        others = sorted({*said.get(SKOS.member, ()), *said.get(ISOTHES.subGroup, ()), *naming})
        return list(dict.fromkeys([*member_lists.cells_of(self._draft, group), *others]))

    def add(self, group: Term, members: list[Term], before: Term | None = None) -> None:
        """Adds members at the end of the group, or ahead of the member `before`, which also moves those it has."""
        present, members = self.members(group), list(dict.fromkeys(members))
        if before and (not self._is_ordered(group) or before not in present or before in members):
            raise InputError(f"`before` must be another member of an ordered group, and {self._name(before)} is not")
        new = [member for member in members if member not in present]
        for member in new:
            self._check_member(group, member)
        self._draft.change(add=[triple for member in new for triple in self._membership(group, member)])
        if self._is_ordered(group):
            order = [each for each in present if not before or each not in members]
            at = order.index(before) if before else len(order)
            member_lists.write(self._draft, group, [*order[:at], *(members if before else new), *order[at:]])

    def remove(self, group: Term, members: list[Term]) -> None:
        self._require_members(group, members)
        for member in members:
            stated = self._draft.statements.direct(group, SKOS.member, member)
            self._draft.change(remove=[*stated, (group, ISOTHES.subGroup, member), (member, ISOTHES.superGroup, group)])
        if SKOS.memberList in self._draft.stated(group):
            listed = member_lists.cells_of(self._draft, group)
            member_lists.write(self._draft, group, [each for each in listed if each not in members])

    def order(self, group: Term, first: list[Term]) -> None:
        """Makes a group ordered, with these members first and the others after them as they were."""
        self._require_members(group, first)
        self.set_ordered(group, True)
        member_lists.write(self._draft, group, list(dict.fromkeys([*first, *self.members(group)])))

    def set_ordered(self, group: Term, ordered: bool) -> None:
        if ordered == self._is_ordered(group):
            return
        members, is_ordered = self.members(group), (group, RDF.type, SKOS.OrderedCollection)
        if ordered:
            self._draft.change(add=[is_ordered])
            member_lists.write(self._draft, group, sorted(members, key=lambda each: fold(self._name(each))))
            return
        member_lists.write(self._draft, group, None)
        unlisted = set(members) - set(self.members(group))
        self._draft.change(remove=[is_ordered], add=[(group, SKOS.member, each) for each in unlisted])
        if not self.is_group(group):
            self._draft.change(add=[(group, RDF.type, SKOS.Collection)])

    def set_superordinate(self, group: Term, concept: Term | None) -> None:
        """Makes a group an array under a concept, or with None takes it from under the concept that it has."""
        ties = [*triples_of(group, self._draft.stated(group)), *self._draft.references_to(group)]
        self._draft.change(remove=[triple for triple in ties if triple[1] in _ARRAY_TIES])
        if not concept:
            return
        ways = [(group, ISOTHES.superOrdinate, concept), (concept, ISOTHES.subordinateArray, group)]
        tied = self._as_others_do(ways, ways[:1])
        self._draft.change(add=[*tied, (group, RDF.type, ISOTHES.ThesaurusArray)])
        for member in self.members(group):
            self._check_member(group, member)

    def delete(self, group: Term) -> None:
        """Removes a group. Its members stay in the vocabulary, and take its place in any group that held it."""
        members = self.members(group)
        for holder in self._holders(group):
            self.add(holder, [m for m in members if m != holder], group if self._is_ordered(holder) else None)
        member_lists.write(self._draft, group, None)
        restructuring.delete(self._draft, plain(group))

    def leave_arrays_under(self, concept: Term, former_parents: Iterable[Term]) -> None:
        """Takes a concept that has moved out of the arrays that divide the concepts it was under."""
        parents = set(former_parents) - set(self._said(concept).get(SKOS.broader, ()))
        for group in self._holders(concept) if parents else ():
            if parents.intersection(self._superordinates(group)):
                self.remove(group, [concept])

    def _check_member(self, group: Term, member: Term) -> None:
        if self.is_group(member):
            within = [member]
            for each in within:
                within += [inner for inner in self.members(each) if inner not in within and self.is_group(inner)]
            if group in within:
                raise ConflictError(f"{self._name(group)} cannot hold {self._name(member)}: it would hold itself")
        elif (above := self._superordinates(group)) and above.isdisjoint(self._said(member).get(SKOS.broader, ())):
            raise ConflictError(
                f"The array {self._name(group)} divides the concepts directly under {self._name(min(above))}, "
                f"and {self._name(member)} is not one of them"
            )

    def _require_members(self, group: Term, members: list[Term]) -> None:
        if strangers := set(members) - set(self.members(group)):
            raise NotFoundError(f"{self._name(group)} has no member {self._name(min(strangers))}")

    def _membership(self, group: Term, member: Term) -> list[Triple]:
        """Returns the triples that put a member in a group, apart from its place on the list."""
        usual = (group, SKOS.member, member)
        own = self._said(group)
        peers = [own] if self.members(group) else [said for said in self._sample if SKOS.memberList in said]
        if self._is_ordered(group) and _most(peers, lambda said: SKOS.member not in said):
            return []
        if self.is_group(member) and not _is_array(self._said(member)):
            ways = [(group, ISOTHES.subGroup, member), (member, ISOTHES.superGroup, group)]
            return self._as_others_do(ways, [usual])
        return [usual]

    def _as_others_do(self, ways: list[Triple], default: list[Triple]) -> list[Triple]:
        """Returns those of the ways to state something whose properties the sampled groups use."""
        return [triple for triple in ways if triple[1] in self._properties_used] or default

    def _holders(self, member: Term) -> list[Term]:
        references = self._draft.references_to(member)
        found = {s for s, p, _ in references if p in (SKOS.member, ISOTHES.subGroup)}
        listing = member_lists.owners_of(self._draft, (cell for cell, p, _ in references if p == RDF.first))
        return sorted({*found, *listing, *self._said(member).get(ISOTHES.superGroup, ())} - {member})

    def _superordinates(self, group: Term) -> set[Term]:
        naming = (s for s, p, _ in self._draft.references_to(group) if p == ISOTHES.subordinateArray)
        return {*self._said(group).get(ISOTHES.superOrdinate, ()), *naming}

    def _is_ordered(self, group: Term) -> bool:
        said = self._said(group)
        return SKOS.memberList in said or SKOS.OrderedCollection in said.get(RDF.type, ())

    def _said(self, node: Term) -> Description:
        return self._draft.node(node).entailed

    def _name(self, node: Term) -> str:
        names = titles(self._said(node))
        return repr(names[min(names)]) if names else node

    @cached_property
    def _sampled(self) -> list[Term]:
        uris = self._index.groups("collection")
        return list(map(resource, uris[:: len(uris) // _SAMPLE + 1]))

    @cached_property
    def _sample(self) -> list[Description]:
        return list(map(self._index.outline, self._sampled))

    @cached_property
    def _properties_used(self) -> set[Term]:
        inward = {p for group in self._sampled for _, p, _ in self._draft.references_to(group)}
        return inward.union(*self._sample)


def _is_array(said: Description) -> bool:
    return ISOTHES.superOrdinate in said or ISOTHES.ThesaurusArray in said.get(RDF.type, ())


def _most(descriptions: list[Description], test: Callable[[Description], bool]) -> bool:
    votes = Counter(map(test, descriptions))
    return votes[True] > votes[False]
