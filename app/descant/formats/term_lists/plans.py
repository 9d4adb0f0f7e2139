"""The plan by which a file is read: its layout, and each column's role, language and separator."""

import re
from dataclasses import dataclass, field
from typing import Literal

from descant.errors import InputError
from descant.formats.languages import tag_in_heading
from descant.formats.term_lists import fields
from descant.formats.term_lists.fields import Field
from descant.rdf.terms import literal

APART = "-apart"
"""This ending on a layout's name makes a term that stands in several places of the tree a concept in each."""
AUTO = "auto"

_TREES = {
    "levels": "a column for each level",
    "depth": "a column of depths",
    "paths": "a path in one cell",
    "outline": "an indented outline",
}
LAYOUTS = {
    "parents": "a column of broader or narrower terms",
    "pairs": "a term and its parent, which needs no row of its own",
    **_TREES,
    "codes": "a hierarchy taken from the codes",
    "relations": "term, relation, term",
    "flat": "a list with no hierarchy",
    **{name + APART: f"{meaning}, with namesakes kept apart" for name, meaning in _TREES.items()},
    "tagged": "tagged text",
    "obo": "an OBO ontology",
    "owl": "a hierarchy of OWL classes",
}

IGNORE = "ignore"
ROLES = (*fields.BY_COLUMN, "depth", "path", "relation", "target", "type", IGNORE)
"""The roles, apart from those of levels: `level1` for a label, and such as `level1-notation` for another field."""

Basis = Literal["stated", "remembered", "heading", "cells", "none"]

_LEVEL = re.compile(r"level(\d\d?)(?:-(\w+))?")
_CHOICE = re.compile(r"(?:skos:)?([\w -]+)(?:@([\w-]+))?(?::(.+))?", re.DOTALL)


@dataclass(frozen=True)
class Column:
    """A column's part in the plan.

    `separator` divides a cell's values or a path's steps, in place of the usual ones. `basis` says why the column has
    its role, and `name` is how a choice refers to it.
    """

    heading: str
    role: str = IGNORE
    language: str | None = None
    separator: str | None = None
    basis: Basis = "none"
    name: str = ""

    @property
    def level(self) -> int | None:
        return int(found[1]) if (found := _LEVEL.fullmatch(self.role)) else None

    @property
    def field(self) -> Field | None:
        """The field that the cells give: to the row's term, or to the term on the column's level."""
        found = _LEVEL.fullmatch(self.role)
        return fields.BY_COLUMN.get((found[2] or fields.TERM.column) if found else self.role)

    @property
    def choice(self) -> str:
        """The role, language and separator as `--column` takes them, such as `altLabel@fr:,`."""
        return (
            self.role
            + (f"@{self.language}" if self.language else "")
            + (f":{self.separator}" if self.separator else "")
        )


@dataclass(frozen=True)
class Plan:
    """How a file or sheet is read. `layout_stated` is true if the user chose the layout."""

    layout: str
    columns: list[Column] = field(default_factory=list)
    layout_stated: bool = False

    @property
    def shape(self) -> str:
        """The layout without its treatment of namesakes."""
        return self.layout.removesuffix(APART)

    @property
    def is_export(self) -> bool:
        return is_export([column.heading for column in self.columns])

    def __str__(self) -> str:
        used = [f"{column.name}={column.choice}" for column in self.columns if column.role != IGNORE]
        listed = ", ".join(used[:8]) + (f" and {len(used) - 8} more" if len(used) > 8 else "")
        return f"{self.layout} ({LAYOUTS[self.layout]})" + (f": {listed}" if used else "")


def is_export(header: list[str]) -> bool:
    """Says whether these are the headings that Descant writes. Such a table is taken at its word."""
    return header[:1] == ["uri"] and "broader" in header and all(h.split("@")[0] in fields.BY_COLUMN for h in header)


def level_role(level: int, field: Field = fields.TERM) -> str:
    return f"level{level}" if field is fields.TERM else f"level{level}-{field.column}"


def stated_column(heading: str, choice: str) -> Column:
    """Returns the column that a choice such as `altLabel@fr:,` describes. A tag such as BT does for a role."""
    found = _CHOICE.fullmatch(choice)
    name = found[1].strip() if found else choice
    role = {role.lower(): role for role in ROLES}.get(name.lower())
    if level := _LEVEL.fullmatch(name):
        role = name if (level[2] or fields.TERM.column) in fields.BY_COLUMN else None
    elif not role and (named := fields.field_named(name)):
        role = named[0].column
    if not (found and role):
        raise InputError(f"There is no role {name!r}. Choose from: {', '.join(ROLES)}, level1, level1-notation, ...")
    language = found[2] and (tag_in_heading(found[2]) or found[2].lower())
    literal("", language)
    return Column(heading, role, language, found[3], "stated")


def check_layout(layout: str | None) -> None:
    if layout and layout not in (*LAYOUTS, AUTO):
        raise InputError(f"There is no layout {layout!r}. Choose from: {', '.join(LAYOUTS)}, {AUTO}")
