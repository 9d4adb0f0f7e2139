"""Distinguishes tagged text and tables of terms from RDF and from catalogue records, by their content."""

import re
from typing import Literal

from descant.formats import marc, tables
from descant.formats.decoding import text_head
from descant.formats.sources import Source, is_office_document, unpack
from descant.formats.term_lists.columns import Columns, is_heading
from descant.formats.term_lists.fields import TERM
from descant.formats.term_lists.tagged import is_tagged

# A term may begin with a bracket too, so the pattern looks at more than the first character.
_RDF = re.compile(
    r"""(?:\s|\#.*+)*+(?:
        @prefix | @base | @version | prefix\s+[\w.-]*: | base\s*< | version\s*["'] | graph\s*< | _:
        | <[?!<] | <[\w.:-]+\s+[\w.:-]+\s*= | <html | <rdf:RDF | <[^\s<>]*>\s*(?:[<{]|a\s) | <\w+://
        | (?:\[\s*)*\{ | \[\s*[]<]
    )""",
    re.IGNORECASE | re.VERBOSE,
)


def kind_of(source: Source) -> Literal["tagged", "table"] | None:
    """Returns the kind of term list that a file seems to be, or None. Any office document counts as a table."""
    if is_office_document(source):
        return "table"
    if _RDF.match(head := text_head(source)) or marc.is_marc(source):
        return None
    if head.startswith(f"{TERM.tag}: "):
        return "tagged"
    lines = head.splitlines()
    for number, line in enumerate(lines):
        if number < tables.ROWS_ABOVE_HEADER and (columns := _columns(line)).have_terms and len(columns) > 1:
            return "table"
        if is_tagged(line):
            return "tagged"
    return "table" if any(_columns(line).have_terms for line in lines[: tables.ROWS_ABOVE_HEADER]) else None


def holds_terms(source: Source) -> bool:
    """Says whether a file is clearly a term list.

    A table of records may also have a Label or Subject column. So a table with titles or composers counts only if it
    has a hierarchy too.
    """
    source = next(unpack(source))
    if (kind := kind_of(source)) != "table":
        return kind == "tagged"
    for table in tables.read_tables(source, lambda cell: is_heading(cell) or _is_title(cell), []):
        columns = Columns.of(table.header)
        if columns.have_terms and (columns.have_hierarchy or not any(map(_is_title, table.header))):
            return True
    return False


def _is_title(cell: str) -> bool:
    return bool(re.fullmatch(r"titles?([ _]?proper)?|composers?", cell, re.IGNORECASE))


def _columns(line: str) -> Columns:
    """Reads a line as a header, with the delimiter that gives the most known columns."""
    rows = ([cell.strip(' "\u00a0') for cell in line.split(delimiter)] for delimiter in tables.DELIMITERS)
    return max(map(Columns.of, rows), key=len)
