"""Layouts, doubts and their answers, and the plans that a vocabulary remembers."""

import json
import shlex
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import descant
from descant.errors import InputError
from descant.formats.reading import read
from descant.formats.term_lists import codes
from descant.formats.term_lists.headings import likely_column
from descant.formats.term_lists.plans import LAYOUTS
from descant.rdf.namespaces import SKOS
from support import ROOT, run
from support.server import AUTHORIZED
from support.term_lists import TREE, listing, notices, said, workbook


def chosen(text, layout=None, **columns):
    return replace(listing(text), columns=columns, layout=layout)


def counts(source):
    found = descant.inspect(source)
    assert not found.doubts, found.doubts
    return found.concepts, found.links


SAME_TREE = {
    "unnamed parents": "x,y,z\nWinds,,w1\nReeds,w1,r2\nOboes,r2,o3\nFlûtes,w1,f4\n",
    "a parent of zero": "ID,Name,Parent\n1,Winds,0\n2,Reeds,1\n3,Oboes,2\n4,Flûtes,1\n",
    "its own parent": "ID,Name,Parent\n1,Winds,1\n2,Reeds,1\n3,Oboes,2\n4,Flûtes,1\n",
    "parents by code, beside like IDs": "ID,Code,Term,BT\n3,2,Winds,\n2,7,Reeds,2\n1,9,Oboes,7\n4,8,Flûtes,2\n",
    "decimal parents": "id,name,parent_id\n1,Winds,\n2,Reeds,1.0\n3,Oboes,2.0\n4,Flûtes,1.0\n",
    "an underlined title": "Our list\n========\nWinds\n  Reeds\n    Oboes\n  Flûtes\n",
    "pairs": "parent,child\nWinds,Reeds\nReeds,Oboes\nWinds,Flûtes\n",
    "french": "Libellé;Terme générique\nWinds;\nReeds;Winds\nOboes;Reeds\nFlûtes;Winds\n",
    "german": "Benennung;Oberbegriff\nWinds;\nReeds;Winds\nOboes;Reeds\nFlûtes;Winds\n",
    "unnamed levels": "aa,bb,cc\nWinds,,\nWinds,Reeds,\nWinds,Reeds,Oboes\nWinds,Flûtes,\n",
    "no header": "Winds\nWinds,Reeds\nWinds,Reeds,Oboes\nWinds,Flûtes\n",
    "levels with codes": "L1 ID,L1 name,L2 ID,L2 name,L3 ID,L3 name\n1,Winds,1,Reeds,1,Oboes\n1,Winds,2,Flûtes,,\n",
    "padded levels": "Level 1,Level 2,Level 3\nWinds,Reeds,Oboes\nWinds,Flûtes,Flûtes\n",
    "staggered codes": "1,Winds,,\n,11,Reeds,\n,,111,Oboes\n,12,Flûtes,\n",
    "depths out of order": "Level,Code,Name\n1,1,Winds\n2,11,Reeds\n2,12,Flûtes\n3,111,Oboes\n",
    "paths": "# Version 1\nWinds\nWinds > Reeds\nWinds > Reeds > Oboes\nWinds > Flûtes\n",
    "spaced commas": "Path, Owner\nWinds, Jo\nWinds > Reeds, Jo\nWinds > Reeds > Oboes, Al\nWinds > Flûtes, Al\n",
    "paths of keys": "Path,Name\nw,Winds\nw/r,Reeds\nw/r/o,Oboes\nw/f,Flûtes\n",
    "relations with no header": "Reeds,BT,Winds\nReeds,NT,Oboes\nFlûtes,BT,Winds\n",
    "dots": "Winds\n....Reeds\n........Oboes\n....Flûtes\n",
    "markdown": "## Winds\n\n### Reeds\n- Oboes\n\n### Flûtes\n",
    "drawn": "Winds\n├── Reeds\n│   └── Oboes\n└── Flûtes\n",
    "numbered": "1. Winds\n1.1 Reeds\n1.1.1 Oboes\n1.2 Flûtes\n",
    "lettered": "I. Winds\nA. Reeds\n1. Oboes\nB. Flûtes\n",
    "indented cells": workbook(Terms=[["Term"], ["Winds"], ["  Reeds"], ["    Oboes"], ["  Flûtes"]]),
    "totals": "Term,Broader,Uses\nWinds,,1\nReeds,Winds,2\nOboes,Reeds,3\nFlûtes,Winds,4\nTotal,,10\n",
    "nulls": "Level 1,Level 2,Level 3\nWinds,NULL,NULL\nWinds,Reeds,NULL\nWinds,Reeds,Oboes\nWinds,Flûtes,NULL\n",
}


