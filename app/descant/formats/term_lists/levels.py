"""Reads the hierarchy of a table that has a column for each level.

A row either gives a term's whole path, or leaves the levels above it blank, as an outline and merged cells do.
"""

from collections import defaultdict
from itertools import pairwise

from descant.formats.rdf_parser import Document
from descant.formats.tables import Row, Table
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import TermEntry, error_at, note_assumption, quoted_list, tidy

Path = tuple[str, ...]

# If fewer than one row in this many fills several levels of an outline, the extra cells are taken for mistakes.
_SLIP_RATE = 50


class Outline:
    def __init__(self, document: Document, table: Table, columns: list[int]) -> None:
        self._document = document
        self._columns = columns
        self._above: list[tuple[int, str]] = []
        self._placed: list[tuple[TermEntry, Path, TermEntry | None]] = []
        self._latest: dict[Path, TermEntry] = {}
        filled = [cells for row in table.rows if (cells := self._filled(row))]
        indented, several = sum(cells[0][0] > 0 for cells in filled), sum(len(cells) > 1 for cells in filled)
        self._one_to_a_row = indented * 2 > len(filled) > several * _SLIP_RATE

    def place(self, entry: TermEntry, row: Row) -> None:
        """Records a row's position in the hierarchy, and gives the entry its label if no other column has."""
        if not (cells := self._filled(row)):
            return
        if self._one_to_a_row and len(cells) > 1:
            strays, cells = quoted_list([label for _, label in cells[:-1]]), cells[-1:]
            message = f'The other rows fill one level each, so {strays} beside "{cells[0][1]}" was not read.'
            note_assumption(self._document, row.line, cells[0][1], message)
        self._above = [step for step in self._above if step[0] < cells[0][0]] + cells
        if self._above[0][0] > 0 and not self._placed:
            raise error_at(
                self._document, row.line, f'"{cells[0][1]}" is not on the top level, and nothing is above it.'
            )
        for (upper, broader), (lower, label) in pairwise(self._above):
            if lower - upper > 1 and lower >= cells[0][0]:
                note_assumption(
                    self._document, row.line, label, f'"{label}" skips a level, and was put under "{broader}".'
                )
        path = tuple(label for _, label in self._above)
        if entry.label and entry.label != path[-1]:
            path += (entry.label,)
        entry.label = path[-1]
        self._placed.append((entry, path, self._latest.get(path[:-1])))
        self._latest[path] = entry

    def finish(self) -> list[TermEntry]:
        """Sets each entry's parent. Returns new entries for the terms that are in a path but have no row."""
        implied = []
        for entry, path, parent in self._placed:
            entry.parent = parent
            while (path := path[:-1]) and not entry.parent:
                if path not in self._latest:
                    implied.append(self._latest.setdefault(path, TermEntry(self._document, entry.line, path[-1])))
                    entry.parent = implied[-1]
                    entry = entry.parent
                else:
                    entry.parent = self._latest[path]
        self._report_namesakes()
        return implied

    def _filled(self, row: Row) -> list[tuple[int, str]]:
        cells = (tidy(row.cells[at]) if at < len(row.cells) else "" for at in self._columns)
        return [(depth, cell) for depth, cell in enumerate(cells) if cell]

    def _report_namesakes(self) -> None:
        parents = defaultdict(set)
        for path, entry in self._latest.items():
            if not (entry.all(fields.ID) or entry.all(fields.URI)):
                parents[path[-1]].add(path[-2:-1])
        if shared := sorted(label for label, above in parents.items() if len(above) > 1):
            message = (
                f"A term under several broader terms was read as one concept: {quoted_list(shared)}. "
                "To keep namesakes apart, add a qualifier or an ID column."
            )
            note_assumption(self._document, None, "namesakes", message)
