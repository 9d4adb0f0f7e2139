"""Dublin Core as repositories export it: harvests and tables."""

import pytest

from descant import InputError, Source, Store
from descant.records import dates
from descant.records.formats import read_records
from descant.records.model import Value
from descant.records.profiles import built_in
from support import ROOT

CASES = ROOT / "tests/fixtures/cases/records"


def read(*contents, **columns):
    sources = [Source(f"file{number}", each.encode(), columns=columns) for number, each in enumerate(contents)]
    return read_records(sources, profile=built_in("dublin-core"))


def fields(content, **columns):
    return [item.record.as_json() for item in read(content, **columns).items]


def page(*records, token=""):
    kept = "<record><header><identifier>{}</identifier></header><metadata><oai_dc:dc>{}</oai_dc:dc></metadata></record>"
    deleted = '<record><header status="deleted"><identifier>{}</identifier></header></record>'
    listed = "".join((kept if body else deleted).format(id, body) for id, body in records)
    return f"<OAI-PMH><ListRecords>{listed}{token}</ListRecords></OAI-PMH>"


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("dublin-core")) as store:
        result = store.collection("dc").import_files(
            CASES / "oai_dc.xml", CASES / "contentdm.txt", profile="dublin-core"
        )
        assert (result.created, result.unmapped) == (2, {})
        store.collection("dc").put({"id": "r", "title": {"text": "Le barrage", "language": "fr"}, "date": "1890/1925"})
        yield store


def test_nothing_is_dropped_and_nd_is_no_date(store):
    both = {"title": ["Weir waltz"], "creator": ["Doe, Jane"], "subject": ["Waltzes"]}
    harvested = {"id": "oai:example.org:1", "date": ["1918"], "identifier": ["a1"]}
    exported = {"id": "c1", "contributor": ["Roe, Rick"], "description": ["Cover torn"], "identifier": ["c1", "7"]}
    assert [store.collection("dc").get(each["id"]) for each in (harvested, exported)] == [
        both | harvested,
        both | exported,
    ]


def test_the_moment_of_deposit_is_not_the_date_of_an_item_that_has_its_own():
    deposit = Value("2015-03-02T18:20:11Z")
    assert [list(dates.spans(each)) for each in ([deposit, Value("1950")], [deposit])] == [
        [(1950, 1950)],
        [(2015, 2015)],
    ]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (
            "id,title,field_linked_agent,field_edtf_date_created,field_subject\n"
            '1,Weir,"relators:aut:person:Doe, Jane|relators:ths:person:Roe, Rick",19XX,subject:Dams|Rivers',
            {"creator": ["Doe, Jane"], "contributor": ["Roe, Rick"], "date": ["19XX"], "subject": ["Dams", "Rivers"]},
        ),
        (
            "id,Title,Subject (LCSH),Subject - Topical,Date (EDTF),Dublin Core:Spatial Coverage\n"
            "1,Weir,Dams,Rivers,1918,Ohio",
            {"subject": ["Dams", "Rivers"], "date": ["1918"], "coverage": ["Ohio"]},
        ),
        ("id,Alternative Title,Title\n1,The dam,Weir", {"title": ["Weir", "The dam"]}),
        ("id,dc.title,dc.date.embargo,dc.description.provenance\n1,Weir,2030,Sent by jane@example.org", {}),
        ("id,title,date\n1,Weir,start=1920; end=1925; (n.d.)", {"date": ["start=1920; end=1925"]}),
    ],
)
def test_other_peoples_headings(table, expected):
    assert fields(table) == [{"id": "1", "title": ["Weir"]} | expected]


def test_a_date_that_no_search_will_find_is_reported():
    (notice,) = read("id,title,date\n1,Weir,43588\n2,Dam,n.d.\n3,Lock,1918").notices
    assert notice.message.startswith('No year can be read in 1 date, such as "43588"')


def test_running_text_that_is_split_at_a_bar_is_reported():
    (notice,) = read("id,title\n1,Home | Away\n2,Home \\| Away").notices
    assert notice.message.startswith('A bar splits 1 cell of "title"')


def test_a_filter_names_an_element_or_its_facet(store):
    totals = {
        name: store.search_records(filter={name: "Roe, Rick"}).total for name in ("creator", "contributor", "name")
    }
    assert totals == {"creator": 0, "contributor": 1, "name": 1}


def test_a_search_finds_the_years_inside_a_range(store):
    assert [hit.id for hit in store.search_records(date="1900").records] == ["r"]
    assert {each.label: each.count for each in store.search_records().facets["date"]}["1910-1919"] == 2
    table = Source("t.csv", b"id,title,date\na,Waltz,1906-1994\nb,Rag,1906; 1994\n")
    assert [list(dates.spans(item.record["date"])) for item in read_records([table]).items] == [
        [(1906, 1994)],
        [(1906, 1906), (1994, 1994)],
    ]


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("n.d. (1800/1899)", [(1800, 1899)]),
        ("1914-18", [(1914, 1918)]),
        ("1911-12", [(1911, 1911)]),
        *((text, [(1920, 1925)]) for text in ("1920–25", "c1920-25", "1920/25", "1920—1925", "1920?-1925?")),
        *((text, [(1920, 1925)]) for text in ("[ca. 1920]-[ca. 1925]", "[1920..1925]", "1920 through 1925")),
        *((text, [(1920, 1925)]) for text in ("1920-05-01-1925-06-01", "name=Boom; start=1920; end=1925;")),
        ("1920s-1930s", [(1920, 1939)]),
        ("1800s", [(1800, 1899)]),
        ("1900s", [(1900, 1909)]),
        ("18th-19th centuries", [(1700, 1899)]),
        ("1920/05/25", [(1920, 1920)]),
        ("850", [(850, 850)]),
        ("1200 BC", []),
        ("ca. 1910 - 1912", [(1910, 1912)]),
        ("1918-05-01/1920-02-03", [(1918, 1920)]),
        ("19th century", [(1800, 1899)]),
        ("1910s", [(1910, 1919)]),
        ("5/12/1918", [(1918, 1918)]),
        ("2020-01-01T10:00:00+01:00", [(2020, 2020)]),
        ("Spring", []),
    ],
)
def test_the_years_of_a_date_as_written(text, spans):
    assert list(dates.spans([Value(text)])) == spans


