"""Turns a file's plan into the controls of a form, and what was changed in them back into choices.

What the user has stated is never doubted. So each control travels with the value that it was shown with, and only one
that differs becomes a choice. The choices made so far travel as JSON in a hidden field.
"""

from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import orjson
from pydantic import TypeAdapter, ValidationError

from descant import limits
from descant.api.inspecting import Branch, Inspection, SheetPlan
from descant.errors import InputError
from descant.formats.doubts import Answer
from descant.formats.term_lists.plans import AUTO, IGNORE, Column
from descant.web.pages import forms
from descant.web.pages.templating import in_words

T = TypeVar("T")

_ROLE_NAMES = {
    IGNORE: "not read",
    "prefLabel": "term",
    "altLabel": "synonym (UF)",
    "hiddenLabel": "hidden synonym",
    "id": "ID",
    "uri": "URI",
    "notation": "code (notation)",
    "broader": "broader (parent)",
    "narrower": "narrower (child)",
    "use": "use instead (USE)",
    "top": "top term",
    "target": "target of the relation",
    "type": "type of row",
}
_REASONS = {
    "stated": "your choice",
    "remembered": "remembered",
    "heading": "from the heading",
    "cells": "from the cells",
}


@dataclass
class Choice:
    """What the user has stated about one file, as `Source` takes it."""

    columns: dict[str, str] = field(default_factory=dict)
    layout: str | None = None

    def update(self, other: "Choice") -> None:
        # Two names can mean one column, and then the later wins. So a column that is chosen again moves to the end.
        self.columns = {name: role for name, role in self.columns.items() if name not in other.columns} | other.columns
        self.layout = other.layout or self.layout


Choices = dict[int, Choice]
"""The choice for each file, by its position in the upload."""

_CHOICES = TypeAdapter(Choices)
_SHOWN_COLUMN = TypeAdapter(tuple[int, str, str, str, str])
_SHOWN_LAYOUT = TypeAdapter(tuple[int, str])


Nested = list[tuple[Branch, "Nested"]]


class ColumnControls(NamedTuple):
    """The values of the controls over one column. `shown` is the hidden field that records them."""

    title: str
    role: str
    language: str
    separator: str
    reason: str
    shown: str


class PlanForm:
    """The controls for one file, which is at `position` in its upload."""

    def __init__(self, position: int, inspection: Inspection, choice: Choice) -> None:
        self.inspection, self._position, self._choice = inspection, position, choice
        self.shown_layout = _json([position, inspection.layout or ""])
        self.forgetting = to_json({position: Choice(layout=AUTO)})
        self.branches = _nested(inspection.tree)
        self.sheets = [(sheet, [self._controls(sheet, each) for each in sheet.columns]) for sheet in inspection.sheets]

    @property
    def is_remembered(self) -> bool:
        return any(each.reason == _REASONS["remembered"] for _, columns in self.sheets for each in columns)

    @property
    def roles(self) -> list[tuple[str, str]]:
        """Each role that a column can be given, with its name in words."""
        levels = sorted({column.level or 0 for sheet in self.inspection.sheets for column in sheet.columns} - {0})
        beside = [f"level{level}-{role}" for level in levels for role in ("notation", "id")]
        return [(role, _role_name(role)) for role in dict.fromkeys([IGNORE, *self.inspection.roles, *beside])]

    def title_of(self, sheet: SheetPlan) -> str:
        """Returns a sheet's title, or "" if its file has no other sheets."""
        start = f"{self.inspection.file}["
        return sheet.name.removeprefix(start).removesuffix("]") if sheet.name.startswith(start) else ""

    def button_value(self, answer: Answer) -> str:
        """Returns what an answer's button sends, or "" for an answer that leaves the user to name the column."""
        if "HEADING" in answer.columns:
            return ""
        return to_json({self._position: Choice(answer.columns, answer.layout)})

    def effect_of(self, answer: Answer) -> str:
        """Returns what an answer would set, in the words of the controls."""
        effects = [f"layout: {answer.layout}"] if answer.layout else []
        effects += [f"{name}: {_role_name(role)}" for name, role in answer.columns.items()]
        return f"({'; '.join(effects[:4])}{'; …' if effects[4:] else ''})"

    def _controls(self, sheet: SheetPlan, column: Column) -> ColumnControls:
        name = f"{title}!{column.name}" if (title := self.title_of(sheet)) else column.name
        # A one-line control would drop a line break or a tab.
        separator = (column.separator or "").replace("\n", r"\n").replace("\t", r"\t")
        values = column.role, column.language or "", separator
        is_chosen = bool({name, column.name, f"{title}!*"} & set(self._choice.columns))
        reason = _REASONS.get("remembered" if column.basis == "stated" and not is_chosen else column.basis, "")
        heading = column.heading[:80] or f"Column {column.name.lstrip('#')}"
        return ColumnControls(heading, *values, reason, _json([self._position, name, *values]))


def with_changes(form: forms.Fields) -> Choices:
    """Returns the form's earlier choices, with the controls that were changed and the answer that was pressed."""
    choices = from_json(forms.text(form, "choices"))
    for row in forms.rows(form, "column", "shown", "role", "language", "separator"):
        position, name, *shown = _parsed(_SHOWN_COLUMN, row["shown"])
        if [row["role"], row["language"].strip(), row["separator"]] != shown:
            separator = row["separator"].replace(r"\n", "\n").replace(r"\t", "\t")
            role = (
                IGNORE if row["role"] == IGNORE else Column("", row["role"], row["language"].strip(), separator).choice
            )
            choices.setdefault(position, Choice()).update(Choice({name: role}))
    for row in forms.rows(form, "layout", "shown", "name"):
        position, layout = _parsed(_SHOWN_LAYOUT, row["shown"])
        if row["name"] != layout:
            choices.setdefault(position, Choice()).update(Choice(layout=row["name"]))
    for position, answer in from_json(forms.text(form, "answer")).items():
        choices.setdefault(position, Choice()).update(answer)
    return choices


def to_json(choices: Choices) -> str:
    return _CHOICES.dump_json(choices).decode()


def from_json(text: str) -> Choices:
    return _parsed(_CHOICES, text or "{}")


def _nested(lines: list[Branch]) -> Nested:
    """Puts each line of a tree beside the lines that are under it."""
    open_lists: list[Nested] = [[]]
    for branch in lines:
        open_lists[branch.depth + 1 :] = [[]]
        open_lists[branch.depth].append((branch, open_lists[-1]))
    return open_lists[0]


def _role_name(role: str) -> str:
    if role.startswith("level"):
        level, _, part = role.removeprefix("level").partition("-")
        return f"level {level}: {_role_name(part or 'prefLabel')}"
    return _ROLE_NAMES.get(role) or in_words(role)


def _json(value: object) -> str:
    return orjson.dumps(value).decode()


def _parsed(shape: TypeAdapter[T], text: str) -> T:
    try:
        # A fault in each of very many values would be a large error, and no form of ours has so many.
        if text.count(",") <= limits.FORM_FIELDS:
            return shape.validate_json(text)
    except ValidationError:
        pass
    raise InputError("The form's choices are damaged. Choose the file again.")
