"""Reads CSV and spreadsheets as people save them, and writes CSV that a spreadsheet will not run."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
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
    line: int
    cells: list[str]


class Table(NamedTuple):
    """A header and the rows under it.

    `name` is the file's name, with the sheet's if the file has several. `line` is the header's line.
    """

    name: str
    header: list[str]
    rows: list[Row]
    line: int


def read_tables(source: Source, known: Callable[[str], bool], notices: list[Notice]) -> list[Table]:
    """Returns the table in a CSV file, or one for each sheet of a workbook.

    The header is whichever of the first rows has the most `known` headings. A sheet with none is skipped with a notice.
    """
    if not is_office_document(source):
        text = without_fence(to_utf8(source, notices).decode())
        return [table] if (table := _delimited(source.name, text, known)) else []
    sheets = {title: _rows(sheet) for title, sheet in workbooks.sheets(source).items()}
    tables = []
    for sheet, rows in sheets.items():
        if table := _table(f"{source.name}[{sheet}]" if len(sheets) > 1 else source.name, rows, known):
            tables.append(table)
        elif any(any(row.cells) for row in rows):
            message = f'The sheet "{sheet}" has no heading that Descant knows, and was not read.'
            notices.append(Notice("assumed-reading", source.name, None, sheet, message))
    return tables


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


def _table(name: str, rows: list[Row], known: Callable[[str], bool]) -> Table | None:
    scores = [len(set(filter(known, row.cells))) for row in rows[:ROWS_ABOVE_HEADER]]
    if not any(scores):
        return None
    header = rows[at := scores.index(max(scores))].cells
    # The columns are limited because each row, however short, is read against every heading.
    if sum(map(bool, header)) > limits.TABLE_COLUMNS:
        raise LimitError(f"{name} has more than the limit of {limits.TABLE_COLUMNS:,} columns with a heading")
    # A header is repeated where files were joined, or on each printed page.
    body = [row for row in rows[at + 1 :] if any(row.cells) and row.cells != header]
    return Table(name, header, body, rows[at].line)


def _delimited(name: str, text: str, known: Callable[[str], bool]) -> Table | None:
    """Parses CSV, with the delimiter that reveals the most known headings."""
    csv.field_size_limit(2**24)

    def headings_found(delimiter: str) -> int:
        lines = text.split("\n", ROWS_ABOVE_HEADER)[:ROWS_ABOVE_HEADER]
        return max(sum(known(cell.strip(' "\u00a0')) for cell in line.split(delimiter)) for line in lines)

    reader = csv.reader(
        io.StringIO(text, newline="\n"),
        delimiter=max(DELIMITERS, key=headings_found),
        skipinitialspace=True,
        strict=False,
    )
    rows, line, last_start = [], 1, 1
    try:
        for cells in reader:
            if any(map(str.strip, cells)):
                rows.append(Row(line, [_without_text_marker(cell.strip()) for cell in cells]))
            last_start, line = line, reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{name}:{line}: not valid CSV: {error}") from error
    # The csv module lets a quotation mark that is never closed swallow the rest of the file, with no error.
    if line - last_start > 1 and "\n".join(text.split("\n")[last_start - 1 :]).count('"') % 2:
        raise InputError(f"{name}:{last_start}: a quotation mark on this line is never closed")
    return _table(name, rows, known)


def _without_text_marker(cell: str) -> str:
    """Removes the `="..."` or the apostrophe that makes a spreadsheet treat a cell as text."""
    if forced := re.fullmatch(r'="([^"]*)"', cell):
        return forced[1]
    return cell[1:] if cell.startswith("'") and _like_formula(cell) else cell


def _rows(sheet: workbooks.Sheet) -> list[Row]:
    return [Row(line, list(map(_without_text_marker, cells))) for line, cells in sheet.items()]
