"""Finds the tables in a file: its delimiter, each header, and the rows that are not terms."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from descant.formats import tables
from descant.formats.notices import Notice
from descant.formats.sources import Source, is_office_document
from descant.formats.tables import Grid, Row, Table
from descant.formats.term_lists import fields, headings, numbering, outlines, templates
from descant.formats.term_lists.cells import Cells
from descant.formats.term_lists.plans import is_export
from descant.formats.term_lists.templates import Preamble

_TOTAL = re.compile(
    r"(grand |sub-?)?(totals?|totale|totaal|sum|summe|gesamt\w*|insgesamt)( g[ée]n[ée]ral)?[\s:\d,.]*", re.I
)
_AMOUNT = re.compile(r"[\d\s,.%]+( [a-z]+)?|=.*")
_STRUCTURE = {*fields.HIERARCHY, fields.NOTATION}
_NULLS = frozenset({"NULL", "null", "\\N", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "-"})


@dataclass
class Sheet:
    """A table, with the title of its sheet, what is stated around it, and notices of the rows that were passed over."""

    table: Table
    title: str
    preamble: Preamble
    notices: list[Notice] = field(default_factory=list)

    def note(self, line: int | None, value: str, message: str) -> None:
        self.notices.append(Notice("assumed-reading", self.table.name, line, value, message))


def read_sheets(source: Source, notices: list[Notice]) -> list[Sheet]:
    title = ""
    if is_office_document(source):
        grids = tables.read_sheets(source)
    else:
        title, text = templates.without_text_header(tables.read_text(source, notices))
        delimiter = delimiter_of(text)
        rows = tables.split_rows(source.name, text, delimiter) if delimiter else outlines.as_rows(text)
        grids = [Grid(source.name, "", rows)]
    preamble, grids = templates.take_preamble(grids)
    preamble.title = preamble.title or title
    return [_sheet(part, preamble, source) for grid in grids for part in _blocks(grid)]


def delimiter_of(text: str) -> str | None:
    """Returns the delimiter of a text, or None if it is a single column of lines."""
    found = {
        mark: tables.headings_found(text, mark, lambda cell: headings.weight(cell) > 1) for mark in tables.DELIMITERS
    }
    best = max(found, key=found.__getitem__)
    if found[best] > 1:
        return best
    lines = [line for line in text[: 2**16].split("\n")[:300] if line.strip()]
    regular = tables.regular_delimiter(text)
    # In an outline, a comma with a space after it is part of a term.
    is_indented = any(line[0] in " \t.-*" for line in lines)
    if (
        regular == ","
        and is_indented
        and all(line.count(",") == line.count(", ") and '"' not in line for line in lines)
    ):
        regular = None
    # Tabs and bars that only come before the terms are an outline's marks.
    if regular and sum(regular in outlines.MARKS.sub("", line, count=1) for line in lines) * 10 >= len(lines):
        return regular
    if any(best in line and headings.weight(line.split(best)[0].strip('" ')) > 1 for line in lines[:3]):
        return best
    is_quoted = any(line[0] == '"' == line.rstrip()[-1] for line in lines)
    return (
        (regular or ",")
        if is_quoted and (found[best] or all("," not in line or '"' in line for line in lines))
        else None
    )


def _blocks(grid: Grid) -> list[Grid]:
    """Divides a sheet where a table of collections follows its table of concepts."""
    for at, row in enumerate(grid.rows):
        if at > 3 and "ollection" in row.cells[0] and templates.is_of_collections(row.cells):
            above = grid.rows[: at - (sum(map(bool, grid.rows[at - 1].cells)) == 1)]
            return [grid._replace(rows=above), grid._replace(rows=grid.rows[at:])]
    return [grid]


def _sheet(grid: Grid, preamble: Preamble, source: Source) -> Sheet:
    if outline := numbering.unstaggered(grid.name, grid.rows):
        sheet = Sheet(outline, grid.sheet, preamble)
        if unread := sum(sum(map(bool, row.cells)) for row in grid.rows) - 2 * len(outline.rows):
            sheet.note(None, "cells", f"Only the codes and their terms were read, and not the {unread:,} other cells.")
        return sheet
    at = _header_at(grid.rows, {name.casefold() for name in source.columns})
    if at is None:
        start = _first_of_table(grid.rows)
        at = None if _is_data(grid.rows[start], grid.rows[start + 1 :]) else start
    table = Table(grid.name, [], grid.rows, 0) if at is None else grid.headed_at(at)
    widths = Counter(max(n for n, cell in enumerate(row.cells, 1) if cell) for row in table.rows)
    # Cells beyond the header are columns of their own if many rows have them, and otherwise faults in their rows.
    beyond = sum(number for width, number in widths.items() if width > len(table.header))
    if at is None or (beyond > 2 and beyond * 2 > len(table.rows)):
        tables.check_width(grid.name, max(widths))
        table = table._replace(header=table.header + [""] * (max(widths) - len(table.header)))
    sheet = Sheet(table, grid.sheet, replace(preamble))
    sheet.preamble.read(above := grid.rows[: at or 0])
    if not sheet.preamble.scheme:
        sheet.preamble.title = preamble.title
        if len(above) > 3:
            sheet.note(above[0].line, "header", f"The {len(above)} rows above the header were not read.")
    plain = headings.plain_columns(table.header).values()
    if source.layout != "flat" and not any(c.level is not None or c.field in _STRUCTURE for c in plain):
        sheet.table = numbering.with_numbers_apart(table)
    if not is_export(table.header):
        _drop_other_rows(sheet)
        _blank_nulls(sheet)
        _mend_whole_numbers(sheet.table)
    return sheet


def _header_at(rows: list[Row], chosen: set[str]) -> int | None:
    """Returns the index of the row with the best-known headings. A lone one far down is only a term like any other."""
    best, most = None, 0
    widths: list[int] = []
    for at, row in enumerate(rows[: tables.ROWS_ABOVE_HEADER]):
        is_first = all(above < sum(map(bool, row.cells)) for above in widths)
        # A choice may also name a relation, so it points to the header only in a row that could be one anyway.
        named = chosen if is_first or len(chosen & set(map(str.casefold, row.cells))) > 1 else set()
        weights = [8 if cell.casefold() in named else headings.weight(cell) for cell in _possible_headings(row, rows)]
        width, known, plain = sum(map(bool, row.cells)), sum(map(bool, weights)), sum(w > 1 for w in weights)
        if all(len(each.cells) == 1 for each in rows[: at + 3]):
            column = headings.likely_column(row.cells[0]) or headings.name_column(row.cells[0])
            is_term = row.cells[0].casefold() in chosen or bool(plain and column and column.field is fields.TERM)
            fits = is_term and at < 4 and not any(each.indents.get(0) for each in rows[at : at + 2])
        elif is_first:
            fits = bool(plain) or not _is_data(row, rows[at + 1 :])
            fits = fits and (
                bool(plain) or width >= 0.7 * max(sum(map(bool, each.cells)) for each in rows[at : at + 5])
            )
        else:
            fits = plain > 1 or (plain and at < 4 and not _is_data(row, rows[at + 1 :])) or known > max(2, width / 2)
        if fits and sum(weights) > most:
            best, most = at, sum(weights)
        widths.append(width)
    return best


def _possible_headings(row: Row, rows: list[Row]) -> set[str]:
    """Returns a row's cells, without a relation such as BT that stands in a column of them."""

    def is_relation(cells: list[str], at: int) -> bool:
        column = headings.likely_column(cells[at]) if at < len(cells) else None
        return bool(column and column.field and column.field is not fields.TERM and column.field.kind != "code")

    others = [other.cells for other in rows[: tables.ROWS_ABOVE_HEADER] if other.cells != row.cells]
    return {
        cell
        for at, cell in enumerate(row.cells)
        if not (is_relation(row.cells, at) and sum(is_relation(cells, at) for cells in others) * 2 >= len(others) > 1)
    }


