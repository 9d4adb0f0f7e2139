"""Distinguishes term lists from RDF and from catalogue records, by their content."""

import re
from typing import Literal

from descant.formats import marc, tables
from descant.formats.decoding import text_head
from descant.formats.sources import Source, is_office_document, unpack
from descant.formats.term_lists import headings, workbook
from descant.formats.term_lists.fields import TERM
from descant.formats.term_lists.obo import is_obo
from descant.formats.term_lists.plans import AUTO
from descant.formats.term_lists.tagged import is_tagged
from descant.formats.term_lists.templates import without_text_header

# A term may begin with a bracket too, so the pattern looks at more than the first character.
_RDF = re.compile(
    r"""(?:\s|\#.*+)*+(?:
        @prefix | @base | @version | prefix\s+[\w.-]*:(?!\thttp) | base\s*< | version\s*["'] | graph\s*< | _:
        | (?:prefix|base)\ *\#
        | <[?!<] | <[\w.:-]+\s+[\w.:-]+\s*= | <html | <rdf:RDF | <[^\s<>]*>\s*(?:[<{]|a\s) | <\w+://
        | (?:\[\s*)*\{ | \[\s*[]<]
    )""",
    re.IGNORECASE | re.VERBOSE,
)
# This finds RDF whose opening is damaged, or that has text before it.
_RDF_LINE = re.compile(
    r"""(?im)^[^\S\n]*+(?:@prefix\s|prefix\ [\w.-]*:|<[?/]|<rdf:|"@\w+"|(?:<\S*>|[\w-]*:\w\S*)\ +(?:a\ |<|[\w-]*:\w))"""
)
# MARC as text has indented lines, and could pass for an outline if its first line is damaged.
_MARC_LINE = re.compile(r"(?m)^=\d{3}  ..\$\w")


def kind_of(source: Source) -> Literal["tagged", "table", "obo"] | None:
    """Returns the kind of term list that a file seems to be, or None. An outline or office document is a table."""
    if is_office_document(source):
        return "table"
    if _RDF.match(head := text_head(source)) or marc.is_marc(source) or source.layout == "owl":
        return None
    if source.layout and source.layout != AUTO:
        return "tagged" if source.layout == "tagged" else "obo" if source.layout == "obo" else "table"
    if is_obo(head):
        return "obo"
    if head.startswith(f"{TERM.tag}: "):
        return "tagged"
    lines = without_text_header(head.replace("\r\n", "\n"))[1].splitlines()
    for number, line in enumerate(lines):
        if number < tables.ROWS_ABOVE_HEADER and is_header(line):
            return "table"
        if is_tagged(line):
            return "tagged" if _is_tagged_text(head, lines) else "table"
    is_text = any(line.strip() and line.lstrip()[0] != "#" for line in lines) and not _is_binary(head)
    is_other = _RDF_LINE.search(head) or _MARC_LINE.search(head) or head.startswith(("<", "{"))
    return "table" if is_text and not is_other else None


def holds_terms(source: Source) -> bool:
    """Says whether a file is clearly a term list.

    A table of records may also have a Label or Subject column. So a table with titles or composers counts only if it
    has a hierarchy too.
    """
    source = next(unpack(source))
    if (kind := kind_of(source)) != "table":
        return kind is not None
    return any(each.has_terms and not each.is_of_records for each in workbook.plan_sheets(source, (), []))


def _is_binary(head: str) -> bool:
    """Says whether a file is not text. A database may leave a stray zero byte in one that is."""
    return head.startswith("%PDF") or ("\0" in head and ("\ufffd" in head or head.count("\0") * 10 > len(head)))


def is_header(line: str) -> bool:
    """Says whether a line has several of the documented headings, with one for the terms among them."""
    for delimiter in tables.DELIMITERS:
        cells = [cell.strip(' "\u00a0') for cell in line.split(delimiter)]
        known = [cell for cell in cells if headings.weight(cell) > 1]
        if len(known) > 1 and any(c.field is TERM for c in headings.plain_columns(known).values()):
            return True
        if len(known) > 1 and any(headings.words_of(cell) in headings.VAGUE for cell in known):
            return True
    return False


def _is_tagged_text(head: str, lines: list[str]) -> bool:
    """Says whether a file with a tagged line is tagged text, and not a table or outline with such words in it."""
    filled = [line for line in lines if line.strip()]
    tagged = [line for line in filled if is_tagged(line)]
    delimiter = tables.regular_delimiter(head)
    if delimiter and delimiter in filled[0].strip() and not is_tagged(filled[0]) and (delimiter != "\t" or '"' in head):
        return False
    is_flush = not any(line[0] in " \t." for line in filled if not is_tagged(line))
    return is_flush or len(tagged) * 10 >= len(filled)
