"""Infers the plan for a table from its headings and its cells, and says where it is in doubt.

The headings speak first. If they give no hierarchy, each layout looks for its own in the cells, and the sure proposal
with the most parents wins. A proposal that is not sure becomes a doubt. What the user has stated is never changed.
"""

from collections.abc import Mapping
from dataclasses import replace

from descant.formats.doubts import Answer
from descant.formats.term_lists import codes, fields, level_columns, outlines, parents, paths, relations, roles
from descant.formats.term_lists.drafts import Draft, Proposal
from descant.formats.term_lists.plans import APART, IGNORE, LAYOUTS, Plan, is_export

_NEEDS = {
    "parents": "broader",
    "pairs": "broader",
    "levels": "level1",
    "depth": "depth",
    "paths": "path",
    "codes": "notation",
    "relations": "relation",
}


def infer(draft: Draft, layout: str | None, choices: Mapping[str, str]) -> Plan:
    """Completes a draft, and returns its plan. `layout` is the one that the user has stated, if any."""
    roles.from_headings(draft)
    if is_export(draft.table.header) and not layout:
        return Plan("parents", draft.columns)
    stated = layout and layout.removesuffix(APART)
    shape = _relations(draft, stated, choices)
    if shape != "relations":
        roles.from_names(draft)
        is_pairs = _as_pairs(draft)
        shape = _hierarchy(draft, stated or ("pairs" if is_pairs else None))
        roles.find_terms(draft, shape, is_confirmed=bool(layout))
        roles.find_identifiers(draft, shape)
    roles.find_separators(draft)
    return Plan(layout or shape, draft.columns, bool(layout))


def _relations(draft: Draft, stated: str | None, choices: Mapping[str, str]) -> str:
    is_open = stated == "relations" or not (stated or draft.levels() or draft.with_role(fields.BROADER))
    if not (is_open and (proposal := relations.proposal(draft, choices))):
        return ""
    for at in draft.with_role(*fields.FIELDS):
        draft.assign(at, IGNORE, "none")
    _adopt(draft, proposal)
    if not (proposal.sure or stated):
        draft.doubt(f"{proposal.reason}.", _answer(draft, proposal), *proposal.alternatives)
    return "relations"


def _as_pairs(draft: Draft) -> bool:
    """Takes the children for the terms, in a table that has only parents and children."""
    children = draft.with_role(fields.NARROWER)
    if (
        draft.with_role(fields.TERM)
        or not (children and draft.with_role(fields.BROADER))
        or draft.is_fixed(children[0])
    ):
        return False
    for at in children:
        draft.assign(at, fields.ID.column if draft.cells[at].are_codes else fields.TERM.column, "heading")
    return not draft.with_role(fields.ID)


def _hierarchy(draft: Draft, stated: str | None) -> str:
    """Gives the roles that hold the hierarchy, and returns the name of the layout."""
    links = draft.with_role(*fields.HIERARCHY)
    for at in links:
        if (key := parents.key_of(draft, at)) is not None:
            for position, column in parents.key_column(draft, key).items():
                draft.assign(position, column)
    _drop_labels_of_parents(draft)
    has_links = any(not parents.is_top_mark(value) for at in links for value in draft.cells[at].distinct)
    if stated == "flat" or (stated in ("parents", "pairs") and links):
        return stated
    if draft.levels() and stated in (None, "levels") and not draft.with_role("depth", "path"):
        if has_links and not stated and _links_cover_levels(draft, links):
            return "parents"
        _extend_levels(draft)
        return "levels"
    if has_links and not stated and not draft.with_role("depth", "path"):
        return "parents"
    return _choose(draft, stated) or ("parents" if links else "flat")


