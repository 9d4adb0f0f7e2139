"""Reads a list of headings, from lines of text or from a table, and works out what kind of field each one is."""

import re
from collections.abc import Iterator

from descant import limits
from descant.errors import InputError
from descant.formats import tables
from descant.formats.marc_record import Field
from descant.formats.notices import Notice
from descant.formats.sources import Source, is_office_document
from descant.formats.tables import Grid
from descant.music.access_points import plain_text
from descant.music.access_points.subfields import marked_subfields, unpunctuated
from descant.music.checking.entries import Entry, Kind, kind_of, other_thesaurus
from descant.music.headings.subdivisions import tidy
from descant.music.media import Media
from descant.thesaurus.labels import fold

_COLUMN = re.compile(
    r"(?:dc |dcterms |lcsh |lc |music |subject )*(?:headings?|subjects?|lcsh|access points?|uniform titles?|terms?|"
    r"(?:pref ?)?labels?|650|240|382|7[0-3x][01x])(?: \w{1,4})?"
)
_BULLET = re.compile(r"^(?:[-*•–]|\d{1,4}[.)]) +")
_TAG = re.compile(r"=?([1-8]\d\d)(?::?[ \t]+|(?=[_#\\$‡ǂ|]))([\d_#\\]{0,2}) ?([\d_#\\]?)\s*(?=\D)")
_BETWEEN_HEADINGS = re.compile(r"\n|\|\||\s*[;|]\s*(?=[A-Z])")


def read_list(source: Source, column: str | None, media: Media, notices: list[Notice]) -> Iterator[Entry]:
    """Yields an entry for each heading. In a table they are in `column`, or in the columns that are named for them."""
    for line, text in _texts(source, column, notices):
        if (text := _BULLET.sub("", tidy(text))) and not text.startswith("# "):
            yield _entry(text, line, media)


def _texts(source: Source, column: str | None, notices: list[Notice]) -> Iterator[tuple[int, str]]:
    if is_office_document(source):
        for grid in tables.read_sheets(source):
            yield from _cells(grid, column, notices)
        return
    text = tables.read_text(source, notices)
    if "\0" in text or re.match(r'\s*(?:<[\w?!]|[{\[]\s*["{]|@prefix|PREFIX )', text):
        raise InputError(f"{source.name} is neither MARC nor a list of headings")
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if delimiter := _delimiter([line for _, line in lines[:100]]):
        yield from _cells(Grid(source.name, "", tables.split_rows(source.name, text, delimiter)), column, notices)
        return
    texts = [(number, _unquoted(line.strip())) for number, line in lines]
    has_header = bool(texts) and _is_wanted(texts[0][1], column)
    if column and not has_header:
        raise InputError(f"{source.name} has no column {column!r}")
    yield from texts[has_header:]


def _delimiter(lines: list[str]) -> str | None:
    """Returns the delimiter of a table, or None for plain lines. In a heading, a space follows each comma."""
    if not lines or all(_TAG.match(line) and marked_subfields(line) for line in lines[:2]):
        return None
    bare = [re.sub(r'"[^"]*"', "x", line.strip(" ")) for line in lines]
    for delimiter in "\t,;":
        names_a_column = delimiter in bare[0] and any(_is_wanted(cell, None) for cell in lines[0].split(delimiter))
        tight = re.compile(rf"\S{delimiter}(?![ $‡ǂ])")
        if names_a_column or sum(bool(tight.search(line)) for line in bare) > max(1, len(bare) * 0.6):
            return delimiter
    return None


def _unquoted(line: str) -> str:
    return line[1:-1].replace('""', '"') if re.fullmatch(r'"(?:[^"]|"")*"', line) else line


def _is_wanted(heading: str, column: str | None) -> bool:
    return fold(heading) == fold(column) if column else bool(_COLUMN.fullmatch(fold(heading.replace("_", " "))))


def _cells(grid: Grid, column: str | None, notices: list[Notice]) -> Iterator[tuple[int, str]]:
    for at, header in enumerate(grid.rows[: tables.ROWS_ABOVE_HEADER]):
        if wanted := [index for index, cell in enumerate(header.cells) if _is_wanted(cell, column)]:
            cells = [(row.line, row.cells[i]) for row in grid.rows[at + 1 :] for i in wanted if i < len(row.cells)]
            break
    else:
        if column:
            raise InputError(f"{grid.name} has no column {column!r}. Its first row is: {', '.join(grid.rows[0].cells)}")
        cells = [(row.line, cell) for row in grid.rows for cell in row.cells if any(map(str.isalpha, cell))]
        if any(len(row.cells) > 1 for row in grid.rows):
            message = "No column is named for headings, so every cell was checked. Name one to check only that."
            notices.append(Notice("assumed-reading", grid.name, None, grid.sheet, message))
    yield from ((line, text) for line, cell in cells for text in _BETWEEN_HEADINGS.split(cell))


def _entry(text: str, line: int, media: Media) -> Entry:
    if tagged := _TAG.match(text):
        indicators = re.sub(r"\D", " ", tagged[2] + tagged[3]).rjust(2)[:2]
        rest = text[tagged.end() :]
        field = Field(tagged[1], line, "", indicators, tuple(marked_subfields(rest) or [("a", rest)]))
        if kind := kind_of(field):
            return Entry(kind, field, thesaurus=other_thesaurus(field) if kind == "subject" else None)
    if subfields := marked_subfields(text):
        return Entry(_kind_by_codes(dict(subfields)), Field("", line, subfields=tuple(subfields)))
    return Entry("access-point" if _is_access_point(text, media) else "subject", Field("", line, data=text))


def _kind_by_codes(subfields: dict[str, str]) -> Kind:
    if subfields.get("2", "").startswith("lcmpt") or ("t" not in subfields and subfields.get("a", "")[:1].islower()):
        return "medium" if subfields.keys() & set("2nes") else "subject"
    return "access-point" if subfields.keys() & set("tmnrpko") else "subject"


def _is_access_point(text: str, media: Media) -> bool:
    """Returns whether plain text has a composer or additions. Sonatas, piano has, and Sonatas, French has not."""
    if "--" in text or "," not in text or len(text) > limits.TERM_CHARACTERS or not text.isprintable():
        return False
    subfields = plain_text.subfields_of(text, media)
    if subfields[0][0] == "a":
        return True
    additions = [unpunctuated(value) for code, value in subfields if code in "mnr"]
    if not additions or " with " in text or "etc." in text:
        return False
    return additions[0][:1].islower() or plain_text.classify(additions[0], media) in ("n", "r")
