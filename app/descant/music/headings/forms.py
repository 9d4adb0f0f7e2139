"""Lists the forms of music that begin a heading, and the styles, languages and subdivisions that can follow."""

import re
from dataclasses import dataclass
from typing import Literal

from descant.thesaurus.labels import fold

Category = Literal["number", "instrumental", "vocal", "genre", "dance", "accompaniments"]


@dataclass(frozen=True)
class Form:
    """A term that begins a heading. `players` and `family` are set if the name states them, as Brass trios does."""

    name: str
    category: Category
    sung: bool = False
    players: int | None = None
    family: str | None = None


def _terms(text: str) -> tuple[str, ...]:
    return tuple(term.strip() for term in text.split(";"))


NUMBERS = dict(enumerate(_terms("duets; trios; quartets; quintets; sextets; septets; octets; nonets"), 2))
# The narrowest family comes first. H 250 does not list plucked instruments, but LCSH treats them alike.
ENSEMBLE_FAMILIES = ("brass", "woodwind", "wind", "string", "plucked instrument")
PATTERN_CLAUSES = {"number": "H 250 2.a.(1)", "instrumental": "H 250 2.a.(2)", "vocal": "H 250 2.a.(3)"}

INSTRUMENTAL = _terms(
    """Canons, fugues, etc.; Chaconnes; Chorale preludes; Concertos; Marches; Monologues with music; Overtures;
    Passacaglias; Potpourris; Rondos; Sacred monologues with music; Scherzos; Sonatas; Suites; Symphonic poems;
    Symphonies; Trio sonatas; Variations"""
)
VOCAL = _terms("Choruses; Choruses, Sacred; Choruses, Secular; Sacred songs; Songs; Vocalises")
TAKE_LANGUAGE = _terms(
    """Ballads; Buddhist hymns; Bhajans; Canzonets (Part songs); Carols; Children's songs; Folk songs; Hindu hymns;
    Hymns; Jaina hymns; Part songs; Revolutionary ballads and songs; Sikh hymns; Songs"""
)
# H 250 does not list these, but LCSH establishes them with a language too.
ALSO_TAKE_LANGUAGE = _terms("Chants; Lullabies; Madrigals")
# These forms take no language, so a second heading, under the secular form, carries it.
SECULAR_EQUIVALENTS = {"Sacred songs": "Songs", "Part songs, Sacred": "Part songs"}
# LCSH establishes these one by one with a type of voice, outside the patterns.
TAKE_VOICE = (
    *(f"{name}{use}" for name in ("Cantatas", "Solo cantatas") for use in ("", ", Sacred", ", Secular")),
    *_terms("Masses; Requiems; Sacred vocal ensembles; Vocal ensembles"),
)
SUNG_GENRES = _terms(
    """Anthems; Chorales; Motets; Musicals; Operas; Operas, Chinese; Operettas; Oratorios; Part songs, Sacred; Revues;
    Song cycles; Zarzuelas"""
)
PLAYED_GENRES = _terms(
    """Ballets; Barcaroles; Concerti grossi; Dances; Etudes; Fanfares; Fantasias; Fugues; Incidental music; Nocturnes;
    Preludes; Serenades; Sonatinas; Toccatas"""
)
IMPLY_MEDIUM = _terms("Chorale preludes; Concerti grossi; Overtures; Symphonic poems; Symphonies")
# These headings for dance music were established before the qualifier (Music) was required.
DANCES = _terms(
    """Allemandes; Beguines; Boleros; Bourrées; Cha-chas; Courantes; Czardas; Ecossaises; Estampies; Fandangos;
    Foxtrots; Galliards; Galops; Gavottes; Habaneras; Hornpipes; Jigs; Jotas; Krakowiaks; Mazurkas; Merengues; Minuets;
    Pasodobles; Passamezzos; Passepieds; Pavans; Polkas; Polonaises; Quadrilles; Quicksteps; Redowas; Rigaudons; Rumbas;
    Saltarellos; Sambas; Sarabands; Sardanas; Schottisches; Sicilianas; Strathspeys; Tangos; Tarantellas; Waltzes"""
)
RECORDED_ACCOMPANIMENTS = "Recorded accompaniments"

