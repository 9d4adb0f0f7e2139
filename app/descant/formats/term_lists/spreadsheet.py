"""Reads a table that has a row for each term, and either a column of broader terms or a column for each level."""

import re
from collections import Counter

from descant.errors import InputError
from descant.formats import tables
from descant.formats.notices import Notice
from descant.formats.rdf_parser import Document
from descant.formats.sources import Source
from descant.formats.tables import Row, Table
from descant.formats.term_lists import fields
from descant.formats.term_lists.columns import Columns, is_heading
from descant.formats.term_lists.entries import TermEntry, error_at, note_assumption, quoted_list, tidy
from descant.formats.term_lists.fields import Field
from descant.formats.term_lists.levels import Outline

HOW_TO_HEAD = "Head a column Term, with another Broader, or head them Level 1, Level 2 and so on."


def read(source: Source) -> list[tuple[Document, list[TermEntry]]]:
    """Returns a document and its entries for each sheet that has terms."""
    notices: list[Notice] = []
    sheets = []
    for table in tables.read_tables(source, is_heading, notices):
        columns, document = Columns.of(table.header), Document(table.name, None)
        if columns.have_terms:
            sheets.append((document, _entries(document, table, columns)))
        else:
            message = "The sheet has no column of terms, and was not read."
            notices.append(Notice("assumed-reading", table.name, None, "sheet", message))
    if not sheets:
        raise InputError(f"{source.name} has no column of terms. {HOW_TO_HEAD}")
    sheets[0][0].notices += notices
    return sheets


def has_several_values(field: Field) -> bool:
    """Says whether one cell of this field may hold several values."""
    return field is not fields.TERM and field.kind in ("label", "link", "match")


def escaped(value: str) -> str:
    """Escapes the separators in a value, so that it can share a cell with others."""
    return re.sub(r"[\\|;]", r"\\\g<0>", value)


def _entries(document: Document, table: Table, columns: Columns) -> list[TermEntry]:
    _check_header(document, table, columns)
    outline = Outline(document, table, list(columns.levels))
    unread: Counter[str] = Counter()
    entries = []
    for row in table.rows:
        if any(row.cells[len(table.header) :]):
            cause = f"the row has {len(row.cells)} cells and the header {len(table.header)}. Is a comma unquoted?"
            raise error_at(document, row.line, cause)
        for at, cell in enumerate(row.cells):
            if cell and at not in columns.fields and at not in columns.levels:
                unread[f'"{tidy(table.header[at])}"' if table.header[at] else f"column {at + 1}"] += 1
        if entry := _entry(document, row, columns, outline):
            entries.append(entry)
    if unread:
        listed = ", ".join(f"{heading} ({number:,})" for heading, number in unread.items())
        note_assumption(document, None, "columns", f"These columns were not read: {listed}.")
    return entries + outline.finish()


def _entry(document: Document, row: Row, columns: Columns, outline: Outline) -> TermEntry | None:
    entry = TermEntry(document, row.line, "")
    for at, (field, lang) in columns.fields.items():
        for value in _values(field, row.cells[at] if at < len(row.cells) else ""):
            entry.add(field, value, lang, row.line)
    # Beside levels, a column of terms in a stated language is a translation, and not the lowest level.
    names = [statement for statement in entry.all(fields.TERM) if not (columns.levels and statement.lang)]
    if names:
        entry.label, entry.lang = names[0].text, names[0].lang
        entry.statements.remove(names[0])
    outline.place(entry, row)
    # A column of synonyms often lists every name, the term among them.
    for variant in entry.all(fields.VARIANT):
        if (variant.text, variant.lang) == (entry.label, entry.lang):
            entry.statements.remove(variant)
            message = f'"{variant.text}" is among its own synonyms, and was left out of them.'
            note_assumption(document, row.line, variant.text, message)
    if entry.label or entry.all(fields.URI) or entry.all(fields.ID):
        return entry
    if entry.statements:
        values = quoted_list([statement.text for statement in entry.statements], 2)
        cause = f"the row has {values} but no term. Fill in its term."
        raise error_at(document, row.line, cause)
    return None


def _values(field: Field, cell: str) -> list[str]:
    if not has_several_values(field):
        return [cell]
    # In a link, a semicolon may be part of a term. `Names` decides that later, once every term is known.
    marks = r"|\n" if field.kind == "link" else r"|\n;"
    values = re.findall(rf"(?:\\[\\|;]|[^{marks}])++", cell)
    return [re.sub(r"\\([\\|;])", r"\1", value) for value in values]


def _check_header(document: Document, table: Table, columns: Columns) -> None:
    """Refuses two columns for one level, or two different headings for the term, the ID or the URI.

    A heading that is simply repeated is allowed, and gives a second value.
    """
    roles: list[tuple[int, object]] = [*columns.levels.items()]
    roles += [(at, role) for at, role in columns.fields.items() if role[0] in (fields.TERM, fields.ID, fields.URI)]
    first: dict[object, int] = {}
    for at, role in roles:
        other = first.setdefault(role, at)
        if other != at and (table.header[other] != table.header[at] or at in columns.levels):
            both = f'"{table.header[other]}" and "{table.header[at]}"'
            cause = f"the columns {both} mean the same. Rename one, or give each a language, as in Term@fr."
            raise error_at(document, table.line, cause)
