"""Works out the character encoding of binary MARC from its bytes, because the leader is often wrong about it."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, partial

from descant.errors import InputError
from descant.formats.notices import Notice
from descant.formats.sources import Source

Decode = Callable[[bytes], str]

_ESCAPE = b"\x1b"
_HIGH = re.compile(rb"[\x80-\xff]")
_UNASSIGNED = rb"[\x80-\x87\x8a-\x8c\x8f-\xa0\xaf\xbb\xbe\xbf\xc9-\xdf\xfc\xfd\xff]"
# In MARC-8 a diacritic comes before its letter, so such a byte at the end of a word is another code page's é or à.
_NOT_MARC8 = re.compile(_UNASSIGNED + rb"|[\xe0-\xfe](?![A-Za-z\xa1-\xfe])")
_UTF8_LETTER = re.compile(rb"[\xc2-\xc5\xcc-\xd1][\x80-\xbf]|[\xe1-\xe9][\x80-\xa0][\x80-\xbf]|\xe2\x99[\xad-\xaf]")
# MARC-8 writes a character that it has no code for as a numeric reference.
_REFERENCE = re.compile(r"&#x(?![Dd][89A-Fa-f])([0-9A-Fa-f]{4});")


def check(source: Source, records: list[bytes]) -> None:
    """Refuses an unusable named encoding, or a file in a code page such as Windows-1252, which MARC-8 would garble."""
    if source.encoding:
        try:
            _named(source.encoding)(b"a" * 4)
        except (LookupError, ValueError) as error:
            raise InputError(f"{source.name}: MARC cannot be read as {source.encoding!r}") from error
        return
    legacy = b"".join(each for each in records if _ESCAPE not in each and not _UTF8_LETTER.search(each))
    if not is_utf8(legacy) and len(strays := _NOT_MARC8.findall(legacy)) * 5 > len(_HIGH.findall(legacy)):
        raise InputError(
            f"{source.name} seems to be neither UTF-8 nor MARC-8, from bytes such as 0x{strays[0][0]:02X}. "
            "Name its encoding, such as windows-1252, or marc-8 to read it as that all the same."
        )


def decoder(source: Source, record: bytes, number: int, notices: list[Notice]) -> Decode:
    """Returns the function that decodes one record. It raises ValueError at bytes that the encoding does not allow."""
    if source.encoding:
        return _named(source.encoding)
    if is_utf8(record) and not record.isascii():
        return bytes.decode
    if record[9:10] == b"a" and _UTF8_LETTER.search(record):
        # This is UTF-8 with a stray byte. Reading it as MARC-8 would garble every accent.
        return bytes.decode
    if _ESCAPE not in record and (stray := re.search(_UNASSIGNED, record)):
        byte = f"0x{stray[0][0]:02X}"
        message = f"Record {number} has the byte {byte}, which is not MARC-8 and was left out."
        notices.append(Notice("assumed-reading", source.name, number, byte, message))
    return _marc8


def encoder(source: Source, record: bytes) -> Callable[[str], bytes]:
    """Returns the function that encodes new text as the rest of the record is. For plain ASCII, the leader decides."""
    decode = decoder(source, record, 0, [])
    if source.encoding and decode is not _marc8:
        return partial(str.encode, encoding=source.encoding)
    is_plain = record.isascii() and _ESCAPE not in record and not source.encoding
    return str.encode if decode is not _marc8 or (is_plain and record[9:10] == b"a") else _to_marc8


def diacritics_first(text: str) -> str:
    """Returns the text decomposed, with each letter after its diacritics, which is MARC-8's order."""
    return re.sub("(.)([\u0300-\u036f]+)", r"\2\1", unicodedata.normalize("NFD", text))


def _to_marc8(text: str) -> bytes:
    codes = _marc8_latin()

    def encoded(letter: str) -> bytes:
        parts = diacritics_first(letter)
        if all(part in codes for part in parts):
            return bytes(codes[part] for part in parts)
        return b"".join(b"&#x%04X;" % ord(part) for part in letter)

    return b"".join(map(encoded, re.findall("(?s).[\u0300-\u036f]*", text)))


@cache
def _marc8_latin() -> dict[str, int]:
    """Returns the byte of each character in MARC-8's two default sets, ASCII and ANSEL."""
    from pymarc.marc8_mapping import CODESETS

    return {chr(byte): byte for byte in range(128)} | {chr(point): byte for byte, (point, _) in CODESETS[0x45].items()}


def _named(encoding: str) -> Decode:
    return _marc8 if re.fullmatch("marc[-_ ]?8", encoding.lower()) else partial(bytes.decode, encoding=encoding)


def _marc8(content: bytes) -> str:
    from pymarc import marc8_to_unicode

    is_plain = content.isascii() and _ESCAPE not in content
    text = content.decode() if is_plain else marc8_to_unicode(content, hide_utf8_warnings=True)
    return _REFERENCE.sub(lambda found: chr(int(found[1], 16)), text)


def is_utf8(content: bytes) -> bool:
    return content.decode(errors="ignore").encode() == content
