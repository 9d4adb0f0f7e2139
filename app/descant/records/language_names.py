"""Checks a language's name against those that have a code in the MARC Code List for Languages.

The MARC codes are those of ISO 639-2, whose names are used here. MARC inverts many of them, and gives other dates, so
names are compared as sets of words.
"""

import re
from functools import cache

from descant.formats.languages import language_name, tag_in_heading
from descant.thesaurus.labels import fold

_NOT_PART_OF_A_NAME = re.compile(r"[0-9]+|ca|to|post|other|languages?|macrolanguage|individual|bce?")
# MARC has its own names for these languages.
_MARC_NAMES = (
    *(
        "Austronesian (Other)",
        "Azerbaijani",
        "Bihari (Other)",
        "Church Slavic",
        "Frisian",
        "Ganda",
        "Haitian French Creole",
    ),
    *("Kalâtdlisut", "Khmer", "Kyrgyz", "Ladino", "Lao", "Low German", "Luxembourgish", "Moldavian", "Mooré", "Ojibwa"),
    *(
        "Norwegian (Bokmål)",
        "Norwegian (Nynorsk)",
        "Oriya",
        "Panjabi",
        "Provençal (to 1500)",
        "Pushto",
        "Raeto-Romance",
    ),
    *(
        "Scottish Gaelic",
        "Sinhalese",
        "Slovenian",
        "Sotho",
        "Swazi",
        "Swiss German",
        "Syriac, Modern",
        "Tongan",
        "Uighur",
    ),
    *("Ethiopic", "Papiamento", "Old Norse", "Sami", "Sorbian (Other)", "Neapolitan Italian", "Sicilian Italian"),
)


def advice(text: str) -> str | None:
    """Returns None for a listed language, and otherwise the end of a sentence that says what to use."""
    if _words(text) in _listed():
        return None
    code = tag_in_heading(text) or (text.lower() if len(text) == 3 else "")
    name = language_name(code.partition("-")[0]) if code else None
    if name and _words(name) in _listed():
        return f'which is not the full name that the MARC list gives. Use "{name.partition(" (macro")[0]}".'
    return "which is not a language with a code in the MARC list. Check its name there."


def _words(name: str) -> frozenset[str]:
    return frozenset(word for word in fold(name).split() if not _NOT_PART_OF_A_NAME.fullmatch(word))


@cache
def _listed() -> set[frozenset[str]]:
    from iso639 import iter_langs

    names = (name for each in iter_langs() if each.pt2b for name in (each.name, *each.other_names()))
    return set(map(_words, (*names, *_MARC_NAMES)))
