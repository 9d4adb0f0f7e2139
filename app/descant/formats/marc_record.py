"""A MARC record in memory, whichever format it was read from."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Field(NamedTuple):
    """A MARC field. A control field has `data`, and any other has indicators and subfields."""

    tag: str
    line: int
    data: str = ""
    indicators: str = "  "
    subfields: tuple[tuple[str, str], ...] = ()

    def values(self, codes: str) -> list[str]:
        return [value for code, value in self.subfields if code in codes and value]

    def text(self, codes: str) -> str:
        return " ".join(self.values(codes))


@dataclass
class MarcRecord:
    """A MARC record. In a binary file, `line` is the record's number. `fault` says why it could not be read."""

    line: int
    leader: str = ""
    fields: list[Field] = field(default_factory=list)
    fault: str | None = None

    @property
    def is_authority(self) -> bool:
        return self.leader[6:7] == "z"

    def all(self, *tags: str) -> list[Field]:
        return [each for each in self.fields if each.tag in tags]

    def control(self, tag: str) -> str:
        return next((each.data for each in self.all(tag)), "")