@pytest.mark.parametrize("kind", SAME_TREE)
def test_any_layout_gives_the_same_tree(kind):
    statements = {line.replace("Reeds narrower Oboes", "Oboes broader Reeds") for line in said(SAME_TREE[kind])}
    assert {line for line in statements if " notation " not in line} == TREE


@pytest.mark.parametrize(
    ("written", "links"),
    [
        ("1 1.1 1.2 1.3 1.4 1.5 1.6 1.7 1.8 1.9 1.10 1.11", {"1.10": "1", "1.11": "1"}),
        ("01 01.1 01.11 01.12 01.2 01.20", {"01.11": "01.1", "01.20": "01.2"}),
        ("A 01 011 02 B 05 051", {"01": "A", "05": "B", "051": "05"}),
        ("100 110 111 120 200", {"111": "110", "120": "100"}),
        ("010000 010100 011000 011100 011101", {"011100": "010000", "011101": "011100"}),
        ("03000000-1 03100000-2 03110000-5", {"03110000-5": "03100000-2"}),
        ("00-XX 00-01 00Axx 00A05", {"00-01": "00-XX", "00A05": "00Axx"}),
        ("11 111 112 113 31-33 311 321", {"311": "31-33", "321": "31-33"}),
        ("1.0 11.0 111.0", {"111.0": "11.0"}),
        ("X2 X2-1 X3 X26 X26-1", {"X26": None, "X26-1": "X26"}),
    ],
)
def test_codes_are_cut_as_the_whole_column_suggests(written, links):
    parents = codes.tree_of(written.split()).parents
    assert {code: parents.get(code) for code in links} == links


@pytest.mark.parametrize(
    ("heading", "choice"),
    [
        ("TERM-ES", "prefLabel@es"),
        ("Definition (Français)", "definition@fr"),
        ("English synonyms", "altLabel@en"),
        ("prefLabelDE", "prefLabel@de"),
        ("Synonyme [ger]", "altLabel@de"),
        ("Termo genérico", "broader"),
        ("Bredere term", "broader"),
        ("Termini correlati", "related"),
        ('skos:altLabel@nl(separator=",")', "altLabel@nl:,"),
    ],
)
def test_headings_in_other_languages_and_spellings(heading, choice):
    assert likely_column(heading).choice == choice


GROUPED = "Term,Category\nOboes,Winds\nFlutes,Winds\nViols,Strings\n"


