"""Works out the MARC subfields of an access point that was written without subfield marks.

The composer's name is split off first. The rest is split at full stops into the work and any part or version, and the
work is split at commas into phrases. Each phrase after the title is classified as a medium, number or key.
"""

import re
from typing import Literal

from descant.music.access_points import facts, numbers
from descant.music.access_points import subfields as marc
from descant.music.access_points.keys import read_key
from descant.music.access_points.model import Part
from descant.music.access_points.results import Subfield
from descant.music.access_points.terms import is_known, unpack
from descant.music.access_points.titles import types_in
from descant.music.media import Media

_DATED_NAME = re.compile(rf"(\D+?, {marc.DATES}(?:\.|(?<=[-.]))) (.+)")
_UNDATED_NAME = re.compile(r"([^,.\d]+, (?:[^,.\d]*?\b\w\.(?:[ -]\w\.)*(?! \(|,)|[^\d]+?(?<!\b\w)\.)) (.+)")
_ARRANGED = re.compile(r"(.+?) ?; ?(arr\.?|arranged\.?)")
ACCOMPANIMENT = re.compile(r" (?:accompaniment|acc\.?)$")
UNACCOMPANIED = re.compile(r"unaccompanied|unacc\.?")

_AND = re.compile(r" (?:&|and) ")
_BETWEEN = re.compile(r"(?<=,) (?![^()]*+\))(?!\d+ hands?\b)")
_QUALIFIER = re.compile(
    r"\((?!(?:[A-Z]\w*\. )?\d{1,3}[a-z]?\)|\d\d?[-–]\d\d?\)|\d+ hands?\)|or |in [A-G]) *+([^()]++)\)"
)
_THEMATIC = re.compile(
    r"(?:[A-Z][^\W\d]{0,2}\.?|[A-Z]\w*[A-Z]|[A-Z][^\W\d]+\.)(?: ?\d|(?: \S+)*? (?:\S*\d|[IVXL]+[a-z]?\b))"
)


def subfields_of(text: str, media: Media) -> list[Subfield]:
    name, title = _split_name(text, media)
    return [*(marc.name_subfields(name) if name else ()), *title_subfields(title, media)]


def title_subfields(title: str, media: Media) -> list[Subfield]:
    """Returns the subfields for everything after the name: the work, and any part, version or arrangement."""
    arranged = _ARRANGED.fullmatch(title)
    work, *further = _sentences(f"{arranged[1]};" if arranged else title)
    return [
        *_work_subfields(work, media),
        *(subfield for sentence in further for subfield in _further_subfields(sentence)),
        *([("o", arranged[2])] if arranged else ()),
    ]


def _work_subfields(text: str, media: Media) -> list[Subfield]:
    """Returns the subfields for a title and its additions."""
    phrases = split_phrases(text)
    bare = [split_qualifiers(marc.unpunctuated(phrase))[0] for phrase in phrases]
    # "chorus" is both a type and a medium, and after a comma it is the medium.
    ends = (end for end in range(min(len(bare), 6), 0, -1) if end == 1 or not classify(bare[end - 1], media))
    start = next((end for end in ends if types_in(", ".join(bare[:end]))), None)
    if start is None or any(map(_reads_as_title, bare[start : start + 1])):
        # A distinctive title can have commas, so only phrases that are clearly additions are taken off its end.
        start = len(bare)
        while start > 1 and classify(bare[start - 1], media):
            start -= 1
    subfields = [("t", " ".join(phrases[:start]))]
    for phrase, element in zip(phrases[start:], bare[start:], strict=True):
        code = _code_after(subfields[-1][0], element, media)
        if code == subfields[-1][0] or (element == "unaccompanied" and len(subfields) == 1):
            marc.extend_last(subfields, f" {phrase}")
        else:
            subfields.append((code, phrase))
    if dated := re.fullmatch(r"(.+) (\((?:approximately )?\d{4}[^()]*\)[.;]?)", subfields[-1][1]):
        subfields[-1:] = [(subfields[-1][0], dated[1]), ("n", dated[2])]
    return subfields


def _code_after(previous: str, phrase: str, media: Media) -> str:
    """Returns the subfield code of a phrase. One that is not recognised is a medium only where a medium can stand."""
    if re.fullmatch(r"\d{4}", phrase) and previous != "n":
        return "f"
    if code := classify(phrase, media):
        return code
    return "m" if not phrase or (previous in "tm" and phrase[0] not in "\"“'") else "p"


def split_phrases(text: str) -> list[str]:
    """Splits at commas, except inside parentheses and before "4 hands". Each phrase keeps its comma."""
    return _BETWEEN.split(text)


