"""Reads and writes records as a table.

There is a column for each element, and one more for each of its parts, such as `creator.uri`. A cell holds several
values with `|` between them, and the parts' cells hold theirs in the same order. Names, terms and dates may also be
separated by semicolons.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import zip_longest
from typing import cast

from descant.errors import InputError
from descant.formats import tables
from descant.formats.column_choices import column_name
from descant.formats.sources import Source
from descant.formats.tables import Row, Table
from descant.records import datatypes, dates, subjects
from descant.records.formats import columns
from descant.records.formats.columns import IGNORE, SUBJECT_STRINGS, Role
from descant.records.formats.intake import Intake, Item, Unreadable
from descant.records.model import Record, Value
from descant.records.profiles import BUILT_IN, built_in
from descant.records.profiles.model import ID, Element, RecordProfile
from descant.records.results import ColumnRole
from descant.thesaurus.labels import fold
from descant.validation.findings import count

_EXPONENT = re.compile(r"[0-9][.,][0-9]+[Ee]\+[0-9]{2}")
# Spreadsheets count days from 1900, so that 25 May 1918 is 6720, which would pass for a year.
_DAY_NUMBER = re.compile(r"(2[1-9]|[3-9][0-9])[0-9]{2}")
# A semicolon in parentheses, in a character reference, in a URI or in a DCMI period does not end a value.
_KEPT_WHOLE = r"\([^()|\\]{0,200}\)|&#?\w{1,10};|https?://(?:[^\s|;\\]|;(?=\w)(?!https?:))*|; ?(?:start|end|scheme) ?="
# Islandora puts a name's role and vocabulary before it, and a term's vocabulary.
_ISLANDORA_PREFIX = re.compile(
    r"(?:relators:([a-z]{3}):)?(?:(?:person|family|corporate_body|subject|geo_location|genre):)?"
)
_CREATOR_CODES = ("aut", "cre", "art", "cmp", "pht")


def has_header(head: str) -> bool:
    """Returns whether one of the first 30 lines has a heading for the title column of a built-in profile."""
    cells = (cell for line in head.splitlines()[:30] for cell in re.split("[,;\t]", line) if "title" in cell.lower())
    roles = (columns.role_of(cell.strip('"'), built_in(name)) for cell in cells for name in BUILT_IN)
    return any(role and role[:2] == ("title", "text") for role in roles)


def read(source: Source, intake: Intake) -> None:
    profile = intake.profile
    choices = {name: role for name, role in intake.remembered.items() if name[0] not in "#*"} | dict(source.columns)
    named = {fold(name.rpartition("!")[2]) for name in choices}

    def is_known(heading: str) -> bool:
        return bool(heading and (columns.role_of(heading, profile) or fold(heading) in named))

    found = tables.read_tables(source, is_known, intake.notices)
    if not found:
        raise InputError(
            f"{source.name} is not MODS, MARC, oai_dc, JSON or RDF, and has no row of headings such as "
            f"{profile.elements[profile.title].label} and ID. `descant records elements` lists the headings, and "
            "--column HEADING=ELEMENT names others."
        )
    sheets = [(table, table.name.removeprefix(source.name)[1:-1]) for table in found]
    for name in source.columns:
        if not any(columns.names_a_column(name, table.header, sheet) for table, sheet in sheets):
            raise InputError(f"{source.name} has no column {name!r}. It has: {', '.join(found[0].header[:40])}")
    for table, sheet in sheets:
        _Reading(table, columns.roles_in(table.header, profile, choices, sheet), intake).add_records()


def split_at_semicolons(text: str) -> list[str]:
    """Splits text in which a repository has joined several values."""
    return _split(text, ";", _KEPT_WHOLE)


def takes_lists(element: Element) -> bool:
    """Returns whether a semicolon in the element's text is more likely to join values than to be part of one."""
    return element.kind in ("name", "term", "date") and not any(";" in choice for choice in element.choices)


