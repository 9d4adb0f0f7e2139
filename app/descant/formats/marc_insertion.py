"""Inserts data fields into the records of a MARC file, and leaves every other byte as it is.

In binary MARC a changed record also gets a new length, base address and directory.
"""

import codecs
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple
from xml.sax.saxutils import escape

from descant.errors import InputError
from descant.formats import marc, marc_encodings
from descant.formats.decoding import text_head, wide_encoding
from descant.formats.marc import Field, MarcRecord
from descant.formats.sources import Source

Format = Literal["marc", "marcxml", "mrk"]
MEDIA_TYPES = {"marc": "application/marc", "marcxml": "application/marcxml+xml", "mrk": "text/plain"}
SUFFIXES = {"marc": "mrc", "marcxml": "xml", "mrk": "mrk"}

_LONGEST_RECORD, _LONGEST_FIELD = 99_999, 9_999
_BINARY_RECORD = re.compile(rb"[^\x1d\xef\xbb\xbf\r\n\x00\x1a ][^\x1d]*")
_LINE = re.compile(r"[^\r\n]*(?:\r\r\n|\r\n|\r|\n)|[^\r\n]+")
_MARKUP = re.compile(
    r"""<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>"""
    r"""|<(?P<end>/?)(?P<prefix>[\w.-]+:|)(?P<name>record|controlfield|datafield)(?=[\s/>])"""
    r"""(?:"[^"]*+"|'[^']*+'|[^'">/]++)*+(?P<empty>/?)>""",
    re.DOTALL,
)


class _Edit(NamedTuple):
    """Replaces the bytes from `start` to `end`."""

    start: int
    end: int
    content: bytes


# An editor takes a record's position in the file, the record, and the fields to insert. It raises ValueError, with a
# sentence for the user, if the record cannot hold them.
_Editor = Callable[[int, MarcRecord, Sequence[Field]], _Edit]


def format_of(source: Source) -> Format:
    return "marc" if marc.is_binary(source) else "marcxml" if text_head(source).startswith("<") else "mrk"


def insert(
    source: Source, records: Sequence[MarcRecord], additions: Sequence[Sequence[Field]]
) -> tuple[bytes, dict[int, str]]:
    """Returns the file with each record's additions, which share a tag, in their place by that tag.

    `records` are all the file's records, as `marc.records` read them. A record that cannot hold its additions stays as
    it was, and the second result gives the reason by the record's position.
    """
    editor = {"marc": _binary_editor, "marcxml": _xml_editor, "mrk": _text_editor}[format_of(source)](source)
    pieces, done, refusals, expected = [], 0, {}, []
    for position, (record, fields) in enumerate(zip(records, additions, strict=True)):
        expected.append(list(record.fields))
        if not fields:
            continue
        try:
            edit = editor(position, record, fields)
        except ValueError as error:
            refusals[position] = str(error)
            continue
        pieces += [source.content[done : edit.start], edit.content]
        done = edit.end
        at = _place(record, fields)
        expected[-1][at:at] = fields
    content = b"".join([*pieces, source.content[done:]])
    if pieces:
        _check(replace(source, content=content), expected)
    return content, refusals


def _check(written: Source, expected: list[list[Field]]) -> None:
    """Reads the new file back, so that a layout which was misjudged can never damage a catalogue."""

    def contents(fields: list[Field]) -> list[Field]:
        return [field._replace(line=0) for field in fields]

    if [contents(record.fields) for record in marc.records(written, [])] != list(map(contents, expected)):
        raise InputError(f"Fields cannot be added to {written.name} without changing others. Save it as UTF-8 first.")


def _place(record: MarcRecord, fields: Sequence[Field]) -> int:
    """Returns how many of the record's fields come before the new ones.

    Catalogues put local fields first and control numbers last, so the fields from 100 onwards decide if there are any.
    """
    earlier = [(field.tag >= "100", at) for at, field in enumerate(record.fields, 1) if field.tag <= fields[0].tag]
    return max(earlier)[1] if earlier else len(record.fields)


def _binary_editor(source: Source) -> _Editor:
    spans = [found.span() for found in _BINARY_RECORD.finditer(source.content)]

    def edit(position: int, record: MarcRecord, fields: Sequence[Field]) -> _Edit:
        start, end = spans[position]
        old = source.content[start:end]
        encode = marc_encodings.encoder(source, old)
        stored = marc.stored_fields(old)
        at = _place(record, fields)
        stored[at:at] = [
            (field.tag, encode(field.indicators + "".join(f"\x1f{code}{value}" for code, value in field.subfields)))
            for field in fields
        ]
        return _Edit(start, end, _binary_record(old[:24], stored))

    return edit


def _binary_record(leader: bytes, fields: list[tuple[str, bytes]]) -> bytes:
    """Returns a record without its terminator, which stays in the file."""
    directory, data = bytearray(), bytearray()
    for tag, content in fields:
        directory += b"%s%04d%05d" % (tag.encode(), len(content) + 1, len(data))
        data += content + b"\x1e"
    base = len(leader) + len(directory) + 1
    length = base + len(data) + 1
    if length > _LONGEST_RECORD or any(len(content) >= _LONGEST_FIELD for _, content in fields):
        raise ValueError("The record would be too long for binary MARC. Convert it to MARCXML first.")
    return b"%05d%s%05d%s%s\x1e%s" % (length, leader[5:12], base, leader[17:], directory, data)


