"""Works out how uploaded term lists would be read, in a worker, and returns only as much as a page shows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from descant.api import hosting
from descant.api.inspecting import Inspection, inspect
from descant.api.store import Store
from descant.formats.sources import Source, unpack
from descant.formats.term_lists.detection import holds_terms, kind_of
from descant.formats.term_lists.plans import AUTO
from descant.records.formats import holds_records

_FILES_SHOWN = 20
_SHEETS_SHOWN = 20
_COLUMNS_SHOWN = 300
_DOUBTS_SHOWN = 20


@dataclass
class ReadingPreview:
    """The inspections of an upload's files, by each file's position in the upload.

    `is_cut` says that there are more files, sheets or columns than these. `written` keeps the job out of the log.
    """

    files: dict[int, Inspection] = field(default_factory=dict)
    is_cut: bool = False
    written: bool = False

    @property
    def is_doubted(self) -> bool:
        return any(inspection.doubts for inspection in self.files.values())

    @property
    def summaries(self) -> list[str]:
        return [line for inspection in self.files.values() for line in inspection.summaries]


def before_load(store: Store, id: str, sources: Sequence[Source], with_rdf: bool) -> ReadingPreview:
    """Inspects the term lists as a load of `id` would read them. RDF is passed over, unless it is asked for."""
    # An exported workbook has no columns to choose, and the preview of its changes comes next.
    if hosting.is_returned_workbook(store, id, list(sources)):
        return ReadingPreview()
    wanted = {at: source for at, source in enumerate(sources) if with_rdf or _is_term_list(source)}
    return _preview(wanted, lambda source: _inspect_for(store, id, source))


def before_validation(sources: Sequence[Source], profile: str | None, with_rdf: bool) -> ReadingPreview:
    """Inspects the term lists. With no profile, a table of records is passed over, since it is validated as records."""
    wanted = {
        at: source
        for at, source in enumerate(sources)
        if with_rdf or (_is_term_list(source) and (profile or not holds_records(source) or holds_terms(source)))
    }
    return _preview(wanted, inspect)


def _inspect_for(store: Store, id: str, source: Source) -> Inspection:
    """Inspects a file, and marks the roles that the last load inferred, which otherwise still cite the cells."""
    inspection = store.inspect(id, source)
    for plan in hosting.remembered_plans(store, id) if source.layout != AUTO else ():
        before = {(column.heading, column.choice) for column in plan.columns}
        for sheet in inspection.sheets:
            if {column.heading for column in sheet.columns} == {column.heading for column in plan.columns}:
                sheet.columns = [
                    replace(each, basis="remembered")
                    if each.basis == "cells" and (each.heading, each.choice) in before
                    else each
                    for each in sheet.columns
                ]
    return inspection


def _is_term_list(source: Source) -> bool:
    return bool(kind_of(next(unpack(source))))


def _preview(sources: dict[int, Source], inspect: Callable[[Source], Inspection]) -> ReadingPreview:
    preview, room = ReadingPreview(is_cut=len(sources) > _FILES_SHOWN), _COLUMNS_SHOWN
    for at, source in list(sources.items())[:_FILES_SHOWN]:
        whole, sheets = inspect(source), []
        for sheet in whole.sheets[:_SHEETS_SHOWN]:
            sheets.append(replace(sheet, columns=sheet.columns[:room], rows=[row[:room] for row in sheet.rows]))
            room -= len(sheets[-1].columns)
        preview.is_cut |= sheets != whole.sheets
        summaries, doubts = whole.summaries[:_SHEETS_SHOWN], whole.doubts[:_DOUBTS_SHOWN]
        preview.files[at] = replace(whole, sheets=sheets, columns=[], rows=[], summaries=summaries, doubts=doubts)
    return preview
