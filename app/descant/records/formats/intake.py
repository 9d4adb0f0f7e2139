"""The result of reading files of records: the records, and an account of everything that was left out."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from descant.errors import InputError
from descant.formats.marc import MarcRecord
from descant.formats.notices import Notice
from descant.rdf.terms import iri, plain
from descant.records import subjects
from descant.records.model import Record, Value
from descant.records.profiles import default_profile
from descant.records.profiles.model import RecordProfile
from descant.records.results import ColumnRole
from descant.thesaurus.labels import fold


class Item(NamedTuple):
    record: Record
    file: str
    line: int | None


class Unreadable(NamedTuple):
    reason: str
    file: str
    line: int | None


class Deriver(Protocol):
    """Works out values that a catalogue only implies. Each is an element's name, a text and the field it came from."""

    def from_marc(self, record: MarcRecord) -> Iterable[tuple[str, str, str]]:
        """Returns what the fields of a MARC record imply."""

    def from_heading(self, heading: str) -> Iterable[tuple[str, str, str]]:
        """Returns what a subject heading implies, given whole as a table or MODS has it."""


@dataclass
class Intake:
    """Collects what the readers find.

    `unmapped` counts the source fields that fit no element, and `dropped` counts the subject terms that Appendix C of
    the guidelines leaves out. `deleted` has the IDs that a harvest marks as deleted. `columns` says how tables were
    read, and `remembered` has the choices of columns that were made in earlier imports.
    """

    files: list[str] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    unreadable: list[Unreadable] = field(default_factory=list)
    unmapped: Counter[str] = field(default_factory=Counter)
    dropped: Counter[str] = field(default_factory=Counter)
    notices: list[Notice] = field(default_factory=list)
    deriver: Deriver | None = None
    profile: RecordProfile = field(default_factory=default_profile)
    deleted: list[str] = field(default_factory=list)
    columns: list[ColumnRole] = field(default_factory=list)
    remembered: Mapping[str, str] = field(default_factory=dict)

    def note(self, file: str, message: str, line: int | None = None) -> None:
        self.notices.append(Notice("assumed-reading", file, line, message, message))

    def derive(self, record: Record, marc: MarcRecord | None = None, headings: Iterable[str] = ()) -> None:
        """Adds the values that a MARC record or some headings imply, but none that the element already has.

        Call it after the stated values have been added.
        """
        if not self.deriver:
            return
        derived = [*self.deriver.from_marc(marc)] if marc else []
        derived += [found for heading in headings for found in self.deriver.from_heading(heading)]
        present = {(name, fold(value.shown)) for name in {each[0] for each in derived} for value in record[name]}
        for element, text, source in derived:
            if (key := (element, fold(text))) not in present:
                present.add(key)
                record.append(element, Value(text, derivedFrom=source))

    def add_subjects(self, record: Record, split: subjects.Split, uri: str = "") -> None:
        """Adds a subject heading's terms to the record. The URI is kept only if the heading stayed whole."""
        whole = len(split.terms) == 1 and not split.dropped
        for element, value in split.values():
            record.append(element, value._replace(uri=uri) if whole else value)
        self.dropped.update(split.dropped)
        if uri and not whole:
            self.unmapped["the URI of a subject heading that was split or dropped"] += 1

    def http_uri(self, given: str, where: str) -> str:
        """Returns the value if it is an http or https URI, and otherwise an empty string.

        Any other value, such as a bare control number, is counted as unmapped under the name `where`.
        """
        if given := given.removeprefix("(uri)").strip():
            try:
                if re.match("https?://", given):
                    return plain(iri(given))
            except InputError:
                pass
            self.unmapped[f"{where} that is not a URI"] += 1
        return ""
