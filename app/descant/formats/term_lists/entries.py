"""A term and what a file states about it, before any reference has been resolved."""

import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from descant.errors import ParseError
from descant.formats.document import Document
from descant.formats.doubts import Doubt
from descant.formats.notices import Notice
from descant.formats.term_lists.fields import ID, URI, Field
from descant.formats.term_lists.plans import Plan


class Statement(NamedTuple):
    """One value of one field of a term, with its language and line.

    `by_notation` marks a link from a column of notations, which must not be taken for an ID that is spelt the same.
    """

    field: Field
    text: str
    lang: str | None
    line: int
    by_notation: bool = False


@dataclass(eq=False)
class TermEntry:
    """A term with its statements.

    `parent` is the entry above it, where the layout shows that. `key` takes the label's place in minting a URI, for a
    term that must be kept apart from a namesake. `scheme` is the URI of the scheme, if the file states one.
    """

    document: Document
    line: int
    label: str
    lang: str | None = None
    statements: list[Statement] = field(default_factory=list)
    parent: "TermEntry | None" = None
    key: str = ""
    scheme: str = ""
    is_collection: bool = False

    @property
    def is_identified(self) -> bool:
        return any(statement.field in (ID, URI) for statement in self.statements)

    def add(self, field: Field, text: str, lang: str | None, line: int) -> None:
        text = unicodedata.normalize("NFC", text.strip()) if field.kind == "note" else tidy(text)
        if text:
            self.statements.append(Statement(field, text, lang, line))

    def all(self, field: Field) -> list[Statement]:
        return [statement for statement in self.statements if statement.field is field]


@dataclass(eq=False)
class Part:
    """A file or a sheet as it was read: its plan, its entries, and the doubts about them.

    `rows` has the first rows of a table. A file's first part lists the choices that name nothing in the file.
    """

    document: Document
    plan: Plan
    entries: list[TermEntry] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    title: str = ""
    unused_choices: list[str] = field(default_factory=list)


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