def _first_of_table(rows: list[Row]) -> int:
    """Returns the index of the first row that is not a title. Only a row that fills every column can follow one."""
    widths = [sum(map(bool, row.cells)) for row in rows[:200]]
    at = next((at for at, width in enumerate(widths[:5]) if width == max(widths)), 0)
    is_under_title = all(
        width < 2 or len(row.cells) < widths[at] for width, row in zip(widths[:at], rows, strict=False)
    )
    return at if is_under_title and not _is_data(rows[at], rows[at + 1 :]) else 0


def _is_data(row: Row, below: list[Row]) -> bool:
    """Says whether a row with no known heading is like the rows below it, and so is no header."""
    below = below[:2000]
    if sum(map(bool, row.cells)) == 1 or set(row.cells) != _possible_headings(row, below):
        return True
    if {cell for cell in row.cells if cell} & {c for each in below if each.cells != row.cells for c in each.cells}:
        return True
    for at, cell in enumerate(row.cells[:60]):
        cells = Cells([each.cells[at] if at < len(each.cells) else "" for each in below])
        if (
            cell
            and cells.are_codes
            and ((cell[0].isdigit() and " " not in cell) or _shape(cell) in map(_shape, cells.distinct))
        ):
            return not (cell.isalpha() and len(cell) > 1 and headings.weight(cell))
    return False


