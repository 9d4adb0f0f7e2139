"""Compares labels: the keys under which they are found, and the signs that a key leaves out."""

import re
import threading
import unicodedata
from itertools import pairwise

import icu

_SAME_LETTERS = {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe"}
# Arabic and Persian keyboards have different forms of kaf and yeh, and writers mix the others.
_SAME_LETTERS |= {"ک": "ك", "ی": "ي", "ى": "ي", "ة": "ه", "ٱ": "ا"}
_SAME_LETTERS |= {chr(hiragana): chr(hiragana + 0x60) for hiragana in range(0x3041, 0x3097)}
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_TYPED_SHARP = re.compile(r"(?<![^\W_])([a-g])#")
_ASCII_FOLDING = bytes(code if chr(code).isalnum() or chr(code) in "+#" else ord(" ") for code in range(256)).lower()
# These are Latin, Greek and Cyrillic accents, and Hebrew and Arabic points. In other scripts a mark is part of the
# letter.
_ACCENTS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670\u1ab0-\u1aff\u1dc0-\u1dff\ufe20-\ufe2f]")
# These are marks of transliteration, and the Arabic tatweel, which only stretches a word.
_IGNORED = "ʹʺʻʽʾʿ\u0640"
# Thai, Lao, Burmese, Khmer and Japanese kana are written without spaces.
UNSPACED = re.compile("[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3041-\u30ff\uff66-\uff9f]")

_ANGLE_BRACKETS = re.compile(r"<(?=[^\s\d=])([^<>]*[^\s<>])>|<(\d[^<>]*[^\s<>])>(?![\s=]*\d)")
_SIGN = re.compile(
    r"""[<>]=?|[≤≥≠±=]
    | (?<![^\s(\[])[-−–](?=\w)                      # A minus begins a word, as in -20 °C.
    | (?<=\w)(?<!\d{4})[-−–](?=$|[,;)\]])           # It ends a label, as in O-, but not an open date such as 1950-.
    | (?<=\w)(?<!\w{4})[-−–](?=\s)                  # It ends a short word, as in Rh- blood, but not in Arbeits- und.
    | (?<=\d)[.,](?=\d)                             # 1.5 is not 1-5.
    """,
    re.VERBOSE,
)
_SAME_SIGNS = {"<=": "≤", ">=": "≥", "−": "-", "–": "-", ",": "."}

_word_breakers = threading.local()


class _Folding(dict[int, str]):
    """A table for `str.translate` that works out each character's folded form when it is first needed."""

    def __missing__(self, code: int) -> str:
        character = chr(code)
        category = unicodedata.category(character)
        if (category[0] == "M" and _ACCENTS.match(character)) or category == "Cf" or character in _IGNORED:
            folded = ""
        elif unicodedata.name(character, "").startswith("CJK UNIFIED"):
            folded = f" {character} "  # Chinese has no spaces, so each character counts as a word.
        elif category == "Nd":
            folded = str(unicodedata.digit(character))
        elif character in "+#♭♮♯𝄪𝄫" or (category[0] in "LMN" and character != "ʼ"):
            folded = _SAME_LETTERS.get(character, character)
        else:
            folded = " "
        self[code] = folded
        return folded


_FOLDING = _Folding()


def fold(text: str) -> str:
    """Returns a label's search key: its words without case, accents or punctuation. Accidentals stay: B♭ is not B."""
    if text.isascii():
        words = text.encode().translate(_ASCII_FOLDING).decode().split()
    else:
        words = unicodedata.normalize("NFKD", text).casefold().translate(_FOLDING).split()
    key = " ".join(words) or "".join(filter(str.isprintable, text.strip()))
    return _TYPED_SHARP.sub(r"\1♯", key) if "#" in key else key


def second_key(text: str) -> str:
    """Returns other words by which a label is sought, or "" if it has none.

    They have umlauts spelt out, so that Mueller finds Müller, and breaks between the words of scripts with no spaces.
    """
    if text.isascii():
        return ""
    spelt = unicodedata.normalize("NFKC", text).lower().translate(_SPELT_OUT)
    key = fold(" ".join(_words(spelt)) if UNSPACED.search(spelt) else spelt)
    return "" if key == fold(text) else key


def _words(text: str) -> list[str]:
    """Splits text with ICU's dictionaries."""
    if not (breaker := getattr(_word_breakers, "own", None)):
        breaker = _word_breakers.own = icu.BreakIterator.createWordInstance(icu.Locale.getRoot())
    units = icu.UnicodeString(text)
    breaker.setText(units)
    return [str(units[start:end]) for start, end in pairwise([0, *breaker])]


def signs(text: str) -> list[tuple[int, str]]:
    """Returns the signs that change what a label means, each with the number of words before it.

    Texts that fold alike name the same thing only if their signs agree: pH < 7 is not pH > 7.
    """
    text = _ANGLE_BRACKETS.sub(r"(\1\2)", unicodedata.normalize("NFKC", text).strip())
    return [
        (len(fold(f"x {text[: found.start()]}").split()) - 1, _SAME_SIGNS.get(found[0], found[0]))
        for found in _SIGN.finditer(text)
    ]


def has_same_signs(label: str, typed: str) -> bool:
    return label == typed or signs(label) == signs(typed)


def closeness(label: str, typed: str) -> int:
    """Ranks two texts that fold alike: 0 if they are the same, 1 if only their case differs, and otherwise 2."""
    label, typed = (unicodedata.normalize("NFC", text.strip()) for text in (label, typed))
    return 0 if label == typed else 1 if label.casefold() == typed.casefold() else 2