class _Reading:
    """Reads the rows of one table, whose columns have their roles."""

    def __init__(self, table: Table, roles: list[Role | None], intake: Intake) -> None:
        self._table, self._roles, self._intake, self._profile = table, roles, intake, intake.profile
        dated = [at for at, role in enumerate(roles) if (element := self._element(role)) and element.kind == "date"]
        self._day_first = dates.day_comes_first(cell for at in dated for cell in self._cells(at))
        # DSpace joins values with ||, and Omeka with ^^. A single bar or a semicolon is then text.
        texts = [cell for at, role in enumerate(roles) if role for cell in self._cells(at)]
        marks = [mark for mark in ("||", "^^") if any(mark in cell for cell in texts)]
        is_dspace = any(heading.startswith("dc.") for heading in table.header) and "collection" in table.header
        self._joiner = (marks[0] if marks else "||" if is_dspace else "") if self._profile.is_plain else ""
        self._id_column = self._column_of_ids()
        # A record is listed by its first title, so an alternative one comes last wherever its column stands.
        self._order = sorted(
            range(len(roles)),
            key=lambda at: bool(re.search("(?i)alt|other", table.header[at])) and _is_title(self._element(roles[at])),
        )

    def add_records(self) -> None:
        table, intake = self._table, self._intake
        for at, role in enumerate(self._roles):
            column = ColumnRole(column_name(table.header, at), str(role or IGNORE))
            intake.columns += [column] if column not in intake.columns and (role or any(self._cells(at))) else []
        self._advise()
        for row in table.rows:
            try:
                intake.items.append(Item(self._record(row), table.name, row.line))
            except InputError as error:
                intake.unreadable.append(Unreadable(str(error), table.name, row.line))

    def _element(self, role: Role | None) -> Element | None:
        return self._profile.elements.get(role.element) if role else None

    def _cells(self, at: int) -> list[str]:
        return [row.cells[at] if at < len(row.cells) else "" for row in self._table.rows]

    def _column_of_ids(self) -> int | None:
        """Returns the first column of identifiers that tells all the rows apart, if the table has no column of IDs."""
        identifier = self._profile.identifier
        if not identifier or any(role and role.element == ID for role in self._roles):
            return None
        for at, role in enumerate(self._roles):
            if role and role[:2] == (identifier.name, "text"):
                ids = [self._first_value(cell) for cell in self._cells(at)]
                if all(ids) and len(set(ids)) == len(ids):
                    self._intake.note(
                        self._table.name, f'The IDs are taken from the column "{self._table.header[at]}".'
                    )
                    return at
        return None

    def _first_value(self, cell: str) -> str:
        return cell.split(self._joiner)[0].strip() if self._joiner else _unescaped(_split(cell, r"\|")[0]).strip()

    def _advise(self) -> None:
        """Says which columns are left out and how to keep them, and which running text is split."""
        table, left = self._table, []
        for at, (heading, role) in enumerate(zip(table.header, self._roles, strict=True)):
            if not role and any(self._cells(at)):
                left.append(column_name(table.header, at))
            elif (
                role
                and self._splits_prose(role)
                and (cells := sum("|" in c.replace("\\|", "") for c in self._cells(at)))
            ):
                message = (
                    f'A bar splits {count(cells, "cell")} of "{heading}" into several values. Write \\| to keep one.'
                )
                self._intake.note(table.name, message)
        if left and self._profile.is_plain:
            self._intake.note(
                table.name,
                f"No element takes {count(len(left), 'column')}. To keep one, name its element, as in "
                f'--column "{left[0]}=ELEMENT", or use a profile of your own that has an element for it.',
            )
        for other in (built_in(name) for name in BUILT_IN if name != self._profile.name):
            taken = [heading for heading in left if columns.role_of(heading, other)]
            if self._profile.name in BUILT_IN and len(taken) > 1:
                message = (
                    f"The profile {other.name} has elements for {len(taken)} columns that {self._profile.name} lacks"
                )
                self._intake.note(self._table.name, f'{message}, such as "{taken[0]}".')

    def _splits_prose(self, role: Role) -> bool:
        element = self._element(role)
        is_prose = element and element.repeatable and (element.kind == "title" or "multiline" in element.traits)
        return bool(is_prose) and self._profile.is_plain and not self._joiner

    def _record(self, row: Row) -> Record:
        header, intake = self._table.header, self._intake
        if any(row.cells[len(header) :]):
            raise InputError(f"The row has {len(row.cells)} cells and the header {len(header)}. Is a comma unquoted?")
        groups: dict[Role, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
        for at in (at for at in self._order if at < len(row.cells)):
            heading, role, cell = header[at], self._roles[at], row.cells[at]
            if role and role.element != IGNORE and heading.startswith("field_"):
                for own_role, text in self._islandora_values(cell, role):
                    groups[own_role._replace(part="text")][role.part].append(text)
            elif role and role.element != IGNORE:
                groups[role._replace(part="text")][role.part] += self._values_in(cell, role)
            elif cell and not role:
                intake.unmapped[f'column "{heading}"' if heading else f"column {at + 1}"] += 1
        fields: dict[str, list[dict[str, object]]] = defaultdict(list)
        for role, parts in groups.items():
            implied = {part: text for part, text in (("type", role.type), ("language", role.language)) if text}
            for cells in filter(any, zip_longest(*parts.values(), fillvalue="")):
                for value in self._interpret(self._element(role), dict(zip(parts, cells, strict=True))):
                    value |= {part: text for part, text in implied.items() if not value.get(part)}
                    fields[role.element].append({part: _part(part, cell) for part, cell in value.items()})
        strings = [] if SUBJECT_STRINGS in self._profile.elements else fields.pop(SUBJECT_STRINGS, [])
        headings, record = [str(value["text"]) for value in strings], Record.from_json(fields, self._profile)
        for heading in headings:
            intake.add_subjects(record, subjects.split(heading))
        intake.derive(record, headings=headings)
        if self._id_column is not None:
            record.add(ID, self._first_value(row.cells[self._id_column]))
        _join_places(record)
        return record

    def _islandora_values(self, cell: str, role: Role) -> Iterator[tuple[Role, str]]:
        """Yields each value without its prefix. A name whose relator code makes it a creator gets that role."""
        for value in self._values_in(cell, role):
            prefix = cast(re.Match[str], _ISLANDORA_PREFIX.match(value))
            creator = prefix[1] in _CREATOR_CODES and self._profile.for_dublin_core("creator")
            yield Role(creator.name) if creator else role, value[prefix.end() :]

    def _values_in(self, cell: str, role: Role) -> list[str]:
        """Splits a cell into its values, in which a backslash still escapes the character after it."""
        if not cell:
            return [cell]
        if self._joiner:
            return [value.replace("\\", "\\\\") for value in cell.split(self._joiner)]
        if not (element := self._element(role)):
            # In a subject heading, |x is a subfield mark.
            return _split(cell, r"\|(?![avxyz])|;")
        if self._profile.is_plain and takes_lists(element):
            return _split(cell, r"\||;", _KEPT_WHOLE)
        return _split(cell, r"\||;" if takes_lists(element) else r"\|")

    def _interpret(self, element: Element | None, parts: dict[str, str]) -> list[dict[str, str]]:
        """Normalises the parts of one value, as a person typed them. A range of dates may become two values.

        Anything unrecognised stays as typed, for validation to judge. Raises InputError for a number or a date that a
        spreadsheet program has rewritten.
        """
        if not element:
            return [parts]
        parts = {part: _choice(element, part, cell.strip()) for part, cell in parts.items()}
        text = parts.get("text", "")
        if (element.name == ID or "isNumber" in element.traits) and _EXPONENT.fullmatch(text):
            raise InputError(
                f"The {element.name} {text} is a number that a spreadsheet rewrote. Format the column as text."
            )
        if element.kind != "date":
            return [parts]
        if _DAY_NUMBER.fullmatch(text) and not self._profile.is_plain:
            raise InputError(f"The date {text} looks like a spreadsheet's number for a day. Write it as YYYY-MM-DD.")
        if self._profile.is_plain:
            is_respelt = element.datatypes and ":" not in text
            return [{"text": (is_respelt and datatypes.iso_date(text, self._day_first)) or text}]
        stated = {part: cell for part, cell in parts.items() if cell}
        found = dates.read(text, self._day_first)
        read = [{"type": d.type, "qualifier": d.qualifier, "point": d.point} | stated | {"text": d.text} for d in found]
        return read or [parts]


def _is_title(element: Element | None) -> bool:
    return element is not None and element.kind == "title"


def _choice(element: Element, part: str, cell: str) -> str:
    """Returns the proper spelling of a cell that names one of a part's choices, and otherwise the cell."""
    choices = element.part_choices.get(part, element.suggested if element.kind == "key" else ())
    return next((choice for choice in choices if fold(choice) == fold(cell)), cell)


def _join_places(record: Record) -> None:
    """Attaches places that have a column of their own to their element's value, if it has one value and no places."""
    for element, values in list(record.items()):
        if element.places_from and len(values) == 1 and not values[0].places:
            places = tuple(place.text for place in record.pop(element.places_from))
            record.append(element.name, record.pop(element.name)[0]._replace(places=places))


def _split(cell: str, separator: str, kept_whole: str = "(?!)") -> list[str]:
    """Splits the cell at each separator that is not escaped by a backslash."""
    cuts = [found.start() for found in re.finditer(rf"\\.|{kept_whole}|({separator})", cell, re.DOTALL) if found[1]]
    return [cell[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(cell)], strict=True)]


