import csv
import datetime
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError, Source
from descant.records.elements import ELEMENTS
from descant.records.formats import read_records, write_records
from descant.records.model import Record
from descant.records.triples import record_node
from support import examples, turtle

OBOE = "http://id.loc.gov/authorities/performanceMediums/mp2013015507"
EXAMPLE_PARTS = {
    "point": "start",
    "nonFiling": 4,
    "source": "LCNAF",
    "uri": "https://example.org/x",
    "qualifier": "inferred",
    "places": ["Gary; Ind.", "New York"],
    "country": "Canada",
    "region": "Québec",
    "regionType": "province",
    "city": "Laval",
}


def everything():
    """Every element with every part, and a second value, with text only, where it can repeat."""
    fields = {}
    for name, element in ELEMENTS.items():
        types = {"type": "copyright" if name == "date" else "corporate"}
        first = {"text": f'The "{name}" <é> | \\ &'} | {
            part: (EXAMPLE_PARTS | types)[part] for part in element.parts if part != "derivedFrom"
        }
        fields[name] = [first, f"=another {name}"] if element.repeatable else first
    fields["date"][0]["text"], fields["date"][1] = "191", "1918-05-12"
    return Record.from_json(fields)


def read(content, name="file"):
    return read_records([Source(name, content if isinstance(content, bytes) else content.encode())])


def one(content):
    (item,) = read(content).items
    return item.record.as_json()


@pytest.mark.parametrize("format", ["json", "csv", "mods", "turtle", "rdfxml", "jsonld", "ntriples"])
def test_every_element_and_part_survives_export_and_import(format):
    intake = read(write_records([(record_node("c", "1"), everything())], format))
    assert [item.record.as_json() for item in intake.items] == [everything().as_json()]
    assert not intake.unmapped and not intake.dropped


@examples(60)
@given(st.lists(st.text(min_size=1), max_size=3), st.sampled_from(["json", "csv", "turtle"]))
def test_any_text_survives(texts, format):
    record = Record.from_json({"id": "1", "title": "t", "note": texts, "publisher": {"text": "p", "places": texts}})
    assert read(write_records([(record_node("c", "1"), record)], format)).items[0].record == record


def test_cell_text_stays_text_in_a_spreadsheet():
    texts = ["=1+1", "+1", "-1", "@x", "'=quoted"]
    records = [(record_node("c", "1"), Record.from_json({"id": "1", "title": text})) for text in texts]
    content = write_records(records, "csv")
    assert [row[1] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))][1:] == [f"'{t}" for t in texts]
    assert [item.record.text("title") for item in read(content).items] == texts


ROWS = [
    ["ID", "Title", "Composer 1", "Composer 2", "Date", "Publisher", "Place of publication", "Subjects", "Price"],
    ["0012", "Sérénade, op. 3", "Jones", "Smith", "1918-05-12", "Example Co.", "Gary", "Love--Songs and music", "5"],
]
FROM_ROWS = {
    "title": "Sérénade, op. 3",
    "composer": ["Jones", "Smith"],
    "publisher": [{"text": "Example Co.", "places": ["Gary"]}],
    "date": ["1918-05-12"],
    "id": "0012",
    "unassigned": ["Love"],
}


def delimited(rows, delimiter=",", encoding="utf-8", newline="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return text.getvalue().encode(encoding)


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Read me first"])
    sheet = book.create_sheet("Scores")
    for row in (["Our scores"], [], ROWS[0], [*ROWS[1][:4], datetime.date(1918, 5, 12), *ROWS[1][5:8], 5]):
        sheet.append(row)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        delimited(ROWS),
        delimited(ROWS, ";", "cp1252", "\r"),
        delimited(ROWS, "\t", "utf-16"),
        b"sep=;\n" + delimited(ROWS, ";"),
        delimited(
            [["Our scores, 2026"], [], [f" {cell.replace('Title', 'TITLE')} " for cell in ROWS[0]], [""] * 9, ROWS[1]],
            ",",
            "utf-8-sig",
        ),
        workbook(),
    ],
    ids=["clean", "European Excel", "Unicode text", "sep line", "title above", "xlsx"],
)
def test_a_table_as_people_save_it(content):
    intake = read(content)
    assert ([item.record.as_json() for item in intake.items], intake.unmapped) == ([FROM_ROWS], {'column "Price"': 1})


def test_a_table_that_cannot_be_trusted_says_why():
    assert "Is a comma unquoted" in read("id,title\n1,Oh, Susanna\n").unreadable[0].reason
    for content, says in [
        ('id,title\n1,"Oh\n2,Next\n', "2: a quotation mark"),
        ("a,b\n1,2", "no row of headings"),
        ("id,title", "no records"),
    ]:
        with pytest.raises(InputError, match=says):
            read(content)


