"""Gives an import the instrumentation that a record's older fields imply."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from descant.formats.marc_record import MarcRecord
from descant.music.legacy import from_headings, from_marc
from descant.music.legacy.statements import Statement
from descant.music.legacy.terms import Terms
from descant.music.media import Media
from descant.records.model import Value


class InstrumentationDeriver:
    """Derives terms, each marked with the field that it came from.

    The terms have no URI. They are linked by label when someone searches, so LCMPT can be loaded later.
    """

    def __init__(self, media: Callable[[], Media]) -> None:
        self._media = media

    @cached_property
    def _terms(self) -> Terms:
        # The thesaurus is opened only when needed, because most imports have nothing to derive from.
        return Terms(self._media())

    def from_marc(self, record: MarcRecord) -> Iterator[tuple[str, Value]]:
        return self._values(from_marc.statements(record, self._terms))

    def from_heading(self, heading: str) -> Iterator[tuple[str, Value]]:
        return self._values(filter(None, [from_headings.read("LCSH", heading, self._terms)]))

    def _values(self, statements: Iterable[Statement]) -> Iterator[tuple[str, Value]]:
        for statement in statements:
            for performer in statement.performers:
                for term in self._terms.for_search(performer):
                    yield "instrumentation", Value(term, derivedFrom=statement.source)
