"""Describes the cells of one column: how full it is, how varied, and whether it holds codes, URIs or words."""

import re
from functools import cached_property

from descant.formats.term_lists.fields import NO, YES

URI = re.compile(r"(https?://|urn:)\S+", re.IGNORECASE)
CODE = re.compile(r"(?=\S*\d)(?!.*[a-z]{4}.*[a-z]{4})\S{1,40}|[A-Z][A-Z.-]{0,3}|[A-Z]{0,4} ?[\d .-]+[A-Za-z]?|\w+:\S+")
_MEASURE = re.compile(r"\d{4}-\d\d-\d\d([T ].*)?|\d\d?/\d\d?/\d{4}|-?[\d.,]+ ?%|-\d+\.\d+|\d+\.\d{5,}")
_SAMPLE = 500


class Cells:
    """The cells of one column, with a blank for each row that has none."""

    def __init__(self, values: list[str]) -> None:
        self.values = values
        self.filled = [value for value in values if value]
        self.distinct = set(self.filled)
        self.fill = len(self.filled) / max(1, len(values))
        self.variety = len(self.distinct) / max(1, len(self.filled))
        self._sample = self.filled[:: len(self.filled) // _SAMPLE + 1]

    def share(self, pattern: re.Pattern[str]) -> float:
        """Returns the share of the filled cells that match a pattern whole."""
        return sum(bool(pattern.fullmatch(value[:500])) for value in self._sample) / max(1, len(self._sample))

    @cached_property
    def length(self) -> float:
        return sum(map(len, self._sample)) / max(1, len(self._sample))

    @cached_property
    def are_uris(self) -> bool:
        return self.share(URI) >= 0.9

    @cached_property
    def are_numbers(self) -> bool:
        return bool(self.filled) and all(value.isdecimal() and len(value) < 19 for value in self.distinct)

    @cached_property
    def are_codes(self) -> bool:
        return self.are_uris or (self.share(CODE) >= 0.85 and self.share(_MEASURE) < 0.5)

    @cached_property
    def are_words(self) -> bool:
        """Says whether the cells could be terms, as codes, dates, flags and paragraphs could not."""
        are_flags = len(self.distinct) < 4 and all(value.casefold() in YES + NO for value in self.distinct)
        is_other = self.are_codes or are_flags or self.share(_MEASURE) >= 0.5 or self.share(URI) >= 0.5
        return bool(self.filled) and self.length < 120 and not is_other

    @property
    def is_key(self) -> bool:
        """Says whether nearly every row has a value of its own."""
        return self.fill >= 0.9 and self.variety >= 0.95

    @property
    def is_row_number(self) -> bool:
        return self.are_numbers and any(
            all(value == str(number) for number, value in enumerate(self.values, start)) for start in (0, 1)
        )
