"""Reads the rows of a table into entries, by a plan. A faulty row is reported, and the rest are read."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from descant.errors import InputError
from descant.formats.document import Document
from descant.formats.doubts import Answer
from descant.formats.languages import tag_named
from descant.formats.tables import Row
from descant.formats.term_lists import fields, parents, placing, relations, roles, templates
from descant.formats.term_lists.cells import URI
from descant.formats.term_lists.drafts import Draft
from descant.formats.term_lists.entries import Part, TermEntry, note_assumption, quoted_list, tidy
from descant.formats.term_lists.fields import Field, field_named
from descant.formats.term_lists.plans import IGNORE, Column, Plan
from descant.formats.term_lists.sheets import Sheet
from descant.rdf.terms import iri

_ROWS_SHOWN = 10


def read(sheet: Sheet, draft: Draft, plan: Plan, choices: Mapping[str, str]) -> Part:
    return _Reader(sheet, draft, plan, choices).read()


def has_several_values(field: Field) -> bool:
    """Says whether one cell of this field may hold several values."""
    return field is not fields.TERM and field.kind in ("label", "link", "match")


def escaped(value: str) -> str:
    """Escapes the separators in a value, so that it can share a cell with others."""
    return re.sub(r"[\\|;]", r"\\\g<0>", value)


class _Reader:
    def __init__(self, sheet: Sheet, draft: Draft, plan: Plan, choices: Mapping[str, str]) -> None:
        self._sheet, self._draft, self._plan, self._choices = sheet, draft, plan, choices
        self._document = Document(sheet.table.name, None, prefixes=_valid(sheet.preamble.prefixes))
        self._document.notices += sheet.notices
        self._faults: dict[int, str] = {}
        self._unknown_relations: Counter[str] = Counter()
        self._has_languages = templates.is_vocexcel(sheet.table.header) or (
            not plan.is_export
            and any(draft.cells[at].share(templates.TAGGED_TEXT) > 0.8 for at in draft.with_role(fields.TERM))
        )
        self._is_export = plan.is_export
        self._is_of_collections = templates.is_of_collections(sheet.table.header)
        self._types = draft.with_role("type")
        # Beside levels, a column of terms in a stated language is a translation, and not the lowest level.
        self._has_translations = plan.shape == "levels" and any(
            plan.columns[at].field is fields.TERM for at in draft.levels()
        )
        own = [(at, column) for at, column in enumerate(plan.columns) if column.field and column.level is None]
        # URIs are minted from the first term, which must stay the one under a documented heading.
        self._own = sorted(own, key=lambda item: item[1].field is fields.TERM and not _is_documented(item[1]))
        self._by_notation = {
            at
            for at in (draft.with_role(*fields.HIERARCHY) if not self._is_export else ())
            if (key := parents.key_of(draft, at)) is not None and plan.columns[key].field is fields.NOTATION
        }

    def read(self) -> Part:
        table = self._sheet.table
        entries = [self._entry(row) for row in table.rows]
        placed = placing.place(self._draft, self._plan, entries, self._document, self._faults)
        kept = [entry for entry in placed.entries if self._is_kept(entry)]
        for entry in kept:
            entry.scheme = self._sheet.preamble.scheme
        self._report()
        rows = [row.cells for row in table.rows[:_ROWS_SHOWN]]
        plan = replace(self._plan, layout=placed.layout)
        return Part(self._document, plan, kept, self._draft.doubts, rows, self._sheet.preamble.title)

    def _entry(self, row: Row) -> TermEntry:
        header = self._sheet.table.header
        entry = TermEntry(self._document, row.line, "", is_collection=self._is_of_collections)
        if any(row.cells[len(header) :]):
            cause = f"the row has {len(row.cells)} cells and the header {len(header)}. Is a comma unquoted?"
            self._faults[row.line] = cause
            return entry
        cells = dict(enumerate(row.cells))
        for at in self._types:
            # Opentheso's older exports call a collection a microthesaurus.
            cell = cells.get(at, "")
            kind = found[2] if (found := roles.KIND.fullmatch(cell)) else "Collection" if cell == "MT" else "Concept"
            if kind == "ConceptScheme":
                note_assumption(self._document, row.line, kind, "The row describes a scheme, and was not read.")
                return entry
            entry.is_collection = kind != "Concept"
        for at, column in self._own:
            if cell := cells.get(at, ""):
                self._add(entry, column, cell, at in self._by_notation)
        if self._plan.shape == "relations":
            self._add_relation(entry, cells)
        if names := [
            statement for statement in entry.all(fields.TERM) if not (self._has_translations and statement.lang)
        ]:
            entry.label, entry.lang = names[0].text, names[0].lang
            entry.statements.remove(names[0])
        return entry

    def _add_relation(self, entry: TermEntry, cells: dict[int, str]) -> None:
        by_role = {column.role: cells.get(at, "") for at, column in enumerate(self._plan.columns)}
        name, target = by_role.get("relation", ""), by_role.get("target", "")
        column = relations.relation_named(name, self._choices)
        if column and column.field:
            entry.add(column.field, self._sheet.preamble.expand(target), column.language, entry.line)
        elif target and not column:
            self._unknown_relations[name] += 1

    def _add(self, entry: TermEntry, column: Column, cell: str, by_notation: bool) -> None:
        field = column.field
        assert field
        for value in self._values(column, field, cell):
            kind, lang = field, column.language
            if field.kind in ("uri", "link", "match"):
                value = self._sheet.preamble.expand(value.strip())
            elif self._has_languages and (found := templates.TAGGED_TEXT.fullmatch(value)) and tag_named(found[2]):
                value, lang = found[1], tag_named(found[2])
            if field is fields.URI and ":" not in value:
                kind = fields.ID
            if problem := _problem(kind, value):
                note_assumption(self._document, entry.line, value, f'"{value}" {problem}, and was not read.')
            elif value.strip():
                entry.add(kind, value, lang, entry.line)
                if by_notation and entry.statements:
                    entry.statements[-1] = entry.statements[-1]._replace(by_notation=True)

    def _values(self, column: Column, field: Field, cell: str) -> list[str]:
        if column.separator:
            values = cell.split(column.separator)
            return [line for value in values for line in value.split("\n")] if has_several_values(field) else values
        if not has_several_values(field):
            return [cell]
        # In a link, a semicolon may be part of a term. `Names` decides that later, once every term is known.
        marks = r"|\n" if field.kind == "link" else r"|\n;"
        values = [re.sub(r"\\([\\|;])", r"\1", value) for value in re.findall(rf"(?:\\[\\|;]|[^{marks}])++", cell)]
        if field.kind == "label" or self._is_export:
            return values
        return [uri for value in values for uri in self._uris_in(value)]

    def _uris_in(self, value: str) -> list[str]:
        """Splits a list of URIs at its commas, semicolons or spaces. Any other text stays whole."""
        pieces = [piece for piece in re.split(r"[,;\s]+", value) if piece]
        return pieces if all(URI.fullmatch(self._sheet.preamble.expand(piece)) for piece in pieces) else [value]

    def _is_kept(self, entry: TermEntry) -> bool:
        # A column of synonyms often lists every name, the term among them.
        for variant in entry.all(fields.VARIANT):
            if (variant.text, variant.lang) == (entry.label, entry.lang):
                entry.statements.remove(variant)
                message = f'"{variant.text}" is among its own synonyms, and was left out of them.'
                note_assumption(self._document, entry.line, variant.text, message)
        if not (entry.label or entry.is_identified) and (notations := entry.all(fields.NOTATION)):
            entry.key = f"\n{notations[0].text}"
        is_named = bool(entry.label or ((entry.key or entry.is_identified) and not entry.all(fields.USE)))
        if entry.statements and not is_named:
            values = quoted_list([statement.text for statement in entry.statements], 2)
            self._faults[entry.line] = f"the row has {values} but no term. Fill in its term."
        return is_named

    def _report(self) -> None:
        draft, rows = self._draft, len(self._sheet.table.rows)
        for line, cause in sorted(self._faults.items()):
            note_assumption(self._document, line, "row", f"{cause[0].upper()}{cause[1:]}")
        faults = len(self._faults)
        if faults and (faults * 2 >= rows or (faults > 4 and faults * 10 > rows)) and not self._plan.layout_stated:
            line, cause = min(self._faults.items())
            more = f" In all, {faults:,} of {rows:,} rows are faulty." if faults > 1 else ""
            draft.doubt(cause + more, Answer.of("To read the other rows", layout=self._plan.layout), line=line)
        if unknown := self._unknown_relations:
            listed = ", ".join(f'"{name}" ({number:,})' for name, number in unknown.most_common(20))
            note_assumption(self._document, None, "relations", f"These relations were not read: {listed}.")
            name, number = unknown.most_common(1)[0]
            if number * 5 > rows and name:
                answers = [Answer.of(f"If it means {role}", {name: role}) for role in ("broader", "narrower")]
                draft.doubt(
                    f'the relation "{name}" is unknown.', *answers, Answer.of("To leave it out", {name: IGNORE})
                )
        unread = [
            (f'"{tidy(column.heading)}"' if column.heading else f"column {at + 1}", len(draft.cells[at].filled))
            for at, column in enumerate(self._plan.columns)
            if column.role == IGNORE and column.basis != "stated" and draft.cells[at].filled
        ]
        if unread:
            listed = ", ".join(f"{heading} ({number:,})" for heading, number in unread)
            note_assumption(self._document, None, "columns", f"These columns were not read: {listed}.")


def _is_documented(column: Column) -> bool:
    return column.basis == "stated" or bool(field_named(column.heading)) or not column.language


def _problem(field: Field, value: str) -> str | None:
    if field.kind in ("uri", "match") and value and not _is_iri(tidy(value).removeprefix("<").removesuffix(">")):
        return "is not a URI"
    return "is not yes or no" if field.kind == "flag" and value.casefold() not in fields.YES + fields.NO else None


def _is_iri(text: str) -> bool:
    try:
        iri(text)
    except InputError:
        return False
    return True


def _valid(prefixes: dict[str, str]) -> dict[str, str]:
    return {name: base for name, base in prefixes.items() if re.fullmatch(r"[A-Za-z][\w-]*", name) and _is_iri(base)}
