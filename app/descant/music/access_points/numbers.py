"""Reads serial, opus and thematic index numbers, and writes them in RDA's form (6.28.1.9.2)."""

import re
import unicodedata
from typing import NamedTuple

from descant.errors import InputError
from descant.music.access_points import facts
from descant.music.access_points.model import Work
from descant.music.access_points.rules import Rule, Trace
from descant.thesaurus.labels import fold

_ARABIC = re.compile(r"(\d{1,6})(?:(\.|st|nd|rd|th|d|er|re|ère|[èe]me|e|te[rs]?|[oºª°])|([a-z]?(?:-\d+[a-z]?)?))", re.I)
_ROMAN = re.compile(r"(?=.)(L?X{0,3}|XL|XC)(IX|IV|V?I{0,3})(\.|er|e)?")
_ROMAN_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100}
_SPELLED = {
    word: (value, ordinal)
    for rows, ordinal in ((facts.CARDINAL_WORDS, False), (facts.ORDINAL_WORDS, True))
    for row in rows
    for value, word in enumerate(row, 1)
}
_ENGLISH_FOR = {fold(term): english for term, english in facts.SERIAL_TERMS.items()}
_ENGLISH_TERMS = {fold(term) for term in facts.ENGLISH_SERIAL_TERMS}
_CJK_ORDINAL = re.compile(rf"(?:{'|'.join(facts.CJK_ORDINAL_MARKS)}) ?[\d一二三四五六七八九十].*", re.I)
_NUMBER_SIGN = re.compile(r"#|№|\bn\.? ?[°º]", re.I)
_OPUS_WORD = re.compile(r"(?:opus|opp?|opera|oeuvre|œuvre|werk|soch)(?![^\W\d])\.? ?", re.I)
_WITHIN_OPUS = re.compile(rf"(?:[,.]? ?(?<![^\W\d])(?:{'|'.join(facts.NUMBER_WORDS)})\.?|[/,:]) ?(\d\S*|[IVX]+)$", re.I)


class _Serial(NamedTuple):
    number: str
    ordinal: bool
    term: str
    term_first: bool


def is_serial(text: str) -> bool:
    """Returns whether the text is clearly a serial number: a number with a known term, or Arabic numerals alone."""
    if _CJK_ORDINAL.fullmatch(text):
        return True
    if (serial := _read_serial(text)) is None:
        return False
    if not serial.term:
        return text[0].isdigit()
    # In Hungarian sz. is "number", but Sz. is the index of Bartók's works.
    is_initial = len(fold(serial.term)) == 1 and serial.term.isupper()
    is_siglum = serial.term_first and (is_initial or serial.term.rstrip(".") == "Sz")
    return is_serial_term(serial.term) and not is_siglum


def is_serial_term(word: str) -> bool:
    key = fold(word)
    return key in facts.NUMBER_WORDS or key in _ENGLISH_FOR or key in _ENGLISH_TERMS


def is_opus(text: str) -> bool:
    return bool((word := _OPUS_WORD.match(text)) and re.match(r"\d|post|[IVXL]+\b", text[word.end() :]))


def state_numbers(work: Work, language: str | None, trace: Trace) -> list[str]:
    """Returns the work's numbers as an access point gives them. `language` is that of the title, if it is known."""
    numbers = []
    if work.serial:
        numbers.append(_traced(work.serial, _serial(work.serial, language, trace), Rule.SERIAL, trace))
    if work.thematic:
        numbers.append(_traced(work.thematic, _thematic(work.thematic), Rule.NUMBER, trace))
        if work.opus:
            trace.questions.append(
                f"Is this composer's thematic index preferred to opus numbers? It was taken to be, and "
                f"{_opus(work.opus)} is left out. If it is not, give no thematic number."
            )
        if work.serial:
            trace.questions.append("Does this composer's thematic index replace serial numbers? If so, give no serial.")
    elif work.opus:
        numbers.append(_traced(work.opus, _opus(work.opus), Rule.NUMBER, trace))
    return numbers


def _traced(typed: str, stated: str, rule: Rule, trace: Trace) -> str:
    trace.rules += [Rule.NUMBER, rule]
    if stated != typed and not typed.isdigit():
        trace.change(rule, f'"{typed}" is written "{stated}".')
    return stated