def _choose(draft: Draft, stated: str | None) -> str | None:
    stated = stated or next((name for name in ("depth", "paths") if _is_stated(draft, _NEEDS[name])), None)
    found = [
        *parents.proposals(draft),
        *outlines.depth_proposals(draft),
        *paths.proposals(draft),
        *outlines.indent_proposals(draft),
        *filter(None, [level_columns.proposal(draft)]),
        *codes.proposals(draft, stated == "codes"),
    ]
    if stated:
        wanted = [proposal for proposal in found if _NEEDS.get(proposal.layout) == _NEEDS.get(stated)]
        if wanted:
            _adopt(draft, max(wanted, key=lambda p: (all(map(draft.is_fixed, p.columns)), p.sure, p.parents)))
        elif (role := _NEEDS.get(stated)) and not draft.with_role(role):
            answer = Answer.of("To name it", {"HEADING": role})
            draft.doubt(f"no column was found for the layout {stated}, which is {LAYOUTS[stated]}.", answer)
        return stated
    if any(proposal.sure and proposal.layout in ("depth", "outline") for proposal in found):
        found = [proposal for proposal in found if proposal.layout != "codes"]
    # A column that states the hierarchy is preferred to codes that give nearly as much.
    best = max(
        (p for p in found if p.sure), key=lambda p: p.parents * (0.8 if p.layout == "codes" else 1), default=None
    )
    unsure = sorted((p for p in found if not p.sure), key=lambda p: -p.parents)
    if best and not (unsure and unsure[0].layout in ("parents", "codes") and unsure[0].parents > 2 * best.parents):
        _adopt(draft, best)
        return best.layout
    if unsure:
        likely = [*unsure[:2], *filter(None, [best])]
        answers = [answer for p in likely for answer in (_answer(draft, p), *p.alternatives)]
        flat = Answer.of("If the list has no hierarchy", layout="flat")
        draft.doubt(f"no hierarchy was read, but {unsure[0].reason}.", *answers, flat)
    return None


def _is_stated(draft: Draft, role: str) -> bool:
    return any(draft.columns[at].basis == "stated" for at in draft.with_role(role))


def _adopt(draft: Draft, proposal: Proposal) -> None:
    for at, column in proposal.columns.items():
        draft.assign(at, column)
        if column.separator and not draft.columns[at].separator:
            draft.columns[at] = replace(draft.columns[at], separator=column.separator)


def _answer(draft: Draft, proposal: Proposal) -> Answer:
    choices = {at: column.choice for at, column in proposal.columns.items()}
    layout = proposal.layout if proposal.layout in ("codes", "outline", "relations", "pairs") else None
    return draft.answer(f"If it is {LAYOUTS[proposal.layout]}", choices, layout)


def _drop_labels_of_parents(draft: Draft) -> None:
    """Leaves a column of parents' labels unread if another has their IDs, and labels may not be enough."""
    columns, terms = draft.with_role(fields.BROADER), draft.with_role(fields.TERM)
    coded = [at for at in columns if draft.cells[at].are_codes and parents.key_of(draft, at) is not None]
    for at in columns if coded and terms else ():
        is_unclear = draft.cells[terms[0]].variety < 1 or not draft.cells[at].distinct <= draft.cells[terms[0]].distinct
        if draft.cells[at].are_words and is_unclear and draft.cells[at].fill <= draft.cells[coded[0]].fill:
            draft.assign(at, IGNORE, "cells")


def _links_cover_levels(draft: Draft, links: list[int]) -> bool:
    """Says whether a column of parents states the whole hierarchy, so that the levels beside it only repeat it."""
    top = min(draft.columns[at].level or 0 for at in draft.levels())
    lower = [draft.cells[at].values for at in draft.levels() if draft.columns[at].level != top]
    deep = sum(map(any, zip(*lower, strict=True)))
    at = max(links, key=lambda at: draft.cells[at].fill)
    is_keyed = (key := parents.key_of(draft, at)) is not None and draft.columns[key].level is None
    return is_keyed and len(draft.cells[at].filled) >= 0.9 * deep and (draft.cells[key or 0].are_codes or not deep)


def _extend_levels(draft: Draft) -> None:
    """Adds the levels that stand above or below the numbered ones under names of their own."""
    known = {at for at in draft.levels() if draft.columns[at].field is fields.TERM and draft.cells[at].filled}
    if not draft.free() or any(map(draft.is_fixed, draft.levels())):
        return
    proposal = level_columns.proposal(draft)
    if proposal and proposal.sure and known <= set(proposal.columns):
        added = [at for at in proposal.columns if at in draft.free() and proposal.columns[at].field is fields.TERM]
        for at in draft.levels() if added else ():
            draft.assign(at, IGNORE, "none")
        if added:
            _adopt(draft, proposal)
