"""Reads the cells of a spreadsheet, in a worker process.

A worker is used because the library lays out each sheet in full, so two cells far apart can make it ask for gigabytes,
or abort the process.
"""

import atexit
import datetime
import io

from descant import limits
from descant.errors import InputError, LimitError, WorkerError
from descant.formats.sources import Source, check_unpacked_size
from descant.jobs.pool import Pool

Sheet = dict[int, list[str]]
"""The cells of each row that is not empty, by row number."""

_STRAY_CELL = "Look for a stray cell far from the table, or save the sheet as CSV."
_readers = Pool("spreadsheet", limits.WORKBOOK_WORKERS, limits.WORKBOOK_MEMORY_BYTES)
atexit.register(_readers.close)


def sheets(source: Source) -> dict[str, Sheet]:
    check_unpacked_size(source)
    try:
        return _readers.run(limits.WORKBOOK_SECONDS, _read, source.name, source.content)
    except WorkerError as error:
        if error.details["reason"] != "crash":
            raise
        raise LimitError(
            f"{source.name} is damaged, or needs more than the limit of "
            f"{limits.WORKBOOK_MEMORY_BYTES // limits.MEGABYTE:,} MB of memory for a spreadsheet. {_STRAY_CELL}"
        ) from None


def _read(name: str, content: bytes) -> dict[str, Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    found, cells = {}, 0
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for title in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(title)
            last_row, last_column = sheet.end or (0, 0)
            if (cells := cells + (last_row + 1) * (last_column + 1)) > limits.WORKBOOK_CELLS:
                reach = f'The sheet "{title}" reaches row {last_row + 1:,} and column {last_column + 1:,}. '
                raise _too_many_cells(name, reach)
            rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
            found[title] = {line: list(map(_cell_text, row)) for line, row in rows if row.count("") < len(row)}
    except (CalamineError, OSError, ValueError, OverflowError) as error:
        if "Cell limit exceeded" in str(error):
            raise _too_many_cells(name) from error
        raise InputError(f"{name} is not a spreadsheet that Descant can read: {error}") from error
    return found


def _too_many_cells(name: str, reach: str = "") -> LimitError:
    return LimitError(f"{name} spans more than the limit of {limits.WORKBOOK_CELLS:,} cells. {reach}{_STRAY_CELL}")


def _cell_text(cell: object) -> str:
    if isinstance(cell, datetime.date):
        return cell.isoformat().removesuffix("T00:00:00")
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).rstrip()
