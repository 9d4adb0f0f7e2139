"""Writes the workbook: a sheet of concepts, and a sheet that says where it came from and how to edit it."""

import io
import zipfile
from copy import copy
from datetime import datetime
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from descant import limits
from descant.errors import LimitError
from descant.formats.round_trip.contents import Contents
from descant.formats.round_trip.origin import ABOUT_SHEET, Origin

_SHEET_ROWS = 1_048_576
_TEXT = "@"
_WIDTHS = range(12, 51)
_ROWS_MEASURED = 2_000
# The file has a fixed date, so that one version always gives the same bytes.
_DATE = (2000, 1, 1, 0, 0, 0)
_ADVICE = (
    "Change the first sheet, save it, and load it into the same vocabulary. Only what you changed is applied.",
    "To see the changes first, use the Load page, or: descant load FILE --id {id} --dry-run",
    "Sort and filter as you like. A column that you delete or hide changes nothing.",
    "Emptying a cell removes its values. Deleting a row deletes its concept; to retire one, put yes under deprecated.",
    "For a new concept, add a row with no uri. Give it a broader term, or put yes under top.",
    "Name a broader or related concept by its preferred label or its uri. Never change a uri.",
    "Separate variants, links and mappings with |. Write \\| or \\; for a bar or semicolon within one.",
    "For another language or a second note, add a column with a heading such as prefLabel@fr or scopeNote@en.",
)


def as_workbook(contents: Contents, id: str, version: int) -> bytes:
    _check_size(id, len(contents.rows) + 1, sum(contents.widths.values()) + 1)
    origin = Origin(id, version, contents.digest)
    workbook = Workbook(write_only=True)
    _write_concepts(workbook.create_sheet(origin.sheet_name), contents.table)
    about = workbook.create_sheet(ABOUT_SHEET)
    about.column_dimensions["A"].width = 120
    for line in (f"Exported by Descant from {origin}. Leave this line as it is.", *_ADVICE):
        about.append([line.format(id=id)])
    return _saved(workbook)


def _check_size(id: str, rows: int, columns: int) -> None:
    """Refuses a sheet that a spreadsheet could not open, or that could not be loaded back."""
    for number, limit, unit in (
        (rows, _SHEET_ROWS, "rows"),
        (columns, limits.TABLE_COLUMNS, "columns"),
        (rows * columns, limits.WORKBOOK_CELLS, "cells"),
    ):
        if number > limit:
            raise LimitError(f"{id} needs {number:,} {unit}, and a sheet holds {limit:,}. Export it as RDF or CSV.")


def _write_concepts(sheet: Any, table: list[list[str]]) -> None:
    header, *rows = table
    sample = rows[:: len(rows) // _ROWS_MEASURED + 1]
    for at, heading in enumerate(header):
        lengths = sorted(len(row[at]) for row in sample if row[at]) or [0]
        column = sheet.column_dimensions[get_column_letter(at + 1)]
        usual = min(lengths[len(lengths) * 9 // 10], _WIDTHS[-1] if at else _WIDTHS[-1] // 2)
        column.width = max(usual, len(heading) + 2, _WIDTHS[0]) + 2
        # In a column of text, 007, 1/2 and =x stay as they are typed.
        column.number_format = _TEXT
    sheet.freeze_panes = "C2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(table)}"
    top = Alignment(vertical="top")
    bold = _style(sheet, font=Font(name="Calibri", size=11, bold=True), fill=PatternFill("solid", fgColor="DDE5EE"))
    grey = _style(sheet, font=Font(name="Calibri", size=11, color="666666"), alignment=top)
    wrapped = _style(sheet, alignment=Alignment(vertical="top", wrap_text=True))
    sheet.append([_cell(sheet, heading, bold) for heading in header])
    for row in rows:
        sheet.append([_cell(sheet, text, wrapped if at else grey) if text else None for at, text in enumerate(row)])


def _style(sheet: Any, **properties: Any) -> Any:
    """Returns a style for many cells to share, which is several times faster than styling each."""
    cell = WriteOnlyCell(sheet)
    for name, value in (properties | {"number_format": _TEXT}).items():
        setattr(cell, name, value)
    return cell._style


def _cell(sheet: Any, text: str, style: Any) -> Any:
    cell = WriteOnlyCell(sheet, text)
    # The library would take =1+1 for a formula and #N/A for an error.
    cell.data_type = "s"
    cell._style = copy(style)
    return cell


def _saved(workbook: Any) -> bytes:
    workbook.properties.creator = "Descant"
    workbook.properties.created = workbook.properties.modified = datetime(*_DATE)
    draft, content = io.BytesIO(), io.BytesIO()
    ExcelWriter(workbook, zipfile.ZipFile(draft, "w")).save()
    with zipfile.ZipFile(draft) as parts, zipfile.ZipFile(content, "w") as archive:
        for name in parts.namelist():
            archive.writestr(zipfile.ZipInfo(name, _DATE), parts.read(name), zipfile.ZIP_DEFLATED)
    return content.getvalue()
