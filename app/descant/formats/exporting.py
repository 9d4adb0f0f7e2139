"""The formats that a whole vocabulary can be exported in: the RDF syntaxes, two term lists and a workbook."""

from collections.abc import Callable

from descant.errors import InputError
from descant.formats import writing
from descant.formats.term_lists.writing import TermList, as_csv, as_tagged
from descant.rdf.graph import Graph
from descant.thesaurus import statistics

TERM_LISTS = {"tagged": "text/plain", "csv": "text/csv"}
WORKBOOK = "xlsx"
MEDIA_TYPES = {
    **{syntax.name: syntax.media_type for syntax in writing.SYNTAXES},
    **TERM_LISTS,
    WORKBOOK: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}

_WRITERS: dict[str, Callable[[TermList], bytes]] = {"tagged": as_tagged, "csv": as_csv}


def format_named(name: str) -> str:
    """Returns the name of the format with this name, file suffix or media type, or raises `InputError`."""
    if found := find_format(name):
        return found
    raise InputError(f"Unknown format {name!r}. Choose from: {', '.join(MEDIA_TYPES)}")


def find_format(name: str) -> str | None:
    if syntax := writing.find_syntax(name):
        return syntax.name
    name = name.lower()
    return "tagged" if name == "txt" else next((n for n, kind in MEDIA_TYPES.items() if name in (n, kind)), None)


def write_term_list(entailed: Graph, format: str, language: str | None) -> bytes:
    """Writes tagged text or CSV, with concepts filed under their labels in `language` or the main language."""
    language = language or statistics.main_language(statistics.label_languages(entailed))
    return _WRITERS[format](TermList(entailed, language))


def write_workbook(entailed: Graph, language: str | None, id: str, version: int) -> bytes:
    """Writes the workbook that can be edited and loaded back. `language` is the one that the settings state."""
    # The spreadsheet library is slow to import, and few commands need it.
    from descant.formats.round_trip.contents import Contents
    from descant.formats.round_trip.writing import as_workbook

    return as_workbook(Contents(entailed, language), id, version)
