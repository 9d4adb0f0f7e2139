import io

import pymarc
import pytest
import rdflib

import descant
from descant import InputError, Source
from descant.api.headings import draft_heading_record
from descant.music.headings import forms
from support import thesaurus, triples, turtle

ASSIGNED = "680 ## $i This heading is assigned to"
ENTERED = "680 ## $a Here are entered musical sound recordings to be played while a live performer"
UNDER = "$i under individual musical instruments and families of instruments"
RECORDS = [
    ("Violin music", {}, []),
    ("Oratorios, Arranged", {}, []),
    ("Rock music", {"style_use": "none"}, []),
    (
        "Alternative rock music",
        {"style_use": ["solo", "instruction"]},
        [
            '360 ## $i headings for music of individual instruments followed by the qualifier "(Alternative rock)" '
            "and the subdivisions $a Methods (Alternative rock) $i and "
            f"$a Studies and exercises (Alternative rock) {UNDER}",
            f"{ASSIGNED} alternative rock music for two or more performers",
        ],
    ),
    (
        "Gospel music",
        {"style_use": ["instruction"]},
        [f"360 ## $i subdivisions $a Methods (Gospel) $i and $a Studies and exercises (Gospel) {UNDER}"],
    ),
    ("Trumpet music (Jazz)", {}, ["550 ## $w g $a Jazz", f"{ASSIGNED} jazz for unaccompanied trumpet"]),
    (
        "Piano music (Ragtime)",
        {},
        ["550 ## $w g $a Ragtime music", f"{ASSIGNED} ragtime music for unaccompanied piano"],
    ),
    (
        "Bass guitar music (Rock)",
        {},
        ["550 ## $w g $a Rock music", f"{ASSIGNED} rock music for unaccompanied bass guitar"],
    ),
    (
        "Duets (Unspecified instrument and synthesizer)",
        {},
        ["450 ## $a Duets (Synthesizer and unspecified instrument)"],
    ),
    ("Piano music (Pianos (2))", {}, ["450 ## $a Piano duets"]),
    ("Violin and piano music", {}, ["450 ## $a Piano and violin music"]),
    ("Tar (Lute) and zarb music", {}, ["450 ## $a Zarb and tar (Lute) music"]),
    ("Buddhist hymns, Japanese", {}, ["450 ## $a Japanese Buddhist hymns"]),
    ("Folk songs, Norwegian", {}, ["450 ## $a Norwegian folk songs"]),
    ("Children's songs, Papiamentu", {}, ["450 ## $a Papiamentu children's songs"]),
    ("Recorded accompaniments (Flute)", {}, ["550 ## $a Flute music", f"{ENTERED} plays the flute part."]),
    ("Recorded accompaniments (High voice)", {}, ["550 ## $a Songs (High voice)", f"{ENTERED} sings the voice part."]),
    ("Concertos (Oboe and harp)", {}, []),
    ("Piano, flute, violin with instrumental ensemble", {}, []),
    ("Woodwind quartets (Bassoon, clarinet, English horn, oboe)", {}, []),
]


def faults(source):
    return [f.rule for f in descant.validate(source, profile="lcsh-music").findings if f.severity != "info"]


@pytest.mark.parametrize(("heading", "options", "fields"), RECORDS)
def test_the_record_has_the_standards_fields_and_conforms_to_the_profile(heading, options, fields):
    record = draft_heading_record(heading, **options)
    assert record.marc.splitlines() == ["008/06 i", f"150 ## $a {heading}", *fields]
    assert faults(Source("draft.ttl", record.turtle.encode())) == []


def test_marcxml_is_an_authority_record_and_keeps_text_as_text():
    record = draft_heading_record("R&B <live> music", style_use="solo")
    (read,) = pymarc.parse_xml_to_array(io.BytesIO(record.marcxml.encode()))
    assert (read.leader[6], len(read["008"].data), read["008"].data[6]) == ("z", 40, "i")
    assert [field.tag for field in read.fields] == ["008", "150", "360", "680"]
    assert read["150"]["a"] == "R&B <live> music"


def test_skos_links_to_the_loaded_style_and_can_be_loaded_beside_it(samples):
    record = draft_heading_record("Horn music (Jazz)", store=samples)
    broader = triples(record.turtle).value(rdflib.URIRef(record.uri), rdflib.SKOS.broader)
    assert str(broader) == samples.vocabulary("subjects").concept("Jazz").uri
    sources = Source("sample.ttl", samples.export("subjects")), Source("draft.ttl", record.turtle.encode())
    assert descant.validate(*sources, profile="lcsh-music").conforms


@pytest.mark.parametrize(
    ("text", "kind", "heading"),
    [
        ("Hulas", "dance-music", "Hulas (Music)"),
        ("Hula", "dance", "Hula (Dance)"),
        ("Waltzes", "dance-music", "Waltzes"),
        ("Te Deum laudamus", "sacred-text", "Te Deum laudamus (Music)"),
        ("Piano music (Pianos (2)) $v Scores", None, "Piano music (Pianos (2))"),
    ],
)
def test_the_heading_that_is_established(text, kind, heading):
    assert draft_heading_record(text, kind=kind).heading == heading


def test_judgements_are_asked_for():
    style = draft_heading_record("Gospel music")
    assert (style.generalSeeAlso, "qualifier" in style.questions[0]) == (None, True)
    assert "plural" in draft_heading_record("Honkyoku", kind="type").questions[-1]


@pytest.mark.parametrize(("text", "says"), [("Tacos", "kind"), ("Piano and oboe music", "Oboe and piano music")])
def test_no_record_for_what_is_not_a_sound_music_heading(text, says):
    with pytest.raises(InputError, match=says):
        draft_heading_record(text)


def test_the_profile_allows_orphans():
    assert faults(thesaurus("a BT b; lone")) == []


@pytest.mark.parametrize(
    ("rule", "labels", "more"),
    [
        ("medium-with-broader", forms.INSTRUMENTAL, "; skos:broader :top"),
        ("language-reference", [f"{form}, Tamil" for form in forms.TAKE_LANGUAGE], ""),
        ("dance-with-medium", [f"{dance} (Piano)" for dance in forms.DANCES], ""),
    ],
)
def test_the_shapes_know_every_form_that_the_analyser_knows(rule, labels, more):
    records = (f':c{n} a skos:Concept ; skos:prefLabel "{label}"@en {more} .' for n, label in enumerate(labels))
    assert faults(turtle("\n".join(records))).count(rule) == len(labels)
