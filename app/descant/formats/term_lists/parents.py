"""Finds a column whose values name other rows, and the column by which it names them."""

import re
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from descant.formats.term_lists import fields, headings
from descant.formats.term_lists.drafts import Draft, Proposal, inferred
from descant.formats.term_lists.plans import IGNORE, Column

_TOP_MARK = re.compile(
    r"top( ?(term|concept|level))?|root|racine|ra[ií]z|none|null|nil|n/?a|nan|\\N|0+(\.0)?|-1|-+|/|#|\[\]"
    r"|(owl:|http://www\.w3\.org/2002/07/owl#)(Thing|DeprecatedClass)|.*oboInOwl[#:]ObsoleteClass",
    re.IGNORECASE,
)
_KEYS = (fields.URI, fields.ID, fields.TERM, fields.NOTATION)


def is_top_mark(name: str) -> bool:
    """Says whether a value is one that tables put for a parent where there is none."""
    return bool(_TOP_MARK.fullmatch(name))


def names_in(cell: str, keys: set[str]) -> list[str]:
    if cell in keys:
        return [cell]
    names = (name.strip() for name in re.split(r"##|[|;,\n]", cell))
    return [name for name in names if name in keys or (name and not is_top_mark(name))]


def key_of(draft: Draft, at: int) -> int | None:
    """Returns the column that holds most of the values in a column of links. One that is read already wins a tie."""
    values = draft.cells[at].distinct
    pieces = values | {name for value in values for name in names_in(value, set())}
    others = [other for other in draft.free() if other != at and draft.cells[other].fill >= 0.8]
    candidates = [key for field in _KEYS for key in draft.with_role(field)] + others
    hits = {key: len(pieces & draft.cells[key].distinct) for key in candidates if not _mirrors(draft, at, key)}
    best = max(hits, key=hits.__getitem__, default=None)
    return (
        best if best is not None and hits[best] * 3 >= sum(not is_top_mark(v) for v in values) and hits[best] else None
    )


def key_column(draft: Draft, key: int) -> dict[int, Column]:
    """Returns the role that a column needs, now that links are known to use its values."""
    if draft.columns[key].role != IGNORE:
        return {}
    cells = draft.cells[key]
    rivals = [at for at in draft.free() if at != key and draft.cells[at].are_words and draft.cells[at].is_key]
    is_slug = all(" " not in value for value in cells.distinct) and any("_" in v or "-" in v for v in cells.distinct)
    if cells.are_words and not draft.with_role(fields.TERM) and not (is_slug and rivals):
        return {key: inferred(fields.TERM)}
    if cells.are_uris and not draft.with_role(fields.URI):
        return {key: inferred(fields.URI)}
    is_code = draft.with_role(fields.ID) or headings.CODE.search(draft.words[key])
    return {key: inferred(fields.NOTATION if is_code else fields.ID)}


def proposals(draft: Draft) -> Iterator[Proposal]:
    """Yields a proposal for each unread column whose values are other rows' keys, and lead to no cycle."""
    found = []
    for at in draft.free():
        if (key := key_of(draft, at)) is not None and (proposal := _proposal(draft, at, key)):
            found.append((not draft.cells[key].are_codes, at, proposal))
    # A parent's ID is safer than its label, which a namesake may share.
    yield from (proposal for *_, proposal in sorted(found))


def _proposal(draft: Draft, at: int, key: int) -> Proposal | None:
    cells, keys = draft.cells[at], draft.cells[key]
    rows = [(own, names_in(cell, keys.distinct)) for own, cell in zip(keys.values, cells.values, strict=True)]
    named = [name for own, names in rows for name in names if name != own]
    found = [name for name in named if name in keys.distinct]
    is_hinted = bool(headings.PARENT.search(draft.words[at]))
    if not found or len(found) < len(named) * 0.5 or keys.variety < 0.5:
        return None
    has_cycle = _has_cycle(rows)
    # Counts and ranks fall among serial IDs by chance.
    is_thin = len(found) < len(named) or not 3 <= len(set(found)) <= len(found) / 1.8 or keys.variety < 1
    is_chance = cells.are_numbers and (is_thin or _could_be_counts(cells.filled, rows))
    linked = sum(bool(names) for _, names in rows)
    if not is_hinted and (has_cycle or is_chance) and (cells.are_numbers or _is_mutual(rows)):
        has_tops = linked < len(rows) and not any(own in names for own, names in rows)
        if has_cycle or not has_tops or headings.ATTRIBUTE.search(draft.words[at]):
            return None
    shares_parents = len(found) >= 1.3 * len(set(found)) and len(named) < 1.5 * linked
    is_plain = shares_parents and linked * 2 >= len(rows) and len(found) >= 0.9 * len(named)
    sure = is_hinted or (is_plain and not has_cycle and not is_chance)
    # Lists in which no row is named twice are lists of children.
    are_children = not is_hinted and len(found) == len(set(found)) and len(named) >= 1.5 * linked
    likely, other = (fields.NARROWER, fields.BROADER) if are_children else (fields.BROADER, fields.NARROWER)
    columns = {at: inferred(likely), **key_column(draft, key)}
    roles = {position: column.role for position, column in columns.items()}
    others = [draft.answer(f"If it names {other.column} terms", roles | {at: other.column})]
    reason = f'the values of "{draft.name(at)}" are those of "{draft.name(key)}" in other rows'
    # In a list of pairs every row has a parent, so the top terms have no rows.
    is_pairs = keys.are_words and linked == len(rows) and len(found) < len(named)
    return Proposal("pairs" if is_pairs else "parents", columns, len(set(found)), sure, reason, others)


def _mirrors(draft: Draft, at: int, key: int) -> bool:
    """Says whether a column mostly repeats the same row's value in another, and so does not refer to other rows."""
    same = sum(a == b for a, b in zip(draft.cells[at].values, draft.cells[key].values, strict=True) if a)
    return same * 2 > len(draft.cells[at].filled)


def _has_cycle(rows: list[tuple[str, list[str]]]) -> bool:
    try:
        TopologicalSorter({own: [name for name in names if name != own] for own, names in rows}).prepare()
    except CycleError:
        return True
    return False


def _is_mutual(rows: list[tuple[str, list[str]]]) -> bool:
    pairs = {(own, name) for own, names in rows for name in names}
    return sum((name, own) in pairs for own, name in pairs) * 3 > len(pairs)


def _could_be_counts(values: list[str], rows: list[tuple[str, list[str]]]) -> bool:
    """Says whether numbers crowd at the low end, in no order, or are on every row, as the IDs of parents are not."""
    numbers = [int(value) for value in values if int(value)]
    low = sorted(set(numbers))[: len(set(numbers)) // 2 + 2]
    is_crowded = bool(low) and low[-1] <= len(low) * 1.3 and any(b < a for a, b in pairwise(numbers))
    return is_crowded or all(names and own not in names for own, names in rows)
