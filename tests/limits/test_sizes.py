"""Archives, downloads, entities and sheets that are far larger than they look."""

import bz2
import gzip
import io
import json
import lzma
import zipfile
from pathlib import Path

import openpyxl
import pytest

import descant
from descant import InputError, LimitError, limits
from descant.cli.download import download
from descant.formats.sources import read_stream
from support import EX, run
from support.canary import listening
from support.capped import capped, count_records, count_triples

TRIPLE = f"<{EX}a> <{EX}p> 1 .\n".encode()
BLANKS = b" " * limits.MEGABYTE
RDF = f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{EX}"'


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(content := io.BytesIO(), "w", method) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def refusal(work, *arguments):
    outcome = capped(work, *arguments)
    assert isinstance(outcome, LimitError), outcome
    return str(outcome)


@pytest.mark.slow
@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_five_gigabytes_in_a_small_file(pack):
    # Packed again, as gzip alone is too weak to reach the limit on growth soon.
    assert "limit of 500 times its size" in refusal(count_triples, gzip.compress(pack(BLANKS) * 5000))


@pytest.mark.slow
def test_a_zip_member_that_lies_about_its_size():
    content = bytearray(zipped({"a.ttl": bz2.compress(BLANKS) * 5000}, zipfile.ZIP_STORED))
    content[content.rindex(b"PK\x01\x02") + 10] = zipfile.ZIP_BZIP2
    assert "times its size" in refusal(count_triples, gzip.compress(content))


