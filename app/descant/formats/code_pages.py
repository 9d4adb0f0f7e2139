"""Recognises text that is in another code page than Windows-1252, which would decode it without an error."""

import re
from collections import Counter

_EAST_ASIAN = ("shift_jis", "cp932", "euc_kr", "gbk", "big5")
_HIGH = re.compile(rb"[\x80-\xff]")
# In Windows-1252 these bytes are signs or are unassigned, so Western text does not have them inside a word.
_SIGN_IN_WORD = re.compile(
    rb"(?<=[A-Za-z\xc0-\xff])[\x81-\x84\x86-\x89\x8b\x8d\x8f\x90\x98\x9b\x9d\x9f\xa1-\xa6\xaf\xb1\xb3\xb6\xb9\xbc\xbe\xbf]"
    rb"(?=[a-z\xe0-\xff])"
)
_EAST_ASIAN_WORD = re.compile(r"(?<![A-Za-z])[\u3000-\u9fff\uac00-\ud7af\uff01-\uff5e]{2,}+(?![a-z])")
_NOT_WESTERN_LETTERS = re.compile(rb"[\x80-\xbf]|[\xc0-\xff]{3}")


def other_code_page(content: bytes) -> str | None:
    """Returns the likely code page of text that would be garbled as Windows-1252, or None if it seems Western."""
    return _east_asian(content) or _other_latin(content[: 2**20])


def _east_asian(content: bytes) -> str | None:
    """Finds a two-byte encoding in which the text is valid and forms words. Its second bytes may be ASCII."""
    if not _NOT_WESTERN_LETTERS.search(content):
        return None
    for encoding in _EAST_ASIAN:
        try:
            text = content.decode(encoding)[: 2**20]
        except UnicodeDecodeError:
            continue
        # Many scripts are valid as GBK or Big5 by chance, so runs of their bytes are left to a better guesser.
        in_words = sum(map(len, _EAST_ASIAN_WORD.findall(text)))
        if in_words * 2 > len(text) - len(text.encode("ascii", "ignore")) and _has_ascii_halves(text, encoding):
            return encoding
    return None


def _has_ascii_halves(text: str, encoding: str) -> bool:
    words = "".join(_EAST_ASIAN_WORD.findall(text)).encode(encoding, "ignore")
    return len(_HIGH.findall(words)) < len(words) or encoding in ("shift_jis", "cp932") or len(words) < 8


def _other_latin(content: bytes) -> str | None:
    """Finds Central European, Turkish and DOS text, by letters that no Western language has together."""
    counts = Counter(_HIGH.findall(content))

    def share(letters: bytes) -> float:
        return sum(counts[bytes([letter])] for letter in letters) / max(1, counts.total())

    signs = _SIGN_IN_WORD.findall(content)
    if len(signs) * 8 > counts.total():
        return "cp850" if share(bytes(range(0x80, 0xA6))) > 0.8 else "cp1250"
    # Czech ř and ě would be read as ø and ì. Turkish would have ý and þ, without Icelandic's á, í and ó.
    if min(share(b"\xf8"), share(b"\xec")) > 0.03 and share(b"\xed\xe1\xfd") > 0.2:
        return "cp1250"
    return "cp1254" if share(b"\xfd") > 0.15 and share(b"\xfe\xf0") > 0.05 and not share(b"\xe1\xed\xf3") else None
