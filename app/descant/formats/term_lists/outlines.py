"""Finds a hierarchy that the order of the rows shows, with a column of depths or with indents and marks."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from descant.formats.tables import Row
from descant.formats.term_lists import codes, fields, headings
from descant.formats.term_lists.drafts import Draft, Proposal, inferred

MARKS = re.compile(r"(?:[\s.·•◦▪‣>»*+=~_|`–—─│├└-]|#(?=#*\s))*")
_DEPTH = re.compile(r"(?:(?i:level|l|tier) ?)?(\d\d?)(?:\.0)?")
# A Markdown heading is above every line that is not one.
_HEADING_DEPTH = -10


def as_rows(text: str) -> list[Row]:
    """Returns a row for each line of a text that has no columns, but none for rules, or an opening title or comment."""
    if title := re.match(r"\s*\S.*\n(={3,}|-{3,})[ \t]*\n", text[:500]):
        text = "\n" * title[0].count("\n") + text[title.end() :]
    lines = [(number, line.rstrip()) for number, line in enumerate(text.split("\n"), 1) if re.search(r"\w", line)]
    lines = [(number, line) for number, line in lines if line.strip("_ ")]
    body = next((at for at, (_, line) in enumerate(lines) if not re.match(r"#(?!#)", line)), 0)
    if not any(line.startswith("# ") for _, line in lines[body:]):
        lines = lines[body:]
    return [Row(number, [line.lstrip()], {0: line[: -len(line.lstrip())]}) for number, line in lines]


def marked_depths(rows: list[Row], at: int) -> list[tuple[int, str]]:
    """Returns each row's depth, as the marks before one of its cells show it, and that cell without them."""
    split = [split_marks(row, at) for row in rows]
    runs = Counter(len(marks) for marks, _ in split if marks and not marks[-1].isspace())
    unit = next((n for n in (4, 3, 2) if sum(c for size, c in runs.items() if size % n == 0) >= 0.95 * runs.total()), 1)
    are_rare = runs.total() * 10 < len(rows)
    found: list[tuple[int, str]] = []
    widths: list[int] = []
    for marks, text in split:
        # A term may begin with a mark of its own, as .NET does.
        own = len(marks) - len(marks.rstrip(".-+*_")) if are_rare else len(marks) % unit * (not marks[-1:].isspace())
        marks, text = marks[: len(marks) - own], marks[len(marks) - own :] + text
        width = _HEADING_DEPTH + marks.count("#") if marks.startswith("#") else len(marks.expandtabs(8))
        widths = [*(above for above in widths if above < width), width] if text else widths
        found.append((max(0, len(widths) - 1), text))
    return found


def stated_depths(values: list[str]) -> list[int | None]:
    """Returns each row's depth from 0, or None for a row that has none.

    Depths are ranked by their numbers or, if they are words such as Section and Class, by their first appearance.
    """
    if sum(bool(_DEPTH.fullmatch(value)) for value in values) * 2 < sum(map(bool, values)):
        names = {name: rank for rank, name in enumerate(dict.fromkeys(filter(None, values)))}
        return [names.get(value) for value in values]
    numbers = [int(found[1]) if (found := _DEPTH.fullmatch(value)) else None for value in values]
    ranks = {number: rank for rank, number in enumerate(sorted({n for n in numbers if n is not None}))}
    return [None if number is None else ranks[number] for number in numbers]


def depth_proposals(draft: Draft) -> Iterator[Proposal]:
    """Yields a proposal for each column of small numbers that goes down one step at a time, as a tree's depths do."""
    for at in draft.with_role("depth") or draft.free():
        are_words = draft.cells[at].share(_DEPTH) < 0.95
        if draft.cells[at].fill < 0.9 or (are_words and len(draft.cells[at].distinct) > 12):
            continue
        depths = [depth for depth in stated_depths(draft.cells[at].values) if depth is not None]
        steps = [b - a for a, b in pairwise(depths)]
        is_named = bool(headings.DEPTH.search(draft.words[at])) or draft.columns[at].role == "depth"
        is_walk = depths[0] == 0 and sum(step > 1 for step in steps) <= 0.02 * len(steps)
        if not max(depths) or not (is_named or (is_walk and draft.cells[at].variety < 0.8)):
            continue
        # Rows that are sorted by their depth no longer show which is under which.
        is_sorted = min(steps) >= 0 and any(a == b < max(depths) for a, b in pairwise(depths))
        # A column that numbers each family's members also starts low and climbs by one, but it seldom stands still.
        is_counter = len(depths) >= 12 and steps.count(0) * 20 < len(steps)
        if (is_sorted or is_counter) and not is_named:
            continue
        is_telling = len(depths) >= 12 and max(depths) > 1 and steps.count(0) * 7 > len(steps) and min(steps) < 0
        is_stated = draft.columns[at].basis == "stated"
        if are_words and not is_stated and not (is_telling and _descends_by_steps(depths)):
            continue
        sure = is_stated or (is_walk and not is_sorted and (is_named or is_telling) and not _codes_say_more(draft, at))
        reason = f'"{draft.name(at)}" seems to hold depths' + ("" if is_walk and not is_sorted else ", out of order")
        yield Proposal("depth", {at: inferred("depth")}, sum(step > 0 for step in steps), sure, reason)


def indent_proposals(draft: Draft) -> Iterator[Proposal]:
    """Yields a proposal if the terms are indented or marked to different depths."""
    rows = draft.table.rows
    for at in draft.with_role(fields.TERM)[:1] or [
        at for at in draft.free() if draft.cells[at].fill >= 0.9 and draft.cells[at].variety >= 0.5
    ]:
        depths = [depth for depth, text in marked_depths(rows, at) if text]
        deep = sum(map(bool, depths))
        # One space before a cell is more often a slip than an indent.
        are_slips = all(split_marks(row, at)[0] in ("", " ") for row in rows)
        if deep and deep * (2 if are_slips else 10) >= len(depths):
            sure = deep * 4 >= len(depths) and not (are_slips and draft.table.header[at])
            parents = sum(b > a for a, b in pairwise(depths))
            column = draft.columns[at] if draft.with_role(fields.TERM) else inferred(fields.TERM)
            yield Proposal("outline", {at: column}, parents, sure, f'the terms in "{draft.name(at)}" are indented')


def _descends_by_steps(depths: list[int]) -> bool:
    """Says whether the rows return to the top, and descend again, too regularly for a status or a kind of term."""
    descents = [b - a for a, b in pairwise(depths) if b > a]
    return 1 < depths.count(0) < len(depths) / 3 and descents.count(1) >= max(8, 0.98 * len(descents))


def _codes_say_more(draft: Draft, at: int) -> bool:
    """Says whether the codes give every row its stated depth, and yet another parent than the order of rows would."""
    depths = stated_depths(draft.cells[at].values)
    for position in draft.with_role(fields.NOTATION, fields.ID):
        values = draft.cells[position].values
        tree, above, moved = codes.tree_of(values), {}, False
        if all(tree.depth(code) == depth for code, depth in zip(values, depths, strict=True)):
            for code in values:
                above[depth := tree.depth(code)] = code
                moved |= above.get(depth - 1) != tree.parents.get(code)
        if moved:
            return True
    return False


def split_marks(row: Row, at: int) -> tuple[str, str]:
    """Returns the indent and marks that begin a cell, and the rest of it."""
    text = row.indents.get(at, "") + row.cells[at] if at < len(row.cells) and row.cells[at] else ""
    end = found.end() if (found := MARKS.match(text)) else 0
    return text[:end], text[end:]
