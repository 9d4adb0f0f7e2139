import re
from contextlib import suppress

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError
from descant.api.access_points import access_point, check_access_point, parse_access_point
from descant.music.access_points.model import Part, Work
from descant.music.access_points.rules import Rule
from support import examples


def marked(subfields, mark="$"):
    return " ".join(f"{mark}{code} {value}" for code, value in subfields)


@pytest.mark.parametrize(
    "text",
    [
        "Heise, Peter, 1830-1879. Trios, violins (2), cello, op. 2, no. 1, A minor (1867)",
        "Heise, Peter, ‡d 1830-1879. ‡t Trios, ‡m violins (2), cello, ‡n op. 2, no. 1, ‡r A minor ‡n (1867)",
        "=700  12$aHeise, Peter,$d1830-1879.$tTrios,$mviolins (2), cello,$nop. 2,$nno. 1,$rA minor$n(1867).$0n 1",
        "100 1_ Heise, Peter, $d 1830-1879. $t Trios, $m violins (2), cello, $n op. 2, no. 1, $r A minor (1867)",
    ],
)
def test_each_way_of_writing_gives_the_same_elements(text):
    assert parse_access_point(text).work == Work(
        composer="Heise, Peter, 1830-1879",
        title="Trios",
        medium=[Part("violin", 2), Part("cello")],
        opus="op. 2, no. 1",
        key="A minor",
        year="1867",
        additions=["year"],
    )


@pytest.mark.parametrize(
    "coded",
    [
        "$a Bach, J. S. $t Was Gott tut, das ist wohlgetan (Cantata), $n BWV 98",
        "$a Bach, J. S. $t Wohltemperierte Klavier, $n 1. T.",
        "$a Haydn, Joseph. $t Symphonies, $n H. I, 104, $r D major. $p Andante; $o arranged",
        "$a Mozart, Wolfgang Amadeus. $t Sonatas, $m piano, 4 hands, $n K. 521",
        "$a Strauss, Johann, Jr. $t Wein, Weib und Gesang. $s Vocal score. $l English & German",
        "$t Prelude, chorale and fugue, $m piano",
        "$t Pieces, $m chorus, zorgophones (2)",
        "$t Lieder, $n 2. Heft. $k Selections",
        "$t Preludes, $m piano, $n book 1. $n No. 4, $p Voiles",
        "$t Song, the last of summer",
        "$t Ke$ha and the $100 song",
    ],
)
def test_plain_text_is_given_its_subfields(coded):
    checked = check_access_point(re.sub(r"\$[a-z] ", "", coded))
    assert marked(checked.subfields) == coded
    assert checked.conforms


