"""Works out which concept each row of an edited sheet is, and which concept a link names."""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import cached_property

from descant.errors import InputError
from descant.formats.round_trip.contents import Contents, Heading
from descant.formats.round_trip.reading import EditedSheet
from descant.formats.tables import Row
from descant.formats.term_lists import fields
from descant.rdf.terms import Term, iri, literal, plain

Create = Callable[[Term, Term | None], Term]
"""A function that adds a concept, given its label and its URI if it has one, and returns its node."""

# Two concepts may exchange labels. More than that is the sign of a column that was sorted or shifted alone.
_EXCHANGES = 2


class Concepts:
    """The concepts of a sheet. `faults` gets the line and the cause for each row that cannot be placed."""

    def __init__(self, sheet: EditedSheet, exported: Contents, present: Contents, create: Create) -> None:
        self._sheet, self._exported, self._present, self._create = sheet, exported, present, create
        self.rows: dict[Term, Row] = {}
        self.faults: list[tuple[int, str]] = []
        self.notes: list[tuple[int, str]] = []
        terms = [heading for heading in sheet.columns if heading.field is fields.TERM]
        self._terms = sorted(terms, key=lambda heading: (heading.lang != exported.language, heading.lang))
        listed = {exported.by_uri.get(self._uri(row)) for row in sheet.rows}
        self.deleted = sorted(exported.rows.keys() - listed)
        self._deleted_labels = {exported.labels[concept]: concept for concept in self.deleted}
        # A workbook that is loaded a second time must find the concepts that it added the first time.
        self._added_since = {present.labels[concept]: concept for concept in present.rows.keys() - exported.rows.keys()}
        for row in sheet.rows:
            try:
                concept = self._identify(row)
            except InputError as error:
                self.faults.append((row.line, str(error)))
                continue
            if (first := self.rows.setdefault(concept, row)).cells != row.cells:
                self.faults.append((row.line, f"row {first.line} is the same concept. A new one needs an empty uri."))
        self._check_alignment()

    def label(self, row: Row) -> tuple[str, str]:
        """Returns the text and language of the label that a row now goes by."""
        cells = ((row.cells[at], heading.lang) for heading in self._terms for at in self._sheet.columns[heading])
        return next(((" ".join(text.split()), lang) for text, lang in cells if text), ("", ""))

    def named(self, name: str) -> Term:
        """Returns the one concept that a URI, preferred label or notation names, now or when it was exported."""
        uri = name.removeprefix("<").removesuffix(">")
        key = " ".join(name.split())
        by_uri = self._exported.by_uri.get(uri) or self._present.by_uri.get(uri)
        found = {by_uri} if by_uri else {f"<{uri}>"} & self.rows.keys()
        for index, sought in zip(self._indexes, (key, key, key.casefold()), strict=True):
            found = found or index.get(sought, set())
        living = {c for c in found if c in self.rows and c not in self._exported.rows}
        living |= found.intersection(self._present.rows).difference(self.deleted)
        if len(living) > 1:
            uris = ", ".join(map(plain, sorted(living)[:3]))
            raise InputError(f'"{name}" names several concepts. Give the uri of one: {uris}')
        if not living:
            raise InputError(f'"{name}" ' + ("has been deleted." if found else "is no preferred label or uri here."))
        return living.pop()

    def _passed_labels(self) -> list[tuple[int, str]]:
        """Returns the line and label of each row that has taken the name by which links refer to another concept."""
        owners = {name: concept for concept, name in self._exported.names.items() if concept in self.rows}
        labels = ((concept, row.line, self.label(row)[0]) for concept, row in self.rows.items())
        return [
            (line, label)
            for concept, line, label in labels
            if owners.get(label, concept) != concept and self.label(self.rows[owners[label]])[0] != label
        ]

    def _uri(self, row: Row) -> str:
        return row.cells[self._sheet.uri_column].removeprefix("<").removesuffix(">")

    def _identify(self, row: Row) -> Term:
        uri, (label, lang) = self._uri(row), self.label(row)
        if concept := self._exported.by_uri.get(uri) or self._present.by_uri.get(uri):
            return concept
        if not label:
            raise InputError("a new concept needs a preferred label.")
        if former := self._deleted_labels.get(label):
            raise InputError(f'the uri of "{label}" was changed or emptied. Put back {plain(former)}')
        if not uri and label in self._added_since:
            self.notes.append((row.line, f'"{label}" has been added since the export, so this row is that concept.'))
            return self._added_since[label]
        if uri and not re.match(r"[A-Za-z][\w+.-]*:", uri):
            raise InputError(f'"{uri}" is not a URI. Leave the cell empty, and one is made.')
        return self._create(literal(label, lang), iri(uri) if uri else None)

    def _check_alignment(self) -> None:
        passed = self._passed_labels()
        self.notes += [
            (n, f'"{label}" named another concept. Unchanged links stay with that one.') for n, label in passed
        ]
        lines = [line for line, _ in passed]
        if len(lines) > _EXCHANGES:
            cause = f"{len(lines):,} rows now have the label of another. Was one column sorted or shifted alone?"
            self.faults.append((lines[0], cause))

    @cached_property
    def _indexes(self) -> list[dict[str, set[Term]]]:
        """The concepts by their main label, by any preferred label or notation, and by those in any case."""
        main, other, folded = (defaultdict[str, set[Term]](set) for _ in range(3))
        for concept, label in (*self._exported.labels.items(), *self._present.labels.items()):
            main[label].add(concept)
        columns = [at for h in (*self._terms, Heading(fields.NOTATION)) for at in self._sheet.columns.get(h, ())]
        for concept, row in self.rows.items():
            main[self.label(row)[0]].add(concept)
            for at in columns:
                other[" ".join(row.cells[at].split())].add(concept)
        for name, concepts in (*main.items(), *other.items()):
            folded[name.casefold()] |= concepts
        return [main, other, folded]