@pytest.mark.parametrize(
    ("text", "cause", "outcomes"),
    [
        (GROUPED, "could be levels", [(5, 3), (3, 0)]),
        ("Term,Q\nWinds,\nOboes,Winds\nViols,\nBells,\nDrums,\n", "other rows", [(5, 1), (5, 1), (5, 0)]),
        ("Term,Broader\nOboes,Winds\nFlutes,Winds\n", "2 of 2 links", [(3, 2), (2, 0), (2, 0)]),
        ("Code,Term\n,Winds\n01,Oboes\n02,Flutes\n,Strings\n03,Viols\n", "headings over", [(5, 3), (5, 0)]),
        ("Winds\n  Oboes\n    UF: Hautboys\n  Flutes\nStrings\n  Viols\n", "indented", [(5, 0)]),
        ("Term,Ref\nBass,x1\nBass,x2\nCarp,x3\n", "would be merged", [(3, 0), (2, 0)]),
        ("ID,Term\n1,Bass\n1,Carp\n2,Cod\n2,Eel\n", "would be merged", [(4, 0), (2, 0)]),
        ("Term\n<b>Oboes</b>\n<b>Viols</b>\n", "markup", [(2, 0)]),
        ("Oboes\nViols\n", "not RDF", [(2, 0)]),
        ("Term,Label\nOboes,Hautbois\n", "mean the same", [(1, 0), (1, 0)]),
        ("Oboes\n  UF: Hautboys\n  XX: Winds\nFlutes\n  XX: Winds\nWinds\n", "XX", [(3, 2), (3, 2), (3, 0), (3, 0)]),
        ("a,b,c\nOboes,BT,Winds\nOboes,RT,Viols\nViols,under,Winds\n", "under", [(3, 2), (3, 2), (3, 1)]),
    ],
)
def test_a_doubt_stops_the_load_and_each_answer_settles_it(store, text, cause, outcomes):
    with pytest.raises(InputError, match=cause) as raised:
        store.load("v", listing(text))
    (doubt,) = descant.inspect(listing(text)).doubts
    assert all(answer.options in str(raised.value) for answer in doubt.answers)
    assert [counts(chosen(text, answer.layout, **answer.columns)) for answer in doubt.answers] == outcomes
    assert not store.vocabularies()


def test_a_plain_list_keeps_its_reading_and_its_uris():
    rows = "".join(f"Term {chr(97 + n)}x,u{n * 7},{n % 4},{'draft' if n % 2 else 'final'}\n" for n in range(20))
    bare = "".join(f"{line.split(',')[0]}\n" for line in rows.splitlines())
    assert set(read([listing(f"Term,UUID,Uses,Status\n{rows}")]).graph) == set(read([listing(f"Term\n{bare}")]).graph)


def test_a_bad_row_is_reported_and_the_rest_is_read(store):
    text = "Term,Broader,DEP\nA,\nB,A,perhaps\n,A\nC,A\nBach, J. S.,A,no\nD,A\n"
    assert said(text) == {"A top", "B broader A", "C broader A", "D broader A"}
    assert [line for line, _ in notices(text)] == [3, 4, 6]
    assert "terms:4: The row has" in store.load("v", listing(text)).notes[1]


def test_namesakes_are_kept_apart_on_evidence_or_on_request():
    unlike = "Art\n\tGeneral\n\t\tHandbooks\nBotany\n\tGeneral\n\t\tFloras\n"
    alike = unlike.replace("Floras", "Handbooks")
    assert (counts(listing(unlike)), counts(listing(alike))) == ((6, 4), (4, 3))
    assert (counts(chosen(unlike, "outline")), counts(chosen(alike, "outline-apart"))) == ((5, 4), (6, 4))


def test_depths_may_be_the_names_of_ranks():
    ranks = ["Section", "Group", "Class", "Class", "Group", "Class"] * 3
    rows = "".join(f"{rank},Trade {chr(97 + n)}\n" for n, rank in enumerate(ranks))
    assert counts(listing(f"Rank,Name\n{rows}")) == (18, 15)


def test_a_parent_with_a_namesake_is_the_one_above_where_the_rows_are_in_order():
    rows = [row for top in "ABCDEFGHIJ" for row in (f"Top {top},", f"General,Top {top}", f"Under {top},General")]
    text = "ID,Term,Parent\n" + "".join(f"{number},{row}\n" for number, row in enumerate(rows))
    assert counts(listing(text)) == (30, 20)


def test_a_choice_gives_a_role_a_language_and_a_separator():
    source = replace(
        listing("a,b,\nOboes,x/y,Winds\nWinds,,\n"), columns={"A": "prefLabel@en", "b": "UF@fr:/", "#3": "BT"}
    )
    assert {o for _, o in read([source]).graph.pairs(SKOS.altLabel)} == {'"x"@fr', '"y"@fr'}
    assert counts(source) == (2, 1)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (chosen(GROUPED, Colour="note"), 'no column or tag "Colour". It has: "Term", "Category"'),
        (chosen(GROUPED, Term="boss"), "no role 'boss'"),
        (chosen(GROUPED, "spiral"), "no layout 'spiral'"),
    ],
)
def test_a_misspelt_choice_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        descant.inspect(source)


