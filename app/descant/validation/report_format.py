"""The formats in which a validation report can be written.

This module imports nothing heavy, so that the command line can list the formats and still start quickly.
To add a format, add a member here. The type check then fails until `Validation.render` has a case for it.
"""

from enum import StrEnum
from typing import Self

from descant.errors import InputError


class ReportFormat(StrEnum):
    """A report format's name, with its media type and its file suffixes. The first suffix is the usual one."""

    TEXT = "text", "text/plain; charset=utf-8", ("txt", "text")
    JSON = "json", "application/json", ("json",)
    TURTLE = "turtle", "text/turtle", ("ttl", "turtle")
    SARIF = "sarif", "application/sarif+json", ("sarif",)
    HTML = "html", "text/html; charset=utf-8", ("html", "htm")

    media_type: str
    suffixes: tuple[str, ...]

    def __new__(cls, name: str, media_type: str, suffixes: tuple[str, ...]) -> Self:
        member = str.__new__(cls, name)
        member._value_ = name
        member.media_type = media_type
        member.suffixes = suffixes
        return member

    @classmethod
    def named(cls, name: str) -> Self:
        """Returns the format with this name, or raises an `InputError` that lists the choices."""
        for format in cls:
            if format == name:
                return format
        raise InputError(f"Unknown report format {name!r}. Choose from: {', '.join(cls)}")

    @classmethod
    def for_suffix(cls, suffix: str) -> Self | None:
        """Returns the format that a file suffix (in lower case, without its dot) stands for, or None."""
        return next((format for format in cls if suffix in format.suffixes), None)
