"""Reads a file of one or more tables: plans each, chooses those that hold terms, and reads them."""

from collections.abc import Sequence
from typing import NamedTuple

from descant.errors import InputError
from descant.formats.column_choices import chosen_roles, columns_named
from descant.formats.doubts import Answer
from descant.formats.notices import USE_RECORDS_IMPORT, Notice
from descant.formats.sources import Source
from descant.formats.term_lists import checks, fields, headings, inference, remembered, roles, spreadsheet, templates
from descant.formats.term_lists.drafts import Draft
from descant.formats.term_lists.entries import Part
from descant.formats.term_lists.plans import AUTO, IGNORE, Plan, stated_column
from descant.formats.term_lists.sheets import Sheet, read_sheets


class Planned(NamedTuple):
    sheet: Sheet
    draft: Draft
    plan: Plan

    @property
    def has_terms(self) -> bool:
        """Says whether a heading, a choice or a hierarchy shows that the sheet holds terms."""
        terms = [c for c in self.plan.columns if c.field is fields.TERM or c.role == "path"]
        return bool(terms) and (self.plan.shape != "flat" or any(column.basis != "cells" for column in terms))

    @property
    def is_of_records(self) -> bool:
        return not self.plan.layout_stated and roles.is_of_records(self.draft, self.plan.shape)


def plan_sheets(source: Source, plans: Sequence[Plan], notices: list[Notice]) -> list[Planned]:
    found = []
    plans = () if source.layout == AUTO else plans
    for sheet in read_sheets(source, notices):
        header = sheet.table.header
        chosen = chosen_roles(source.columns, header, sheet.title)
        draft = Draft(sheet.table, {at: stated_column(header[at], role) for at, role in chosen.items()})
        recalled = remembered.recall(draft, plans)
        layout = None if source.layout == AUTO else source.layout or remembered.layout_of(recalled)
        plan = inference.infer(draft, None if templates.is_of_collections(header) else layout, source.columns)
        remembered.check(draft, plan, recalled, plans)
        found.append(Planned(sheet, draft, plan))
    return found


def read(source: Source, plans: Sequence[Plan]) -> list[Part]:
    """Returns a part for each sheet that has terms, or says more about them. `plans` are those of the last load."""
    notices: list[Notice] = []
    sheets = plan_sheets(source, plans, notices)
    if not sheets:
        raise InputError(f"{source.name} has no column of terms. {roles.HOW_TO_HEAD}")
    wanted = [each for each in sheets if any(c.role != IGNORE or c.basis != "stated" for c in each.plan.columns)]
    chosen = _with_terms(wanted or sheets)
    parts = []
    for each in sheets:
        if any(each is other for other in chosen):
            parts.append(_read(each, source))
        elif _adds_to_terms(each):
            each.draft.doubts.clear()
            parts.append(spreadsheet.read(*each, source.columns))
        elif any(each is other for other in wanted):
            message = f'The sheet "{each.sheet.title}" has no column of terms, and was not read.'
            notices.append(Notice("assumed-reading", source.name, None, each.sheet.title, message))
            _doubt_if_larger(each, chosen)
    parts[0].document.notices += notices
    parts[0].unused_choices = [name for name in source.columns if not any(_takes(each, name) for each in sheets)]
    return parts


def _with_terms(sheets: list[Planned]) -> list[Planned]:
    """Returns the sheets to read. If none clearly has terms, the largest is read, so that its doubts are shown."""
    found = [each for each in sheets if each.has_terms and not each.is_of_records]
    plain = [
        each
        for each in found
        if any(c.field is fields.TERM for c in headings.plain_columns(each.sheet.table.header).values())
    ]
    most = max((len(each.sheet.table.rows) for each in found), default=0)
    # A small sheet that only inference can read is more often the cover or a legend than a part of the vocabulary.
    found = [
        each
        for each in found
        if any(each is other for other in plain)
        or len(each.sheet.table.rows) * 2 > most
        or any(column.basis in ("stated", "heading") for column in each.plan.columns if column.field is fields.TERM)
    ]
    return found or [max(sheets, key=lambda each: len(each.sheet.table.rows))]


def _adds_to_terms(planned: Planned) -> bool:
    """Says whether a sheet has no terms, but URIs with further fields for them."""
    named = [column.field for column in planned.plan.columns if column.field and column.basis != "cells"]
    return fields.URI in named and len(named) > 1 and not planned.draft.with_role(fields.TERM)


def _read(planned: Planned, source: Source) -> Part:
    if planned.is_of_records:
        answer = Answer.of("If it does hold terms", layout=planned.plan.layout)
        planned.draft.doubts.clear()
        planned.draft.doubt(f"this is a table, but not of terms. {roles.HOW_TO_HEAD} {USE_RECORDS_IMPORT}", answer)
    part = spreadsheet.read(*planned, source.columns)
    if not (part.doubts or part.plan.is_export):
        checks.check_labels(planned.draft, part)
        checks.check_identifiers(planned.draft, part)
    return part


def _doubt_if_larger(skipped: Planned, chosen: list[Planned]) -> None:
    rows, title = len(skipped.sheet.table.rows), skipped.sheet.title
    if rows > max(30, sum(len(each.sheet.table.rows) for each in chosen)):
        wordy = [at for at, cells in enumerate(skipped.draft.cells) if cells.are_words and cells.is_key]
        answers = [Answer.of("To read it", {f"{title}!{skipped.draft.name(at)}": "prefLabel"}) for at in wordy[:1]]
        message = f'the largest sheet, "{title}", was not understood.'
        chosen[0].draft.doubt(message, *answers, Answer.of("To leave it out", {f"{title}!*": IGNORE}))


def _takes(planned: Planned, name: str) -> bool:
    """Says whether a choice names one of a sheet's columns or relations."""
    is_relation = any(name in planned.draft.cells[at].distinct for at in planned.draft.with_role("relation"))
    return is_relation or bool(columns_named(name, planned.sheet.table.header, planned.sheet.title))
