import pytest

from descant import InputError
from descant.api.access_points import access_point
from descant.music.access_points.rules import Rule
from support import thesaurus


def built(title="Pieces", medium=(), **elements):
    return access_point({"title": title, "medium": medium, **elements})


def in_role(role, *terms):
    return [{"term": term, "role": role} for term in terms]


def test_the_subfields_carry_the_punctuation():
    work = built(
        "Sonatas", "piano", composer="Ives, C. E. (Charles Edward), 1874-1954", serial=2, opus=5, key="f# minor"
    )
    assert work.subfields == [
        ("a", "Ives, C. E."),
        ("q", "(Charles Edward),"),
        ("d", "1874-1954."),
        ("t", "Sonatas,"),
        ("m", "piano,"),
        ("n", "no. 2, op. 5,"),
        ("r", "F♯ minor"),
    ]
    assert work.text == "Ives, C. E. (Charles Edward), 1874-1954. Sonatas, piano, no. 2, op. 5, F♯ minor"
    assert work.rules == [Rule.NOT_DISTINCTIVE, Rule.MEDIUM, Rule.NUMBER, Rule.SERIAL, Rule.KEY]


@pytest.mark.parametrize(
    ("medium", "stated", "rule"),
    [
        ("piano, violin", "violin, piano", Rule.ORDER),
        ("2 violins, piano", "piano, violins (2)", Rule.ORDER),
        ("continuo, harpsichord, flute", "flute, harpsichord, continuo", Rule.ORDER),
        ("orchestra, piano, violin", "violin, piano, orchestra", Rule.SOLOISTS),
        ("harp, solo flute, orchestra", "flute, harp, orchestra", Rule.SOLOISTS),
        ("continuo, string orchestra, oboe", "oboe, string orchestra, continuo", Rule.SOLOISTS),
        ("salon orchestra, cello", "cello, salon orchestra", Rule.SOLOISTS),
        ("2 pianos, 8 hands", "pianos (2), 8 hands", Rule.PARTS),
        ([{"term": "piano", "hands": 1}], "piano, 1 hand", Rule.MEDIUM),
        ([{"term": "percussion", "count": 4}], "percussion", Rule.PERCUSSION),
        ("2 marimbas", "marimbas (2)", Rule.PARTS),
        ("Bb clarinet, E-flat alto saxophone, trumpet in D", "clarinet, saxophone, trumpet", Rule.PITCH_AND_RANGE),
        ("flute/piccolo, oboe (doubling English horn), violin or viola", "flute, oboe, violin", Rule.DOUBLING),
        (["flute", *in_role("doubling", "piccolo"), *in_role("alternative", "oboe")], "flute", Rule.DOUBLING),
        (["oboe", *in_role("accompaniment", "string quartet")], "oboe, string ensemble", Rule.ENSEMBLE),
        (["piano", *in_role("accompaniment", "2 horns", "tuba")], "piano, brass ensemble", Rule.ENSEMBLE),
        (["cello", *in_role("accompaniment", "oboe", "horn")], "cello, wind ensemble", Rule.ENSEMBLE),
        (["cello", *in_role("accompaniment", "oboe", "organ")], "cello, instrumental ensemble", Rule.ENSEMBLE),
        (["violin", *in_role("accompaniment", "piano")], "violin, piano", Rule.ORDER),
        ("alto, organ, women's chorus", "women's voices, organ", Rule.CHORUS),
    ],
)
def test_the_medium(medium, stated, rule):
    work = built(medium=medium)
    assert work.text == f"Pieces, {stated}"
    assert rule in work.rules


@pytest.mark.parametrize(
    ("omit", "rule"),
    [("various-media", Rule.VARIOUS_MEDIA), ("not-indicated", Rule.NOT_INDICATED), ("not-succinct", Rule.NOT_SUCCINCT)],
)
def test_the_cataloguer_can_omit_the_medium(omit, rule):
    work = built(medium="flute", opus=3, omit=omit)
    assert (work.text, work.questions) == ("Pieces, op. 3", [])
    assert rule in work.rules


def test_a_popular_song_implies_any_accompaniment():
    assert built("Songs", "2 voices, guitar, drum set", popular=True).text == "Songs"
    assert built("Songs", "mixed chorus, guitar", popular=True).text == "Songs, mixed voices, guitar"


def test_an_unknown_term_is_kept_with_a_note():
    work = built(medium="piano, 2 zorgophones")
    assert work.text == "Pieces, piano, zorgophones (2)"
    assert any('"zorgophones" is not in the thesaurus' in note for note in work.notes)


def test_the_thesaurus_decides_names_and_families(store):
    more = ':clavier skos:altLabel "Klavier"@en . :rebab skos:altLabel "fiddle"@en . :gusle skos:altLabel "fiddle"@en .'
    store.load("v", thesaurus("clavier BT keyboard_instrument; rebab; gusle", more), accept_violations=True)
    work = access_point({"title": "Trios", "medium": "gusle, fiddle, Klavier"}, store=store, media_vocab="v")
    assert work.text == "Trios, clavier, gusle, fiddle"
    assert work.questions == ['Is "fiddle" "gusle" or "rebab"? It is kept as given.']


