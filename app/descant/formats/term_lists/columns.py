"""Works out from its heading what each column of a table of terms holds."""

import re
from dataclasses import dataclass

from descant.formats.term_lists import fields
from descant.formats.term_lists.fields import Field, field_named
from descant.thesaurus.labels import fold

_LEVEL_WORD = r"(?:level|lvl|l|tier|niveau|nivel|livello|ebene|stufe)"
_LEVEL = re.compile(rf"{_LEVEL_WORD} ?(\d\d?)(?: (?:term|name|label))?|(\d\d?)(?:st|nd|rd|th)? {_LEVEL_WORD}")
_SUBCATEGORY = re.compile(r"((?:sub ?)+)category")
# These headings mark the column of terms only in a table that has no clearer one.
_VAGUE = ("name", "subject", "category", "keyword")
_HIERARCHY = {field for general, typed in fields.TYPED.items() for field in (general, *typed)}


@dataclass(frozen=True)
class Columns:
    """The known columns, by position: each one's field and language, or its level. `levels` runs from the top down."""

    fields: dict[int, tuple[Field, str | None]]
    levels: dict[int, int]

    @classmethod
    def of(cls, header: list[str]) -> "Columns":
        depths = {at: depth for at, heading in enumerate(header) if (depth := _level(heading)) is not None}
        folded = [fold(heading) if len(heading) < 60 else "" for heading in header]
        if "category" in folded and any(map(_SUBCATEGORY.fullmatch, folded)):
            depths[folded.index("category")] = 1
        named = {at: found for at, heading in enumerate(header) if (found := field_named(heading))}
        if not depths and all(field is not fields.TERM for field, _ in named.values()):
            for at in [folded.index(word) for word in _VAGUE if word in folded][:1]:
                named[at] = fields.TERM, None
        return cls(dict(sorted(named.items())), dict(sorted(depths.items(), key=lambda item: item[1])))

    @property
    def have_terms(self) -> bool:
        return bool(self.levels) or any(field is fields.TERM for field, _ in self.fields.values())

    @property
    def have_hierarchy(self) -> bool:
        return len(self.levels) > 1 or any(field in _HIERARCHY for field, _ in self.fields.values())

    def __len__(self) -> int:
        return len(self.fields) + len(self.levels)


def is_heading(cell: str) -> bool:
    return 0 < len(cell) < 60 and bool(field_named(cell) or _level(cell) is not None or fold(cell) in _VAGUE)


def _level(heading: str) -> int | None:
    words = fold(heading[:60])
    if found := _SUBCATEGORY.fullmatch(words):
        return 1 + found[1].count("sub")
    return int(found[1] or found[2]) if (found := _LEVEL.fullmatch(words)) else None