def _part(part: str, cell: str) -> str | list[str]:
    return list(map(_unescaped, _split(cell, ";"))) if part == "places" else _unescaped(cell)


def _unescaped(text: str) -> str:
    return re.sub(r"\\([\\|;^])", r"\1", text)


def write(records: list[Record], profile: RecordProfile) -> bytes:
    """Returns the records as CSV, with the ID, the title and only those other columns that some record needs."""
    rows = [
        {
            (element.name, part): " | ".join(_cell(element, value, part) for value in values)
            for element, values in record.items()
            for part in ("text", *element.parts)
            if any(getattr(value, part) for value in values)
        }
        for record in records
    ]
    used = {(ID, "text"), (profile.title, "text")}.union(*rows)
    names = dict.fromkeys([ID, *profile.elements])
    written = [(name, part) for name in names for part in Value._fields if (name, part) in used]
    header = [name if part == "text" else f"{name}.{part}" for name, part in written]
    return tables.write_csv([header, *([row.get(column, "") for column in written] for row in rows)])


def _cell(element: Element, value: Value, part: str) -> str:
    if part == "places":
        return "; ".join(re.sub(r"[\\|;]", r"\\\g<0>", place) for place in value.places)
    return re.sub(r"[\\|;]|(?<=\^)\^" if takes_lists(element) else r"[\\|]|(?<=\^)\^", r"\\\g<0>", getattr(value, part))