def _shape(code: str) -> str:
    return re.sub(r"\d+", "9", re.sub("[A-Z]", "A", code))


def _drop_other_rows(sheet: Sheet) -> None:
    """Leaves out totals, and the instructions that VocExcel has under its header."""
    kept = []
    has_instructions = templates.is_vocexcel(sheet.table.header)
    for at, row in enumerate(sheet.table.rows):
        first, *others = filter(None, row.cells)
        is_total = at > 1 and _TOTAL.fullmatch(first) and all(map(_AMOUNT.fullmatch, others))
        if is_total and (others or re.search(r"[\d:]", first)) and (at + 1 == len(sheet.table.rows) or "ub" in first):
            sheet.note(row.line, first, f'"{first}" was taken for a row of totals, and not read.')
        elif not (at == 0 and has_instructions and (" " in row.cells[0] or not any(row.cells[:2]))):
            kept.append(row)
    sheet.table = sheet.table._replace(rows=kept)


def _mend_whole_numbers(table: Table) -> None:
    """Turns 12.0 back into 12 in a column of parents, which a data frame makes decimal because it has blanks."""
    for at, heading in enumerate(table.header):
        rows = (
            [row for row in table.rows if any(row.cells[at : at + 1])]
            if headings.PARENT.search(headings.words_of(heading))
            else []
        )
        if rows and all(re.fullmatch(r"\d+\.0", row.cells[at]) for row in rows):
            others = {cell for row in table.rows for n, cell in enumerate(row.cells) if n != at}
            for row in rows if rows[0].cells[at] not in others else ():
                row.cells[at] = row.cells[at].removesuffix(".0")


def _blank_nulls(sheet: Sheet) -> None:
    """Empties the cells in which a database or a statistics program has written its sign for no value."""
    rows = sheet.table.rows
    counts = Counter((at, cell) for row in rows for at, cell in enumerate(row.cells) if cell in _NULLS)
    common = {sign for (_, sign), number in counts.items() if number > 2 and number * 20 > len(rows)}
    for at, sign in (place for place in counts if place[1] in common):
        others = {row.cells[at] for row in rows if at < len(row.cells)} - {sign, ""}
        # Among tags or the codes of regions, NA is one of them.
        if (
            sign != "NA"
            or not others
            or not all(other.isalpha() and other.isupper() and len(other) < 5 for other in others)
        ):
            for row in rows:
                if row.cells[at : at + 1] == [sign]:
                    row.cells[at] = ""
    sheet.table = sheet.table._replace(rows=[row for row in rows if any(row.cells)])
