"""Detects the format of a file of records, and reads and writes such files."""

import re
from collections.abc import Callable, Iterable, Mapping
from itertools import chain, islice

import orjson

from descant.errors import InputError
from descant.formats import marc, tables, writing
from descant.formats.decoding import text_head
from descant.formats.sources import Source, is_office_document, unpack
from descant.rdf.namespaces import DC, SM
from descant.rdf.terms import Term
from descant.records import datatypes, dates, triples
from descant.records.elements import RELATORS
from descant.records.formats import from_json_and_rdf, from_marc, from_mods, oai_dc, spreadsheet, to_mods
from descant.records.formats.intake import Deriver, Intake
from descant.records.model import Record
from descant.records.profiles import DEFAULT_PROFILE, default_profile
from descant.records.profiles.model import RecordProfile
from descant.validation.findings import count

MEDIA_TYPES = {
    "json": "application/json",
    "mods": "application/mods+xml",
    "oai_dc": "application/oai_dc+xml",
    "csv": "text/csv",
    **{syntax.name: syntax.media_type for syntax in writing.SYNTAXES},
}
PREFIXES = {"relators": RELATORS.base}

_READERS: dict[str, Callable[[Source, Intake], None]] = {
    "MODS": from_mods.read,
    "MARC": from_marc.read,
    "RDF": from_json_and_rdf.read_rdf,
    "JSON": from_json_and_rdf.read_json,
    "table": spreadsheet.read,
}
_MODS = re.compile(r"<(\w+:)?mods(Collection)?[\s>/]")
_JSON_LD = re.compile(r'"@(context|id|graph|type)"\s*:')
# JSON is also recognised after a comment or a code fence, so that the error points at those and the file is not taken
# for a table.
_JSON = re.compile(r"(?:(?:```|//|/\*|#).*+\s*+)*+(?:\{|\[\s*[\[{\]])")
_RDF = re.compile(r"(\s|#.*+)*+(<|_:|@prefix|@base|prefix\s|base\s+<)", re.IGNORECASE)


def read_records(
    sources: Iterable[Source],
    deriver: Deriver | None = None,
    profile: RecordProfile | None = None,
    columns: Mapping[str, str] | None = None,
) -> Intake:
    """Reads files as records of a profile. `columns` has the choices of earlier imports, which a file may not need."""
    intake = Intake(deriver=deriver, profile=profile or default_profile(), remembered=columns or {})
    harvest = oai_dc.Harvest(intake)
    for source in chain.from_iterable(map(unpack, sources)):
        if not source.content.strip():
            raise InputError(f"{source.name} is empty")
        before, format = len(intake.items) + len(intake.unreadable), format_of(source)
        _check_profile(source.name, format, intake.profile)
        if source.columns and format != "table":
            intake.note(source.name, "It is not a table, so the choice of columns does not apply to it.")
        harvested = harvest.read(source) if format == "oai_dc" else _READERS[format](source, intake)
        intake.files.append(source.name)
        if not harvested and len(intake.items) + len(intake.unreadable) == before:
            raise InputError(f"{source.name} has no records in it")
    harvest.finish()
    for item in intake.items:
        datatypes.settle(item.record)
    _note_dates_with_no_year(intake)
    return intake


def _note_dates_with_no_year(intake: Intake) -> None:
    """Reports the dates that a search cannot find, in elements that have no rule to refuse them."""
    profile = intake.profile
    for element in (e for e in profile.elements.values() if profile.is_plain and e.kind == "date" and not e.datatypes):
        files = {value: item.file for item in intake.items for value in item.record[element.name]}
        if unread := [value for value in files if not any(dates.spans([value]))]:
            message = f'No year can be read in {count(len(unread), "date")}, such as "{unread[0].text[:60]}".'
            intake.note(files[unread[0]], f"{message} Each is kept, but a search by date will not find it.")


def format_of(source: Source) -> str:
    head = "" if is_office_document(source) else text_head(source)
    if head.startswith("<") and _MODS.search(head):
        return "MODS"
    if marc.is_marc(source):
        return "MARC"
    if oai_dc.is_oai_dc(head):
        return "oai_dc"
    if _RDF.match(head) or (head.startswith(("{", "[")) and _JSON_LD.search(head)):
        return "RDF"
    return "JSON" if _JSON.match(head) else "table"


def _check_profile(file: str, format: str, profile: RecordProfile) -> None:
    if format in ("MODS", "MARC") and profile.is_plain:
        raise InputError(
            f"{file} is {format}, which is read only as {DEFAULT_PROFILE}, and not as {profile.name}. Import it into a "
            "collection of that profile. Its export as oai_dc can then be imported here."
        )
    if format == "oai_dc" and not profile.is_plain:
        raise InputError(
            f"{file} is Dublin Core, which does not give the roles and types that {profile.name} needs. "
            "Import it into another collection, with the profile dublin-core."
        )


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
    in_xml = head.startswith("<") and bool(_MODS.search(head) or oai_dc.is_oai_dc(head))
    return in_xml or (SM.base in head and "Record" in head) or (not _RDF.match(head) and spreadsheet.has_header(head))


def _opening_rows(grid: tables.Grid) -> str:
    return "\n".join(
        "\t".join(" ".join(cell.split()) for cell in row.cells) for row in grid.rows[: tables.ROWS_ABOVE_HEADER]
    )


def format_named(name: str) -> str:
    if (spelt := name.lower().replace("oai-dc", "oai_dc")) in MEDIA_TYPES:
        return spelt
    if syntax := writing.find_syntax(name):
        return syntax.name
    raise InputError(f"Unknown format {name!r}. Choose from: {', '.join(MEDIA_TYPES)}")


def formats_for(profile: RecordProfile) -> list[str]:
    """Returns the formats in which a profile's records can be written."""
    has_dublin_core = any(element.dublin_core for element in profile.elements.values())
    left_out = {"mods": profile.is_plain, "oai_dc": not has_dublin_core}
    return [name for name in MEDIA_TYPES if not left_out.get(name)]


def write_records(
    records: list[tuple[Term, Record]],
    format: str,
    profile: RecordProfile | None = None,
    modified: str = "",
    alone: bool = False,
) -> bytes:
    """Writes records of one profile. For oai_dc, `modified` is their datestamp, and one `alone` has no envelope."""
    format, profile = format_named(format), profile or default_profile()
    if format not in (possible := formats_for(profile)):
        raise InputError(
            f"Records of the profile {profile.name} cannot be written as {format}. Choose from: {', '.join(possible)}"
        )
    match format:
        case "json":
            options = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE
            return orjson.dumps({"records": [record.as_json() for _, record in records]}, option=options)
        case "mods":
            return to_mods.write([record for _, record in records])
        case "csv":
            return spreadsheet.write([record for _, record in records], profile)
        case "oai_dc":
            return oai_dc.write(records, modified, alone)
    statements = {triple for node, record in records for triple in triples.to_triples(node, record)}
    return writing.write(
        statements, writing.syntax_named(format), PREFIXES | {"dc": DC.base} if profile.is_plain else PREFIXES
    )
