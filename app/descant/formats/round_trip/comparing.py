"""Sets an edited sheet against the version that it was exported from, and against the vocabulary as it is now.

A cell that is as it was exported says nothing. A changed cell gives the values that went and came. Where someone else
has changed the same thing since, the two are combined if they cannot be at odds, and otherwise the load stops.
"""

from collections.abc import Iterator

from descant.errors import ConflictError, InputError
from descant.formats.round_trip import cell_text
from descant.formats.round_trip.contents import FLAGS, Contents, Heading
from descant.formats.round_trip.naming import Concepts, Create
from descant.formats.round_trip.reading import EditedSheet
from descant.formats.tables import Row
from descant.formats.term_lists import fields
from descant.formats.term_lists.entries import quoted_list
from descant.rdf.namespaces import DCT, TRUE
from descant.rdf.terms import Term, iri, is_literal, literal, plain
from descant.thesaurus.editing.style import DATES
from descant.thesaurus.editing.value_changes import ValueChange

_FAULTS_SHOWN = 20


class Comparison:
    """What an editor changed: `changes` to values, and the concepts `deleted`.

    `summaries` says what else to know of the sheet, and `notes` of single rows. Making a comparison raises InputError
    for rows that cannot be understood, and ConflictError for clashes with later writes.
    """

    def __init__(self, sheet: EditedSheet, exported: Contents, present: Contents, create: Create) -> None:
        self._sheet, self._exported, self._present = sheet, exported, present
        if exported.rows and not sheet.rows:
            raise InputError(f"{sheet.name} has no rows of concepts left, so nothing was changed.")
        self._concepts = Concepts(sheet, exported, present, create)
        self._faults = self._concepts.faults
        self._stop_at_faults()
        self._clashes: list[str] = []
        self._kept = {heading: self._surviving_columns(heading) for heading in sheet.columns}
        self.changes = [change for concept, row in self._concepts.rows.items() for change in self._of_row(concept, row)]
        self.deleted = [concept for concept in self._concepts.deleted if concept in present.rows]
        self._stop_at_faults()
        self._clashes += [
            f'{sheet.name}: the row of "{exported.labels[concept]}" is deleted, but the concept has changed since.'
            for concept in self.deleted
            if _state(exported, concept) != _state(present, concept)
        ]
        if self._clashes:
            raise ConflictError(
                f"{sheet.name} clashes with changes made since it was exported, so nothing was changed. "
                f"Make these agree or put them back, or export again.\n{_listed(self._clashes)}"
            )
        self.summaries = [*self._general_notes(), *sheet.notes]
        self.notes = [f"{sheet.name}:{line}: {note}" for line, note in sorted(self._concepts.notes)]

    def _stop_at_faults(self) -> None:
        if self._faults:
            faults = [f"{self._sheet.name}:{line}: {cause}" for line, cause in sorted(self._faults)]
            raise InputError(_listed(faults), file=self._sheet.name, line=min(self._faults)[0])

    def _general_notes(self) -> Iterator[str]:
        if self.deleted:
            labels = quoted_list([self._exported.labels[concept] or plain(concept) for concept in self.deleted], 5)
            yield f"A missing row deletes its concept, with every link to it and all else that is said of it: {labels}."
        widths = self._exported.widths
        if gone := [str(heading) for heading in widths if len(self._kept.get(heading, ())) < widths[heading]]:
            yield f"These columns are missing, and their values stay as they are: {quoted_list(gone, 10)}."

    def _surviving_columns(self, heading: Heading) -> list[int]:
        """Returns which of the exported columns under a heading are still there. Their cells tell, if some are not."""
        width, columns = self._exported.widths.get(heading, 0), self._sheet.columns[heading]
        if len(columns) >= width:
            return list(range(width))
        agreement = [0] * width
        for concept, row in self._concepts.rows.items():
            now = {row.cells[at] for at in columns}
            for number, cell in enumerate(self._exported.cells(concept, heading)):
                agreement[number] += bool(cell) and cell in now
        # A column of which no cell is left may be either the deleted one or a rewritten one, so its values stay.
        return [n for n in sorted(range(width), key=lambda n: -agreement[n])[: len(columns)] if agreement[n]]

    def _of_row(self, concept: Term, row: Row) -> Iterator[ValueChange]:
        changes = {}
        for heading, columns in self._sheet.columns.items():
            cells = [cell for at in columns if (cell := row.cells[at])]
            if cells != list(filter(None, self._exported.cells(concept, heading))):
                try:
                    removed, added = self._difference(concept, heading, cells)
                except InputError as error:
                    self._faults.append((row.line, f"{heading}: {error}"))
                    continue
                if removed or added:
                    changes[heading] = removed, added
        place = f"{self._sheet.name}:{row.line}"
        if changes and concept in self._exported.rows and concept not in self._present.rows:
            self._clashes.append(f'{place}: "{self._exported.labels[concept]}" has been deleted since.')
            return
        for heading, (removed, added) in changes.items():
            now = self._present.terms(concept, heading)
            if heading.field in FLAGS and bool(now) == bool(added):
                continue
            if self._is_clash(concept, heading, removed, added):
                values = quoted_list(
                    [text[:80] for h in _rivals(heading) for text in self._present.values(concept, h)], 5
                )
                self._clashes.append(f"{place}: {heading} has been changed since, to {values or 'nothing'}.")
            elif removed & now or added - now:
                yield ValueChange(place, concept, heading.field.predicate, sorted(removed & now), sorted(added - now))

    def _is_clash(self, concept: Term, heading: Heading, removed: set[Term], added: set[Term]) -> bool:
        was, now = (
            {(each, _key(term)) for each in _rivals(heading) for term in contents.terms(concept, each)}
            for contents in (self._exported, self._present)
        )
        going, coming = ({(heading, _key(term)) for term in terms} for terms in (removed, added))
        if was == now or (coming <= now and going.isdisjoint(now) and (coming or now <= was)):
            return False
        # Variants, related terms and mappings stand side by side, so only two replacements of one value are at odds.
        if heading.shares_cell and heading.field not in fields.UPWARD:
            return bool(added and going - now)
        return True

    def _difference(self, concept: Term, heading: Heading, cells: list[str]) -> tuple[set[Term], set[Term]]:
        """Returns the terms that a row's cells under one heading have lost and gained."""
        values = self._exported.values(concept, heading)
        if heading.field in FLAGS:
            is_set = any(map(_is_yes, cells))
            return set() if is_set else self._exported.terms(concept, heading), {TRUE} if is_set > bool(
                values
            ) else set()
        exported = self._exported.cells(concept, heading)
        cut = cell_text.CUT.strip()
        if any(cut in cell for cell in cells if cell not in exported) or (heading.shares_cell and cut in str(exported)):
            raise InputError("the cell shows only a part of its text, so it cannot be edited here. Use `descant edit`.")
        if heading.shares_cell:
            visible = list(values) if self._kept[heading] else []
            marks = "|" if heading.field.kind == "link" else "|;"
            texts = [text for cell in cells for text in cell_text.split(cell, marks)]
        else:
            values = {cell_text.fitted(text): terms for text, terms in values.items()}
            visible = [exported[number] for number in self._kept[heading] if exported[number]]
            texts = cells
        former = "".join(plain(term) for terms in values.values() for term in terms)
        wanted = {
            term for text in texts for term in values.get(text) or self._new_terms(concept, heading, text, former)
        }
        return {term for text in visible for term in values[text]} - wanted, wanted.difference(*values.values())

    def _new_terms(self, concept: Term, heading: Heading, text: str, former: str) -> list[Term]:
        if heading.field.kind == "match":
            return [iri(text.removeprefix("<").removesuffix(">"))]
        if heading.field.kind != "link":
            # The vocabulary may have gained this value since, with a datatype that the cell does not show.
            return self._present.values(concept, heading).get(text) or [
                literal(cell_text.as_meant(text, former), heading.lang)
            ]
        try:
            return [self._concepts.named(text)]
        except InputError:
            if heading.field.predicate == DCT.isReplacedBy and text.startswith(("http://", "https://", "urn:")):
                return [iri(text)]
            if ";" not in text:
                raise
        values = self._exported.values(concept, heading)
        names = cell_text.split(text, ";")
        return [term for name in names for term in values.get(name) or [self._concepts.named(name)]]


def _rivals(heading: Heading) -> list[Heading]:
    """Returns the headings that together state one thing, as those of the typed links state a concept's place."""
    return sorted(map(Heading, fields.UPWARD)) if heading.field in fields.UPWARD else [heading]


def _key(term: Term) -> str:
    return plain(term) if is_literal(term) else term


def _state(contents: Contents, concept: Term) -> tuple[object, ...]:
    """Returns all that a version says of a concept, apart from its dates."""
    description = contents.graph.describe(concept)
    texts = {term for heading in contents.rows[concept] for term in contents.terms(concept, heading)}
    return {predicate: set(objects) for predicate, objects in description.items() if predicate not in DATES}, texts


def _is_yes(cell: str) -> bool:
    if cell.casefold() not in fields.YES + fields.NO:
        raise InputError(f'"{cell}" is not yes or no.')
    return cell.casefold() in fields.YES


def _listed(lines: list[str]) -> str:
    more = [f"And {len(lines) - _FAULTS_SHOWN:,} more."] if len(lines) > _FAULTS_SHOWN else []
    return "\n".join(lines[:_FAULTS_SHOWN] + more)
