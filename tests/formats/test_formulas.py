"""No cell of the CSV that Descant writes can run as a formula, and each reads back as it was."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import Source
from descant.formats.tables import read_tables, write_csv
from descant.rdf.terms import literal
from support import thesaurus

LEADS = ["", " ", "  \t", "\n", "\x00", "\u00a0", "\u3000", "\u200b", "\ufeff", "\u202e", "\u00ad", "\ufe0f", "\u3164"]
SIGNS = "=+-@\uff1d\uff0b\uff0d\uff20\ufe66\u2212"


def as_written(cell):
    return next(csv.reader(io.StringIO(write_csv([[cell]]).decode("utf-8-sig"), newline="")))[0]


def read_back(cell):
    (table,) = read_tables(Source("t.csv", write_csv([["term", "note"], [cell, "x"]])), "term".__eq__, [])
    return table.rows[0].cells[0]


@pytest.mark.parametrize("lead", LEADS, ids=ascii)
def test_a_formula_is_disarmed_whatever_hides_its_sign(lead):
    for cell in (f"{lead}{sign}SUM(1,2)" for sign in SIGNS):
        assert as_written(cell) == f"'{cell}"
        assert read_back(cell) == cell


@pytest.mark.parametrize("cell", ["oboe", " oboe", "a=b", "'tis", "1-2", " ", "\u200b", "é=1"])
def test_other_text_is_written_as_it_is(cell):
    assert as_written(cell) == cell


@given(st.text("'=\uff0b \u200b\"a,", min_size=1).filter(lambda cell: cell == cell.strip()))
def test_the_added_apostrophe_is_told_from_those_of_the_text(cell):
    assert read_back(cell) == cell


def test_a_vocabulary_exported_as_csv_loads_again_unchanged(store):
    texts = [f"{lead}{sign}1" for lead in ("", "'", "' ", "\u200b", "\u3164 ") for sign in "=\uff0b"]
    said = (f":c{n} a skos:Concept ; skos:prefLabel {literal(text, 'en')} ." for n, text in enumerate(texts))
    store.load("v", thesaurus("", " ".join(said)), accept_violations=True)
    exported = store.export("v", "csv")
    store.load("again", Source("v.csv", exported), accept_violations=True)
    again = store.export("again", "ntriples").decode()
    assert all(literal(text, "en") in again for text in texts)
