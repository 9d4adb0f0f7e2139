"""Every example of the standard, from its elements, with the sample thesaurus and with LCMPT."""

import pytest

import descant
from descant.api.access_points import access_point, access_points, check_access_point

# Title | medium as a resource might give it | medium in the access point
NOT_DISTINCTIVE = """
Duets | violin, violin | violins (2)
Quartets | violin, viola I, viola II, violoncello | violin, violas (2), cello
Septet | 2 flutes, piano, 2 violins, viola, cello | piano, flutes (2), violins (2), viola, cello
Septet | 3 violins, viola, 2 cellos, pianoforte | piano, violins (3), viola, cellos (2)
Concertinos | string orchestra, soprano saxophone, alto saxophone, tenor saxophone, baritone saxophone, harp, piano, \
4 percussion | piano, saxophones (4), harp, percussion, string orchestra
Serenade | flute, 2 percussion, piano, violin, cello, double bass | piano, flute, percussion, violin, cello, double bass
Divertimento | 6 trumpets, 2 horns, 3 trombones, tuba, 3 percussion \
| trumpets (6), horns (2), trombones (3), tuba, percussion
Duet | 2 violoncellos | cellos (2)
Sonatina | violoncello, violoncello | cellos (2)
Quartets | 4 violoncellos | cellos (4)
Suites | 4 cellos | cellos (4)
Sextet | violin, 2 violas, cello, double bass, piano | piano, violin, violas (2), cello, double bass
Sextet | oboe, clarinet in A, bassoon, violin, viola, violoncello | oboe, clarinet, bassoon, violin, viola, cello
Fantasia | 4 horns in F, 3 trumpets, 2 trombones, bass trombone, tuba, kettledrums \
| horns (4), trumpets (3), trombones (3), tuba, timpani
Serenades | 2 oboes, 2 clarinets, 2 bassoons, double bassoon, 3 horns, cello, double bass \
| oboes (2), clarinets (2), bassoons (2), contrabassoon, horns (3), cello, double bass
Octet | flute, clarinet, percussion, celesta, violin, viola, cello, double bass \
| celesta, flute, clarinet, percussion, violin, viola, cello, double bass
Septet | B♭ clarinet, bassoon, horn, violin, viola, cello, double bass \
| clarinet, bassoon, horn, violin, viola, cello, double bass
Nonet | flute, oboe, clarinet, French horn, bassoon, violin, viola, cello, double bass \
| flute, oboe, clarinet, horn, bassoon, violin, viola, cello, double bass
Octet | clarinet, bassoon, horn, 2 violins, viola, cello, double bass \
| clarinet, bassoon, horn, violins (2), viola, cello, double bass
Octet | clarinet, bassoon, percussion, percussion, violin, viola, cello, double bass \
| clarinet, bassoon, percussion, violin, viola, cello, double bass
Serenade | clarinet, bassoon, horn, string quartet, double bass \
| clarinet, bassoon, horn, violins (2), viola, cello, double bass
Sextet | 3 trumpets, horn, 2 trombones | trumpets (3), horn, trombones (2)
Septet | 3 trumpets, horn, 2 trombones, tuba | trumpets (3), horn, trombones (2), tuba
Allegros | 2 violins, 2 violas, cello, double bass | violins (2), violas (2), cello, double bass
Pieces | flute, harp, 1st violin, 2nd violin, viola, cello | flute, harp, violins (2), viola, cello
Concertos | orchestra, 4 horns, 3 trumpets, 3 trombones, tuba | horns (4), trumpets (3), trombones (3), tuba, orchestra
Nocturne | flute, clarinet, violin, cello, percussion, piano | piano, flute, clarinet, violin, cello, percussion
Octet | violin, viola, cello, flute, clarinet, bassoon, 2 horns \
| violin, viola, cello, flute, clarinet, bassoon, horns (2)
Octet | clarinet, horn, bassoon, 2 violins, viola, cello, double bass \
| clarinet, horn, bassoon, violins (2), viola, cello, double bass
Songs | soprano, violin, cello, piano | piano, violin, cello accompaniment
Songs | high voice, 2 violins, viola, cello | violins (2), viola, cello accompaniment
Songs | flute, viola, cello | flute, viola, cello accompaniment
Songs | voice, 2 treble viols, tenor viol, bass viol | viols (4) accompaniment
Lieder | baritone, orchestra | orchestra accompaniment
Responses | mixed chorus, unaccompanied | mixed voices, unaccompanied
"""

