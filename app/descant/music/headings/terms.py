"""Tables of how LCSH names, groups and orders media of performance."""

from typing import Literal

Family = Literal[
    "voice", "keyboard", "wind", "plucked", "percussion", "drum", "electronic", "other", "bowed", "unspecified",
    "continuo", "ensemble",
]  # fmt: skip

# This is the order of a list of media (H 1917.5). Percussion, electronic and other instruments are one group.
LIST_ORDER: dict[Family, int] = {
    "voice": 0, "keyboard": 1, "wind": 2, "plucked": 3, "percussion": 4, "drum": 4, "electronic": 4, "other": 4,
    "bowed": 5, "unspecified": 6, "continuo": 7, "ensemble": 8,
}  # fmt: skip
# This is the order in LCSH's headings for two instruments: the one that can accompany comes second.
PAIR_ORDER: dict[Family, int] = {
    "voice": 0, "wind": 1, "percussion": 2, "drum": 2, "other": 2, "unspecified": 3, "bowed": 4, "plucked": 5,
    "keyboard": 6, "electronic": 7, "continuo": 8, "ensemble": 9,
}  # fmt: skip
# These pairs keep the order of a list: Synthesizer and violin, Computer and marimba, Sitar and tabla.
PAIRS_AS_LISTED = (
    *({"electronic", family} for family in ("bowed", "percussion", "drum", "other")),
    {"plucked", "drum"},
)
# These pairs keep it too, unless the keyboard or plucked instrument is a usual accompanist: Koto and violin, but Violin
# and harp.
PAIRS_WITH_ACCOMPANIST = ({"plucked", "bowed"}, {"plucked", "percussion"}, {"keyboard", "drum"})
ACCOMPANISTS = frozenset(
    {"piano", "organ", "harpsichord", "harp", "Celtic harp", "guitar", "electric guitar", "resonator guitar"}
    | {"lute", "theorbo", "mandolin", "banjo"}
)
# LCSH has these pairs in both orders.
UNSETTLED_PAIRS = ({"percussion", "plucked"}, {"drum", "bowed"}, {"plucked"})
BOWED_HIGH_TO_LOW = (
    "pardessus de viole", "violin", "viol", "viola", "viola d'amore", "viola pomposa", "tenor violin", "lyra viol",
    "viola da gamba", "violoncello piccolo", "cello", "arpeggione", "baryton", "violone", "double bass",
)  # fmt: skip

# The first family that fits is taken, because a piano is also a struck zither and an electric guitar is electronic.
FAMILY_ANCESTORS: tuple[tuple[Family, tuple[str, ...]], ...] = (
    ("continuo", ("continuo",)),
    ("electronic", ("electronics", "synthesizer", "computer", "sampler")),
    ("ensemble", ("ensemble",)),
    ("voice", ("voice",)),
    ("keyboard", ("keyboard instrument", "accordion", "bandoneon", "bayan", "reed organ")),
    ("wind", ("wind instrument", "aerophone")),
    ("bowed", ("bowed string instrument",)),
    ("plucked", ("plucked instrument", "plucked string instrument")),
    ("drum", ("drum", "drum set")),
    ("percussion", ("percussion instrument", "percussion")),
    ("other", ("instrument",)),
)
ENSEMBLE_NOUNS = frozenset({"band", "choir", "chorus", "corps", "ensemble", "gamelan", "orchestra"})

# This maps each term of LCSH's own to its family, and to its label in a thesaurus of media if that differs.
LCSH_TERMS: dict[str, tuple[Family, str | None]] = {
    "baritone": ("wind", "baritone horn"),
    "Celtic harp": ("plucked", "Irish harp"),
    "changing voices": ("voice", None),
    "children's voices": ("voice", "children's chorus"),
    "computer": ("electronic", None),
    "equal voices": ("voice", None),
    "flute ensemble": ("ensemble", "flute choir"),
    "kantele": ("plucked", None),
    "men's voices": ("voice", "men's chorus"),
    "mixed voices": ("voice", "mixed chorus"),
    "percussion": ("percussion", None),
    "plucked instrument": ("plucked", None),
    "shehnai": ("wind", "śahnāī"),
    "string ensemble": ("ensemble", "bowed string ensemble"),
    "treble voices": ("voice", "treble chorus"),
    "unison": ("voice", "unison chorus"),
    "unspecified instrument": ("unspecified", "instrument"),
    "women's voices": ("voice", "women's chorus"),
    "ḍaph": ("drum", "daff"),
}
# These terms become adjectives before "music".
ADJECTIVES = {"orchestra": "orchestral", "electronics": "electronic"}
PLURALS = {
    "oboe d'amore": "oboi d'amore",
    "ondes Martenot": "ondes Martenot",
    "viola d'amore": "viole d'amore",
    "viola da gamba": "viole da gamba",
}
# These words keep their capital inside a heading or a note.
PROPER_WORDS = frozenset(
    {"Appalachian", "Buddhist", "Celtic", "Dixieland", "English", "French", "Hardanger", "Hawaiian", "Hindu"}
    | {"Jaina", "Jew's", "Latin", "Sikh"}
)
STANDARD_COMBINATIONS = {
    "string trio": {"violin": 1, "viola": 1, "cello": 1},
    "string quartet": {"violin": 2, "viola": 1, "cello": 1},
    "piano trio": {"piano": 1, "violin": 1, "cello": 1},
    "piano quartet": {"piano": 1, "violin": 1, "viola": 1, "cello": 1},
    "piano quintet": {"piano": 1, "violin": 2, "viola": 1, "cello": 1},
}
SOLO_VOICES = ("voice", "high voice", "medium voice", "low voice")
HOMOGRAPH_QUALIFIER = " (Musical instrument)"


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def uncapitalized(text: str) -> str:
    first = text.partition(" ")[0]
    keeps = first in PROPER_WORDS or first[1:2] in ("♭", "♯") or (len(first) > 1 and first.isupper())
    return text if keeps else text[:1].lower() + text[1:]