@pytest.mark.slow
def test_a_plan_is_remembered_for_the_same_columns_only(store):
    store.load("v", chosen(GROUPED, Category="level1", Term="level2"))
    store.rebuild()
    assert store.load("v", listing(GROUPED)).diff.changes == []
    assert store.load("v", listing("Category,Term\nWinds,Oboes\nWinds,Horns\n")).concepts == 3
    with pytest.raises(InputError, match=r"not those of the last load.*\n.*Category=level1"):
        store.load("v", listing("Term,Category,Note\nOboes,Winds,x\n"))
    assert store.load("v", listing(store.export("v", "csv"))).diff.changes == []
    assert store.inspect("v", listing(GROUPED)).links == 3
    assert store.inspect("v", chosen(GROUPED, "auto")).doubts


def test_an_inferred_plan_is_kept_to_or_doubted(store):
    store.load("v", listing(SAME_TREE["unnamed parents"]))
    assert store.load("v", listing(SAME_TREE["unnamed parents"])).diff.changes == []
    assert store.inspect("v", listing("x,y,z\nWinds,,w1\nReeds,w1,r2\n")).links == 1
    store.load("c", listing("Code,Term\n1,Winds\n11,Reeds\n"))
    with pytest.raises(InputError, match="last load was read as codes"):
        store.load("c", listing("Code,Term\n1,Winds\n2,Reeds\n"))


def test_a_workbook_that_is_not_understood_is_not_taken_for_records():
    with pytest.raises(InputError, match="--column"):
        descant.validate(listing(workbook(Sheet=[["Wort", "Anderes"], ["Oboe", "Hoboe"]])))


def test_the_sheets_of_a_template_are_read_together():
    book = workbook(
        Scheme=[["Vocabulary IRI*", "https://example.org/v"], ["Preferred Label*", "Winds"]],
        Concepts=[["Concept IRI*", "Preferred Label*"], ["Say what it is"], ["x:a", "Hautbois@fr"]],
        More=[["Concept IRI", "Notation"], ["x:a", "OB"]],
        Prefixes=[["Prefix", "Namespace"], ["x", "https://example.org/"]],
    )
    assert said(book) >= {"Hautbois prefLabel Hautbois@fr", "Hautbois notation OB"}
    assert counts(listing(book)) == (1, 0)
    assert list(read([listing(book)]).graph.pairs(SKOS.inScheme)) == [
        ("<https://example.org/a>", "<https://example.org/v>")
    ]


def test_parts_in_obo_and_owl_are_partitive():
    obo = "[Term]\nid: X:1\nname: jug\n\n[Term]\nid: X:2\nname: spout\nrelationship: part_of X:1 ! jug\n"
    assert said(obo) == {"jug top", "spout broaderPartitive jug"}
    owl = """@prefix : <urn:x#> . @prefix o: <http://www.w3.org/2002/07/owl#> .
        :jug a o:Class .
        :spout <http://www.w3.org/2000/01/rdf-schema#subClassOf> [ o:onProperty :part_of ; o:someValuesFrom :jug ] ."""
    assert any(p.endswith("broaderPartitive>") for _, p, _ in read([chosen(owl, "owl")]).graph)


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("żółw błotny,łąka,książka", "cp1250"),
        ("řeka,město,čísla,dítě", "cp1250"),
        ("ışık,dağ,kış", "cp1254"),
        ("Möbel,Tür,Gerät", "cp850"),
    ],
)
def test_another_code_page_is_named(words, encoding):
    with pytest.raises(InputError, match=f"--encoding .*{encoding}"):
        said(("Term\n" + words.replace(",", "\n")).encode(encoding))