BERWALD = {"composer": "Berwald, Franz, 1796-1868", "title": "Trios", "medium": "violin, cello, piano"}
DEVIENNE = {"composer": "Devienne, François, 1759-1803", "title": "Trios", "medium": "flute, violin, cello"}
CELLO_SONATAS = {"title": "Sonatas", "medium": "continuo, violoncello"}
SHELF_MARK = "Staatsbibliothek zu Berlin Preussischer Kulturbesitz: M1942"

# Each of these has a namesake. The standard leaves out Berwald's medium.
IN_CONFLICT = [
    (
        {"composer": "Gorton, David, 1978-", "title": "Sonatas", "medium": "cello", "year": 2005, "published": 2008},
        "Gorton, David, ‡d 1978- ‡t Sonatas, ‡m cello ‡n (2005)",
    ),
    (
        {"composer": "Heise, Peter, 1830-1879", "title": "Sonatas", "medium": "piano, cello", "year": 1867}
        | {"key": "a-Moll"},
        "Heise, Peter, ‡d 1830-1879. ‡t Sonatas, ‡m cello, piano, ‡r A minor ‡n (1867)",
    ),
    (
        BERWALD | {"key": "C major", "year": 1845},
        "Berwald, Franz, ‡d 1796-1868. ‡t Trios, ‡m piano, violin, cello, ‡r C major ‡n (1845)",
    ),
    (
        BERWALD | {"key": "Eb major", "year": "1849a"},
        "Berwald, Franz, ‡d 1796-1868. ‡t Trios, ‡m piano, violin, cello, ‡r E♭ major ‡n (1849a)",
    ),
    (
        BERWALD | {"key": "C major", "year": "approximately 1850"},
        "Berwald, Franz, ‡d 1796-1868. ‡t Trios, ‡m piano, violin, cello, ‡r C major ‡n (approximately 1850)",
    ),
    (
        DEVIENNE | {"publisher": "Gaveaux"},
        "Devienne, François, ‡d 1759-1803. ‡t Trios, ‡m flute, violin, cello (Gaveaux)",
    ),
    (
        DEVIENNE | {"publisher": "Imbault"},
        "Devienne, François, ‡d 1759-1803. ‡t Trios, ‡m flute, violin, cello (Imbault)",
    ),
    (
        {"composer": "Gyrowetz, Adalbert, 1763-1850", "title": "Divertimenti", "medium": "flute, cello, piano"}
        | {"opus": 50, "key": "A major", "publisher": "André"},
        "Gyrowetz, Adalbert, ‡d 1763-1850. ‡t Divertimenti, ‡m piano, flute, cello, ‡n op. 50 (André), ‡r A major",
    ),
    (
        CELLO_SONATAS | {"composer": "Boccherini, Luigi, 1743-1805", "key": "la maggiore", "publisher": "Zanibon"},
        "Boccherini, Luigi, ‡d 1743-1805. ‡t Sonatas, ‡m cello, continuo, ‡r A major (Zanibon)",
    ),
    (
        {"composer": "Danzi, Franz, 1763-1826", "title": "Duets", "medium": "viola, cello"}
        | {"opus": "Opus 9", "publisher": "Schott"},
        "Danzi, Franz, ‡d 1763-1826. ‡t Duets, ‡m viola, cello, ‡n op. 9 (Schott)",
    ),
    (
        CELLO_SONATAS | {"composer": "Graziani, Carlo, -1787", "key": "D major", "other": SHELF_MARK},
        f"Graziani, Carlo, ‡d -1787. ‡t Sonatas, ‡m cello, continuo, ‡r D major ({SHELF_MARK})",
    ),
    (
        {"composer": "Ferrabosco, Alfonso, approximately 1575-1628", "title": "Almans", "medium": "5 viols"}
        | {"other": "VdGS no. 1"},
        "Ferrabosco, Alfonso, ‡d approximately 1575-1628. ‡t Almans, ‡m viols (5) (VdGS no. 1)",
    ),
]


@pytest.fixture(scope="module", params=["sample", pytest.param("lcmpt", marks=pytest.mark.slow)])
def media(request, tmp_path_factory):
    if request.param == "sample":
        yield None
        return
    with descant.Store(tmp_path_factory.mktemp("lcmpt")) as store:
        store.load("lcmpt", request.getfixturevalue("corpus") / "lcmpt.ttl", profile="lcmpt", accept_violations=True)
        yield store


