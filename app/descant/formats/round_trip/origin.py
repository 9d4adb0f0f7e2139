"""The mark by which a workbook says which vocabulary and version it was exported from.

It is in a cell of the second sheet, and again in the name of the first. Every spreadsheet program keeps both, and
either is enough.
"""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from descant.formats import workbooks
from descant.formats.notices import Notice
from descant.formats.sources import Source, is_office_document
from descant.formats.term_lists.entries import Part
from descant.formats.term_lists.plans import IGNORE

ABOUT_SHEET = "About this export"
LACKS = (
    "schemes, collections, SKOS-XL and note resources, datatypes, dates, other properties, "
    "and the end of any cell that was too long"
)

_SHEET_NAME_LENGTH = 31
_MARK = re.compile(r"([a-z0-9][a-z0-9_-]*…?) v(\d{1,9}) #([0-9a-f]{8})\b")


class Origin(NamedTuple):
    """`digest` is that of the cells as they were exported. It tells this version from its namesake in another store."""

    id: str
    version: int
    digest: str

    def __str__(self) -> str:
        return f"{self.id} v{self.version} #{self.digest}"

    @property
    def sheet_name(self) -> str:
        excess = len(str(self)) - _SHEET_NAME_LENGTH
        return str(self._replace(id=f"{self.id[: -excess - 1]}…") if excess > 0 else self)


def origins_in(texts: Iterable[str]) -> list[Origin]:
    return [Origin(found[1], int(found[2]), found[3]) for text in texts if (found := _MARK.search(text))]


def without_about_sheet(source: Source) -> Source:
    """Keeps a stated layout, which holds for every sheet, from being applied to the one that has only advice."""
    if source.layout and is_office_document(source) and ABOUT_SHEET in workbooks.sheets(source):
        return replace(source, columns={f"{ABOUT_SHEET}!*": IGNORE, **source.columns})
    return source


def note_what_is_lacking(parts: list[Part]) -> None:
    """Says of each exported workbook that was read as a plain table that it is not the whole vocabulary."""
    for part in parts:
        document = part.document
        others = [notice for notice in document.notices if notice.value != ABOUT_SHEET]
        if origins_in([document.name]) or len(others) < len(document.notices):
            message = (
                f"This workbook was exported from a vocabulary, and is read here as a table. It lacks its {LACKS}. "
                "Load it into that vocabulary to keep them, and to keep the links to any label that was changed."
            )
            document.notices[:] = [Notice("assumed-reading", document.name, None, ABOUT_SHEET, message), *others]
