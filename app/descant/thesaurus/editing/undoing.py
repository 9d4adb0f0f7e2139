"""Undoes one earlier change in a draft of the present version, and leaves the later changes as they are."""

from descant.rdf.graph import triples_of
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import Term
from descant.thesaurus.editing import dates, member_lists
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.editing.style import DATES, EditStyle


def undo(draft: Draft, after: Draft, before: Draft, style: EditStyle) -> None:
    """`after` is the vocabulary just after the change, and `before` is a draft over it that takes the change back.

    The undoing is an edit of its own, so it renews dates and does not put the old ones back.
    """
    changed = before.added | before.removed
    cells = {s for s, p, _ in changed if p in (RDF.first, RDF.rest)}
    groups = {s for s, p, _ in changed if p == SKOS.memberList}
    groups.update(group for state in (after, before) for group in member_lists.owners_of(state, cells))
    # The triples of a list cannot be put back one by one once the list has changed again.
    relisted = {group for group in groups if _chain(draft, group) != _chain(after, group)}
    cells = {cell for state in (after, before) for group in relisted for cell in member_lists.chain_of(state, group)}
    apart = {t for t in changed if t[0] in cells or (t[1] == SKOS.memberList and t[0] in relisted)}
    apart |= {t for t in changed if t[1] in DATES and after.stated(t[0])}
    draft.change(add=before.added - apart, remove=before.removed - apart)
    for group in sorted(relisted):
        _undo_in_list(draft, group, _members(after, group), _members(before, group))
    for node in {s for s, _, _ in before.removed if not before.stated(s)}:
        draft.change(remove=[triple for triple in triples_of(node, draft.stated(node)) if triple[1] in DATES])
    dates.stamp(draft, style)


def _undo_in_list(draft: Draft, group: Term, after: list[Term] | None, before: list[Term] | None) -> None:
    present = _members(draft, group)
    if present is None:
        return
    if before is None:
        member_lists.write(draft, group, None)
        draft.change(add=[(group, SKOS.member, each) for each in present if each not in (after or ())])
        return
    then = after or []
    members = [each for each in present if each in before or each not in then]
    if [each for each in then if each in before] != [each for each in before if each in then]:
        former = iter([each for each in before if each in members])
        members = [next(former) if each in before else each for each in members]
    for at, member in enumerate(before):
        if member not in then and member not in members:
            ahead = next((each for each in reversed(before[:at]) if each in members), None)
            members.insert(members.index(ahead) + 1 if ahead else 0, member)
    member_lists.write(draft, group, members)


def _chain(state: Draft, group: Term) -> tuple[bool, list[tuple[Term, Term]]]:
    return SKOS.memberList in state.stated(group), list(member_lists.cells_of(state, group).items())


def _members(state: Draft, group: Term) -> list[Term] | None:
    return list(member_lists.cells_of(state, group)) if SKOS.memberList in state.stated(group) else None
