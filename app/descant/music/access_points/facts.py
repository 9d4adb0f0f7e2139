"""The word lists and tables that the access-point rules consult. Languages are ISO 639-1 codes."""


def _terms(text: str) -> tuple[str, ...]:
    return tuple(" ".join(item.split()) for item in text.split(","))


# Each type of composition is written as singular/plural, or as the singular alone if the plural only adds an s. Loan
# words that English uses count as English.
TYPES = {
    "en": _terms(
        """adagio, air, allegretto, allegro, allemande, alman, andante, andantino, anthem, antiphon, arabesque, aria,
        arietta, aubade, bagatelle, ballad, ballade, ballet, barcarolle, berceuse, bolero, bourrée, cadenza, canon,
        cantata, canticle, canzona, canzonet, capriccio, caprice, carol, cassation, cavatina, chaconne, chorale,
        chorale prelude, choral prelude, chorus/choruses, composition, concertante, concertino, concerto,
        concerto grosso/concerti grossi, contradance, country dance, courante, dance, divertimento/divertimenti,
        divertissement, duet, duo, écossaise, elegy/elegies, étude, exercise, fanfare, fancy/fancies, fantasia,
        fantasy/fantasies, finale, fughetta, fugue, galliard, galop, gavotte, gigue, glee, ground, humoresque, hymn,
        idyll, impromptu, improvisation, in nomine, interlude, intermezzo/intermezzi, intrada, introduction,
        invention, jig, lament, larghetto, largo, lesson, litany/litanies, lullaby/lullabies, madrigal, magnificat,
        march/marches, mass/masses, mazurka, meditation, melody/melodies, miniature, minuet, moderato, motet,
        movement, nocturne, nonet, octet, ode, offertory/offertories, overture, part song, partita, passacaglia,
        pastorale, pavan, pavane, piece, poem, polka, polonaise, postlude, prelude, presto, psalm, quadrille,
        quartet, quintet, rag, recitative, requiem, response, responsory/responsories, rhapsody/rhapsodies,
        ricercar, romance, rondeau/rondeaux, rondino, rondo, round, sarabande, scherzino, scherzo, septet, serenade,
        sextet, siciliana, sinfonia, sinfonia concertante, sinfonietta, sketch/sketches, solo, sonata, sonatina,
        song, study/studies, suite, symphonic poem, symphony/symphonies, tango, tarantella, theme, toccata, trio,
        trio sonata, variation, verset, vesper, vocalise, voluntary/voluntaries, waltz/waltzes"""
    ),
    "de": _terms(
        """Choralvorspiel/Choralvorspiele, Gesang/Gesänge, Klavierstück/Klavierstücke, Konzertstück/Konzertstücke,
        Ländler/Ländler, Lied/Lieder, Satz/Sätze, Stück/Stücke, Tanz/Tänze, Vorspiel/Vorspiele"""
    ),
    "fr": _terms(
        "chanson, chant, choral/chorals, danse, mélodie, morceau/morceaux, pièce, poème, prélude, symphonie concertante"
    ),
    "it": _terms("canto/canti, canzone/canzoni, danza/danze, pezzo/pezzi, ricercare/ricercari"),
    "es": _terms("canción/canciones, pieza, tiento, villancico"),
    "ru": _terms("pesni︠a︡/pesni, pʹesa/pʹesy, romans/romansy"),
}
CONJUNCTIONS = _terms("and, &, with, und, mit, et, avec, e, ed, con, y")
COLLECTIVE_TITLE_ENDINGS = _terms("music, works, selections")

# These types of composition, in the singular, imply a medium. "song" stands for one voice with a keyboard.
IMPLIED_MEDIA = {
    **dict.fromkeys(_terms("chorale prelude, choral prelude, Choralvorspiel"), "organ"),
    **dict.fromkeys(_terms("mass, requiem"), "voices"),
    **dict.fromkeys(_terms("overture, symphony, symphonic poem"), "orchestra"),
    **dict.fromkeys(_terms("song, Lied, Gesang, mélodie, canción, pesni︠a︡, vocalise"), "song"),
}

# These preferred labels of a thesaurus are replaced by RDA's own word in an access point.
RDA_NAMES = {
    **{
        f"{voice} voice": voice
        for voice in _terms("soprano, mezzo-soprano, alto, countertenor, tenor, baritone, bass-baritone, bass")
    },
    **{f"{kind} chorus": f"{kind} voices" for kind in _terms("mixed, men's, women's, children's, unison, treble")},
    "bowed string ensemble": "string ensemble",
    "percussion instrument": "percussion",
    "singer": "voice",
}
# Access points use these terms, which a thesaurus of media has only as variants.
RDA_TERMS = _terms("contralto, flügelhorn, flute ensemble, harmonium, unspecified instrument")
RANGES = _terms(
    """great bass, subcontrabass, contrabass, contra-alto, contralto, sopranino, soprano, descant, treble, piccolo,
    alto, tenor, baritone, bass"""
)
# In these names the range word is kept, because it makes a different instrument and not only a different size.
NAMES_WITH_A_RANGE = _terms(
    """bass clarinet, contrabass clarinet, bass drum, tenor drum, bass guitar, bass instrument, treble instrument,
    alto horn, tenor horn, baritone horn, bass horn, tenor oboe, tenor violin"""
)
UNCOUNTED = _terms("percussion, timpani, continuo, electronics")
# Earlier rules let these stand for the instruments of a chamber work.
GROUP_WORDS = _terms("strings, winds, woodwinds, brasses")
STANDARD_COMBINATIONS = {
    "string trio": _terms("violin, viola, cello"),
    "string quartet": _terms("violin, violin, viola, cello"),
    "piano trio": _terms("piano, violin, cello"),
    "piano quartet": _terms("piano, violin, viola, cello"),
    "piano quintet": _terms("piano, violin, violin, viola, cello"),
    "woodwind quartet": _terms("flute, oboe, clarinet, bassoon"),
    "wind quintet": _terms("flute, oboe, clarinet, horn, bassoon"),
}
# The first family that holds every instrument names their ensemble.
ENSEMBLES = {
    "bowed string instrument": "string ensemble",
    "brass instrument": "brass ensemble",
    "woodwind instrument": "woodwind ensemble",
    "wind instrument": "wind ensemble",
    "plucked string instrument": "plucked instrument ensemble",
    "percussion instrument": "percussion ensemble",
}
MIXED_ENSEMBLE = "instrumental ensemble"
ENSEMBLE_NOUNS = _terms("orchestra, ensemble, band, consort, combo")