@pytest.mark.parametrize("method", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_every_kind_of_zip_is_read(method):
    assert count_triples(zipped({"a.ttl": TRIPLE * 1000}, method)) == 1


def test_members_count_together(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * limits.MEGABYTE)
    monkeypatch.setattr(limits, "ARCHIVE_MEMBERS", 5)
    with pytest.raises(LimitError, match="limit of 2 MB"):
        count_triples(zipped({f"{n}.ttl": BLANKS for n in range(3)}))
    inner = zipped({"a.ttl": TRIPLE, "b.ttl": TRIPLE})
    with pytest.raises(LimitError, match="limit of 5 files"):
        count_triples(zipped({"a.ttl.zip": inner, "b.ttl.zip": inner}))


def test_archives_within_archives():
    thrice = gzip.compress(zipped({"a.ttl": bz2.compress(TRIPLE)}))
    assert count_triples(thrice) == 1
    assert "limit of 3 times" in refusal(count_triples, lzma.compress(thrice))


def test_a_file_past_the_limit_is_not_read(tmp_path):
    with (path := tmp_path / "sparse.nt").open("wb") as file:
        file.truncate(limits.UNPACKED_BYTES + 1)
    assert "limit of 4,096 MB" in refusal(descant.validate, path)
    done = run("validate", path)
    assert done.returncode == 2 and "limit of 4,096 MB" in " ".join(done.stderr.split())


def test_standard_input_is_read_no_further_than_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    with Path("/dev/zero").open("rb") as endless, pytest.raises(LimitError, match="stdin is larger than the limit"):
        read_stream("stdin", endless)


@pytest.mark.parametrize(("content", "length"), [(b"", 2**40), (b" " * 2000, None)], ids=["stated", "unstated"])
def test_a_download_past_the_limit(content, length, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with listening(content, length) as server, pytest.raises(LimitError, match="larger than the limit"):
        download(server.url)


def chain(links, copies):
    return '<!ENTITY e0 "x">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * copies}">' for n in range(links))


BIG = f'<!ENTITY big "{"x" * 4000}">'
ENTITIES = {
    "laughs": (chain(10, 10), "", "&e10;", "4096 characters"),
    "laughs in the root": (chain(10, 10), ' xml:base="&e10;"', "", "20 times its size"),
    "one used often": (BIG, "", "&big;" * 200_000, "20 times its size"),
    "growth that expat allows": (BIG, "", ("&big;" + " " * 60) * 20_000, "20 times its size"),
    "one made of many": (f'{BIG}<!ENTITY all "{"&big;" * 200_000}">', "", "", "20 times its size"),
    "a long chain": (chain(100_000, 1), ' xml:base="&e100000;"', "", "5,000 entities"),
    "a chain within the count": (chain(4_999, 1), ' xml:base="&e4999;"', "", None),
}


@pytest.mark.parametrize("case", ENTITIES)
def test_entities(case):
    declarations, attribute, text, says = ENTITIES[case]
    content = f"<!DOCTYPE r [{declarations}]>{RDF}{attribute}><r:Description><p>{text}</p></r:Description></r:RDF>"
    if says:
        assert says in refusal(count_triples, content)
    else:
        assert capped(count_triples, content.replace('base="', f'base="{EX}')) == 1


@pytest.mark.parametrize("record", ["<mods>{}</mods>", "<record><leader>{}</leader></record>"])
@pytest.mark.parametrize(
    ("declared", "text"), [(BIG, "&big;"), (f'<!ATTLIST a b CDATA "{"x" * 4000}">', "<a/>")], ids=["entity", "default"]
)
def test_files_of_records_declare_nothing_that_expands(record, declared, text):
    outcome = capped(count_records, f"<!DOCTYPE r [{declared}]>{record.format(text * 200_000)}")
    assert isinstance(outcome, InputError) and "may not declare" in str(outcome)


def workbook(stray):
    book = openpyxl.Workbook()
    book.active.append(["Term", "BT"])
    book.active.append(["oboe", "reeds"])
    book.active[stray] = " "
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.slow
@pytest.mark.parametrize(("cell", "says"), [("XFD1048576", "25,000,000 cells"), ("CA1048576", "2,048 MB")])
def test_a_cell_far_from_the_table(cell, says):
    assert says in refusal(count_triples, workbook(cell))


def test_a_table_that_starts_in_the_far_corner():
    book = openpyxl.Workbook()
    book.active["XFD1048576"] = "Title"
    book.save(content := io.BytesIO())
    assert "limit of 25,000,000 cells" in refusal(count_records, content.getvalue())


def test_a_stray_cell_far_below_does_no_harm():
    assert capped(count_triples, workbook("B200000")) == count_triples(workbook("B3")) > 0


def test_a_workbook_is_an_archive_too(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1000)
    with pytest.raises(LimitError, match="unpacks to more than"):
        count_triples(workbook("B3"))


@pytest.mark.slow
def test_a_table_with_too_many_headings():
    assert "limit of 2,000 columns" in refusal(count_triples, "Term,BT" + ",SN" * 20_000 + "\na,b" * 20_000)


LONG_IRI = EX + "x" * 200_000
NAMES = [f"n{number}" for number in range(20_000)]
PROPERTIES = "<r:Description>" + "".join(f"<{name}>a</{name}>" for name in NAMES) + "</r:Description></r:RDF>"
NAMESPACES = {
    "prefix": f"PreFix # a comment\n : <{LONG_IRI}>" + "".join(f":{name} a 1 ." for name in NAMES),
    "bases that add up": "@base <aaaaaaaaaaaaaaaaaaa/> . <a> a 1 .\n" * len(NAMES),
    "xmlns": f"{RDF}>{PROPERTIES}".replace(EX, LONG_IRI),
    "inner xmlns": f"{RDF}>" + PROPERTIES.replace("n>", f'n xmlns="{LONG_IRI}">', 1),
    "@vocab": json.dumps({"@context": {"@vocab": LONG_IRI}} | dict.fromkeys(NAMES, 1)),
}


@pytest.mark.parametrize("case", NAMESPACES)
def test_a_long_namespace_that_is_used_often(case):
    assert "limit of 1,000 characters" in refusal(count_triples, NAMESPACES[case])


def test_a_long_iri_that_is_no_namespace_is_read():
    assert count_triples(f'@base <a/> . @prefix : <b/> . :a :base <{LONG_IRI}>, "base <{LONG_IRI}>" .') == 2


def test_a_namespace_at_the_limit():
    def document(length):
        return f"<x:a> a <x:b> . @prefix : <{EX.ljust(length, 'x')}> . :a a :b ."

    assert count_triples(document(limits.NAMESPACE_CHARACTERS)) == 2
    with pytest.raises(LimitError):
        count_triples(document(limits.NAMESPACE_CHARACTERS + 1))


@pytest.mark.slow
def test_one_long_term():
    assert "limit of 16 MB" in refusal(count_triples, f'<x:a> <x:p> "{"x" * limits.RDF_TOKEN_BYTES}" .')
