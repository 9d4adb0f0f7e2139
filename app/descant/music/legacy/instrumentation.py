"""Gives an import the instrumentation that a record's older fields imply."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from descant.formats.marc_record import MarcRecord
from descant.music.legacy import from_headings, from_marc
from descant.music.legacy.statements import Statement
from descant.music.legacy.terms import Terms
from descant.music.media import Media

_WITHOUT_LCMPT = (
    "LCMPT is not loaded, so a heading for a rarer instrument, such as Sheng music, gives no instrumentation. "
    "Load LCMPT and import the file again to derive it."
)


class InstrumentationDeriver:
    """Derives terms, each marked with the field that it came from.

    The terms have no URI. They are linked by label when someone searches, so LCMPT can be loaded later.
    """

    def __init__(self, media: Callable[[], Media]) -> None:
        self._media = media
        self._has_seen_music = False

    @property
    def notices(self) -> list[str]:
        """Returns a warning if music was read without LCMPT, which leaves some instruments unrecognised."""
        return [_WITHOUT_LCMPT] if self._has_seen_music and not self._terms.has_lcmpt else []

    @cached_property
    def _terms(self) -> Terms:
        # The thesaurus is opened only when needed, because most imports have nothing to derive from.
        return Terms(self._media())

    def from_marc(self, record: MarcRecord) -> Iterator[tuple[str, str, str]]:
        self._has_seen_music |= from_marc.is_music(record) and bool(record.all("650"))
        return self._values(from_marc.statements(record, self._terms))

    def from_heading(self, heading: str) -> Iterator[tuple[str, str, str]]:
        self._has_seen_music = True
        return self._values(filter(None, [from_headings.read("LCSH", heading, self._terms)]))

    def _values(self, statements: Iterable[Statement]) -> Iterator[tuple[str, str, str]]:
        for statement in statements:
            for performer in statement.performers:
                for term in self._terms.for_search(performer):
                    yield "instrumentation", term, statement.source
