"""Recognises types of music that are not among the forms, and headings that are music only by their subdivisions."""

import re

from descant.thesaurus.labels import fold

# Nothing in these names shows that they are music. Names that LCSH uses for something else, such as Inventions, Rags
# and Ballades, are left out.
_NAMES = """Afrobeat; Aguinaldos; Airs de cour; Alabados; Antiphonaries; Arias; Bachata; Ballate; Barbershop quartets;
    Canticles; Cantillation; Chansons; Chanties; Choral recitations; Choros; Conductus; Corridos; Dangdut; Dastgāh;
    Dhrupad; Dirges; Dubstep; Enka; Fados; Forró; Frevos; Gagaku; Glees, catches, rounds, etc.; Guajiras;
    Huapangos; Huaynos; Hymnals; Intermedi; Introits; Jiuta; Jōruri; Khayāl; Kolos; Kritis; Laude; Lundus; Maqām;
    Minnesang; Minstrel shows; Modinhas; Music theater; Musical films; Musical parodies; Musical revues, comedies, etc.;
    Musical sketches; Nagauta; Nigunim; Offertories; Organa; P'ansori; Pasillos; Pibroch; Pibrochs; Plenas; Psalmody;
    Ragas; Rancheras; Rebetika; Reggaetón; Saetas; Scat singing; Serenatas; Sevillanas; Shōmyō; Singing commercials;
    Singing games; Skiffle; Sones; Tonadillas; Tune-books; Yodels; Yoiks"""
_FOLDED_NAMES = frozenset(map(fold, _NAMES.split(";")))
_LAST_WORDS = (
    "music|songs|hymns|anthems|ballads|cantatas|carols|chants|jazz|musicals|(?<!soap )operas|oratorios|songbooks|tunes|"
    "vocals|(?:bugle|horn|military|shofar|trumpet) calls"
)
_BY_WORDS = re.compile(rf"(?:.+ )?(?<! in )(?:{_LAST_WORDS})|.+ \([^()]+ (?:music|songs)\)|Music (?:by|for) .+", re.I)
# Case counts here, so that a proper name is not taken for a type, as in Academy of Music (Lynchburg, Va.).
_QUALIFIED = re.compile(rf"(?:.+ (?<! in )(?:{_LAST_WORDS})|Songbooks)(?:, [A-Z][^,]+| \([^()]+(?<! law)\))")
# A heading such as Gay men and musicals relates two topics.
_RELATION = re.compile(r".+ and (?:jazz|musicals|operas)")
_ABOUT_MUSIC = re.compile(
    r"\b(?:music\w*|jazz|composers|singers|singing|pianists|violinists|orchestra|(?:big|brass) bands)\b", re.I
)
# These subdivisions make a heading for music out of any topic, as in Insects--Songs and music.
_MUSIC_ON_A_TOPIC = re.compile(r"songs and music|music|musical settings|hymns|readings with music", re.I)
# Only music is issued in these formats. Parts, Excerpts and Texts also go under other headings.
_MUSICAL_FORMAT = re.compile(r"(?:.+ )?scores\b.*|fake books|instrumental settings|lead sheets|librettos", re.I)


def is_type(main: str) -> bool:
    """Returns whether a main heading names a type of music, by its words or as one of the listed names."""
    by_words = _BY_WORDS.fullmatch(main) or _QUALIFIED.fullmatch(main)
    return fold(main) in _FOLDED_NAMES or bool(by_words and not _RELATION.fullmatch(main))


def is_about_music(main: str) -> bool:
    return bool(_ABOUT_MUSIC.search(main))


def makes_music_of_a_topic(subdivision: str) -> bool:
    return bool(_MUSIC_ON_A_TOPIC.fullmatch(subdivision))


def is_musical_format(subdivision: str) -> bool:
    return bool(_MUSICAL_FORMAT.fullmatch(subdivision))
