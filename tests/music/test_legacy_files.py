"""A MARC file comes back with its 382s and nothing else changed, through every interface."""

import gzip
import io
import json

import pymarc
import pytest

import descant
from descant import Source
from support import ROOT, run

MEDIUM = ROOT / "tests" / "fixtures" / "cases" / "records" / "medium.mrk"
ADDED = "=382  01$aoboe$n1$apiano$n1$s2$2lcmpt"
LEADER = "00000ncm %s2200000 a 4500"


def derive(content, **options):
    """Returns the new content and the report, after checking that a second run adds nothing."""
    first = descant.derive_media(Source("file", content), **options)
    assert descant.derive_media(Source("file", first.content), **options).content == first.content
    return first.content, first.report


def binary(*fields, coding=b" "):
    directory, data = b"", b""
    for tag, content in fields:
        directory += b"%s%04d%05d" % (tag, len(content) + 1, len(data))
        data += content + b"\x1e"
    base = 25 + len(directory)
    return b"%05dncm %s22%05d a 4500%s\x1e%s\x1d" % (base + len(data) + 1, coding, base, directory, data)


@pytest.mark.parametrize(
    ("coding", "title", "term"),
    [
        (b" ", b"Pr\xe2elude", b"fl\xe3ute d'amour"),
        (b" ", b"Prelude", b"fl\xe3ute d'amour"),
        (b"a", b"Prelude", "flûte d'amour".encode()),
        (b"a", b"Pr\xe2elude", b"fl\xe3ute d'amour"),
        (b" ", "Prélude".encode(), "flûte d'amour".encode()),
    ],
)
def test_a_binary_record_keeps_its_bytes_and_gets_the_field_in_its_own_encoding(coding, title, term):
    before = [(b"001", b"1"), (b"906", b"  \x1falocal "), (b"245", b"00\x1fa" + title)]
    after = [(b"650", b" 0\x1faFlute d'amour music."), (b"035", b"  \x1fa9")]
    field = (b"382", b"01\x1fa" + term + b"\x1fn1\x1fs1")
    damaged = binary(*before)[:40] + b"\x1d"
    content, report = derive(b"\r\n".join([binary(*before), damaged, binary(*before, *after, coding=coding), b""]))
    assert content == b"\r\n".join([binary(*before), damaged, binary(*before, field, *after, coding=coding), b""])
    assert (report.changed, report.undecided) == (1, 2) and "copied as it is" in report.questions[1].reason


def test_a_record_that_would_grow_too_long_is_left_alone():
    fields = [(b"650", b" 0\x1faOboe music."), *[(b"500", b"  \x1fa" + b"x" * 9_060)] * 11]
    full = binary(*fields, (b"500", b"  \x1fa" + b"x" * (99_970 - len(binary(*fields)))))
    content, report = derive(full)
    assert content == full and "too long" in report.questions[0].reason and not report.added


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_marcedit_text_gets_one_more_line(encoding, line_end):
    lines = [f"=LDR  {LEADER % 'a'}", r"=048  \\$awb01$aka01", "=245  00$aPrélude à", "  deux"]
    content, _ = derive(line_end.join([*lines, "", *lines]).encode(encoding))
    assert content == line_end.join([*lines, ADDED, "", *lines, ADDED]).encode(encoding)


def test_marcedit_text_for_marc8_spells_out_its_diacritics():
    content, _ = derive(f"=LDR  {LEADER % ' '}\n=650  \\0$aFl{{circ}}ute d'amour music.\n=001  1\n".encode())
    assert b"=382  01$afl{circ}ute d'amour$n1" in content


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_marcxml_keeps_its_envelope_prefix_and_layout(encoding):
    text = f"""<?xml version="1.0" encoding="{encoding}"?>
<ListRecords><record><header/></record><record><!-- é <m:record> --><m:record xmlns:m="http://www.loc.gov/MARC21/slim">
  <m:leader>{LEADER % "a"}</m:leader><m:controlfield tag="003"/>
  <m:datafield tag='245' ind1='0' ind2='0' id="a>b">
    <m:subfield code="a"><![CDATA[</m:datafield>]]></m:subfield>
  </m:datafield>HERE
  <m:datafield tag="650" ind1=" " ind2="0"><m:subfield code="a">Fl&#251;te d'amour music</m:subfield></m:datafield>
</m:record></record></ListRecords>"""
    field = """
  <m:datafield tag="382" ind1="0" ind2="1">
    <m:subfield code="a">fl&#251;te d'amour</m:subfield>
    <m:subfield code="n">1</m:subfield>
    <m:subfield code="s">1</m:subfield>
  </m:datafield>"""
    assert derive(text.replace("HERE", "").encode(encoding))[0] == text.replace("HERE", field).encode(encoding)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"id,title\n1,A\n", "is not MARC"), (b"=LDR  00000nz\n=150  \\\\$aJazz", "no bibliographic")],
)
def test_other_files_are_refused(content, cause):
    with pytest.raises(descant.InputError, match=cause):
        derive(content)


@pytest.mark.parametrize("name", ["jazz.mrc", "legacy-music-marc.xml"])
def test_another_reader_sees_only_the_382s_as_new_in_real_files(corpus, name):
    def fields(content):
        is_xml = name.endswith(".xml")
        records = pymarc.parse_xml_to_array(io.BytesIO(content)) if is_xml else pymarc.MARCReader(content, False)
        return [(each.tag, each.data, each.indicators, each.subfields) for one in records for each in one.fields]

    content, report = derive(original := (corpus / name).read_bytes())
    old, new = fields(original), fields(content)
    assert [each for each in new if each[0] != "382"] == [each for each in old if each[0] != "382"]
    assert len(new) - len(old) == len(report.added) > 50


def test_the_command_and_the_route_agree(server, samples_path, tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(MEDIUM.read_bytes()))
    printed = run("music", "derive", "a.gz", "-o", "b.mrk", "--format", "json", "--store", samples_path, cwd=tmp_path)
    records = server.post("/api/music/derive", content=MEDIUM.read_bytes())
    assert records.content == (tmp_path / "b.mrk").read_bytes() and records.text.count(ADDED) == 5
    assert records.headers["Descant-Summary"].startswith("6 records: 5 given a 382, 1 had one")
    report = server.post("/api/music/derive?format=json", content=MEDIUM.read_bytes()).json()
    assert json.loads(printed.stdout) == report and report["added"][0]["record"] == "only650"
    assert server.post("/api/music/derive", content=b"Waltz").status_code == 400


def test_piped_records_have_no_report_among_them(tmp_path):
    piped = run("music", "derive", "-", input=MEDIUM.read_text(encoding="utf-8"), cwd=tmp_path)
    assert piped.stdout.count(ADDED) == 5 and "6 records" in piped.stderr and "6 records" not in piped.stdout


def test_the_page_shows_the_report_and_gives_the_file(server):
    text = MEDIUM.read_text(encoding="utf-8").replace("$aOne", "$a<b>One")
    shown = server.post("/music/derive", data={"text": text}).text
    assert "5 fields to add" in shown and "&lt;b&gt;One" in shown and "<b>One" not in shown
    saved = server.post("/music/derive", data={"step": "records"}, files={"file": ("old.mrk", text.encode())})
    assert saved.text.count(ADDED) == 5 and "old-382.mrk" in saved.headers["content-disposition"]
    assert server.post("/music/derive", data={"text": ""}).status_code == 400
