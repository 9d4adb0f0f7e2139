"""Reads and writes records as a table.

There is a column for each element, and one more for each of its parts, such as `composer.type`. A cell holds several
values with `|` between them, and the parts' cells hold theirs in the same order. Names, terms and dates may also be
separated by semicolons.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import zip_longest

from descant.errors import InputError
from descant.formats import tables
from descant.formats.sources import Source
from descant.formats.tables import Row, Table
from descant.records import dates, subjects
from descant.records.elements import ELEMENTS, ID_PATTERNS, PARTS, SCORINGS
from descant.records.formats.intake import Intake, Item, Unreadable
from descant.records.model import Record, Value
from descant.thesaurus.labels import fold

_LCSH = "lcsh"
_DATE_TYPES = ("publication", "copyright")
_SPLIT_AT_SEMICOLONS = {name for name, element in ELEMENTS.items() if element.kind in ("name", "term", "date")}
_SPLIT_AT_SEMICOLONS |= {_LCSH, *_DATE_TYPES}
_SYNONYMS = {
    "id": ("identifier", "id number", "record id"),
    "title": ("title proper",),
    "date": ("year",),
    "publication": ("publication date", "date of publication", "publication year", "year published", "date issued"),
    "copyright": ("copyright date", "date of copyright", "copyright year"),
    "composer": ("music by",),
    "lyricist": ("words by",),
    "publishingPlace": ("place of publication",),
    "formGenre": ("form", "genre"),
    "topicalSubject": ("topic",),
    "instrumentation": ("instrument", "medium", "medium of performance"),
    "seriesTitle": ("series",),
    "callNumber": ("shelfmark",),
    "catalogNumber": ("catalogue number", "opus"),
    _LCSH: (_LCSH, "subject", "subject heading", "lc subject"),
}

Column = tuple[str, str]
"""A column is identified by an element and one of its parts."""
_CHOICES = {
    "type": ("personal", "corporate", "copyright", "publication"),
    "source": ("LCNAF", "IN Harmony"),
    "qualifier": ("approximate", "inferred", "questionable"),
    "regionType": ("state", "province", "county"),
    "scoring": SCORINGS,
    "institution": tuple(ID_PATTERNS),
}
_BY_SPELLING = {(name, fold(choice)): choice for name, choices in _CHOICES.items() for choice in choices}
_IDENTIFIERS = ("id", "plateNumber", "publisherNumber", "callNumber")
_EXPONENT = re.compile(r"[0-9][.,][0-9]+[Ee]\+[0-9]{2}")
# Spreadsheets count days from 1900, so that 25 May 1918 is 6720, which would pass for a year.
_DAY_NUMBER = re.compile(r"(2[1-9]|[3-9][0-9])[0-9]{2}")


def _heading_key(heading: str) -> str:
    return fold(heading).replace(" ", "")


_COLUMNS: dict[str, Column] = {
    _heading_key(word): (name, "text") for name, words in _SYNONYMS.items() for word in words
}
_COLUMNS |= {
    _heading_key(word + ("" if part == "text" else part)): (name, part)
    for name, element in ELEMENTS.items()
    for word in (name, element.label)
    for part in ("text", *PARTS[element.kind])
}


@lru_cache(maxsize=4096)
def _column(heading: str) -> tuple[Column, str] | None:
    """Returns the column that a heading names, and any number that tells "Composer 1" from "Composer 2"."""
    name, number = re.sub("[0-9]", "", _heading_key(heading)), re.sub("[^0-9]", "", heading)
    found = _COLUMNS.get(name) or _COLUMNS.get(name.removesuffix("s")) or _COLUMNS.get(re.sub("no$", "number", name))
    return (found, number) if found else None


def has_header(head: str) -> bool:
    """Returns whether one of the first 30 lines has a heading for the title column."""
    cells = (re.split("[,;\t]", line) for line in head.splitlines()[:30])
    return any(("title", "text") in (found[0] for found in map(_column, row) if found) for row in cells)


def read(source: Source, intake: Intake) -> None:
    found = tables.read_tables(source, lambda heading: bool(_column(heading)), intake.notices)
    if not found:
        raise InputError(
            f"{source.name} is not MODS, MARC, JSON or RDF, and has no row of headings such as Title and ID. "
            "`descant records elements` lists the headings."
        )
    for table in found:
        day_first = dates.day_comes_first(_date_cells(table))
        for row in table.rows:
            try:
                intake.items.append(Item(_record(table, row, day_first, intake), table.name, row.line))
            except InputError as error:
                intake.unreadable.append(Unreadable(str(error), table.name, row.line))


def _date_cells(table: Table) -> Iterator[str]:
    for at, found in enumerate(map(_column, table.header)):
        if found and found[0][0] in ("date", *_DATE_TYPES):
            yield from (row.cells[at] for row in table.rows if at < len(row.cells))


def _record(table: Table, row: Row, day_first: bool | None, intake: Intake) -> Record:
    if any(row.cells[len(table.header) :]):
        raise InputError(f"The row has {len(row.cells)} cells and the header {len(table.header)}. Is a comma unquoted?")
    groups: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for position, (heading, cell) in enumerate(zip(table.header, row.cells, strict=False), 1):
        if found := _column(heading):
            (element, part), number = found
            # In a subject heading, |x is a subfield mark.
            bar = r"\|(?![avxyz])" if element == _LCSH else r"\|"
            groups[element, number][part] += _split(cell, f"{bar}|;" if element in _SPLIT_AT_SEMICOLONS else bar)
        elif cell:
            intake.unmapped[f'column "{heading}"' if heading else f"column {position}"] += 1

    fields: dict[str, list[dict[str, object]]] = defaultdict(list)
    for (column, _), parts in groups.items():
        element, implied = ("date", {"type": column}) if column in _DATE_TYPES else (column, {})
        for cells in zip_longest(*parts.values(), fillvalue=""):
            for value in _interpret(element, dict(zip(parts, cells, strict=True)), day_first):
                value |= {} if value.get("type") else implied
                fields[element].append({part: _part(part, cell) for part, cell in value.items()})
    headings = fields.pop(_LCSH, [])
    record = Record.from_json(fields)
    for heading_value in headings:
        intake.add_subjects(record, subjects.split(str(heading_value["text"])))
    intake.derive(record, headings=[str(heading["text"]) for heading in headings])
    _join_places(record)
    return record


def _interpret(element: str, parts: dict[str, str], day_first: bool | None) -> list[dict[str, str]]:
    """Normalises the parts of one value, as a person typed them. A range of dates becomes two values.

    Anything unrecognised stays as typed, for validation to judge. Raises InputError for a number or a date that a
    spreadsheet program has rewritten.
    """
    parts = {part: _choice(element if part == "text" else part, cell.strip()) for part, cell in parts.items()}
    text = parts.get("text", "")
    if element in _IDENTIFIERS and _EXPONENT.fullmatch(text):
        raise InputError(f"The {element} {text} is a number that a spreadsheet rewrote. Format the column as text.")
    if element != "date":
        return [parts]
    if _DAY_NUMBER.fullmatch(text):
        raise InputError(f"The date {text} looks like a spreadsheet's number for a day. Write it as YYYY-MM-DD.")
    stated = {part: cell for part, cell in parts.items() if cell}
    if not (found := dates.read(text, day_first)):
        return [parts]
    return [{"type": date.type, "qualifier": date.qualifier} | stated | {"text": date.text} for date in found]


def _choice(name: str, cell: str) -> str:
    return _BY_SPELLING.get((name, fold(cell)), cell) if name in _CHOICES else cell


def _join_places(record: Record) -> None:
    """Attaches the publishing places to the publisher, if there is only one and it has no places of its own."""
    if len(record["publisher"]) == 1 and not record["publisher"][0].places:
        places = tuple(place.text for place in record.pop("publishingPlace"))
        record.append("publisher", record.pop("publisher")[0]._replace(places=places))


def _split(cell: str, separator: str) -> list[str]:
    """Splits the cell at each separator that is not escaped by a backslash."""
    cuts = [found.start() for found in re.finditer(rf"\\.|({separator})", cell, re.DOTALL) if found[1]]
    return [cell[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(cell)], strict=True)]


def _part(part: str, cell: str) -> str | list[str]:
    return list(map(_unescaped, _split(cell, ";"))) if part == "places" else _unescaped(cell)


def _unescaped(text: str) -> str:
    return re.sub(r"\\([\\|;])", r"\1", text)


def write(records: list[Record]) -> bytes:
    """Returns the records as CSV, with the ID, the title and only those other columns that some record needs."""
    rows = [
        {
            (element.name, part): " | ".join(_cell(element.name, value, part) for value in values)
            for element, values in record.items()
            for part in ("text", *PARTS[element.kind])
            if any(getattr(value, part) for value in values)
        }
        for record in records
    ]
    used = {("id", "text"), ("title", "text")}.union(*rows)
    columns = [
        (name, part) for name in dict.fromkeys(["id", *ELEMENTS]) for part in Value._fields if (name, part) in used
    ]
    header = [name if part == "text" else f"{name}.{part}" for name, part in columns]
    return tables.write_csv([header, *([row.get(column, "") for column in columns] for row in rows)])


def _cell(element: str, value: Value, part: str) -> str:
    if part == "places":
        return "; ".join(re.sub(r"[\\|;]", r"\\\g<0>", place) for place in value.places)
    return re.sub(r"[\\|;]" if element in _SPLIT_AT_SEMICOLONS else r"[\\|]", r"\\\g<0>", getattr(value, part))