def _serial(typed: str, language: str | None, trace: Trace) -> str:
    if _CJK_ORDINAL.fullmatch(typed):
        if not re.search(r"\d", typed):
            trace.questions.append(f'What is "{typed}" in Arabic numerals? It is kept as given.')
        return typed
    if is_opus(typed) or (serial := _read_serial(typed)) is None:
        raise InputError(f"serial: {typed!r} is not a serial number. Write it like 2, no. 2, book II or 2. Heft.")
    term, key = serial.term, fold(serial.term)
    if not term or key in facts.NUMBER_WORDS:
        return f"no. {serial.number}"
    if key in _ENGLISH_TERMS:
        term = term.lower()
    elif key not in _ENGLISH_FOR:
        if language in ("en", None):
            trace.questions.append(f'Is "{term}" English? If not, and the title is, give its English equivalent.')
    elif language == "en":
        term = facts.SERIAL_TERMS.get(term, _ENGLISH_FOR[key])
    elif language is None:
        trace.questions.append(f'Is the title in English? Give its language: if it is, "{term}" is translated.')
    english = fold(term) in _ENGLISH_TERMS or (key not in _ENGLISH_FOR and language == "en")
    if not serial.ordinal:
        return f"{term} {serial.number}" if serial.term_first else f"{serial.number} {term}"
    return f"{_english_ordinal(int(serial.number))} {term}" if english else f"{serial.number}. {term}"


def _read_serial(typed: str) -> _Serial | None:
    spaced = re.sub(r"(?<=[^\W\d]\.)(?=\w)|(?<=[^\W\d]{2})(?=\d)|(?<=\d\.)(?=[^\W\d])", " ", _plain_numbers(typed))
    words = spaced.split()
    # The last word is tried first, so that the v of "v. 2" is read as a term and not as a Roman numeral.
    for position in (len(words) - 1, 0):
        if words and (number := _read_number(words[position])):
            term = " ".join(words[:position] + words[position + 1 :])
            return None if re.search(r"[\d,]", term) else _Serial(*number, term, position > 0)
    return None


def _read_number(word: str) -> tuple[str, bool] | None:
    """Returns a numeral or number word in Arabic numerals, and whether it is an ordinal, or None for any other word."""
    if found := _ARABIC.fullmatch(word):
        return f"{int(found[1])}{found[3] or ''}", bool(found[2])
    if (found := _ROMAN.fullmatch(word.upper() if set(word) <= set("ivx") else word)) and (found[1] or found[2]):
        values = [_ROMAN_VALUES[letter] for letter in found[1] + found[2]]
        total = sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))
        return str(total), bool(found[3])
    if spelled := _SPELLED.get(fold(word)):
        return str(spelled[0]), spelled[1]
    return None


def _english_ordinal(number: int) -> str:
    return f"{number}{'th' if number % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def _plain_numbers(typed: str) -> str:
    """Converts digits to ASCII, number signs to "no." and the dash of a range to a hyphen."""
    digits = re.sub(r"\d", lambda digit: str(unicodedata.digit(digit[0])), typed)
    return re.sub(r"(?<=\d) ?[–-] ?(?=\d)", "-", _NUMBER_SIGN.sub("no. ", digits)).replace("  ", " ")


def _opus(typed: str) -> str:
    rest = _plain_numbers(typed)
    if word := _OPUS_WORD.match(rest):
        rest = rest[word.end() :]
    within = _WITHIN_OPUS.search(rest)
    number = re.sub(r"\bpost[hu]\w*\.?", "posth.", rest[: within.start()] if within else rest, flags=re.I).strip()
    if not number[:1].isdigit() and not number.startswith("posth."):
        if not (read := _read_number(number)):
            raise InputError(
                f"opus: {typed!r} is not an opus number. Write it like 50, op. 2, no. 1 or op. posth.; "
                "a number from an index, such as WoO 59, is a thematic number."
            )
        number = read[0]
    if not within:
        return f"op. {number}"
    return f"op. {number}, no. {read[0] if within[1].isalpha() and (read := _read_number(within[1])) else within[1]}"


def _thematic(typed: str) -> str:
    if not re.match(r"[^\W\d]", typed):
        raise InputError(f"thematic: {typed!r} does not begin with the siglum of its index, as BWV 1007 and K. 331 do.")
    return re.sub(r"^([^\W\d]+\.?)(?=\d)", r"\1 ", typed)
