"""Finds a column that has each term's whole path in one cell, such as `Vessels > Jugs > Milk jugs`."""

from collections.abc import Iterator

from descant.formats.term_lists import fields, headings
from descant.formats.term_lists.drafts import Draft, Proposal, inferred
from descant.formats.term_lists.entries import tidy

_ARROWS = ("-->", "->", "=>", ">>", " > ", ">", "»", "→", "›")
# These also occur within terms and lists, so they need more evidence.
_OTHERS = ("::", "\\", " / ", "/", "|", " - ", ":", ";", ".")


def steps_in(cell: str, separator: str) -> tuple[str, ...]:
    return tuple(step for step in map(tidy, cell.split(separator)) if step)


def likely_separator(values: list[str]) -> str:
    """Returns the separator that most cells have. An arrow wins over the others."""
    counts = {mark: sum(mark in value for value in values) for mark in (*_ARROWS, *_OTHERS)}
    most = max(counts.values())
    return next(mark for mark, number in counts.items() if number >= (0.6 if mark in _ARROWS else 0.95) * most)


def proposals(draft: Draft) -> Iterator[Proposal]:
    """Yields a proposal for each column whose cells are made of steps, and share their first ones."""
    for at in draft.with_role("path") or [*draft.with_role(fields.TERM)[:1], *draft.free()]:
        cells, column = draft.cells[at], draft.columns[at]
        if column.role != "path" and (cells.are_codes or cells.fill < 0.5 or cells.length > 400 or cells.variety < 0.3):
            continue
        separator = (column.role == "path" and column.separator) or likely_separator(cells.filled)
        # The tags of markup have these signs too.
        tagged = ["<" in value for value in cells.filled if separator in value and separator in ">/"]
        if column.role != "path" and sum(tagged) * 2 > len(tagged):
            continue
        paths = {steps_in(value, separator) for value in cells.distinct}
        deep = [path for path in paths if len(path) > 1]
        parents = {path[:n] for path in deep for n in range(1, min(len(path), 30))}
        is_named = bool(headings.PATH.search(draft.words[at]))
        have_rows = len(parents & paths) >= 0.8 * len(parents)
        share_tops = len({path[0] for path in deep}) * 3 <= len(deep)
        is_common = bool(deep) and len(deep) * (3 if separator in _ARROWS or have_rows else 1.3) >= len(paths)
        # Sentences and citations have full stops and colons too, with a space after them.
        is_common &= (
            separator not in ".:;" or not any(f"{separator} " in value for value in cells.filled[:50]) or have_rows
        )
        if column.role == "path" or (is_common and (is_named or have_rows or share_tops or separator in _ARROWS)):
            is_tree = have_rows or share_tops or len(deep) < 10
            is_clear = (is_tree and (separator in _ARROWS or is_named)) or (
                have_rows and len(deep) > 2 and cells.variety > 0.9
            )
            reason = f'"{draft.name(at)}" seems to hold paths, divided by "{separator}"'
            sure = is_clear or column.role == "path"
            yield Proposal("paths", {at: inferred("path", column.language, separator)}, len(parents), sure, reason)
