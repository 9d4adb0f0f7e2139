"""Values from MARC and MODS reach the elements that the guidelines give them."""

import pytest

from descant import Source
from descant.records import subjects
from descant.records.formats import read_records
from support import ROOT

CASES = ROOT / "tests" / "fixtures" / "cases" / "records"
INDIANA = {"country": "United States", "region": "Indiana", "regionType": "state"}


def read(source):
    return [item.record.as_json() for item in read_records([source]).items]


def marc(*fields, leader="cm"):
    text = f"=LDR  00000n{leader} a2200000 i 4500\n" + "".join(f"={each}\n" for each in fields)
    return read(Source("a.mrk", text.encode()))[0]


def mods(content):
    return read(Source("a.xml", f"<mods>{content}</mods>".encode()))[0]


def test_a_manuscript_with_a_contained_work_and_a_host():
    (record,) = read(Source.from_path(CASES / "misplaced.mrk"))
    assert (record["title"], record["alternativeTitle"]) == ("Seven : waltz song", ["Rondos, flute, piano"])
    assert [each["text"] for each in record["composer"]] == ["Doe, Jane"] and "otherName" not in record
    assert record["date"] == ["1918"]
    assert "titleOfLargerWork" not in record and record["note"] == ["In: Example streaming library"]
    assert record["otherGeographicSubject"] == ["Wabash River"]
    assert record["placeNameSubject"] == [INDIANA | {"city": "Indianapolis"}]


@pytest.mark.parametrize(
    ("subfields", "title"),
    [
        ("$aSeven :$bwaltz song /$cby me.", "Seven : waltz song"),
        ("$aSeven =$bSieben", "Seven = Sieben"),
        ("$aSeven$h[music] :$bwaltz", "Seven : waltz"),
        ("$aWhy?$bwaltz", "Why? : waltz"),
        ("$aDances$nBook 2$pWaltzes", "Dances. Book 2, Waltzes"),
    ],
)
def test_a_title_has_its_punctuation_once(subfields, title):
    assert marc(f"245  00{subfields}")["title"] == title


def test_a_related_work_is_a_note_and_a_series_keeps_its_title():
    record = marc("700  1\\$iBased on:$aRoe, Ann,$d1900-$tPoems.$f1950", "800  1\\$aRoe, Ann.$tWorks ;$v2.")
    assert record["note"] == ["Based on: Roe, Ann, 1900-. Poems. 1950"] and "alternativeTitle" not in record
    assert record["seriesTitle"] == ["Works"]


def test_a_host_is_the_larger_work_of_a_part():
    assert marc("773  0\\$tThe garden party.", leader="ca")["titleOfLargerWork"] == "The garden party"


@pytest.mark.parametrize(("field", "leader"), [("260  \\\\$c1918.", "dm"), ("264  \\0$aParis,$c1918.", "cm")])
def test_what_was_not_published_has_a_date_with_no_type(field, leader):
    assert marc(field, leader=leader) == {"date": ["1918"]}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["United States", "Indiana", "Gary"], [INDIANA | {"city": "Gary"}]),
        (["Gary (Ind.)"], [INDIANA | {"city": "Gary"}]),
        (["Marion County (Ind.)"], [INDIANA | {"text": "Marion County"}]),
        (["Indiana", "Wabash River Valley"], [INDIANA, "Wabash River Valley"]),
        (["France", "Paris"], [{"country": "France", "text": "Paris"}]),
        (["Georgia (Republic)"], [{"country": "Georgia (Republic)"}]),
        (["Fall River (Mass.)"], [INDIANA | {"region": "Massachusetts", "city": "Fall River"}]),
        (["Rhode Island"], [INDIANA | {"region": "Rhode Island"}]),
        (["Michigan, Lake"], ["Michigan, Lake"]),
        (["Harlem (New York, N.Y.)"], ["Harlem (New York, N.Y.)"]),
        (["Southern States"], ["Southern States"]),
    ],
)
def test_places_get_their_element_and_levels(names, expected):
    assert [
        {part: text for part, text in value._asdict().items() if text} if element == "placeNameSubject" else value.text
        for element, value in subjects.places(names)
    ] == expected


def test_an_authority_counts_on_a_topic_as_on_its_subject():
    on_topic, on_subject = read(Source.from_path(CASES / "topic-authority.xml"))
    assert on_topic | {"id": ""} == on_subject | {"id": ""}
    assert on_topic["unassigned"] == ["World War, 1914-1918", "Marches"]
    mixed = '<subject><topic authority="lctgm">Roses</topic><topic authority="local">Fairs</topic></subject>'
    assert mods(mixed) == {"localSubject": ["Fairs"], "coverSubject": ["Roses"]}


def test_mods_keeps_a_constituent_and_takes_no_web_site_for_a_larger_work():
    title = "<titleInfo><title>{}</title></titleInfo>".format
    assert mods(
        f'<relatedItem type="constituent">{title("Rondo")}</relatedItem>'
        f'<relatedItem type="host">{title("Streams")}<location><url>http://example.org/</url></location></relatedItem>'
        '<typeOfResource manuscript="yes"/><originInfo><dateIssued>1918</dateIssued></originInfo>'
    ) == {"alternativeTitle": ["Rondo"], "date": ["1918"]}


def test_the_composer_is_of_a_work_that_the_item_contains():
    contained, related = "700  12$aRoe, J.$tCrisantemi", "700  1\\$iBased on (work):$aPoe, J.$tCaprices,$mviolin"
    record = marc("100  1\\$aDoe, J.", "240  10$a[Quartet]", contained, related, leader="jm")
    assert [each["text"] for each in record["composer"]] == ["Doe, J.", "Roe, J."]
    assert [each["text"] for each in record["otherName"]] == ["Poe, J."] and record["uniformTitle"] == "Quartet"


def test_added_titles_are_kept_whole_and_a_related_one_is_a_note():
    record = marc("730  02$aGreensleeves;$oarranged", "730  0\\$iBased on:$aBible.$lLatin.", "880  10$6245-01$aソナタ")
    assert record["alternativeTitle"] == ["Greensleeves; arranged", "ソナタ"]
    assert record["note"] == ["Based on: Bible. Latin"]


def test_a_meeting_keeps_its_number():
    assert marc("711  2\\$aFestival$n(3rd :$d1956)")["otherName"][0]["text"] == "Festival (3rd : 1956)"


def test_imprints_from_before_aacr2_give_their_numbers():
    assert marc("260  0\\$bSchirmer$dPl. no. 38123")["plateNumber"] == ["38123"]
    record = marc("262  \\\\$bComposers Recordings.$cCRI 112.$d1957.", leader="jm")
    assert record["publisherNumber"] == ["CRI 112"] and record["date"] == [{"text": "1957", "type": "publication"}]


def test_a_heading_with_no_break_spaces_is_split_like_any_other():
    field = "650  \\0$aFlute and harp with orchestra"
    assert marc(field.replace(" with ", "\N{NO-BREAK SPACE}with\N{NO-BREAK SPACE}")) == marc(field)
