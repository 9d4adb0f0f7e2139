"""Reads MARC 21 records: binary in MARC-8 or UTF-8, MARCXML, and MarcEdit's text."""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from html.entities import html5
from typing import NamedTuple

from descant.formats import xml_tree
from descant.formats.decoding import text_head, to_utf8
from descant.formats.notices import Notice
from descant.formats.sources import Source

_BINARY = re.compile(rb"(?:\xef\xbb\xbf)?\s*([0-9]{5}[a-z ][a-z][\x20-\x7e]{5}[0-9]{5}[\x20-\x7e]{7})[0-9]{3}")
_XML = re.compile(r"<(?:\w+:)?(?:leader|controlfield|datafield)[\s>]")
_TEXT_FIELD = re.compile(r"=(LDR|\w{3})(?: {1,2}(.*))?")
_END_OF_RECORD = b"\x1d"
_MNEMONICS = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "flat": "♭", "sharp": "♯", "phono": "℗"}
# MARC-8 writes a diacritic before its letter, and MarcEdit spells it out there.
_DIACRITICS = {
    "grave": "\u0300",
    "acute": "\u0301",
    "circ": "\u0302",
    "tilde": "\u0303",
    "macr": "\u0304",
    "breve": "\u0306",
    "dot": "\u0307",
    "uml": "\u0308",
    "ring": "\u030a",
    "dblac": "\u030b",
    "caron": "\u030c",
    "dotb": "\u0323",
    "cedil": "\u0327",
    "ogon": "\u0328",
}


class Field(NamedTuple):
    """A control field has `data`, and any other has indicators and subfields."""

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
    """In a binary file, `line` is the record's number. `fault` says why a record could not be read."""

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


def is_marc(source: Source) -> bool:
    if _BINARY.match(source.content):
        return True
    head = text_head(source)
    return head.startswith(("=LDR", "=000 ", "=001 ")) or (head.startswith("<") and bool(_XML.search(head)))


def records(source: Source, notices: list[Notice]) -> Iterator[MarcRecord]:
    if _BINARY.match(source.content):
        return _binary(source.content)
    content = to_utf8(source, notices)
    return _xml(source.name, content) if content.lstrip().startswith(b"<") else _text(content.decode())


def _clean(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip()


def _binary(content: bytes) -> Iterator[MarcRecord]:
    """Split at the terminators, not by the stated lengths, so that one damaged record costs no other."""
    import pymarc

    chunks = (chunk.lstrip(b"\xef\xbb\xbf\r\n\x00\x1a ") for chunk in content.split(_END_OF_RECORD))
    for number, chunk in enumerate(filter(None, chunks), 1):
        # The leader is often wrong about the encoding, and the bytes are not.
        coding = b"a" if b"\x1b" not in chunk and _is_utf8(chunk) else b" "
        whole = b"%05d" % min(len(chunk) + 1, 99_999) + chunk[5:9] + coding + chunk[10:] + _END_OF_RECORD
        try:
            if not chunk.endswith(b"\x1e"):
                raise ValueError("it is cut short")
            with warnings.catch_warnings(action="ignore"):
                parsed = pymarc.Record(whole, hide_utf8_warnings=True)
        except (pymarc.exceptions.PymarcException, ValueError, IndexError) as error:
            yield MarcRecord(number, fault=f"The record is damaged: {error}")
            continue
        fields = [
            Field(f.tag, number, f.data or "")
            if f.control_field
            else Field(f.tag, number, "", f.indicator1 + f.indicator2, tuple((c, _clean(v)) for c, v in f.subfields))
            for f in parsed.fields
        ]
        yield MarcRecord(number, str(parsed.leader), fields)


def _is_utf8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content


def _xml(file: str, content: bytes) -> Iterator[MarcRecord]:
    for element in xml_tree.elements(file, content, "record"):
        record = MarcRecord(element.line)
        for child in element.children:
            if child.name == "leader":
                record.leader = child.text
            elif child.name == "controlfield":
                record.fields.append(Field(child.get("tag"), child.line, child.text))
            elif child.name == "datafield":
                indicators = (child.get("ind1") or " ")[0] + (child.get("ind2") or " ")[0]
                subfields = tuple((sub.get("code") or " ", _clean(sub.text)) for sub in child.all("subfield"))
                record.fields.append(Field(child.get("tag"), child.line, "", indicators, subfields))
        if record.fields:
            yield record


def _text(text: str) -> Iterator[MarcRecord]:
    rows: list[tuple[int, str, str]] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        found = _TEXT_FIELD.fullmatch(line.strip("\t"))
        if rows and (not line.strip() or (found and found[1] in ("LDR", "000"))):
            yield _text_record(rows)
            rows = []
        if found:
            rows.append((number, found[1], found[2] or ""))
        elif line.strip() and rows:  # a long field, wrapped
            rows[-1] = (*rows[-1][:2], f"{rows[-1][2].rstrip()} {line.strip()}")
        elif line.strip():
            yield MarcRecord(number, fault="This line belongs to no field: each begins with = and a tag")


def _text_record(rows: list[tuple[int, str, str]]) -> MarcRecord:
    record = MarcRecord(rows[0][0])
    for line, tag, content in rows:
        if tag in ("LDR", "000"):
            record.leader = content.replace("\\", " ")
        elif tag < "010":
            record.fields.append(Field(tag, line, _spelt_out(content.replace("\\", " "))))
        else:
            indicators, *parts = content.split("$")
            subfields = tuple((part[0], _clean(_spelt_out(part[1:]))) for part in parts if part)
            record.fields.append(Field(tag, line, "", re.sub(r"[\\#]", " ", indicators).ljust(2)[:2], subfields))
    return record


def _spelt_out(text: str) -> str:
    """Replaces MarcEdit's names in braces: {dollar}, {eacute}, {uml}u."""

    def character(found: re.Match[str]) -> str:
        name, following = found[1], found[2] or ""
        if name in _DIACRITICS:
            return following + _DIACRITICS[name]
        return (_MNEMONICS.get(name) or html5.get(f"{name};") or f"{{{name}}}") + following

    return re.sub(r"\{(\w+)\}([^{])?", character, text)