MARC = f"""=LDR  00000ncm a2200000 i 4500
=001  r1
=008  990810s1918\\\\\\\\inu\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\\fre\\d
=028  22$aE. 412$bExample
=100  1\\$aJones, Chas.,$d1870-1930.
=240  10$aSonatas,$moboe, piano
=245  14$aThe weir$h[music] :$ba sonata /$cby Chas. Jones.
=246  1\\$iFirst line of chorus:$aFlow on
=260  \\\\$aGary ;$aChicago :$bExample Co.,$c[1918?], c1917.
=382  01$aoboe$0{OBOE}$n1$apiano$2lcmpt
=650  \\0$aSonatas (Oboe and piano)$vScores.
=700  1\\$aSmith, David Q.,$earranger,$elyricist.
=710  2\\$aExample Band.
=999  \\\\$alocal
"""
MODS = f"""<OAI-PMH><record><m:mods xmlns:m="http://www.loc.gov/mods/v3">
<m:titleInfo><m:nonSort>The</m:nonSort><m:title>weir</m:title><m:subTitle>a
    sonata</m:subTitle></m:titleInfo>
<m:name type="personal"><m:namePart type="given">Chas.</m:namePart><m:namePart type="family">Jones</m:namePart>
  <m:role><m:roleTerm>Composer</m:roleTerm></m:role></m:name>
<m:originInfo><m:dateIssued>[1918?]</m:dateIssued><m:copyrightDate>in the spring</m:copyrightDate></m:originInfo>
<m:language><m:languageTerm type="code">ger</m:languageTerm></m:language>
<m:genre authority="lcmpt" valueURI="{OBOE}">oboe</m:genre>
<m:subject authority="lcsh">
  <m:topic>Rivers</m:topic><m:geographic>Indiana</m:geographic><m:topic>Music</m:topic></m:subject>
<m:recordInfo><m:recordIdentifier>r1</m:recordIdentifier></m:recordInfo>
</m:mods></record></OAI-PMH>"""


def test_marc():
    assert one(MARC) == {
        "title": {"text": "The weir : a sonata", "nonFiling": 4},
        "uniformTitle": "Sonatas, oboe, piano",
        "firstLineOfChorus": "Flow on",
        "composer": [{"text": "Jones, Chas., 1870-1930", "type": "personal"}],
        "arranger": [{"text": "Smith, David Q.", "type": "personal"}],
        "lyricist": [{"text": "Smith, David Q.", "type": "personal"}],
        "otherName": [{"text": "Example Band", "type": "corporate"}],
        "publisher": [{"text": "Example Co.", "places": ["Gary", "Chicago"]}],
        "date": [
            {"text": "1918", "type": "publication", "qualifier": "questionable"},
            {"text": "1917", "type": "copyright"},
        ],
        "formGenre": ["Scores"],
        "instrumentation": [{"text": "oboe", "uri": OBOE}, "piano"],
        "language": ["French"],
        "id": "r1",
        "plateNumber": ["E. 412"],
        "unassigned": ["Sonatas", "Oboe and piano"],
    }
    assert set(read(MARC).unmapped) == {"028 $b", "245 $c", "245 $h", "382 $n", "999"}


def test_mods():
    assert one(MODS) == {
        "title": {"text": "The weir : a sonata", "nonFiling": 4},
        "composer": [{"text": "Jones, Chas.", "type": "personal"}],
        "date": [{"text": "1918", "type": "publication", "qualifier": "questionable"}],
        "instrumentation": [{"text": "oboe", "uri": OBOE}],
        "placeNameSubject": [{"country": "United States", "region": "Indiana", "regionType": "state"}],
        "language": ["German"],
        "id": "r1",
        "unassigned": ["Rivers"],
    }
    assert (read(MODS).unmapped, read(MODS).dropped) == ({"originInfo/copyrightDate": 1}, {"Music": 1})


def test_plain_dublin_core():
    text = ':x dct:title "Weir" ; dct:identifier "r1" ; dct:subject :rivers ; dct:rights "Free" .'
    intake = read(turtle(f'{text} :rivers rdfs:label "Rivers" .').content)
    topic = {"text": "Rivers", "uri": "https://example.org/rivers"}
    assert intake.items[0].record.as_json() == {"title": "Weir", "topicalSubject": [topic], "id": "r1"}
    assert intake.unmapped == {"dct:rights": 1}


def test_json_accounts_for_what_it_cannot_take():
    intake = read('{"id": 1, "title": "a", "price": 5}\n{"id": 2, "date": {"when": 1}}\n7')
    assert (len(intake.items), intake.unmapped, [each.line for each in intake.unreadable]) == (1, {"price": 1}, [2, 3])


def test_a_folder_or_an_archive_of_files(store, tmp_path):
    (tmp_path / "mods/more").mkdir(parents=True)
    (tmp_path / "mods/README.txt").write_text("Not a record")
    with zipfile.ZipFile(tmp_path / "mods.zip", "w") as archive:
        for name in ("a", "more/b"):
            (tmp_path / f"mods/{name}.xml").write_text(MODS.replace("r1", name))
            archive.write(tmp_path / f"mods/{name}.xml", f"{name}.xml")
    assert store.collection("c").import_files(tmp_path / "mods").created == 2
    assert store.collection("c").import_files(tmp_path / "mods.zip").unchanged == 2


@examples(200)
@given(st.sampled_from([MARC.encode(), MODS.encode(), delimited(ROWS), workbook()]), st.data())
def test_a_damaged_file_gives_records_or_an_input_error(content, data):
    start = data.draw(st.integers(0, len(content)))
    damaged = content[:start] + data.draw(st.binary(max_size=3)) + content[start + data.draw(st.integers(0, 8)) :]
    try:
        records = [item.record for item in read(damaged).items]
    except InputError as error:
        assert "file" in str(error)
    else:
        assert [Record.from_json(record.as_json()) for record in records] == records
