from pathlib import Path

import pymarc
import pytest
from hypothesis import given
from hypothesis import strategies as st

import descant
from descant import InputError, Source
from descant.formats import marc
from descant.formats.reading import read
from support import labels

TEXT = r"""=LDR  00000nz  a2200000n  4500
=008  860211i|\anannbabn
=010  \\$ash 85000001
=150  \\$aDrum music
=360  \\$iheadings such as$aTabla music
=670  \\$aA dictionary, {dollar}5
=999  \\$alocal

=LDR  00000nz  a2200000n  4500
=001  ours-2
=150  \\$aD{uml}umbelek music$vScores
=450  \\$aDarbuka music
=450  \\$wnnna$aDumbek music
=550  \\$wg$aDrum music
=550  \\$aBelly dance music
=680  \\$iFor the
  goblet drum.

=LDR  00000nz  a2200000n  4500
=100  1\$aFaur{eacute}, Gabriel,$d1845-1924
"""


def as_pymarc():
    for record in marc.records(Source("f", TEXT.encode()), []):
        fields = [
            pymarc.Field(f.tag, data=f.data)
            if f.data
            else pymarc.Field(f.tag, pymarc.Indicators(*f.indicators), [pymarc.Subfield(*s) for s in f.subfields])
            for f in record.fields
        ]
        yield pymarc.Record(fields=fields, leader=record.leader, force_utf8=True)


BINARY = b"".join(record.as_marc() for record in as_pymarc())
XML = b"<collection>" + b"\n".join(pymarc.record_to_xml(record) for record in as_pymarc()) + b"</collection>"
FORMS = {
    "text": TEXT.encode(),
    "text from Windows": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "UTF-8": BINARY,
    "UTF-8 that claims to be MARC-8, in lines": BINARY.replace(b"z  a22", b"z   22").replace(b"\x1d", b"\x1d\r\n"),
    "MARC-8": BINARY.replace("ü".encode(), b"\xe8u").replace("é".encode(), b"\xe2e").replace(b"z  a22", b"z   22"),
    "MARCXML": XML,
}


@pytest.mark.parametrize("form", FORMS)
def test_an_authority_file_is_the_same_skos_in_every_form(loaded, form):
    vocabulary = loaded(Source("file", FORMS[form]))
    found = vocabulary.concept("dumbek music")
    assert (found.prefLabel, found.altLabels) == ("Dümbelek music--Scores", ["Darbuka music"])
    assert [link.uri for link in found.broader] == ["http://id.loc.gov/authorities/subjects/sh85000001"]
    assert [note.text for note in found.notes] == ["For the goblet drum."]
    exported = vocabulary.export().decode()
    for part in ("subdividedGeographically true", '"headings such as Tabla music"@en', "$5", '"Belly dance music"@en'):
        assert part in exported
    assert vocabulary.info.concepts == 2


def test_findings_have_lines_and_say_what_was_not_read():
    findings = descant.validate(Source("f.mrk", TEXT.encode())).findings
    assert [(f.line, f.message[:53]) for f in findings if f.rule == "undefined-concept"] == [
        (15, '"Dümbelek music--Scores" has RT "Belly dance music", ')
    ]
    assert [f.message for f in findings if f.rule == "assumed-reading"] == [
        "These fields were not read as SKOS: 1 with 999.",
        "These records were not read as SKOS: 1 with 100.",
    ]


def test_names_are_read_on_request(store, loaded):
    loaded(Source("f", BINARY, names=True))
    assert labels(store.search("faure").results) == ["Fauré, Gabriel, 1845-1924"]


def test_a_damaged_record_is_named_and_costs_no_other():
    with pytest.raises(InputError, match="f:3: The record is damaged"):
        descant.validate(Source("f", BINARY[:-20]))
    first, *rest = BINARY.split(b"\x1d")
    records = marc.records(Source("f", b"\x1d".join([first[:-30], *rest])), [])
    assert [bool(record.fault) for record in records] == [True, False, False]


@given(st.sampled_from(list(FORMS.values())), st.data())
def test_a_damaged_file_gives_a_report_or_an_input_error(content, data):
    start = data.draw(st.integers(0, len(content)))
    damaged = content[:start] + data.draw(st.binary(max_size=3)) + content[start + data.draw(st.integers(0, 8)) :]
    try:
        assert descant.validate(Source("f", damaged), profile="skos").concepts <= 2
    except InputError as error:
        assert str(error).startswith("f")


def test_text_with_a_damaged_leader_is_not_taken_for_an_outline():
    with pytest.raises(InputError):
        descant.validate(Source("f", TEXT[1:].encode()))


def test_a_real_authority_file(corpus, store):
    # Of its 65 subjects, genres and media, four are in the file twice.
    assert store.load("v", corpus / "authorities-marc.xml", accept_violations=True).concepts == 61
    assert labels(store.vocabulary("v").concept("cowbell").broader) == ["bell"]
    with pytest.raises(InputError, match="records import"):
        store.load("v", corpus / "jazz.mrc")


SAME_URI = Path(__file__).parents[1] / "fixtures" / "cases" / "vocabularies" / "750-same-uri.mrk"


@pytest.mark.parametrize(
    ("field", "said", "is_assumed"),
    [
        (r"=750  \7$ajugs$4EQ$2ex/eng$0http://example.org/p1", ['prefLabel "jugs"@en'], False),
        (r"=755  \7$aKrüge$9L:ger$1https://example.org/p1", ['prefLabel "Krüge"@de'], False),
        (r"=750  \7$akrus$2ex/swe$0http://example.org/p1", ['altLabel "krus"@sv'], False),
        (r"=750  \6$acruches$0(uri) http://example.org/p1", ['prefLabel "cruches"@fr'], True),
        (
            r"=750  \4$ajugs$0http://example.org/p1$1http://x.org/q",
            ["closeMatch <http://x.org/q>", 'prefLabel "jugs"'],
            True,
        ),
        (r"=750  \0$aPitchers$0http://x.org/q", ["closeMatch <http://x.org/q>"], False),
        (r"=780  \7$xjugs$2ex/eng$0http://example.org/p1", [], False),
    ],
)
def test_a_link_to_the_record_itself_is_a_translation(field, said, is_assumed):
    record = SAME_URI.read_text().partition("=750")[0] + field
    reading = read([Source("f.mrk", record.encode())])
    (document,) = reading.documents
    found = [
        f"{p.partition('#')[2][:-1]} {o}" for (_, p, o), line in zip(document, document.lines, strict=True) if line == 6
    ]
    assert found == said
    assert any("state no language" in notice.message for notice in reading.notices) == is_assumed
