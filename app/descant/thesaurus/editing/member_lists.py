"""Reads and rewrites the RDF list that gives an ordered group's members their order."""

from collections.abc import Iterable

from descant.rdf.blank_nodes import digest
from descant.rdf.graph import triples_of
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Term, is_resource
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.index import Hierarchy


def cells_of(state: Hierarchy, group: Term) -> dict[Term, Term]:
    """Returns the members on a group's list, in order, each with the cell of the list that holds it."""
    found: dict[Term, Term] = {}
    for cell in chain_of(state, group):
        for member in sorted(state.node(cell).stated.get(RDF.first, ())):
            found.setdefault(member, cell)
    return found


def chain_of(state: Hierarchy, group: Term) -> list[Term]:
    """Returns every cell of a group's list, and stops if the list loops."""
    cells = sorted(set(filter(is_resource, state.node(group).stated.get(SKOS.memberList, ()))) - {RDF.nil})
    seen = {RDF.nil, *cells}
    for cell in cells:
        onward = sorted(set(filter(is_resource, state.node(cell).stated.get(RDF.rest, ()))) - seen)
        seen.update(onward)
        cells += onward
    return cells


def write(draft: Draft, group: Term, members: list[Term] | None) -> None:
    """Makes a group's list hold these members, or removes the list if they are None.

    A member keeps its cell, so that few triples change.
    """
    chain = chain_of(draft, group)
    old = {(group, SKOS.memberList, head) for head in draft.stated(group).get(SKOS.memberList, ())}
    old |= {triple for cell in chain for triple in triples_of(cell, draft.stated(cell))}
    known = cells_of(draft, group)
    cells = [known.get(member) or f"_:b{digest({f'group {group}', member})}" for member in members or ()]
    # A cell may have a class, or be described in some other way, which stays for as long as the cell does.
    kept = set(cells)
    new = {triple for triple in old if triple[0] in kept and triple[1] not in (RDF.first, RDF.rest)}
    if members is not None:
        pointers = [*cells, RDF.nil]
        new.add((group, SKOS.memberList, pointers[0]))
        for cell, member, rest in zip(cells, members, pointers[1:], strict=True):
            new |= {(cell, RDF.first, member), (cell, RDF.rest, rest)}
    draft.change(remove=old - new, add=new - old)


def owners_of(draft: Draft, cells: Iterable[Term]) -> list[Term]:
    """Returns the groups whose lists have any of these cells."""
    pending = list(cells)
    seen, owners = set(pending), set()
    for cell in pending:
        for subject, predicate, _ in draft.references_to(cell):
            if predicate == SKOS.memberList:
                owners.add(subject)
            elif predicate == RDF.rest and subject not in seen:
                seen.add(subject)
                pending.append(subject)
    return sorted(owners)
