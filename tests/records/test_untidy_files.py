"""Files of records as catalogues export them and as people type them."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError, Source
from descant.records.elements import ELEMENTS
from descant.records.formats import read_records, write_records
from descant.records.model import Record, Value
from descant.records.triples import record_node
from support import examples


def read(content):
    return read_records([Source("file", content if isinstance(content, bytes) else content.encode())])


def values(content, element):
    return [item.record.as_json().get(element) for item in read(content).items]


def marc(*fields, status="n"):
    return "\n".join([f"=LDR  00000{status}cm a2200000 i 4500", "=001  r1", *fields])


def mods(content):
    return f"<mods><titleInfo><title>Weir</title></titleInfo>{content}</mods>"


def test_a_spreadsheets_dates_follow_the_order_that_their_column_shows():
    assert values("title,date\na,5/12/1918\nb,5/25/1918", "date") == [["1918-05-12"], ["1918-05-25"]]
    assert values("title,date\na,5/12/1918\nb,25/5/1918", "date") == [["1918-12-05"], ["1918-05-25"]]
    assert values("title,date\na,5/12/1918", "date") == [["5/12/1918"]]


def test_a_dates_type_comes_from_its_marks_or_its_column():
    assert values("title,Date,Copyright date,Publication date\na,c1916,[1917],1918", "date") == [
        [
            {"text": "1916", "type": "copyright"},
            {"text": "1917", "type": "copyright", "qualifier": "inferred"},
            {"text": "1918", "type": "publication"},
        ]
    ]


@pytest.mark.parametrize(
    ("row", "says"), [("1,a,6720", "number for a day"), ("1.23457E+11,a,1918", "Format the column as text")]
)
def test_a_value_that_a_spreadsheet_spoilt_is_refused(row, says):
    (refused,) = read(f"id,title,date\n{row}").unreadable
    assert says in refused.reason and refused.line == 2


def test_a_choice_from_a_list_may_be_typed_in_any_case():
    content = "title,composer,composer.type,composer.source,scoring,institution\n"
    (item,) = read(content + "a,Jones,Personal.,lcnaf,piano and voice,LILLY LIBRARY").items
    assert item.record.as_json() == {
        "title": "a",
        "composer": [{"text": "Jones", "type": "personal", "source": "LCNAF"}],
        "scoring": "Piano and Voice",
        "institution": "Lilly Library",
    }


def test_semicolons_part_names_and_terms_but_not_titles_or_notes():
    content = 'title,composer,instrumentation,subject,note\na; b,"Jones, C.; Smith, D.",oboe;piano,Love; Rivers,c; d'
    assert read(content).items[0].record.as_json() == {
        "title": "a; b",
        "composer": ["Jones, C.", "Smith, D."],
        "instrumentation": ["oboe", "piano"],
        "note": ["c; d"],
        "unassigned": ["Love", "Rivers"],
    }


def test_a_json_member_that_comes_twice_loses_neither_value():
    assert values('{"title": "a", "note": "b", "note": ["c"]}', "note") == [["b", "c"]]


@pytest.mark.parametrize("before", ["```json", "// exported today"])
def test_json_after_something_else_is_not_taken_for_a_table(before):
    with pytest.raises(InputError, match=r"file:1.*not valid JSON"):
        read(f'{before}\n{{\n"title": "a",\n"composer": [\n"Jones"\n]\n}}')


def test_an_empty_file_is_called_empty():
    with pytest.raises(InputError, match="file is empty"):
        read("\r\n")


@pytest.mark.parametrize("field", ["=245\xa0\xa010$aWeir", "  =245  10$aWeir", "=24510$aWeir", "=245  10Weir"])
def test_a_marc_field_that_was_pasted_or_typed(field):
    (item,) = read(marc("=240  10$aSonatas", field)).items
    assert item.record.as_json() == {"title": "Weir", "uniformTitle": "Sonatas", "id": "r1"}


def test_marc_subjects_from_other_thesauri_go_to_their_elements():
    content = marc("=650  \\7$aMoonlight.$2lctgm", "=650  \\7$aPiano music$zIndiana$2local")
    assert read(content).items[0].record.as_json() == {
        "placeNameSubject": [{"country": "United States", "region": "Indiana", "regionType": "state"}],
        "localSubject": ["Piano music"],
        "id": "r1",
        "coverSubject": ["Moonlight"],
    }


def test_first_lines_in_marc_notes():
    notes = ["First line of text: Down by the weir.", "First line of chorus: Flow on.", "First line: Another."]
    assert read(marc(*(f"=500  \\\\$a{note}" for note in notes))).items[0].record.as_json() == {
        "firstLine": "Down by the weir",
        "firstLineOfChorus": "Flow on",
        "id": "r1",
        "note": ["First line: Another."],
    }


def test_an_arrangement_keeps_the_full_stop_of_its_abbreviation():
    assert values(marc("=240  10$aWaltzes;$oarr."), "uniformTitle") == ["Waltzes; arr."]


def test_a_marc_record_marked_as_deleted_is_pointed_out():
    assert [n.message for n in read(marc(status="d")).notices] == [
        "Record r1 is marked as deleted, and was read like any other."
    ]


@pytest.mark.parametrize(
    ("origin", "dates"),
    [
        (
            '<dateIssued>[c1918?]</dateIssued><dateIssued encoding="marc">1918</dateIssued>',
            [{"text": "1918", "type": "copyright", "qualifier": "questionable"}],
        ),
        (
            "<dateCreated>1966-1967</dateCreated>"
            '<dateCreated encoding="edtf" point="start">1966</dateCreated>'
            '<dateCreated encoding="edtf" point="end">1967</dateCreated>',
            [{"text": "1966", "point": "start"}, {"text": "1967", "point": "end"}],
        ),
        (
            '<dateCreated encoding="edtf">1966/1967</dateCreated>',
            [{"text": "1966", "point": "start"}, {"text": "1967", "point": "end"}],
        ),
        ("<dateCreated>May 12, 1918</dateCreated>", ["1918-05-12"]),
    ],
)
def test_mods_dates(origin, dates):
    intake = read(mods(f"<originInfo>{origin}</originInfo>"))
    assert (intake.items[0].record.as_json()["date"], intake.unmapped) == (dates, {})


def test_the_shelf_mark_of_the_first_copy_is_the_call_number():
    copies = "".join(f"<copyInformation><shelfLocator>M{n}</shelfLocator></copyInformation>" for n in (1, 2))
    intake = read(mods(f"<location><holdingSimple>{copies}</holdingSimple></location>"))
    assert (intake.items[0].record.as_json()["callNumber"], intake.unmapped.total()) == ("M1", 1)


def test_an_entity_from_a_dtd_is_not_lost():
    doctype = '<!DOCTYPE mods SYSTEM "mods.dtd">'
    assert values(doctype + mods("<note>Faur&eacute;</note>"), "note") == [["Fauré"]]
    with pytest.raises(InputError, match="&ours; is not defined"):
        read(doctype + mods("<note>&ours;</note>"))


TEXTS = st.lists(st.sampled_from([*"ab é♭|;\\\"',=<&$\r", "--"]), min_size=1, max_size=6).map("".join)
FREE_TEXT = [name for name, element in ELEMENTS.items() if element.kind != "date" and element.repeatable]


@examples(150)
@given(st.dictionaries(st.sampled_from(FREE_TEXT), st.lists(TEXTS, max_size=3), max_size=4), st.data())
def test_any_record_reads_back_from_every_format(texts, data):
    record = Record.from_json({"id": "1", "title": "t"} | texts)
    # A table gives a lone publisher the places, and MODS takes a line's indentation for layout.
    record.pop("publishingPlace")
    format = data.draw(st.sampled_from(["json", "csv", "turtle"] + ["mods"] * ("\\n " not in repr(record))))
    (item,) = read(write_records([(record_node("c", "1"), record)], format)).items
    assert item.record == record


NAMES = st.sampled_from([*ELEMENTS, *Value._fields, "records", "record"])
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | TEXTS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(NAMES, inner, max_size=3),
    max_leaves=6,
)
COLUMNS = [f"{name}.{part}" for name in ("date", "composer", "publisher", "title") for part in ELEMENTS[name].parts]
COLUMNS += ["id", "date", "composer", "publisher", "Copyright date", "LCSH", "scoring"]
CELLS = st.sampled_from(["", "1918", "5/12/1918", "[191-?]", "a|b", "a;b", "\\", "$z x", "http://example.org/", '"'])
TABLES = st.tuples(st.lists(st.sampled_from(COLUMNS), max_size=5), st.lists(CELLS, max_size=6))


@examples(200)
@given(st.dictionaries(NAMES, JSON, max_size=3).map(json.dumps) | TABLES.map(lambda t: "\n".join(map(",".join, t))))
def test_any_json_or_table_gives_records_or_says_why_not(content):
    try:
        intake = read(content)
    except InputError as error:
        assert str(error).startswith("file")
    else:
        records = [item.record for item in intake.items]
        assert records or intake.unreadable
        assert [Record.from_json(record.as_json()) for record in records] == records
