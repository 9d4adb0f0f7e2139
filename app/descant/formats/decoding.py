"""Converts text in any encoding to UTF-8 with Unix line ends.

The first of these that applies decides the encoding: signs of UTF-16 or UTF-32, the encoding that the user named, valid
UTF-8, and an XML declaration. Failing those, a Western code page is assumed, and a notice says so.
"""

import codecs
import re

from descant.errors import InputError
from descant.formats.code_pages import other_code_page
from descant.formats.notices import Notice, parse_error, position
from descant.formats.sources import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
# This matches UTF-8 characters, except the rare ones that Western text forms by chance, such as ß before a closing
# quotation mark.
_UTF8_SEQUENCE = re.compile(
    rb"[\xc2-\xc5\xce-\xd1\xd7-\xd9][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}"
)
_HIGH_RUN = re.compile(rb"[\x80-\xff]+")
_HIGH_AFTER_LETTER = re.compile(rb"(?<=[A-Za-z])[\x80-\xff](?=[a-z])")
# Western text has only an accent here and there, so a run of this many non-ASCII bytes suggests another script.
_FOREIGN_RUN = 4
# Browsers decode it this way too: as Latin-1, with Windows-1252's punctuation in place of the control codes.
_WINDOWS_1252 = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)}


def to_utf8(source: Source, notices: list[Notice]) -> bytes:
    content = _transcode(source, notices)
    if b"\r" in content:
        content = re.sub(rb"\r\r?\n?", lambda end: b"\n\n" if end[0] == b"\r\r" else b"\n", content)
    # Concatenated files have byte-order marks at the start of later lines too.
    content = content.removeprefix(codecs.BOM_UTF8).replace(b"\n" + codecs.BOM_UTF8, b"\n")
    return content.rstrip(b"\x00\x1a")


def without_fence(text: str) -> str:
    """Removes the Markdown code fence around pasted text, keeping line numbers."""
    found = re.fullmatch(r"(\s*)```\w*(\n.*\n)```\s*", text, re.DOTALL)
    return found[1] + found[2] if found else text


def text_head(source: Source) -> str:
    """Returns the start of a file, decoded well enough to tell what kind of file it is."""
    head = source.content[:16_384]
    return head.decode(wide_encoding(head) or "utf-8", "replace").lstrip("\ufeff \t\r\n")


def _transcode(source: Source, notices: list[Notice]) -> bytes:
    content = source.content
    if encoding := wide_encoding(content) or source.encoding:
        return _decode(source, encoding)
    try:
        if not content.isascii():
            content.decode()
    except UnicodeDecodeError as error:
        first_bad_byte = error.start
    else:
        # Valid UTF-8 does not come about by chance, whatever an XML declaration says.
        return content
    declared = _XML_DECLARATION.match(content)
    if declared and not declared[1].lower().startswith((b"utf", b"us-ascii")):
        return _decode(source, declared[1].decode())
    return _assume_western(source, first_bad_byte, notices)


def wide_encoding(content: bytes) -> str | None:
    """Detects UTF-16 or UTF-32 from a byte-order mark, or UTF-16 from the pattern of zero bytes."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    if head[1::2].count(0) > len(head) / 4 and 0 not in head[:40:2]:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 4 and 0 not in head[1:40:2]:
        return "utf-16-be"
    return None


def _decode(source: Source, encoding: str) -> bytes:
    try:
        if codecs.lookup(encoding).name in {"iso8859-1", "cp1252"}:
            return source.content.decode("latin-1").translate(_WINDOWS_1252).encode()
        return source.content.decode(encoding).encode()
    except (LookupError, TypeError) as error:
        raise InputError(f"{source.name}: there is no text encoding called {encoding!r}") from error
    except ValueError as error:
        raise InputError(f"{source.name} is not valid {encoding}: {error}") from error


def _assume_western(source: Source, first_bad_byte: int, notices: list[Notice]) -> bytes:
    """Decodes as Windows-1252 or Mac Roman, with a notice. Refuses binary files, damaged UTF-8 and other scripts."""
    content = source.content
    if b"\x00" in content[:4096] or content.startswith(b"%PDF"):
        raise InputError(f"{source.name} is a binary file, not RDF")
    line, column = position(content, first_bad_byte)
    runs = _HIGH_RUN.findall(content)
    stray_runs = [run for run in runs if _UTF8_SEQUENCE.sub(b"", run)]
    if len(stray_runs) * 2 <= len(runs):
        cause = f"this file is UTF-8, except for the byte 0x{content[first_bad_byte]:02X}. Retype that character."
        raise parse_error(source.name, content, line, column, cause)
    is_mac = _is_mac_roman(content)
    other = None if is_mac else other_code_page(content)
    if other or sum(len(run) >= _FOREIGN_RUN for run in runs) * 5 > len(runs):
        cause = (
            "this file is neither UTF-8 nor a Western code page. "
            f"Save it as UTF-8, or name its encoding with --encoding (it may be {other or _guess(content)})."
        )
        raise parse_error(source.name, content, line, column, cause)

    encoding, called = ("macintosh", "Mac Roman") if is_mac else ("windows-1252", "Windows-1252")
    decoded = _decode(source, encoding)
    sample = _decode(Source("", content[max(0, first_bad_byte - 20) : first_bad_byte + 20]), encoding)
    word = next(word for word in re.split(r'[\s"<>;,|]+', sample.decode(), flags=re.ASCII) if not word.isascii())
    message = f'The file is not UTF-8, and was read as {called}. If "{word}" is wrong, name its encoding.'
    notices.append(Notice("assumed-reading", source.name, line, encoding, message))
    return decoded


def _is_mac_roman(content: bytes) -> bool:
    """Says whether this looks like CSV from Excel for the Mac: bare CR line ends, and Mac Roman accents."""
    if content.count(b"\r") <= 2 * content.count(b"\n"):
        return False
    # The bytes left out are Windows-1252's curly apostrophe and dashes, which also occur within words.
    within_words = bytes(byte for byte in b"".join(_HIGH_AFTER_LETTER.findall(content)) if byte not in b"\x92\x96\x97")
    mac, windows = (len(re.findall("[ß-ÿ]", within_words.decode(page, "ignore"))) for page in ("macintosh", "cp1252"))
    return mac > windows


def _guess(content: bytes) -> str:
    from charset_normalizer import from_bytes

    pieces = re.split(rb'[\n"<>]', content[: 2**16])
    best = from_bytes(b" ".join(piece for piece in pieces if not piece.isascii())).best()
    return best.encoding if best else "a legacy code page"