NUMBER_WORDS = _terms(
    "no, nos, number, numbers, nr, nro, n, num, nummer, numero, numer, nomer, numeros, cislo, c, cis, br, broj, sz"
)
# These terms also go with a serial number. An abbreviation is translated by an abbreviation, a full word by a word.
SERIAL_TERMS = {
    **dict.fromkeys(_terms("Buch, Heft, livre, cahier, libro, liber, livro, cuaderno, boek, kniga, tetradʹ"), "book"),
    **dict.fromkeys(_terms("Hft., livr., lib., cah., kn."), "bk."),
    **dict.fromkeys(_terms("Band, tome, tomo, volumen"), "volume"),
    **dict.fromkeys(_terms("Bd., t., tom."), "vol."),
    **dict.fromkeys(_terms("Teil, Theil, partie, parte, pars, deel, chastʹ"), "part"),
    **dict.fromkeys(_terms("T., Tl., ptie., pte."), "pt."),
    **dict.fromkeys(_terms("Sammlung, recueil, raccolta, colección"), "collection"),
    **dict.fromkeys(_terms("Samml., Slg., racc."), "coll."),
    **dict.fromkeys(_terms("Folge, Reihe, série"), "series"),
}
ENGLISH_SERIAL_TERMS = (*dict.fromkeys(SERIAL_TERMS.values()), "set", "ser.", "v.")
# Each row lists the words for 1, 2, 3 and so on.
CARDINAL_WORDS = (_terms("one, two, three, four, five, six, seven, eight, nine, ten, eleven, twelve"),)
ORDINAL_WORDS = (
    _terms("first, second, third, fourth, fifth, sixth, seventh, eighth, ninth, tenth, eleventh, twelfth"),
    *(
        tuple(stem + ending for stem in _terms(stems))
        for stems, endings in (
            ("erst, zweit, dritt, viert, funft, sechst, siebt, acht, neunt, zehnt", "e, er, es"),
            ("prim, second, terz, quart, quint, sest, settim, ottav, non, decim", "o, a"),
            ("prim, secund, terti, quart, quint, sext, septim, octav, non, decim", "us, a"),
            ("primer, segund, tercer, cuart, quint, sext, septim, octav, noven, decim", "o, a"),
        )
        for ending in _terms(endings)
    ),
    _terms("premier, deuxieme, troisieme, quatrieme, cinquieme, sixieme, septieme, huitieme, neuvieme, dixieme"),
    _terms("premiere, seconde"),
)
CJK_ORDINAL_MARKS = _terms("第, 제, dai, di, che")
LANGUAGE_CODES = {"eng": "en", "english": "en"}

SOLFEGE = {"do": "C", "ut": "C", "re": "D", "mi": "E", "fa": "F", "sol": "G", "la": "A", "si": "B"}
ACCIDENTALS = {
    **dict.fromkeys(_terms("♭, b, flat, bemol, bemolle, es, s"), "♭"),
    **dict.fromkeys(_terms("♯, #, sharp, diese, diesis, sostenido, is"), "♯"),
    **dict.fromkeys(_terms("♮, natural"), ""),
}
MODES = {
    **dict.fromkeys(_terms("major, maj, dur, majeur, maggiore, mayor, maior"), "major"),
    **dict.fromkeys(_terms("minor, min, m, moll, mineur, minore, menor"), "minor"),
    **{mode: mode for mode in _terms("ionian, dorian, phrygian, lydian, mixolydian, aeolian, locrian")},
}

# These versions and languages may follow the work in an access point for a part or an expression.
VERSIONS = _terms("vocal score, vocal scores, chorus score, chorus scores, libretto, librettos, text, texts, sketches")
LANGUAGES = _terms(
    """English, German, French, Italian, Spanish, Latin, Russian, Czech, Dutch, Polish, Hungarian, Swedish, Danish,
    Norwegian, Finnish, Portuguese, Hebrew, Greek, Chinese, Japanese, Korean, Polyglot"""
)
# A full stop after one of these does not end an element.
ABBREVIATIONS = _terms("no, nos, nr, op, posth, hob, anh, wq, kv, st, ste, mr, mrs, dr, jr, sr, arr, acc, unacc, etc")