def assert_written(built, expected, media):
    """`expected` is as the standard prints it, with no mark on the first subfield."""
    (_, first), *rest = built.subfields
    assert " ".join([first, *(f"‡{code} {value}" for code, value in rest)]) == expected
    for form in (expected, built.text):
        checked = check_access_point(form, store=media)
        assert checked.departures == []
        assert [value for _, value in checked.subfields] == [value for _, value in built.subfields]


@pytest.mark.parametrize("row", NOT_DISTINCTIVE.strip().splitlines())
def test_media(row, media):
    title, given, stated = row.split(" | ")
    built = access_point({"title": title, "medium": given}, store=media)
    assert_written(built, f"{title}, ‡m {stated}", media)
    assert built.questions == []
    assert not [note for note in built.notes if "not in the thesaurus" in note]


def test_an_unaccompanied_solo_voice(media):
    built = access_point({"title": "Vocalises", "medium": "soprano", "unaccompanied": True}, store=media)
    assert_written(built, "Vocalises, unaccompanied", media)


@pytest.mark.parametrize(
    ("serial", "medium", "book"), [("livre I", "cello, continuo", 1), ("Livre 6", "harpsichord", 6)]
)
def test_a_series_of_sets_for_different_media(serial, medium, book, media):
    work = {"composer": "Barrière, Jean, 1707-1747", "title": "Sonatas", "medium": medium, "serial": serial}
    built = access_point(work | {"omit": "various-media"}, store=media)
    assert_written(built, f"Barrière, Jean, ‡d 1707-1747. ‡t Sonatas, ‡n book {book}", media)


@pytest.mark.parametrize(("work", "expected"), IN_CONFLICT)
def test_conflicts(work, expected, media):
    namesake = {name: value for name, value in work.items() if name not in ("year", "published", "publisher", "other")}
    built = access_points([work, namesake | {"place": "Paris"}], store=media)
    assert built.unresolved == []
    assert_written(built.accessPoints[0], expected, media)
    assert access_point(work, store=media).text == access_point(namesake, store=media).text


@pytest.mark.parametrize(
    ("title", "implied", "other", "stated"),
    [
        ("Chorale preludes", "organ", "piano", "piano"),
        ("Masses", "soprano, mixed voices, orchestra", "organ", "organ"),
        ("Mass", "4 voices, unaccompanied", "2 trumpets, organ", "organ, trumpets (2)"),
        ("Overtures", "orchestra", "band", "band"),
        ("Symphonies", "orchestra", "string orchestra", "string orchestra"),
        ("Songs", "tenor, piano", "tenor, guitar", "guitar accompaniment"),
        ("Lieder", "voice, harpsichord", "soprano, alto, piano", "soprano, alto, piano"),
    ],
)
def test_implied_media(title, implied, other, stated, media):
    assert access_point({"title": title, "medium": implied}, store=media).text == title
    assert access_point({"title": title, "medium": other}, store=media).text == f"{title}, {stated}"


@pytest.mark.parametrize(
    ("given", "stated"),
    [
        ("piano, soprano voice, bass", "soprano, bass, piano"),
        ("2 sopranos, mezzo-soprano, continuo", "sopranos (2), mezzo-soprano, continuo"),
        ("orchestra, tenor, men's chorus", "men's voices, orchestra"),
        ("narrator, soprano, mixed voices", "speaker, mixed voices"),
        ("figured bass, 2 alto recorders", "recorders (2), continuo"),
        ("E♭ clarinet, clarinet in A, bass clarinet, cor anglais", "clarinets (2), bass clarinet, English horn"),
        ("alto flute, piccolo, bass drum, 2 timpani", "flute, piccolo, bass drum, timpani"),
        (
            "percussion instrument, keyboard instrument, 2 violas da gamba",
            "keyboard instrument, percussion, violas da gamba (2)",
        ),
        ("flute, electronics, piano", "piano, flute, electronics"),
        ("string ensemble, oboe", "oboe, string ensemble"),
    ],
)
def test_the_names_do_not_depend_on_the_thesaurus(given, stated, media):
    assert_written(access_point({"title": "Pieces", "medium": given}, store=media), f"Pieces, ‡m {stated}", media)


def test_a_label_in_decomposed_unicode_is_no_departure(loaded, store):
    loaded("", ':x a skos:Concept ; skos:prefLabel "du\\u0308mbelek"@en .')
    assert check_access_point("Pieces, dümbeleks (2)", store=store, media_vocab="v").departures == []