@pytest.mark.parametrize("format", ["oai_dc", "csv", "turtle"])
def test_an_export_reads_back_unchanged(store, format):
    collection = store.collection("dc")
    assert collection.import_files(Source("export", collection.export(format)), dry_run=True).unchanged == 3


def test_languages_refinements_and_joined_values_in_a_harvest():
    body = """<dc:title xml:lang="fr_CA">Un; deux</dc:title><dcterms:abstract>Short</dcterms:abstract>
        <dc:audience>All</dc:audience>
        <dc:subject>Rivers; Weirs (Dams; low);</dc:subject><dc:subject>http://example.org/a;b</dc:subject>"""
    intake = read(page(("a", body)))
    assert intake.unmapped == {"dc:audience": 1}
    assert intake.items[0].record.as_json() == {
        "id": "a",
        "title": [{"text": "Un; deux", "language": "fr-ca"}],
        "subject": ["Rivers", "Weirs (Dams; low)", {"uri": "http://example.org/a;b"}],
        "description": ["Short"],
    }


def test_a_harvest_that_is_not_whole_says_so():
    first = page(("a", "<dc:title>Old</dc:title>"), token='<resumptionToken completeListSize="2">t</resumptionToken>')
    last = page(("b", "<dc:title>New</dc:title>"), token='<resumptionToken completeListSize="2"/>')
    assert "1 of 2 records" in read(first).notices[0].message and read(last).notices
    assert read(first, last).notices == []
    with pytest.raises(InputError, match="badResumptionToken"):
        read('<OAI-PMH><error code="badResumptionToken">Expired</error></OAI-PMH>')


def test_a_deleted_header_removes_the_record(store):
    harvest = Source("page.xml", page(("oai:example.org:1", ""), ("never-seen", "")).encode())
    result = store.collection("dc").import_files(harvest, dry_run=True)
    assert (result.deleted, result.records, result.diff.counts) == (1, 2, {"removed": 1})


def test_a_dspace_export():
    header = "id,collection,dc.contributor.author,dc.contributor.advisor[],dc.date.accessioned,"
    header += "dc.date.issued,dc.subject.lcsh,dc.title[en_US]"
    assert fields(f'{header}\nu1,1/2,"Doe, J.||Roe, R.",Poe,2020-01-01,1999,A; B,Yes | no') == [
        {
            "id": "u1",
            "title": [{"text": "Yes | no", "language": "en-us"}],
            "creator": ["Doe, J.", "Roe, R."],
            "contributor": ["Poe"],
            "subject": ["A; B"],
            "date": ["1999"],
        }
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Item Id,Dublin Core:Title,Dublin Core:Subject\n1,Weir,A^^B",
        "o:id,dcterms:title,dcterms:subject\n1,Weir,A | B",
        "id,title1,title2,subject1,subject2,subject10\n1,Weir,,A,,B",
        "ID\tTitle\tSubject\tDate created\tCONTENTdm number\n1\tWeir\tA; B;\t2020-01-01\t",
    ],
)
def test_other_repositories_tables(content):
    assert fields(content) == [{"id": "1", "title": ["Weir"], "subject": ["A", "B"]}]


def test_columns_can_be_chosen_and_are_reported():
    intake = read(
        "Ref,Titre,who1,who2,Source\n1,Barrage,A,B,x", Ref="id", Titre="title@fr", who="creator", Source="ignore"
    )
    assert intake.items[0].record.as_json() == {
        "id": "1",
        "title": [{"text": "Barrage", "language": "fr"}],
        "creator": ["A", "B"],
    }
    assert [column.role for column in intake.columns] == ["id", "title@fr", "creator", "creator", "ignore"]
    with pytest.raises(InputError, match="no column 'Titel'"):
        read("id,title\n1,a", Titel="title")


@pytest.mark.slow
def test_a_collection_remembers_its_columns(tmp_path):
    collection = Store(tmp_path).collection("c")
    collection.import_files(Source("a.csv", b"id,Titre\n1,Un\n", columns={"Titre": "title"}), profile="dublin-core")
    collection.put({"id": "3"})
    collection.import_files(Source("b.csv", b"id,Titre\n2,Deux\n"))
    assert collection.get("2")["title"] == ["Deux"]


def test_formats_that_do_not_fit_the_profile_are_refused(store, samples):
    with pytest.raises(InputError, match="read only as in-harmony"):
        store.collection("dc").import_files(CASES / "medium.mrk")
    with pytest.raises(InputError, match="cannot be written as mods"):
        store.collection("dc").export("mods")
    with pytest.raises(InputError, match="with the profile dublin-core"):
        store.collection("new").import_files(CASES / "oai_dc.xml")
    music = samples.collection("sheet-music")
    assert len(read(music.export("oai_dc").decode()).items) == music.info.records


@pytest.mark.slow
def test_a_real_spreadsheet_imports_whole(tmp_path, corpus):
    store = Store(tmp_path)
    result = store.collection("c").import_files(corpus / "dublin-core-sheet-music.csv", profile="dublin-core")
    assert (result.created, result.violations) == (300, 0)
    assert store.collection("c").get("3")["creator"] == ["Brown, Francis H.", "Jullien", "Reddie, Joseph F."]
