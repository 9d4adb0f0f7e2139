"""The result of reading files of records: the records, and an account of everything that was left out."""

import re
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from descant.errors import InputError
from descant.formats.notices import Notice
from descant.rdf.terms import iri, plain
from descant.records import subjects
from descant.records.model import Record


class Item(NamedTuple):
    record: Record
    file: str
    line: int | None


class Unreadable(NamedTuple):
    reason: str
    file: str
    line: int | None


@dataclass
class Intake:
    """Collects what the readers find.

    `unmapped` counts the source fields that fit no element, and `dropped` counts the subject terms that Appendix C of
    the guidelines leaves out.
    """

    files: list[str] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    unreadable: list[Unreadable] = field(default_factory=list)
    unmapped: Counter[str] = field(default_factory=Counter)
    dropped: Counter[str] = field(default_factory=Counter)
    notices: list[Notice] = field(default_factory=list)

    def add_subjects(self, record: Record, split: subjects.Split, uri: str = "") -> None:
        """Adds a subject heading's terms to the record. The URI is kept only if the heading stayed whole."""
        whole = len(split.terms) == 1 and not split.dropped
        for term in split.terms:
            record.add(term.element or "unassigned", term.text, uri=uri if whole else "")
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
