"""Finds the columns that are the levels of a hierarchy, from their cells and under any headings.

Levels show in two ways. In a staircase, a row leaves the levels above it blank. In filled paths, each value of a level
stands beside one value of the level above. A column such as "Status" passes that test too, so filled paths are only
taken for certain if the upper terms have rows of their own, or the headings and the order of the columns agree.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import pairwise

from descant.formats.term_lists import fields, headings
from descant.formats.term_lists.cells import Cells
from descant.formats.term_lists.drafts import Draft, Proposal, inferred
from descant.formats.term_lists.plans import Column, level_role

_MOST_LEVELS = 30


@dataclass(eq=False)
class _Level:
    """A possible level: a column of labels or codes, and those beside it that describe the same terms."""

    at: int
    keys: Cells
    beside: list[int] = field(default_factory=list)


def proposal(draft: Draft) -> Proposal | None:
    levels = _candidates(draft)
    worded = [level for level in levels if not draft.cells[level.at].are_codes]
    coded = [level for level in levels if level not in worded and not level.keys.is_key]
    found = [p for group in (worded, coded) if (p := _staircase(draft, group) or _filled(draft, group))]
    # Levels of bare codes only give a tree if each term has a row, to give it a label.
    found = [p for p in found if p.sure or any(c.field is fields.TERM for c in p.columns.values())]
    return max(found, key=lambda p: (p.sure, p.parents), default=None)


def _candidates(draft: Draft) -> list[_Level]:
    """Returns the possible levels, each with the codes, translations and notes that keep step with it."""
    known = draft.with_role(fields.TERM, fields.NOTATION, fields.ID) + draft.levels()
    usable = sorted({*draft.free(), *(at for at in known if draft.cells[at].filled and not draft.is_fixed(at))})
    usable = [at for at in usable if not headings.ATTRIBUTE.search(draft.words[at])]
    coded = [at for at in usable if draft.cells[at].are_codes]
    levels: list[_Level] = []
    for at in usable:
        cells = draft.cells[at]
        twin = next((level for level in levels if _describes(draft, at, level.at)), None)
        if twin and at not in coded:
            twin.beside.append(at)
        elif cells.are_words:
            near = sorted((c for c in coded if _in_step(draft.cells[c], cells)), key=lambda c: (abs(c - at), c))
            near = [c for c in near if abs(c - at) == 1 or _stem(draft, c) == _stem(draft, at)]
            near = sorted(near, key=lambda c: _stem(draft, c) != _stem(draft, at))[:1]
            coded = [c for c in coded if c not in near]
            levels.append(_Level(at, draft.cells[near[0]] if near else cells, near))
    return (levels + [_Level(at, draft.cells[at]) for at in coded])[:_MOST_LEVELS]


def _stem(draft: Draft, at: int) -> str:
    """Returns a heading without its language and the words that say which field it is."""
    words = headings.words_of(next(iter(headings.language_splits(draft.table.header[at])), [draft.table.header[at]])[0])
    if numbered := re.fullmatch(r"\D+(\d+)", words):
        return numbered[1]
    for pattern in (headings.NAME, headings.ID, headings.CODE, re.compile(r"\b(description|definition|desc)\b")):
        words = pattern.sub("", words)
    return words.strip()


def _describes(draft: Draft, at: int, level: int) -> bool:
    """Says whether a column is a translation or a note of the terms in another."""
    is_translation = bool(headings.language_splits(draft.table.header[at]))
    is_note = headings.field_hinted(draft.words[at]).kind == "note"
    return (is_translation or is_note) and _stem(draft, at) == _stem(draft, level) != ""


def _in_step(codes: Cells, labels: Cells) -> bool:
    """Says whether codes and labels fill the same rows, and each code has one label."""
    pairs = list(zip(codes.values, labels.values, strict=True))
    if sum(bool(code) != bool(label) for code, label in pairs) > 0.02 * len(labels.filled):
        return False
    distinct = len({pair for pair in pairs if all(pair)})
    return distinct <= 1.05 * len(codes.distinct) and len(labels.distinct) >= 0.7 * distinct


def _staircase(draft: Draft, levels: list[_Level]) -> Proposal | None:
    """Finds levels in which each row begins at most one step below where the row above ended."""
    steps = [level for level in levels if level.keys.fill < 0.9]
    orders = [sorted(steps, key=lambda level: next(n for n, value in enumerate(level.keys.values) if value))]
    orders += [levels[start:end] for start in range(min(3, len(levels))) for end in range(len(levels), start + 1, -1)]
    for chain in sorted(orders, key=lambda chain: -len(chain)):
        if (
            len(chain) > 1
            and chain[0].keys.fill < 0.8
            and not any(map(_is_filled_down, chain))
            and (spans := _spans(chain))
        ):
            indented = sum(first > 0 for first, _ in spans)
            begins = {first for first, _ in spans}
            # A last column on which no row begins only says more about its row.
            if indented * 5 >= len(spans) and len(chain) - 1 in begins:
                parents = sum(last - first for first, last in spans) + sum(b[0] > a[1] for a, b in pairwise(spans))
                is_strict = all(first == last for first, last in spans)
                sure = len(chain) > 2 or (is_strict and len(spans) > 3) or _are_named(draft, chain)
                return _proposal(draft, chain, parents, sure)
    return None


def _is_filled_down(level: _Level) -> bool:
    return sum(a == b for a, b in pairwise(level.keys.values) if a) * 5 > len(level.keys.filled)


def _spans(chain: list[_Level]) -> list[tuple[int, int]] | None:
    """Returns the first and last level that each row fills, or None if the rows make no staircase."""
    spans, faults, last = [], 0, -1
    allowed = 0.03 * len(chain[0].keys.values)
    for row in zip(*(level.keys.values for level in chain), strict=True):
        filled = [depth for depth, value in enumerate(row) if value]
        faults += not filled or filled[0] > last + 1 or filled[-1] - filled[0] >= len(filled)
        if faults > allowed:
            return None
        if filled:
            spans.append((filled[0], last := filled[-1]))
    return spans


def _filled(draft: Draft, levels: list[_Level]) -> Proposal | None:
    """Finds the longest chain of levels in which each divides the one above."""
    ordered = sorted(levels, key=lambda level: (-round(level.keys.fill * 200), len(level.keys.distinct), level.at))
    chains: list[list[_Level]] = []
    for level in ordered:
        above = [chain for chain in chains if _divides(draft, chain, level)]
        if best := max(above, key=lambda chain: (len(chain), -abs(chain[-1].at - level.at)), default=None):
            chains.append([*best, level])
        elif level.keys.fill >= 0.95:
            chains.append([level])
    chain = max(chains, key=lambda chain: (len(set(_paths(chain))), len(chain)), default=[])
    paths = set(_paths(chain))
    # A column with one value is a level only if it has a row of its own, or is headed like one.
    while len(chain) > 1 and len(chain[0].keys.distinct) == 1 and not _is_named(draft, chain[0]):
        if any(len(path) == 1 for path in paths):
            break
        chain, paths = chain[1:], {path[1:] for path in paths}
    if len(chain) < 2 or len(paths) < 2:
        return None
    parents = {path[:n] for path in paths for n in range(1, len(path))}
    have_rows = len(parents & paths) >= 0.7 * len(parents) and len(paths - parents) > 1
    is_whole = len(paths) >= 0.9 * len(draft.table.rows)
    if draft.cells[chain[0].at].are_codes:
        return _proposal(draft, chain, len(parents), have_rows and is_whole)
    is_ordered = all(upper.at < lower.at for upper, lower in pairwise(chain))
    is_reversed = all(upper.at > lower.at for upper, lower in pairwise(chain))
    is_named = _are_named(draft, chain) and (len(chain) > 2 or draft.columns[chain[-1].at].field is not fields.TERM)
    is_coded = all(level.beside for level in chain)
    agree = (is_ordered and (len(chain) > 2 or is_coded) and len(paths) > 9) or (
        is_named and (is_ordered or is_reversed)
    )
    tops = [path[0] for path in _paths(chain) if path]
    is_sorted = 2 < len(set(tops)) == 1 + sum(a != b for a, b in pairwise(tops))
    is_hinted = have_rows or is_ordered or is_sorted or len(chain) > 2 or _is_named(draft, chain[0])
    if not is_hinted and draft.columns[chain[-1].at].basis == "heading":
        return None
    return _proposal(draft, chain, len(parents), is_whole and (have_rows or agree))


def _paths(chain: list[_Level]) -> list[tuple[str, ...]]:
    return [tuple(filter(None, row)) for row in zip(*(level.keys.values for level in chain), strict=True)]


def _divides(draft: Draft, chain: list[_Level], level: _Level) -> bool:
    """Says whether a level could be the next under a chain: it needs the one above, and tells its rows apart."""
    pairs = [(upper, lower) for upper, lower in zip(chain[-1].keys.values, level.keys.values, strict=True) if lower]
    if sum(not upper for upper, _ in pairs) > 0.02 * len(pairs):
        return False
    uppers = defaultdict(set)
    for upper, lower in pairs:
        uppers[lower].add(upper)
    if Counter(map(len, uppers.values()))[1] < 0.6 * len(uppers):
        return False
    gain = len(set(_paths([*chain, level]))) - len(set(_paths(chain)))
    # A level that divides few terms is still the next one, if it is headed or coded like the one before.
    is_alike = all(_is_named(draft, each) for each in (level, chain[-1])) or bool(
        gain and level.beside and chain[-1].beside
    )
    is_sequel = level.at > chain[-1].at and is_alike
    return gain * 4 >= len(uppers) or is_sequel or len(chain[-1].keys.distinct) == len(uppers) == 1 == level.keys.fill


def _is_named(draft: Draft, level: _Level) -> bool:
    words = draft.words[level.at]
    return bool(headings.GROUP.search(words) or headings.DEPTH.search(words) or re.search(r"\b(sub|sous)|\d$", words))


def _are_named(draft: Draft, chain: list[_Level]) -> bool:
    named = [_is_named(draft, level) for level in chain]
    return all(named[:-1]) or (named[0] and sum(named) * 3 >= len(named) * 2)


def _proposal(draft: Draft, chain: list[_Level], parents: int, sure: bool) -> Proposal:
    columns: dict[int, Column] = {}
    for depth, level in enumerate(chain, 1):
        for at in (level.at, *level.beside):
            cells = draft.cells[at]
            kind = fields.URI if cells.are_uris else fields.NOTATION if cells.are_codes else fields.TERM
            if at != level.at and not cells.are_codes:
                kind = headings.field_hinted(draft.words[at])
            language = next((tag for _, tag in headings.language_splits(draft.table.header[at])), None)
            # A column that identifies every row keeps doing so.
            if draft.columns[at].role != fields.ID.column or not cells.is_key:
                columns[at] = inferred(level_role(depth, kind), None if cells.are_codes else language)
    names = ", ".join(f'"{draft.name(level.at)}"' for level in chain)
    return Proposal("levels", columns, parents, sure, f"{names} could be levels")
