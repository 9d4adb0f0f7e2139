"""Reads MARC 21 records: binary in MARC-8 or UTF-8, MARCXML, and MarcEdit's text."""

import re
import unicodedata
from collections.abc import Iterator
from html.entities import html5

from descant.formats import marc_encodings, xml_tree
from descant.formats.decoding import text_head, to_utf8
from descant.formats.marc_record import Field as Field
from descant.formats.marc_record import MarcRecord as MarcRecord
from descant.formats.notices import Notice
from descant.formats.sources import Source

_BINARY = re.compile(rb"(?:\xef\xbb\xbf)?\s*([0-9]{5}[a-z ][a-z][\x20-\x7e]{5}[0-9]{5}[\x20-\x7e]{7})[0-9]{3}")
_XML = re.compile(r"<(?:\w+:)?(?:leader|controlfield|datafield)[\s>]")
_TEXT_FIELD = re.compile(r"=(LDR|[0-9]{3}|\w{3}\b)\s{0,2}(.*)")
_END_OF_RECORD, _END_OF_FIELD, _SUBFIELD = b"\x1d", b"\x1e", b"\x1f"
_LEADER_LENGTH = 24
_DIRECTORY_ENTRY = re.compile(rb"(\w{3})[0-9]{4}([0-9]{5})")
_MNEMONICS = {"dollar": "$", "bsol": "\\", "lcub": "{", "rcub": "}", "flat": "♭", "sharp": "♯", "phono": "℗"}
# MARC-8 writes a diacritic before its letter, and MarcEdit spells it out there.
DIACRITICS = {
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


def is_binary(source: Source) -> bool:
    return bool(_BINARY.match(source.content))


def is_marc(source: Source) -> bool:
    if is_binary(source):
        return True
    head = text_head(source)
    return head.startswith(("=LDR", "=000 ", "=001 ")) or (head.startswith("<") and bool(_XML.search(head)))


def records(source: Source, notices: list[Notice]) -> Iterator[MarcRecord]:
    if is_binary(source):
        return _binary(source, notices)
    content = to_utf8(source, notices)
    return _xml(source.name, content) if content.lstrip().startswith(b"<") else _text(content.decode())


def _clean(text: str) -> str:
    return unicodedata.normalize("NFC", text).strip()


def _data_field(tag: str, line: int, start: str, parts: list[tuple[str, str]]) -> Field:
    """Builds a data field. Text between the indicators and the first subfield is read as an unmarked $a."""
    subfields = [("a", start[2:])] * bool(start[2:].strip()) + parts
    return Field(tag, line, "", start.ljust(2)[:2], tuple((code, _clean(value)) for code, value in subfields))


def _binary(source: Source, notices: list[Notice]) -> Iterator[MarcRecord]:
    """Yields the records of a binary file.

    It splits at the terminators, because the stated lengths are wrong once a file has been edited or re-encoded.
    """
    chunks = [c for chunk in source.content.split(_END_OF_RECORD) if (c := chunk.lstrip(b"\xef\xbb\xbf\r\n\x00\x1a "))]
    marc_encodings.check(source, chunks)
    for number, chunk in enumerate(chunks, 1):
        try:
            fields = list(_binary_fields(chunk, number, marc_encodings.decoder(source, chunk, number, notices)))
        except UnicodeDecodeError as error:
            byte = error.object[error.start]
            yield MarcRecord(number, fault=f"The record is damaged: the byte 0x{byte:02X} is not {error.encoding}")
        except ValueError as error:
            yield MarcRecord(number, fault=f"The record is damaged: {error}")
        else:
            yield MarcRecord(number, chunk[:_LEADER_LENGTH].decode("latin-1"), fields)


def stored_fields(record: bytes) -> list[tuple[str, bytes]]:
    """Returns the tag and the bytes of each field of a binary record, in the order of its directory."""
    if not record.endswith(_END_OF_FIELD):
        raise ValueError("it is cut short")
    directory, *contents = record[_LEADER_LENGTH:-1].split(_END_OF_FIELD)
    entries = _DIRECTORY_ENTRY.findall(directory)
    if not entries or _DIRECTORY_ENTRY.sub(b"", directory):
        raise ValueError("its directory cannot be read")
    if len(entries) != len(contents):
        raise ValueError(f"its directory lists {len(entries)} fields, and it has {len(contents)}")
    # The fields need not be stored in the order of the directory.
    stored = dict(zip(sorted(range(len(entries)), key=lambda at: entries[at][1]), contents, strict=True))
    return [(entry[0].decode(), stored[at]) for at, entry in enumerate(entries)]


def _binary_fields(record: bytes, number: int, decode: marc_encodings.Decode) -> Iterator[Field]:
    for tag, content in stored_fields(record):
        if tag < "010":
            yield Field(tag, number, decode(content))
        else:
            start, *parts = content.split(_SUBFIELD)
            yield _data_field(tag, number, decode(start), [(chr(part[0]), decode(part[1:])) for part in parts if part])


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
    rows: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate([*text.split("\n"), ""], 1):
        found = _TEXT_FIELD.fullmatch(line.lstrip().rstrip("\t"))
        if rows and (not line.strip() or (found and found[1] in ("LDR", "000"))):
            yield _text_record(rows)
            rows = []
        if found:
            rows.append((number, found[1], [found[2] or ""]))
        elif line.strip() and rows:  # This line continues a long field.
            rows[-1][2].append(line.strip())
        elif line.strip():
            yield MarcRecord(number, fault="This line belongs to no field: each begins with = and a tag")


def _text_record(rows: list[tuple[int, str, list[str]]]) -> MarcRecord:
    record = MarcRecord(rows[0][0])
    for line, tag, (first, *wrapped) in rows:
        content = " ".join([first.rstrip(), *wrapped]) if wrapped else first
        if tag in ("LDR", "000"):
            record.leader = content.replace("\\", " ")
        elif tag < "010":
            record.fields.append(Field(tag, line, _spelt_out(content.replace("\\", " "))))
        else:
            start, *parts = content.split("$")
            start = re.sub(r"[\\#\s]", " ", start[:2]) + _spelt_out(start[2:])
            record.fields.append(_data_field(tag, line, start, [(p[0], _spelt_out(p[1:])) for p in parts if p]))
    return record


def _spelt_out(text: str) -> str:
    """Replaces MarcEdit's mnemonics, such as {dollar}, {eacute} and {uml}u, with their characters."""

    def character(found: re.Match[str]) -> str:
        name, following = found[1], found[2] or ""
        if name in DIACRITICS:
            return following + DIACRITICS[name]
        return (_MNEMONICS.get(name) or html5.get(f"{name};") or f"{{{name}}}") + following

    return re.sub(r"\{(\w+)\}([^{])?", character, text)
