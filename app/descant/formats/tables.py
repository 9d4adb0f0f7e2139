"""Reads CSV and spreadsheets as people save them, and writes CSV that a spreadsheet will not run."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from descant import limits
from descant.errors import InputError, LimitError
from descant.formats import workbooks
from descant.formats.decoding import to_utf8, without_fence
from descant.formats.notices import Notice
from descant.formats.sources import Source, is_office_document

DELIMITERS = (",", ";", "\t", "|")
ROWS_ABOVE_HEADER = 30
_FORMULA_SIGNS = frozenset("=+-@\N{MINUS SIGN}")
# These are spaces, control and format characters, combining marks, and code points that are not yet assigned.
_UNSEEN_CATEGORIES = frozenset({"Zs", "Zl", "Zp", "Cc", "Cf", "Mn", "Me", "Cn"})
# Unicode counts the Hangul fillers as letters and the empty Braille pattern as a symbol, but they show nothing.
_FILLERS = "\u115f\u1160\u3164\uffa0\u2800"


class Row(NamedTuple):
    """A row's trimmed cells. `indents` has the white space that began a cell, by position, where there was any."""

    line: int
    cells: list[str]
    indents: Mapping[int, str] = {}


class Table(NamedTuple):
    """A header and the rows under it.

    `name` is the file's name, with the sheet's if the file has several. `line` is the header's line.
    """

    name: str
    header: list[str]
    rows: list[Row]
    line: int


class Grid(NamedTuple):
    """The rows of a file or sheet that are not empty, before any is taken for the header."""

    name: str
    sheet: str
    rows: list[Row]

    def headed_at(self, at: int) -> Table:
        """Returns the table whose header is the row with this index."""
        header = self.rows[at].cells
        check_width(self.name, sum(map(bool, header)))
        # A header is repeated where files were joined, or on each printed page.
        return Table(self.name, header, [row for row in self.rows[at + 1 :] if row.cells != header], self.rows[at].line)


def read_tables(source: Source, known: Callable[[str], bool], notices: list[Notice]) -> list[Table]:
    """Returns the table in a CSV file, or one for each sheet of a workbook.

    The header is whichever of the first rows has the most `known` headings. A sheet with none is skipped with a notice.
    """
    if is_office_document(source):
        grids = read_sheets(source)
    else:
        text = read_text(source, notices)
        delimiter = max(DELIMITERS, key=lambda delimiter: headings_found(text, delimiter, known))
        grids = [Grid(source.name, "", split_rows(source.name, text, delimiter))]
    tables = []
    for grid in grids:
        scores = [len(set(filter(known, row.cells))) for row in grid.rows[:ROWS_ABOVE_HEADER]]
        if any(scores):
            tables.append(grid.headed_at(scores.index(max(scores))))
        elif grid.sheet:
            message = f'The sheet "{grid.sheet}" has no heading that Descant knows, and was not read.'
            notices.append(Notice("assumed-reading", source.name, None, grid.sheet, message))
    return tables


def read_text(source: Source, notices: list[Notice]) -> str:
    return without_fence(to_utf8(source, notices).decode())


def read_sheets(source: Source) -> list[Grid]:
    """Returns each sheet of a workbook that is not empty."""
    sheets = workbooks.sheets(source)
    grids = (
        Grid(f"{source.name}[{title}]" if len(sheets) > 1 else source.name, title, _rows(sheet.items()))
        for title, sheet in sheets.items()
    )
    return [grid for grid in grids if grid.rows]


def check_width(name: str, columns: int) -> None:
    """Applies the limit on columns, which is needed because each row, however short, is read against every one."""
    if columns > limits.TABLE_COLUMNS:
        raise LimitError(f"{name} has more than the limit of {limits.TABLE_COLUMNS:,} columns with a heading")


