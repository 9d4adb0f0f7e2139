import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import descant
from descant.errors import InputError
from descant.formats.reading import read
from support.term_lists import TREE, listing, notices, said, workbook

LAYOUTS = {
    "broader": "Term,Broader\nWinds,\nReeds,Winds\nOboes,Reeds\nFlûtes,Winds\n",
    "titled": "Mine;\n\nPreferred label;Broader term (BT)\nOboes;Reeds\n;\nReeds; winds \nWinds\nFlûtes;Winds",
    "by id": "ID\tName\tParent ID\n1\tWinds\t\n2\tReeds\t1\n3\tOboes\t2\n4\tFlûtes\t1\n".encode("utf-16"),
    "by uri": "URI,skos:prefLabel,skos:broader\nurn:w,Winds,\nurn:r,Reeds,urn:w\nurn:o,Oboes,urn:r\nurn:f,Flûtes,urn:w",
    "paths": "Level 1,Level 2,Level 3\nWinds,,\nWinds,Reeds,\nWinds,Reeds,Oboes\nWinds,Flûtes,\n",
    "leaves only": "L3,L2,L1\nOboes,Reeds,Winds\n,Flûtes,Winds\n",
    "outline": "Level_1;Level_2;Level_3\rWinds;;\r;Reeds;\r;;Oboes\r;Flûtes;\r".encode("macintosh"),
    "merged cells": workbook(Terms=[["Level 1", "Level 2", "Level 3"], ["Winds", "Reeds", "Oboes"], [None, "Flûtes"]]),
    "categories": "Category,Sub-category,Term\nWinds,Reeds,Oboes\nWinds,,Flûtes\n".encode("cp1252"),
    "sheets": workbook(
        About=[["Draft"]],
        Upper=[["ID", "Term", "BT"], [1, "Winds"], [2, "Reeds", 1]],
        Lower=[["Term", "BT"], ["Oboes", 2], ["Flûtes", "Winds"]],
    ),
    "fenced": "```csv\nTerm,Broader\nWinds,\nReeds,Winds\nOboes,Reeds\nFlûtes,Winds\n```\n",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_gives_the_same_tree(layout):
    assert said(LAYOUTS[layout]) == TREE


def test_several_values_in_a_cell_or_in_several_rows():
    text = 'Term,BT,Synonyms,Note\nA\nB\n"A, B"\nC,"A, B","x; y|z\nC",one; two\nD,A; B\nE,"B,A"\nF,A\nF,B\n'
    assert {line for line in said(text) if not line.endswith("top")} == {
        *("C broader A, B", "C altLabel x", "C altLabel y", "C altLabel z", "C note one; two"),
        *(f"{lower} broader {upper}" for lower in "DEF" for upper in "AB"),
    }


def test_languages_in_headings():
    assert said("Term (English),label_fr,altLabel@de-AT,Term (old)\nOboes,Hautbois,Oboen,x\n") == {
        "Oboes prefLabel Oboes@en",
        "Oboes prefLabel Hautbois@fr",
        "Oboes altLabel Oboen@de-at",
        "Oboes top",
    }


def test_namesakes_are_one_concept_unless_they_have_ids():
    plain = "Level 1,Level 2\nDrums,\n,Others\nBells,\n,Others\n"
    numbered = "Level 1,Level 2,ID\nDrums,,1\n,Others,2\nBells,,3\n,Others,4\n"
    assert [descant.validate(listing(text)).concepts for text in (plain, numbered)] == [3, 4]
    assert 'one concept: "Others"' in notices(plain)[0][1]


def test_what_was_passed_over_is_said():
    rows = "".join(f",,n{number},,\n" for number in range(60))
    found = notices(f"L1,L2,L3,Owner,\nA,,,Jo,\n,,Deep,Jo,?\n,B,,,\n,x,C,,\n{rows}")
    assert found == [
        (3, '"Deep" skips a level, and was put under "A".'),
        (5, 'The other rows fill one level each, so "x" beside "C" was not read.'),
        (None, 'These columns were not read: "Owner" (2), column 5 (1).'),
    ]


def test_findings_point_at_the_sheet_and_row():
    book = workbook(Terms=[["Our terms"], [], ["Term", "Broader"], ["A"], ["B", "A"], ["C", "B"], ["C", "A"]])
    (finding,) = [f for f in descant.validate(listing(book, "t.xlsx")).findings if f.severity == "violation"]
    assert (finding.rule, finding.file, finding.line) == ("next-broader", "t.xlsx[Terms]", 7)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Term,Label\nA,B\n", 'terms:1: the columns "Term" and "Label" mean the same'),
        ("Term,Broader\nA,\n,A\n", 'terms:3: the row has "A" but no term'),
        ("Term,Broader\nBach, J. S.,Composers\n", "terms:2: .* comma unquoted"),
        ("ID,Term,BT\n1,Bass\n2,Bass\n3,Carp,Bass\n", "terms:4: .* terms:2 or at terms:3"),
        ("ID,Term,BT\n1,2\n2,Bass\n3,Carp,2\n", 'terms:4: "2" could be'),
        ("Level 1,Level 2\n,Oboes\n", "terms:2: .* nothing is above it"),
        ("Wort,Oberwort\nOboe,Holzbläser\n", "Head a column Term"),
        ("Title,Composer,Label\nAir,Bach,Decca\n", "records import"),
        (workbook(Sheet=[["Title"], ["Air"]]), "records import"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        said(text)


@pytest.mark.parametrize(
    ("rows", "profile"),
    [
        (
            [["ID", "Title", "Composer", "Subject", "Label", "Level"], ["1", "Air", "Bach", "Love", "X", "2"]],
            "in-harmony",
        ),
        ([["ID", "Title", "Name", "Notes"], ["1", "Air", "Bach", ""]], "in-harmony"),
        ([["Term", "Broader", "Title"], ["Airs", "", "x"]], "iso25964"),
        ([["Term"], ["Title"], ["Composer"]], "iso25964"),
    ],
)
def test_records_and_terms_are_told_apart(rows, profile):
    for content in ("\n".join(map(",".join, rows)), workbook(Rows=rows)):
        assert descant.validate(listing(content)).profile == profile


@given(st.lists(st.integers(0, 3), min_size=1, max_size=12), st.sampled_from(",;\t"), st.booleans())
def test_any_outline_gives_its_tree(depths, delimiter, fill_down):
    path, expected, text = [], set(), io.StringIO()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow([f"Level {n}" for n in range(1, 5)])
    for number, depth in enumerate(depths):
        path = [*path[:depth], f'é "{number}", or; so']
        expected.add(f"{path[-1]} broader {path[-2]}" if len(path) > 1 else f"{path[0]} top")
        writer.writerow(path if fill_down else [*[""] * (len(path) - 1), path[-1]])
    assert said(text.getvalue()) == expected


HEADINGS = [
    "Term",
    "ID",
    "URI",
    "BT",
    "NT",
    "USE",
    "TT",
    "UF",
    "Level 1",
    "Level 2",
    "LANG",
    "DEP",
    "EQ",
    "Term@fr",
    "",
]
CELLS = st.sampled_from(["", "", "a", "A", "b", "a;b", "yes", "urn:a", "<", '"', "\\"])


@given(st.lists(st.sampled_from(HEADINGS), max_size=3, unique=True), st.lists(st.lists(CELLS, max_size=4), max_size=5))
def test_any_table_gives_triples_with_rows_or_an_input_error(headings, rows):
    try:
        (document,) = read([listing("\n".join(map(",".join, [["Term", *headings], *rows])))]).documents
    except InputError as refusal:
        assert str(refusal).startswith("terms")
    else:
        assert all(2 <= line <= len(rows) + 1 for line in document.lines)
