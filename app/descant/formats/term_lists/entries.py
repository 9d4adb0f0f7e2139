"""A term and what a file states about it, before any reference has been resolved."""

import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from descant.errors import ParseError
from descant.formats.notices import Notice
from descant.formats.rdf_parser import Document
from descant.formats.term_lists.fields import Field


class Statement(NamedTuple):
    """One value of one field of a term, with its language and line."""

    field: Field
    text: str
    lang: str | None
    line: int


@dataclass(eq=False)
class TermEntry:
    """A term with its statements. In a table with a column for each level, `parent` is the entry above it."""

    document: Document
    line: int
    label: str
    lang: str | None = None
    statements: list[Statement] = field(default_factory=list)
    parent: "TermEntry | None" = None

    def add(self, field: Field, text: str, lang: str | None, line: int) -> None:
        text = unicodedata.normalize("NFC", text.strip()) if field.kind == "note" else tidy(text)
        if text:
            self.statements.append(Statement(field, text, lang, line))

    def all(self, field: Field) -> list[Statement]:
        return [statement for statement in self.statements if statement.field is field]


def tidy(text: str) -> str:
    """Normalises a text's Unicode and white space. URIs are minted from the result, so this must never change."""
    return " ".join(unicodedata.normalize("NFC", text.replace("\0", "")).split())


def error_at(document: Document, line: int, cause: str) -> ParseError:
    return ParseError(f"{document.name}:{line}: {cause}", file=document.name, line=line)


def note_assumption(document: Document, line: int | None, value: str, message: str) -> None:
    document.notices.append(Notice("assumed-reading", document.name, line, value, message))


def quoted_list(names: list[str], most: int = 5) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(f'"{name}"' for name in names[:most]) + more