def test_rdf_can_be_inspected():
    found = descant.inspect(ROOT / "data/places.ttl")
    assert (found.format, found.layout, found.columns, found.doubts) == ("turtle", None, [], [])
    assert found.links and found.tree[0].depth == 0


@pytest.mark.slow
def test_the_commands_take_the_options_that_they_suggest(tmp_path):
    (file := tmp_path / "t.csv").write_text(GROUPED)
    assert "Doubt:" in run("inspect", file).stdout
    refused = run("load", file, "--id", "v", "--store", tmp_path / "s")
    options = shlex.split(refused.stderr.splitlines()[1].partition(", add ")[2])
    assert refused.returncode == 2
    assert "was read as levels" in run("load", file, "--id", "v", "--store", tmp_path / "s", *options).stdout
    assert "was read as levels" in run("validate", file, *options).stdout
    assert (
        json.loads(run("inspect", file, "--vocab", "v", "--store", tmp_path / "s", "--format", "json").stdout)["links"]
        == 3
    )


@pytest.mark.slow
def test_over_http(writable):
    options = {"column": ["Category=level1", "Term=level2"]}
    assert writable.post("/api/inspect", content=GROUPED).json()["doubts"][0]["answers"][1]["layout"] == "flat"
    assert writable.post("/api/validate", content=GROUPED).json()["doubts"]
    assert writable.post("/api/validate", content=GROUPED, params={"layout": "flat"}).json()["concepts"] == 3
    assert (
        writable.put("/api/vocabularies/grouped", content=GROUPED, params=options, headers=AUTHORIZED).json()[
            "concepts"
        ]
        == 5
    )
    found = writable.post("/api/inspect?vocab=grouped", content=GROUPED).json()
    assert [(c["heading"], c["role"]) for c in found["columns"]] == [("Term", "level2"), ("Category", "level1")]


CELLS = [
    "",
    "",
    "a",
    "Oboes",
    "1",
    "11",
    "1.1",
    "0",
    "A",
    "BT",
    "  x",
    "a > b",
    "-",
    "Term",
    "Level 1",
    "Parent",
    "ID",
    "Code",
    "²",
]
CELLS += [
    "Depth",
    "skos:Collection",
    "URI",
    "urn:a",
    "Members",
    "Name",
    "Total",
    "I. x",
    "PREFIX",
    "USE",
    "Path",
    "..y",
    "#",
]


@given(
    st.lists(st.lists(st.sampled_from(CELLS), min_size=1, max_size=4), max_size=7),
    st.sampled_from(",\t"),
    st.none() | st.sampled_from(list(LAYOUTS)),
)
def test_any_text_is_inspected_or_refused_with_a_cause(rows, delimiter, layout):
    try:
        descant.inspect(chosen("\n".join(map(delimiter.join, rows)), layout))
    except InputError as refusal:
        assert "terms" in str(refusal)


@pytest.mark.parametrize("heading", ["Date", "Added"])
def test_dates_that_begin_one_another_are_no_hierarchy(heading):
    table = f"Term,{heading}\nwaltzes,1918\nrags,1918-03\nmarches,1919\ntangos,1919-05\n"
    found = descant.inspect(descant.Source("dances.csv", table.encode()))
    assert (found.concepts, found.links, found.doubts) == (4, 0, [])


def test_a_coded_level_that_divides_few_terms_is_kept():
    table = """Segment,Segment Name,Family,Family Name,Class,Class Name,Commodity,Commodity Name
1000,Farm goods,1100,Animals,1110,Mammals,1111,Cats
1000,Farm goods,1100,Animals,1110,Mammals,1112,Dogs
1000,Farm goods,1100,Animals,1120,Birds,1121,Hens
1000,Farm goods,1200,Pet products,1210,Pet care,1211,Toys
2000,Raw materials,2100,Ores,2110,Minerals,2111,Mica
"""
    found = descant.inspect(descant.Source("goods.csv", table.encode()))
    assert (found.concepts, found.links, found.doubts) == (14, 12, [])