@pytest.mark.parametrize(
    ("text", "expected", "rule"),
    [
        ("Sonatas, violoncello, piano", "Sonatas, cello, piano", Rule.TERM),
        ("Trios, violin, cello, piano", "Trios, piano, violin, cello", Rule.ORDER),
        ("Sonatas, piano, C major, op. 5", "Sonatas, piano, op. 5, C major", Rule.NOT_DISTINCTIVE),
        ("Symphonies, orchestra, no. 5", "Symphonies, no. 5", Rule.IMPLIED),
        ("Songs, soprano, guitar accompaniment", "Songs, guitar accompaniment", Rule.IMPLIED),
        ("Duets, violin (2)", "Duets, violins (2)", Rule.PARTS),
        ("Duets, violin, violin", "Duets, violins (2)", Rule.PARTS),
        ("Duets, violins", "Duets, violins", Rule.PARTS),
        ("Quartets, strings", "Quartets, strings", Rule.MEDIUM),
        ("Duets, percussion (2)", "Duets, percussion", Rule.PERCUSSION),
        ("Solos, alto saxophone", "Solos, saxophone", Rule.PITCH_AND_RANGE),
        ("Solos, flute or oboe", "Solos, flute", Rule.DOUBLING),
        ("Motets, alto, mixed voices", "Motets, mixed voices", Rule.CHORUS),
        ("Songs, guitar", "Songs, guitar accompaniment", Rule.ACCOMPANIMENT),
        ("Songs, guitar acc.", "Songs, guitar accompaniment", Rule.ACCOMPANIMENT),
        ("Solos, flute, unaccompanied", "Solos, flute", Rule.UNACCOMPANIED),
        ("Masses, Nr. 2", "Masses, no. 2", Rule.SERIAL),
        ("Masses, op. 48, D. 167", "Masses, D. 167", Rule.NUMBER),
        ("Masses, Eb major", "Masses, E♭ major", Rule.KEY),
        ("Masses, E? major", "Masses, E? major", Rule.KEY),
        ("Masses (1900) (Paris)", "Masses (1900) (Paris)", Rule.INSUFFICIENT),
        ("$t Sonatas $m piano", "Sonatas, piano", Rule.PUNCTUATION),
        ("$t Sonatas, piano", "Sonatas, piano", Rule.CODING),
        ("$t Sonatas, $m piano, op. 5", "Sonatas, piano, op. 5", Rule.CODING),
    ],
)
def test_departures(text, expected, rule):
    checked = check_access_point(text)
    assert not checked.conforms
    assert (checked.expected.text, [departure.rule for departure in checked.departures]) == (expected, [rule])


def test_a_title_as_the_resource_gives_it_is_asked_about():
    assert '"Sonata"' in check_access_point("Piano sonata no. 2").expected.questions[0]


def test_a_name_alone_is_refused():
    with pytest.raises(InputError, match="no title"):
        parse_access_point("$a Heise, Peter, $d 1830-1879")


TERMS = ["flute", "oboe d'amore", "bass clarinet", "horn", "harp", "violin", "viola da gamba", "double bass"]
PARTS = st.builds(Part, st.sampled_from(TERMS), st.none() | st.integers(2, 12))
NUMBERS = st.integers(1, 999)


def maybe(*forms):
    return st.none() | st.builds(str.format, st.sampled_from(forms), NUMBERS)


@examples(100)
@given(
    composer=maybe("Gorton, David, 1978-", "Graziani, Carlo, -1787", "Bach, J. S.", "Van Eyk, Joyce"),
    title=st.sampled_from(["Sonatas", "Trio sonatas", "Prelude, chorale and fugue", "Stücke", "Hier, c'est loin"]),
    medium=st.lists(PARTS, min_size=1, max_size=5, unique_by=lambda part: part.term),
    serial=maybe("no. {}", "book {}", "2nd ser."),
    number=st.fixed_dictionaries({"opus": maybe("op. {}", "op. {}a, no. 2", "op. posth.")})
    | st.fixed_dictionaries({"thematic": maybe("BWV {}", "K. {}", "H. XVI, {}", "TWV 41:h{}")}),
    key=maybe("C major", "E♭ major", "F♯ minor", "A", "B♭"),
    qualifier=st.sampled_from([{}, {"year": "1849a"}, {"year": "approximately 1850"}]),
)
def test_what_is_built_parses_to_its_elements(number, qualifier, **elements):
    elements |= number | qualifier
    built = access_point(elements | {"additions": ["medium", "number", "key", *qualifier]})
    for text in (built.text, marked(built.subfields), marked(built.subfields, "‡")):
        checked = check_access_point(text)
        assert {name: getattr(checked.work, name) for name in elements} == elements
        assert (checked.subfields, checked.departures) == (built.subfields, [])


def test_subfields_marked_with_a_bar():
    checked = check_access_point("Sonatas, |m violoncello, piano")
    assert (checked.conforms, checked.expected.text) == (False, "Sonatas, cello, piano")


PIECES = (
    "Sonatas|Songs|Bach, J. S.|1685-1750|piano|violins|soprano|unaccompanied|accompaniment|solo|or|4 hands|op.|"
    "no.|2|0|II|BWV|Heft|E♭|major|(2)|(1850)|()|(|)|,|, |.|. |;|/|-| | | |$a|$t|$m|$n|$r|‡p|$|²|第|arr."
)


