"""A plan in the making, and the proposals that each layout makes for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from descant.formats.column_choices import column_name
from descant.formats.doubts import Answer, Doubt
from descant.formats.tables import Table
from descant.formats.term_lists.cells import Cells
from descant.formats.term_lists.fields import Field
from descant.formats.term_lists.headings import words_of
from descant.formats.term_lists.plans import IGNORE, Basis, Column

# Columns are compared in pairs, so only this many are searched for a hierarchy.
_SEARCHED = 60


@dataclass(frozen=True)
class Proposal:
    """A hierarchy that the cells seem to hold, and the columns that would give it.

    `parents` counts the terms that would have narrower ones. A proposal that is not `sure` becomes a doubt, which
    gives the `reason`.
    """

    layout: str
    columns: Mapping[int, Column]
    parents: int
    sure: bool
    reason: str
    alternatives: list[Answer] = field(default_factory=list)


class Draft:
    """A table with the roles that its columns have so far."""

    def __init__(self, table: Table, given: Mapping[int, Column]) -> None:
        self.table = table
        self.doubts: list[Doubt] = []
        header = table.header
        blank = Cells([""] * len(table.rows))
        used = {at for row in table.rows for at, cell in enumerate(row.cells) if cell}
        self.cells = [
            Cells([row.cells[at] if at < len(row.cells) else "" for row in table.rows]) if at in used else blank
            for at in range(len(header))
        ]
        self.words = list(map(words_of, header))
        self.columns = [
            replace(
                given.get(at, Column(heading)),
                heading=heading,
                name=column_name(header, at) if heading else f"#{at + 1}",
            )
            for at, heading in enumerate(header)
        ]

    def is_fixed(self, at: int) -> bool:
        return self.columns[at].basis in ("stated", "remembered")

    def assign(self, at: int, column: Column | str, basis: Basis = "cells") -> None:
        """Gives a column a role, unless the user or an earlier load has given it one."""
        if not self.is_fixed(at):
            new = Column("", column, basis=basis) if isinstance(column, str) else column
            self.columns[at] = replace(new, heading=self.columns[at].heading, name=self.columns[at].name)

    def with_role(self, *roles: Field | str) -> list[int]:
        """Returns the positions of the columns that have one of these roles and are not empty."""
        names = {role if isinstance(role, str) else role.column for role in roles}
        return [at for at, column in enumerate(self.columns) if column.role in names and self.cells[at].filled]

    def levels(self) -> list[int]:
        """Returns the positions of the columns that belong to a level, from the top level down."""
        found = [(level, at) for at, column in enumerate(self.columns) if (level := column.level) is not None]
        return [at for _, at in sorted(found)]

    def free(self) -> list[int]:
        """Returns the positions of the columns that have values and no role yet."""
        return [at for at in self.with_role(IGNORE) if self.columns[at].basis == "none"][:_SEARCHED]

    def name(self, at: int) -> str:
        return self.columns[at].name

    def answer(self, meaning: str, roles: Mapping[int, str], layout: str | None = None) -> Answer:
        return Answer.of(meaning, {self.name(at): role for at, role in roles.items()}, layout)

    def doubt(self, message: str, *answers: Answer, line: int | None = None) -> None:
        self.doubts.append(Doubt(self.table.name, line, message, list(answers)))


def inferred(role: Field | str, language: str | None = None, separator: str | None = None) -> Column:
    return Column("", role if isinstance(role, str) else role.column, language, separator, "cells")
