import unicodedata

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError, Source
from descant.formats import marc


def binary(*titles, coding=b" "):
    """One record for each title. The stated lengths are wrong, as they are once a file has been recoded."""
    start = b"00099ncm " + coding + b"2200049   4500001000300000245000900003\x1er1\x1e10\x1fa"
    return b"".join(start + title + b"\x1e\x1d" for title in titles)


def titles(content, encoding=None, notices=None):
    found = marc.records(Source("f", content, encoding=encoding), [] if notices is None else notices)
    return [record.fault or record.all("245")[0].text("a") for record in found]


@pytest.mark.parametrize("coding", [b" ", b"a"])
@pytest.mark.parametrize("title", ["Fauré in B♭".encode(), b"Faur\xe2e in B\xa9", b"Faur&#x00E9; in B&#x266D;"])
def test_the_bytes_decide_the_encoding_and_the_terminators_the_lengths(title, coding):
    assert titles(binary(title, coding=coding)) == ["Fauré in B♭"]


def test_a_code_page_is_not_garbled_as_marc8():
    content = binary("Fauré".encode("cp1252"), "Sérénade für Flöte".encode("cp1252"))
    with pytest.raises(InputError, match="neither UTF-8 nor MARC-8"):
        titles(content)
    assert titles(content, "windows-1252") == ["Fauré", "Sérénade für Flöte"]
    assert titles(binary(b"Faur\xe2e\xff"), "MARC-8") == ["Fauré"]
    with pytest.raises(InputError, match="cannot be read as 'klingon'"):
        titles(content, "klingon")


def test_a_stray_byte_is_named():
    assert titles(binary("Fauré".encode() + b"\xff", "Fauré".encode(), coding=b"a")) == [
        "The record is damaged: the byte 0xFF is not utf-8",
        "Fauré",
    ]
    notices = []
    assert titles(binary(*[b"Faur\xe2e"] * 5, b"Weir\xff"), notices=notices)[-1] == "Weir"
    assert [(notice.line, "0xFF" in notice.message) for notice in notices] == [(6, True)]


def test_fields_stored_in_another_order_than_the_directorys():
    content = b"00099ncm a2200049   4500001000300009245000900000\x1e10\x1faWeir\x1er1\x1e\x1d"
    (record,) = marc.records(Source("f", content), [])
    assert (record.control("001"), titles(content)) == ("r1", ["Weir"])


TEXTS = st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8)
FIELDS = st.tuples(
    st.sampled_from(["100", "245", "650"]), st.lists(st.tuples(st.sampled_from("avz0"), TEXTS), min_size=1)
)


@given(st.lists(FIELDS, min_size=1, max_size=4), st.booleans())
def test_what_pymarc_writes_reads_back(fields, as_xml):
    written = pymarc.Record(force_utf8=True, leader="00000ncm a2200000   4500")
    for tag, subfields in fields:
        written.add_field(pymarc.Field(tag, pymarc.Indicators("1", " "), [pymarc.Subfield(*s) for s in subfields]))
    (record,) = marc.records(Source("f", pymarc.record_to_xml(written) if as_xml else written.as_marc()), [])
    assert [(f.tag, f.indicators, list(f.subfields)) for f in record.fields] == [
        (tag, "1 ", [(code, unicodedata.normalize("NFC", text)) for code, text in subfields])
        for tag, subfields in fields
    ]


def test_a_real_marc8_file_reads_as_pymarc_reads_it(corpus):
    content = (corpus / "jazz.mrc").read_bytes()
    theirs = pymarc.MARCReader(content, hide_utf8_warnings=True)
    assert [[(f.tag, f.subfields) for f in record.fields] for record in marc.records(Source("f", content), [])] == [
        [(f.tag, tuple((code, text.strip()) for code, text in f.subfields)) for f in record.fields] for record in theirs
    ]