def headings_found(text: str, delimiter: str, known: Callable[[str], bool]) -> int:
    """Counts the known headings in the likeliest header, if the text is split at this delimiter."""
    lines = text.split("\n", ROWS_ABOVE_HEADER)[:ROWS_ABOVE_HEADER]
    return max(sum(known(cell.strip(' "\u00a0')) for cell in line.split(delimiter)) for line in lines)


def regular_delimiter(text: str) -> str | None:
    """Returns the delimiter that cuts the opening rows into columns, whatever their headings, or None if none does."""
    csv.field_size_limit(2**24)
    head = text[: 2**16]
    found = {}
    for delimiter in DELIMITERS:
        try:
            parsed = csv.reader(io.StringIO(head, newline=None), delimiter=delimiter, skipinitialspace=True)
            rows = [row for row in islice(parsed, 300) if any(row) and not row[0].startswith("#")]
        except csv.Error:
            continue
        for width, number in Counter(len(row) for row in rows if len(row) > 1).most_common(1):
            # Prose has a space after its commas. Without one, rows may differ in length and still be a table.
            is_tight = head.count(f"{delimiter} ") * 4 < head.count(delimiter)
            cut = sum(len(row) > 1 for row in rows)
            if number >= 0.9 * len(rows) or (is_tight and cut >= 0.6 * len(rows)):
                found[delimiter] = round(number / len(rows), 1), delimiter == "\t", width
    return max(found, key=found.__getitem__, default=None)


def split_rows(name: str, text: str, delimiter: str) -> list[Row]:
    """Parses CSV, and returns the rows that are not empty."""
    csv.field_size_limit(2**24)
    # Spaces before a cell may be an outline's indent. They are kept, unless they would hide a quotation mark.
    spaced_quotes = bool(re.search(f'(?m)(?:^|[{delimiter}]) +"', text))
    reader = csv.reader(io.StringIO(text, newline="\n"), delimiter=delimiter, skipinitialspace=spaced_quotes)
    rows, line, last_start = [], 1, 1
    try:
        for cells in reader:
            rows += _rows([(line, cells)])
            last_start, line = line, reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}:{line}: not valid CSV: {error}") from error
    # The csv module lets a quotation mark that is never closed swallow the rest of the file, with no error.
    if line - last_start > 1 and "\n".join(text.split("\n")[last_start - 1 :]).count('"') % 2:
        raise InputError(f"{name}:{last_start}: a quotation mark on this line is never closed")
    return rows


def write_csv(rows: Iterable[Sequence[str]]) -> bytes:
    """Returns CSV with the byte-order mark that Excel needs. A cell that looks like a formula gets an apostrophe."""
    text = io.StringIO()
    csv.writer(text).writerows([f"'{cell}" if _like_formula(cell) else cell for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _like_formula(cell: str) -> bool:
    """Says whether a cell could be run as a formula by a spreadsheet that trims it or folds full-width signs.

    Leading apostrophes are passed over too, so that the one which `write_csv` adds can be told from the text's own.
    """
    if cell.lstrip("'").startswith(("\t", "\r")):
        return True
    for character in cell:
        if character != "'" and character not in _FILLERS and unicodedata.category(character) not in _UNSEEN_CATEGORIES:
            return unicodedata.normalize("NFKC", character) in _FORMULA_SIGNS
    return False


def _without_text_marker(cell: str) -> str:
    """Removes the `="..."` or the apostrophe that makes a spreadsheet treat a cell as text."""
    if forced := re.fullmatch(r'="([^"]*)"', cell):
        return forced[1]
    return cell[1:] if cell.startswith("'") and _like_formula(cell) else cell


def _rows(lines: Iterable[tuple[int, list[str]]]) -> list[Row]:
    rows = []
    for line, raw in lines:
        if any(cells := [_without_text_marker(cell.strip()) if cell else "" for cell in raw]):
            indents = {at: cell[: -len(cell.lstrip())] for at, cell in enumerate(raw) if cell[:1].isspace()}
            rows.append(Row(line, cells, indents) if indents else Row(line, cells))
    return rows
