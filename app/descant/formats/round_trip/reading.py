"""Finds an exported workbook among the files of a load, and reads its sheet of concepts cell for cell."""

import io
import re
import zipfile
from dataclasses import dataclass
from itertools import chain

from descant.errors import InputError
from descant.formats import tables, workbooks
from descant.formats.column_choices import chosen_roles
from descant.formats.round_trip.cell_text import shown
from descant.formats.round_trip.contents import SHOWN, Contents, Heading
from descant.formats.round_trip.origin import ABOUT_SHEET, Origin, origins_in
from descant.formats.sources import Source, is_office_document, unpack
from descant.formats.tables import Row
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import quoted_list
from descant.formats.term_lists.plans import AUTO, stated_column

_FORMULA_OR_ERROR = re.compile(rb'<(?:\w+:)?f[ >/]| t="e"')


@dataclass(frozen=True)
class Returned:
    """An exported workbook that has come back."""

    source: Source
    origin: Origin
    sheets: dict[str, workbooks.Sheet]

    @property
    def summary(self) -> str:
        return (
            f"{self.source.name} was exported from version {self.origin.version} of {self.origin.id}. "
            "Only what was changed in it is applied."
        )


@dataclass(frozen=True)
class EditedSheet:
    """The rows of concepts, each as wide as the sheet. `columns` has the positions of those under each heading."""

    name: str
    rows: list[Row]
    uri_column: int
    columns: dict[Heading, list[int]]
    notes: list[str]


def find_returned(sources: list[Source]) -> Returned | None:
    """Returns the exported workbook among these files, unless a stated layout asks for it to be read as a table."""
    # Only a zip or an office document can be or hold a workbook, apart from one that is compressed whole.
    likely = [s for s in sources if s.content.startswith(b"PK") or is_office_document(s) or ".xlsx" in s.name.lower()]
    members = list(chain.from_iterable(map(unpack, likely)))
    for member in (each for each in members if is_office_document(each) and each.layout in (None, AUTO)):
        sheets = workbooks.sheets(member)
        lines = (cell for sheet in sheets.values() for cell in next(iter(sheet.values()), ()) if "by Descant" in cell)
        if not (origins := origins_in([*lines, *sheets])):
            continue
        if len(sources) > 1 or len(members) > 1:
            raise InputError(f"{member.name} was exported for editing, and is applied as an edit. Load it alone.")
        if len({origin.digest for origin in origins}) > 1:
            raise InputError(f"{member.name} has sheets of different exports. Keep only those of one.")
        return Returned(member, origins[0], sheets)
    return None


def edited_sheet(returned: Returned, exported: Contents) -> EditedSheet:
    source = returned.source
    title, start = _find_header(returned)
    _refuse_failed_formulas(source, title)
    width = max(map(len, returned.sheets[title].values()))
    header, *rows = (
        Row(line, [*(cell and shown(cell) for cell in cells), *[""] * (width - len(cells))])
        for line, cells in returned.sheets[title].items()
        if line >= start
    )
    rows = [row for row in rows if any(row.cells) and row.cells != header.cells]
    uri_column = [cell.lower() for cell in header.cells].index(fields.URI.column)
    chosen = chosen_roles(source.columns, header.cells, title)
    known = {str(heading): heading for heading in exported.widths}
    columns: dict[Heading, list[int]] = {}
    unread = []
    for at, text in enumerate(header.cells):
        if heading := (at not in chosen and known.get(text)) or _heading(text, chosen.get(at), exported.language):
            columns.setdefault(heading, []).append(at)
        elif at != uri_column and at not in chosen and any(row.cells[at] for row in rows):
            unread.append(text or f"#{at + 1}")
    notes = [f"These columns were not read: {quoted_list(unread, 20)}."] if unread else []
    if others := [name for name, sheet in returned.sheets.items() if sheet and name not in (title, ABOUT_SHEET)]:
        notes.append(f"These sheets were not read: {quoted_list(others, 20)}.")
    return EditedSheet(source.name, rows, uri_column, columns, notes)


def _find_header(returned: Returned) -> tuple[str, int]:
    """Returns the title of the sheet of concepts, and the number of the row that heads it."""
    found: dict[str, int] = {}
    for title, sheet in returned.sheets.items():
        for line, cells in list(sheet.items())[: tables.ROWS_ABOVE_HEADER]:
            if fields.URI.column in (cell.strip().lower() for cell in cells):
                found.setdefault(title, line)
    name = returned.source.name
    if not found:
        raise InputError(f'{name} has no column headed "uri", so its rows cannot be matched to concepts. Put it back.')
    if len(found) > 1:
        raise InputError(f"{name} has several sheets of concepts: {quoted_list(list(found), 5)}. Keep only one.")
    return found.popitem()


def _heading(text: str, choice: str | None, default_language: str) -> Heading | None:
    """Returns what a column that the editor added or renamed holds, or None if it is not to be read."""
    if choice:
        column = stated_column(text, choice)
        if column.separator:
            raise InputError(f'An exported workbook separates values with |, so "{text}" takes no other separator.')
        field, lang = column.field, column.language
    else:
        field, lang = fields.field_named(text) or (None, None)
    if not field or field not in (*SHOWN, *fields.DOWNWARD):
        return None
    has_language = field.kind in ("label", "note") and lang != fields.UNTAGGED
    return Heading(field, (lang or default_language) if has_language else "")


def _refuse_failed_formulas(source: Source, title: str) -> None:
    """Stops at a cell that holds an error or an uncalculated formula, which would be read as one that was emptied."""
    if not zipfile.is_zipfile(io.BytesIO(source.content)):
        return
    with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
        parts = (name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name))
        if not any(_FORMULA_OR_ERROR.search(archive.read(name)) for name in parts):
            return
    from openpyxl import load_workbook

    written, calculated = (
        load_workbook(io.BytesIO(source.content), read_only=True, data_only=only)[title] for only in (False, True)
    )
    for rows in zip(written.rows, calculated.rows, strict=True):
        for cell, result in zip(*rows, strict=True):
            is_uncalculated = cell.data_type == "f" and result.value is None and result.data_type == "n"
            if is_uncalculated or result.data_type == "e":
                raise InputError(
                    f"{source.name}:{cell.row}: the cell {cell.coordinate} holds {cell.value}, which gives no value. "
                    "If that is meant as text, type an apostrophe before it."
                )