@examples(150)
@given(st.text() | st.lists(st.sampled_from(PIECES.split("|")), max_size=14).map("".join))
def test_any_text_is_checked_or_refused(text):
    with suppress(InputError):
        checked = check_access_point(text)
        assert checked.conforms == (not checked.departures)
        assert checked.work == parse_access_point(text).work


def real_access_points(corpus):
    with (corpus / "jazz.mrc").open("rb") as binary:
        records = [*pymarc.MARCReader(binary, hide_utf8_warnings=True)]
    records += pymarc.parse_xml_to_array(str(corpus / "medium-382-marc.xml"))
    fields = [field for record in records for field in record.get_fields("240", "700")]
    authorities = pymarc.parse_xml_to_array(str(corpus / "authorities-marc.xml"))
    fields += [field for record in authorities for field in record.get_fields("100")]
    return sorted({marked(field.subfields) for field in fields if field.tag == "240" or field.get("t")})


def test_real_access_points(corpus):
    checked = [check_access_point(text) for text in real_access_points(corpus)]
    assert len(checked) == 89
    assert sum(bool({"m", "n", "r"} & dict(one.subfields).keys()) for one in checked) == 27
    assert [one.text for one in checked if parse_access_point(one.text).work != one.work] == []
    assert sorted([departure.rule for departure in one.departures] for one in checked if one.departures) == [
        [Rule.PARTS],
        [Rule.KEY, Rule.TERM],
        [Rule.CODING],
        [Rule.CODING],
    ]


@pytest.mark.parametrize(
    "field",
    [
        "$a Madrigals, $m voices (4-6), $n book 1",
        "$a Madrigals, $m voices (4-6), continuo",
        "$a Prélude, choral et fugue, $m piano",
        "$a Toccata, adagio e fuga, $m organ",
        "$a Variations, $m piano, $r G.",
        "$a Doe, Jane. $t Requiem. $0 http://example.org/sourceID/LC|no0000000001",
        "$a Sonatas, $m pianos (2), percussion",
        "$a Sonatas, $m percussion, pianos (2)",
        "$a Masses, $m voices (4)",
        "$a Duets, $m solo voices, harmonium",
        "$a Rhapsodies, $m piano, $n no. 1, Sz. 27",
        "$a Sonatas, $m violin, piano, $n K. 304 (300c), $r E minor",
        "$a Concertos, $m piano, trumpet, string orchestra",
        "$a Suites, $m unspecified instruments (4)",
        "$a Sonatas, $m piano, $r C major $= ^A123",
        "$i Container of (work): $a Doe, Jane. $t Sonatas, $m piano. $4 cmp",
    ],
)
def test_a_sound_access_point_conforms_and_keeps_every_subfield(field):
    checked = check_access_point(field)
    assert checked.departures == []
    assert marked(checked.expected.subfields).replace(".", "") == field.replace(".", "")


@pytest.mark.parametrize(
    ("title", "expected"),
    [
        ("Concertos, oboe, no. 1, Eb major ; arr.", "$a Concertos, $m oboe, $n no. 1, $r E♭ major; $o arr."),
        ("Concertos, oboe, op. 9, A minor. 1983", "$a Concertos, $m oboe, $n op. 9, $r A minor. $f 1983"),
        ("Concertos, oboe, op. 9, A minor, 1983", "$a Concertos, $m oboe, $n op. 9, $r A minor. $f 1983"),
        ('Concertos, piano, D major, "Spring"', '$a Concertos, $m piano, $r D major. $p "Spring"'),
    ],
)
def test_what_follows_additions_left_in_the_title_is_not_taken_for_a_medium(title, expected):
    assert marked(check_access_point(f"$a {title}").expected.subfields) == expected
