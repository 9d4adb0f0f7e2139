"""Detects the format of a file of sheet-music records, and reads and writes such files."""

import re
from collections.abc import Iterable
from itertools import chain, islice

import orjson

from descant.errors import InputError
from descant.formats import marc, tables, writing
from descant.formats.decoding import text_head
from descant.formats.sources import Source, is_office_document, unpack
from descant.rdf.namespaces import SM
from descant.rdf.terms import Term
from descant.records import triples
from descant.records.elements import RELATORS
from descant.records.formats import from_json_and_rdf, from_marc, from_mods, spreadsheet, to_mods
from descant.records.formats.intake import Deriver, Intake
from descant.records.model import Record

MEDIA_TYPES = {
    "json": "application/json",
    "mods": "application/mods+xml",
    "csv": "text/csv",
    **{syntax.name: syntax.media_type for syntax in writing.SYNTAXES},
}
PREFIXES = {"relators": RELATORS.base}

_MODS = re.compile(r"<(\w+:)?mods(Collection)?[\s>/]")
_JSON_LD = re.compile(r'"@(context|id|graph|type)"\s*:')
# JSON is also recognised after a comment or a code fence, so that the error points at those and the file is not taken
# for a table.
_JSON = re.compile(r"(?:(?:```|//|/\*|#).*+\s*+)*+(?:\{|\[\s*[\[{\]])")
_RDF = re.compile(r"(\s|#.*+)*+(<|_:|@prefix|@base|prefix\s|base\s+<)", re.IGNORECASE)


def read_records(sources: Iterable[Source], deriver: Deriver | None = None) -> Intake:
    intake = Intake(deriver=deriver)
    for source in chain.from_iterable(map(unpack, sources)):
        head = "" if is_office_document(source) else text_head(source)
        before = len(intake.items) + len(intake.unreadable)
        if not source.content.strip():
            raise InputError(f"{source.name} is empty")
        if head.startswith("<") and _MODS.search(head):
            from_mods.read(source, intake)
        elif marc.is_marc(source):
            from_marc.read(source, intake)
        elif _RDF.match(head) or (head.startswith(("{", "[")) and _JSON_LD.search(head)):
            from_json_and_rdf.read_rdf(source, intake)
        elif _JSON.match(head):
            from_json_and_rdf.read_json(source, intake)
        else:
            spreadsheet.read(source, intake)
        intake.files.append(source.name)
        if len(intake.items) + len(intake.unreadable) == before:
            raise InputError(f"{source.name} has no records in it")
    return intake


def holds_records(source: Source) -> bool:
    """Returns whether a file clearly contains records, and not a vocabulary."""
    source = next(unpack(source))
    if is_office_document(source):
        return any(spreadsheet.has_header(_opening_rows(grid)) for grid in tables.read_sheets(source))
    if marc.is_marc(source):
        return not any(record.is_authority or not record.leader for record in islice(marc.records(source, []), 20))
    head = text_head(source)
    if head.startswith(("{", "[")) and not _JSON_LD.search(head):
        return '"title"' in head or '"id"' in head
    in_xml = head.startswith("<") and bool(_MODS.search(head))
    return in_xml or (SM.base in head and "Record" in head) or (not _RDF.match(head) and spreadsheet.has_header(head))


def _opening_rows(grid: tables.Grid) -> str:
    return "\n".join(
        "\t".join(" ".join(cell.split()) for cell in row.cells) for row in grid.rows[: tables.ROWS_ABOVE_HEADER]
    )


def format_named(name: str) -> str:
    if name.lower() in MEDIA_TYPES:
        return name.lower()
    if syntax := writing.find_syntax(name):
        return syntax.name
    raise InputError(f"Unknown format {name!r}. Choose from: {', '.join(MEDIA_TYPES)}")


def write_records(records: list[tuple[Term, Record]], format: str) -> bytes:
    format = format_named(format)
    if format == "json":
        options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE
        return orjson.dumps({"records": [record.as_json() for _, record in records]}, option=options)
    if write := {"mods": to_mods.write, "csv": spreadsheet.write}.get(format):
        return write([record for _, record in records])
    statements = {triple for node, record in records for triple in triples.to_triples(node, record)}
    return writing.write(statements, writing.syntax_named(format), PREFIXES)