@pytest.mark.parametrize(
    ("work", "text", "asked"),
    [
        ({}, "Pieces", "What is the medium?"),
        ({"medium": "violins, continuo"}, "Pieces, violins, continuo", "How many parts"),
        ({"medium": "solo oboe, violin, viola"}, "Pieces, oboe, violin, viola", "accompanying ensemble"),
        ({"medium": "bass, piano"}, "Pieces, bass, piano", "a voice?"),
        ({"title": "Songs", "medium": "tenor"}, "Songs", "What accompanies"),
        ({"title": "Symphony", "serial": 2}, "Symphony, no. 2", '"Symphonies"'),
        ({"title": "Masses", "key": "d"}, "Masses, D", "major or D minor"),
        ({"title": "Masses", "opus": 1, "thematic": "D.167"}, "Masses, D. 167", "op. 1 is left out"),
        ({"title": "Piano sonata", "opus": 1}, "Piano sonata", '"Sonata"'),
        ({"title": "Tablaturen", "serial": "Heft 2", "additions": ["number"]}, "Tablaturen, Heft 2", "in English?"),
    ],
)
def test_a_judgement_is_asked_for(work, text, asked):
    result = built(**work)
    assert result.text == text
    assert [question for question in result.questions if asked in question]


@pytest.mark.parametrize(
    ("title", "typed", "stated"),
    [
        *(("Masses", typed, "no. 2") for typed in (2, "II", "2nd", "No.2", "Nr. 2", "n° 2", "№2", "number two", "２")),
        ("Lieder", "Nummer 2", "no. 2"),
        ("Masses", "Heft 2", "book 2"),
        ("Masses", "Bd. IV", "vol. 4"),
        ("Masses", "zweites Buch", "2nd book"),
        ("Masses", "1. T.", "1st pt."),
        ("Masses", "t. 1", "vol. 1"),
        ("Masses", "Third Book", "3rd book"),
        ("Masses", "12e livre", "12th book"),
        ("Masses", "21. Folge", "21st series"),
        ("Masses", "1–6", "no. 1-6"),
        ("Lieder", "Heft II", "Heft 2"),
        ("Lieder", "zweites Heft", "2. Heft"),
        ("Mélodies", "1er recueil", "1. recueil"),
        ("Masses", "第3番", "第3番"),
    ],
)
def test_serial_numbers(title, typed, stated):
    assert built(title, serial=typed).text == f"{title}, {stated}"


def test_the_language_given_decides_the_serial_term():
    assert built("Masses", serial="libro primo", language="it").text == "Masses, 1. libro"
    assert built("Lieder", serial="libro primo", language="en-GB").text == "Lieder, 1st book"


@pytest.mark.parametrize(
    ("typed", "stated"),
    [("81a", "81a"), ("Op.2 No.1", "2, no. 1"), ("opus 2/1", "2, no. 1"), ("Op. V", "5"), ("op. posthumous", "posth.")],
)
def test_opus_numbers(typed, stated):
    assert built("Masses", opus=typed).text == f"Masses, op. {stated}"


@pytest.mark.parametrize(
    ("stated", "typings"),
    [
        ("E♭ major", ["Eb major", "E-flat Major", "e flat maj.", "E♭ major", "Es-Dur", "mi bémol majeur", "EbM"]),
        ("F♯ minor", ["F# minor", "f sharp minor", "fis-Moll", "F#m", "fa diesis minore", "in F♯ minor"]),
        ("B♭ minor", ["bb minor", "b-Moll", "Bbm", "si bemol menor"]),
        ("B minor", ["b minor", "h-Moll", "Bm"]),
        ("A♭ major", ["As-Dur", "Ab major", "lab majeur"]),
        ("D dorian", ["d Dorian"]),
    ],
)
def test_keys(stated, typings):
    assert {built("Masses", key=typed).text for typed in typings} == {f"Masses, {stated}"}


@pytest.mark.parametrize("title", ["Prelude and fugue", "Introduction, theme, and variations", "Etudes", "Stücke"])
def test_types_are_not_distinctive(title):
    assert built(title, "organ").text == f"{title}, organ"


def test_a_distinctive_title_stands_alone_unless_the_cataloguer_says_otherwise():
    assert built("Kinderszenen", "piano", opus=15).text == "Kinderszenen"
    assert built("Dumky", "piano", distinctive=False).text == "Dumky, piano"
    alone = built("Bolero", "orchestra", distinctive=True)
    assert (alone.text, alone.rules, alone.questions) == ("Bolero", [Rule.DISTINCTIVE], [])


@pytest.mark.parametrize(
    ("work", "text"),
    [
        (
            {"title": "Sonatas", "medium": "violin, piano", "further": [["k", "Selections"]]},
            "Sonatas, violin, piano. Selections",
        ),
        ({"title": "Dumky", "medium": "piano"}, "Dumky, piano"),
        ({"title": "Symphonies", "medium": "orchestra"}, "Symphonies"),
        ({"title": "Operas", "omit": "obvious"}, "Operas"),
        ({"title": "Concertos", "omit": "various-media"}, "Concertos"),
        ({"title": "Piano music", "medium": "piano"}, "Piano music"),
    ],
)
def test_compilations(work, text):
    result = built(**work, compilation=True)
    assert (result.text, result.questions) == (text, [])
    assert Rule.COMPILATION in result.rules


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        ({"title": " "}, "title: is blank"),
        ({"title": "a\x00"}, "U\\+0000"),
        ({"title": "a" * 1001}, "more than 1,000"),
        ({"medum": "piano"}, "medum: there is no such field"),
        ({"medium": [{"term": "horn", "count": 0}]}, "medium.0.count"),
        ({"medium": [{"term": "horn", "role": "loud"}]}, "medium.0.role"),
        ({"key": "E? major"}, "is not a key"),
        ({"serial": "several"}, "is not a serial number"),
        ({"opus": "WoO 59"}, "thematic number"),
        ({"thematic": 1007}, "siglum"),
        ({"year": "soon"}, "is not a year"),
        ({"additions": ["year"]}, "no year"),
        ({"medium": "alto, piano", "unaccompanied": True}, "has an accompaniment"),
    ],
)
def test_bad_input_names_its_cause(work, cause):
    with pytest.raises(InputError, match=cause):
        built(**work)