class _Text:
    """A text file, decoded in such a way that a position in the text gives the position in the bytes.

    Unless the file is in UTF-16 or UTF-32, each byte is taken as one character, since all markup is ASCII.
    """

    def __init__(self, source: Source) -> None:
        self.codec = wide_encoding(source.content) or "latin-1"
        if self.codec in ("utf-16", "utf-32"):
            self.codec += "-le" if source.content.startswith(codecs.BOM_UTF16_LE) else "-be"
        self.text = source.content.decode(self.codec, "ignore")
        self._characters = self._bytes = 0

    def insertion(self, at: int, content: bytes) -> _Edit:
        """Returns the edit that inserts at a position in the text. Positions must come in order."""
        self._bytes += len(self.text[self._characters : at].encode(self.codec))
        self._characters = at
        return _Edit(self._bytes, self._bytes, content)


def _xml_editor(source: Source) -> _Editor:
    file = _Text(source)
    layouts = list(_xml_records(file.text))

    def edit(position: int, record: MarcRecord, fields: Sequence[Field]) -> _Edit:
        prefix, spans = layouts[position]
        start, end = spans[_place(record, fields) - 1]
        before = file.text[max(0, start - 200) : start]
        outer = before[len(before.rstrip(" \t\r\n")) :]
        inner = re.search(r">(\s*)<[\w.:-]*subfield", file.text[start:end])
        text = "".join(_xml_field(field, prefix, outer, inner[1] if inner else "") for field in fields)
        return file.insertion(end, text.encode("ascii", "xmlcharrefreplace").decode().encode(file.codec))

    return edit


def _xml_records(text: str) -> Iterator[tuple[str, list[tuple[int, int]]]]:
    """Yields the namespace prefix of each record that has fields, and where each of its fields starts and ends."""
    prefix, start, spans = None, 0, list[tuple[int, int]]()
    for tag in _MARKUP.finditer(text):
        if tag["name"] == "record":
            if tag["end"] and prefix is not None and spans:
                yield prefix, spans
            prefix, spans = None if tag["end"] else tag["prefix"], []
        elif tag["name"]:
            start = start if tag["end"] else tag.start()
            if tag["end"] or tag["empty"]:
                spans.append((start, tag.end()))


def _xml_field(field: Field, prefix: str, outer: str, inner: str) -> str:
    """Writes a field with the white space that its neighbour has before itself and before its subfields."""
    subfields = "".join(
        f'{inner}<{prefix}subfield code="{code}">{escape(value)}</{prefix}subfield>' for code, value in field.subfields
    )
    attributes = f'tag="{field.tag}" ind1="{field.indicators[0]}" ind2="{field.indicators[1]}"'
    return f"{outer}<{prefix}datafield {attributes}>{subfields}{outer if inner else ''}</{prefix}datafield>"


def _text_editor(source: Source) -> _Editor:
    file = _Text(source)
    lines = list(_LINE.finditer(file.text))
    line_end = found[0] if (found := re.search(r"\r\r\n|\r\n|\r|\n", file.text)) else "\n"
    is_utf8 = marc_encodings.is_utf8(source.content) and not source.encoding
    has_utf8 = is_utf8 and not source.content.isascii()

    def encoded(text: str, record: MarcRecord) -> bytes:
        if file.codec != "latin-1":
            return text.encode(file.codec)
        if has_utf8 or (is_utf8 and record.leader[9:10] == "a"):
            return text.encode()
        if (spelt := _with_mnemonics(text)).isascii():
            return spelt.encode()
        raise ValueError("The term cannot be written in this file's encoding. Save the file as UTF-8 first.")

    def edit(_: int, record: MarcRecord, fields: Sequence[Field]) -> _Edit:
        last = record.fields[_place(record, fields) - 1].line - 1
        # A long field may go on over further lines.
        while last + 1 < len(lines) and lines[last + 1][0].strip(" \t\r\n\x00\x1a\xef\xbb\xbf")[:1] not in ("", "="):
            last += 1
        end = lines[last].start() + len(lines[last][0].rstrip("\r\n\x00\x1a"))
        return file.insertion(end, encoded("".join(line_end + _text_field(field) for field in fields), record))

    return edit


def _text_field(field: Field) -> str:
    subfields = "".join(f"${code}{value.replace('$', '{dollar}')}" for code, value in field.subfields)
    return f"={field.tag}  " + field.indicators.replace(" ", "\\") + subfields


def _with_mnemonics(text: str) -> str:
    """Spells out each diacritic before its letter, as MarcEdit does for MARC-8."""
    names = {mark: f"{{{name}}}" for name, mark in marc.DIACRITICS.items()}
    return "".join(names.get(character, character) for character in marc_encodings.diacritics_first(text))
