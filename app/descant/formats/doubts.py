"""The doubts that stop a file from being loaded, each with the options that would settle it."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

from descant.errors import InputError


@dataclass(frozen=True)
class Answer:
    """One way to settle a doubt. `options` spells `columns` and `layout` as the command line takes them."""

    meaning: str
    options: str
    columns: dict[str, str]
    layout: str | None

    @classmethod
    def of(cls, meaning: str, columns: Mapping[str, str] | None = None, layout: str | None = None) -> "Answer":
        words = [f"--layout {layout}"] if layout else []
        words += [f"--column {shlex.quote(f'{heading}={role}')}" for heading, role in (columns or {}).items()]
        return cls(meaning, " ".join(words), dict(columns or {}), layout)


@dataclass(frozen=True)
class Doubt:
    """A reason to think that a file would be misread. The likeliest answer comes first."""

    file: str
    line: int | None
    message: str
    answers: list[Answer]

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return "\n".join([f"{place}: {self.message}", *(f"    {a.meaning}, add {a.options}" for a in self.answers)])


def stop_at(doubts: Sequence[Doubt]) -> None:
    """Raises an InputError that states the doubts, if there are any."""
    if doubts:
        first = doubts[0]
        raise InputError(
            "\n".join(map(str, doubts)), file=first.file, line=first.line, doubts=list(map(asdict, doubts))
        )