_ALL = [
    *(Form(name, "genre", sung=True) for name in (*TAKE_LANGUAGE, *ALSO_TAKE_LANGUAGE, *TAKE_VOICE, *SUNG_GENRES)),
    *(Form(name, "genre") for name in PLAYED_GENRES),
    *(Form(name, "dance") for name in DANCES),
    *(Form(name, "instrumental") for name in INSTRUMENTAL),
    *(Form(name, "vocal", sung=True) for name in VOCAL),
    Form(RECORDED_ACCOMPANIMENTS, "accompaniments"),
    *(Form(word.capitalize(), "number", players=n) for n, word in NUMBERS.items()),
    *(
        Form(f"{family} {word}".capitalize(), "number", family.endswith("vocal"), n, family)
        for family in (*ENSEMBLE_FAMILIES, "vocal", "sacred vocal")
        for n, word in NUMBERS.items()
        if n > 2 or family.endswith("vocal")
    ),
]
FORMS = {form.name.lower(): form for form in _ALL}


def form_named(name: str | None) -> Form | None:
    return FORMS.get((name or "").lower())


# This maps each style qualifier that H 1161 subdivisions carry in LCSH to the heading for that style.
STYLES = {
    fold(qualifier): heading
    for qualifier, heading in {
        **{
            style: f"{style} music"
            for style in _terms(
                """Alternative rock; Big band; Bluegrass; Blues-rock; Celtic; Country; Dixieland; Flamenco; Folk;
                Gospel; Honky-tonk; Progressive rock; Ragtime; Reggae; Rhythm and blues; Rock; Rockabilly"""
            )
        },
        **{
            style: f"{style} (Music)"
            for style in _terms("Blues; Boogie woogie; Bop; Funk; Heavy metal; Salsa; Swing; Western swing")
        },
        **{style: style for style in _terms("Jazz; Jazz-rock; Latin jazz; Popular music; Tangos")},
    }.items()
}
# For these qualifiers the word does not show which heading, if any, is their style. A technique has no style.
TECHNIQUES = frozenset(map(fold, _terms("Duo style; Pedals")))
WAYS_OF_PLAYING = TECHNIQUES | set(map(fold, _terms("Barrelhouse; Fiddling; Slack key")))

# These serve only to tell a heading in direct order (Norwegian folk songs) from a type of song. A loaded LCSH supplies
# all other languages.
LANGUAGES = frozenset(
    _terms(
        """Arabic; Bengali; Chinese; Czech; Danish; Dutch; English; Finnish; French; German; Greek; Hebrew; Hindi;
        Hungarian; Irish; Italian; Japanese; Korean; Latin; Norwegian; Persian; Polish; Portuguese; Russian;
        Spanish; Swahili; Swedish; Tamil; Turkish; Ukrainian; Welsh; Yiddish"""
    )
)

SubdivisionKind = Literal["format", "instruction", "topic", "period", "place", "unknown"]
STYLED_SUBDIVISIONS = ("Methods", "Studies and exercises")
_SUBDIVISIONS: dict[SubdivisionKind, str] = {
    "format": r"""Scores|Parts|Scores and parts|(Scores and parts|Parts) \(solo\)|Solos? with .+|Cadenzas|
        (Vocal|Chorus) scores (with .+|without accompaniment)|(\d-)?(piano|organ|harpsichord) scores( \(\d hands\))?|
        Excerpts(, Arranged)?|Fake books|Hymns|Instructive editions|Instrumental settings|Lead sheets|Librettos|
        Musical settings|Songs and music|Scenarios|Simplified editions|Teaching pieces|Texts""",
    "instruction": rf"({'|'.join(STYLED_SUBDIVISIONS)})( \(.+\))?|Orchestral excerpts|Chord diagrams",
    "topic": """Analysis, appreciation|Bibliography|Construction|Dictionaries|Discography|Fingering|Group instruction|
        History|History and criticism|Instruction and study|Juvenile|Maintenance and repair|Performance|Periodicals|
        Self-instruction|Thematic catalogs|Tuning""",
    "period": r"\d+(st|nd|rd|th) century|\d{3,4}-\d{0,4}|To \d{3,4}",
}
SUBDIVISIONS = {kind: re.compile(re.sub(r"\n *", "", terms), re.I) for kind, terms in _SUBDIVISIONS.items()}
