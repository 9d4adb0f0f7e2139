"""Keeps the plans of a load, and applies them to the next file that has the same columns."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

from descant.formats.term_lists import fields, outlines
from descant.formats.term_lists.drafts import Draft
from descant.formats.term_lists.plans import APART, AUTO, IGNORE, Column, Plan


def to_json(plans: Iterable[Plan]) -> list[dict[str, Any]]:
    """Returns the plans that say more than their headings do, in the form that the journal keeps."""
    kept = []
    for plan in plans:
        # A role is stored alike whether it was inferred or recalled, so that loading a file again changes nothing.
        columns = [replace(c, basis="cells") if c.basis == "remembered" else c for c in plan.columns]
        is_inferred = any(column.basis in ("cells", "stated") for column in columns)
        if is_inferred or plan.layout_stated or plan.layout not in ("parents", "levels", "flat", "tagged", "obo"):
            kept.append(asdict(replace(plan, columns=columns)))
    return kept


def from_json(stored: Iterable[dict[str, Any]] | None) -> tuple[Plan, ...]:
    return tuple(
        Plan(plan["layout"], [Column(**column) for column in plan["columns"]], plan["layout_stated"])
        for plan in stored or ()
    )


def recall(draft: Draft, plans: Sequence[Plan]) -> Plan | None:
    """Gives a draft the roles from the plan for the same headings, in any order, and returns that plan if it exists."""
    keys = _keys(draft.columns)
    for plan in plans:
        known = dict(zip(_keys(plan.columns), plan.columns, strict=True))
        # Lines with no heading may be a flat list one time and an outline the next.
        is_other_text = plan.layout == "flat" and not keys[0][0] and any(outlines.indent_proposals(draft))
        if (
            set(known) == set(keys)
            and not is_other_text
            and all(_still_fits(draft, at, known[key]) for at, key in enumerate(keys))
        ):
            restated = {(column.role, column.language) for column in draft.columns if column.basis == "stated"}
            for at, column in enumerate(map(known.__getitem__, keys)):
                is_inferred = column.basis in ("cells", "remembered") and column.role != IGNORE
                # A new choice may change what the other columns should be, so then they are inferred again.
                if (column.basis == "stated" or (is_inferred and not restated)) and (
                    column.role == IGNORE or (column.role, column.language) not in restated
                ):
                    draft.assign(at, replace(column, basis="remembered") if is_inferred else column)
            return plan
    return None


def check(draft: Draft, plan: Plan, recalled: Plan | None, plans: Sequence[Plan]) -> None:
    """Doubts a plan that departs from a remembered one without having been told to."""
    afresh = draft.answer("To forget the last load's plan", {}, AUTO)
    if recalled:
        is_restated = plan.layout_stated or any(c.basis == "stated" and c not in recalled.columns for c in plan.columns)
        if recalled.shape not in ("flat", plan.shape) and not is_restated:
            message = f"the last load was read as {recalled.layout}, but these cells suggest {plan.layout}."
            draft.doubt(message, draft.answer("To read it as before", {}, recalled.layout), afresh)
        return
    before = {
        column.heading: column
        for old in plans
        for column in old.columns
        if column.heading and (column.basis == "stated" or column.field in (fields.ID, fields.URI))
    }
    changed = {
        at: before[column.heading].choice
        for at, column in enumerate(plan.columns)
        if column.heading in before and column.basis != "stated" and column.role != before[column.heading].role
    }
    if changed:
        names = ", ".join(f'"{draft.name(at)}"' for at in changed)
        message = f"the columns are not those of the last load, and {names} would now be read in another way."
        draft.doubt(message, draft.answer("To read them as before", changed), afresh)


def layout_of(recalled: Plan | None) -> str | None:
    """Returns the layout to keep to: a stated one, or one on which the URIs of namesakes depend."""
    return recalled.layout if recalled and (recalled.layout_stated or recalled.layout.endswith(APART)) else None


def _keys(columns: list[Column]) -> list[tuple[str, int]]:
    """Returns a key for each column: its heading and which of that heading it is, or else its position."""
    seen: Counter[str] = Counter()
    keys = []
    for at, column in enumerate(columns):
        seen[column.heading] += 1
        keys.append((column.heading, seen[column.heading] if column.heading else at))
    return keys


def _still_fits(draft: Draft, at: int, column: Column) -> bool:
    """Says whether a column with no heading holds the kind of value that its remembered role needs."""
    cells = draft.cells[at]
    if column.heading or not cells.filled or not column.field:
        return True
    if column.field is fields.TERM:
        return cells.are_words and (column.level is not None or cells.variety >= 0.5)
    return column.field.kind not in ("code", "uri") or (cells.are_codes and (column.level is not None or cells.is_key))