def with_commas(medium: str, media: Media) -> str:
    """Returns a medium with commas where the rules before AACR2 joined its terms, as in "violin & piano".

    A term that has "and" in it, such as pipe and tabor, stays whole.
    """
    phrases = (each if media.candidates(each.strip(", ")) else _AND.sub(", ", each) for each in split_phrases(medium))
    return " ".join(phrases) if _AND.search(medium) else medium


def split_qualifiers(text: str) -> tuple[str, list[str]]:
    """Returns the text without its trailing parenthetical qualifiers, and those qualifiers.

    Parentheses that belong to a term, such as the number of parts in "violins (2)", stay in the text. So does
    another edition's number, as in "K. 304 (300c)".
    """
    qualifiers: list[str] = []
    while found := _QUALIFIER.fullmatch(text, max(text.rfind("("), 0)):
        text = text[: found.start()].removesuffix(" ")
        qualifiers.insert(0, found[1].strip())
    return text, qualifiers


def classify(phrase: str, media: Media) -> Literal["m", "n", "r"] | None:
    """Returns the subfield code for a phrase: m for a medium, n for a number, r for a key, or None if it is unclear."""
    if not phrase.strip():
        return None
    if (key := read_key(phrase)) and (" " in key or phrase[0] == key[0] == phrase.rstrip("♭♯#b.")):
        return "r"
    if UNACCOMPANIED.fullmatch(phrase) or is_known(unpack(Part(ACCOMPANIMENT.sub("", phrase))).term, media):
        return "m"
    if numbers.is_opus(phrase) or numbers.is_serial(phrase) or _THEMATIC.match(phrase):
        return "n"
    if re.fullmatch(r"[A-G]\S{1,3} (?:major|minor)", phrase):
        return "r"  # This is a key whose accidental was garbled.
    return "n" if re.fullmatch(r"[a-z]+\.? \d+|\d+(?:\.|st|nd|rd|th) \w+\.?", phrase) else None


def _reads_as_title(phrase: str) -> bool:
    """Returns whether a phrase after a type of composition continues the title, as in "Song, the last of summer"."""
    return phrase.lower().startswith(("the ", "a ", "an ", "or ")) and not read_key(phrase) and len(phrase) > 14


def _split_name(text: str, media: Media) -> tuple[str | None, str]:
    if dated := _DATED_NAME.fullmatch(text):
        return dated[1], dated[2]
    if undated := _UNDATED_NAME.fullmatch(text):
        surname, forenames = undated[1].split(", ", 1)
        first = marc.unpunctuated(forenames.split(",")[0])
        is_addition = classify(first, media) or not undated[2][0].isalnum()
        if forenames[0].isupper() and not is_addition and not types_in(surname) and not _is_siglum(first, undated[2]):
            return undated[1], undated[2]
    return None, text


def _is_siglum(word: str, after: str) -> bool:
    """Returns whether the word abbreviates a thematic index, as in "K. 331", and so is not a composer's initial."""
    return " " not in word and word.endswith(".") and bool(re.match(r"\d|[IVXL]+\b|[A-Z] ?\d", after))


def _sentences(text: str) -> list[str]:
    """Splits at the full stops that end an element, and not at those of abbreviations and ordinals."""
    sentences, start = [], 0
    for stop in re.finditer(r"\. (?![^()]*+\))(?=(\w+\.?))", text):
        before, word = text[start : stop.start() + 1], stop[1]
        is_ordinal = before[:-1].rpartition(", ")[2].isdecimal() and numbers.is_serial_term(word)
        is_key = re.search(r", [A-G]\.$", before) and word[0].isupper() and len(word) > 4 and word.isalpha()
        if is_key or not (is_ordinal or word[0].islower() or marc.ends_in_abbreviation(before)):
            sentences.append(before)
            start = stop.end()
    return [*sentences, text[start:]]


def further_code(value: str) -> str:
    """Returns the subfield code for an element that follows the work, such as a part, a version or a language."""
    if value.removesuffix(".") == "Selections":
        return "k"
    if value.lower() in facts.VERSIONS:
        return "s"
    if re.fullmatch(r"\d{4}", value):
        return "f"
    if all(word in facts.LANGUAGES for word in re.split(r",? (?:&|and) |, ", value)):
        return "l"
    return "n" if numbers.is_serial(value) else "p"


def _further_subfields(sentence: str) -> list[Subfield]:
    first, *rest = split_phrases(sentence)
    if rest and further_code(marc.unpunctuated(first)) == "n":
        after = " ".join(rest)
        return [("n", first), ("r" if read_key(marc.unpunctuated(after)) else "p", after)]
    return [(further_code(marc.unpunctuated(sentence)), sentence)]
