import bz2
import gzip
import io
import lzma
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError, LimitError, ParseError, Source, limits
from descant.formats import writing
from descant.formats.reading import read
from descant.rdf.terms import literal, plain
from support import EX, PREFIXES, SKOS, turtle

TURTLE = PREFIXES + ':a a skos:Concept ;\n skos:prefLabel "flûte d’amour"@fr ;\n skos:note """one\ntwo""" .\n'
XML = f"""<?xml version="1.0" encoding="UTF-8"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:skos="{SKOS}">
<skos:Concept rdf:about="{EX}a">
<skos:prefLabel xml:lang="fr">flûte d’amour</skos:prefLabel>
<skos:note>one
two</skos:note>
</skos:Concept>
</rdf:RDF>
"""
JSON = f"""{{"@context": {{"@vocab": "{SKOS}"}}, "@id": "{EX}a", "@type": "Concept",
"prefLabel": {{"@value": "flûte d’amour", "@language": "fr"}}, "note": "one\\ntwo"}}"""
EXPECTED = {
    (f"<{EX}a>", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>", f"<{SKOS}Concept>"),
    (f"<{EX}a>", f"<{SKOS}prefLabel>", '"flûte d’amour"@fr'),
    (f"<{EX}a>", f"<{SKOS}note>", '"one\\ntwo"'),
}
NTRIPLES = "".join(f"{' '.join(triple)} .\n" for triple in sorted(EXPECTED))
NQUADS = NTRIPLES.replace("@fr .", f"@fr <{EX}g> .")
TRIG = PREFIXES + f":g {{ {NTRIPLES} }}"
TEXTS = {"turtle": TURTLE, "xml": XML, "json": JSON, "ntriples": NTRIPLES, "nquads": NQUADS, "trig": TRIG}


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


SAVED = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank lines first": lambda text: f"\n\n{text}".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip": lambda text: zipped(**{"v.rdf": text, "README.txt": "Hello", "__MACOSX/._v.rdf": "x"}),
}


def graph(content, **options):
    return set(read([Source("wrong.csv", content, **options)]).graph)


def error(content, kind=ParseError):
    with pytest.raises(kind) as caught:
        graph(content if isinstance(content, bytes) else content.encode())
    return caught.value


@pytest.mark.parametrize("syntax", TEXTS)
@pytest.mark.parametrize("way", SAVED)
def test_a_file_reads_the_same_however_it_was_saved(syntax, way):
    assert graph(SAVED[way](TEXTS[syntax])) == EXPECTED


def test_an_assumed_code_page_is_reported():
    (notice,) = read([Source("f", TURTLE.encode("cp1252"))]).notices
    assert (notice.rule, notice.line) == ("assumed-reading", 3)
    assert '"flûte"' in notice.message


def test_xml_may_declare_its_encoding():
    text = XML.replace("UTF-8", "windows-1251").replace("flûte d’amour", "флейта")
    assert (f"<{EX}a>", f"<{SKOS}prefLabel>", '"флейта"@fr') in graph(text.encode("cp1251"))


def test_another_code_page_is_not_guessed_at():
    content = (PREFIXES + ':a skos:prefLabel "флейта"@ru .').encode("cp1251")
    assert "name its encoding" in str(error(content))
    assert [o for _, _, o in graph(content, encoding="cp1251")] == ['"флейта"@ru']


def test_a_stray_byte_in_utf8_is_pointed_at():
    assert error(TURTLE.encode() + b':b skos:prefLabel "caf\xe9" .').details["line"] == 6


def test_old_style_entities():
    doctype = (
        f"<!DOCTYPE rdf:RDF [\n<!ENTITY host 'https://example.org'>\n<!ENTITY  ex \"&host;/\" >\n<!ENTITY s '{SKOS}'>]>"
    )
    text = XML.replace("?>", f"?>{doctype}").replace(f'"{EX}a"', '"&ex;a"').replace(f'"{SKOS}"', '"&s;"')
    assert graph(text.encode()) == EXPECTED


def test_an_entity_bomb_is_refused():
    entities = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
    text = XML.replace("?>", f'?><!DOCTYPE r [<!ENTITY e0 "x">{entities}]>').replace("one", "&e11;")
    assert "expands past the limit" in str(error(text, LimitError))


def test_nothing_is_fetched(tmp_path):
    secret = tmp_path / "secret.json"
    secret.write_text('{"@context": {}}')
    external = XML.replace("?>", f'?><!DOCTYPE r [<!ENTITY x SYSTEM "{secret.as_uri()}">]>').replace("one", "&x;")
    assert "never fetches" in str(error(external, InputError))
    assert "never fetches" in str(error(f'{{"@context": "{secret.as_uri()}", "@id": "{EX}a"}}'))


def test_relative_iris_do_not_depend_on_the_file_name():
    content = b"<#a> <p> <b> ."
    assert graph(content) == set(read([Source("other.ttl", content)]).graph)
    assert graph(content, base=f"{EX}v") == {(f"<{EX}v#a>", f"<{EX}p>", f"<{EX}b>")}
    assert [notice.rule for notice in read([Source("f", content)]).notices] == ["assumed-reading"]


@pytest.mark.parametrize(
    ("written", "read_as"),
    [
        (f"<{EX}bass drum>", f"<{EX}bass%20drum>"),
        (f"<{EX}50%>", f"<{EX}50%25>"),
        (f"< {EX}b >", f"<{EX}b>"),
        ('"x"^^rdf:langString', '"x"'),
        ('"x"@en_GB', '"x"@en-gb'),
    ],
)
def test_a_bad_term_with_a_clear_meaning_is_mended_and_reported(written, read_as):
    reading = read([turtle(f":a :p {written} .")])
    assert [o for _, _, o in reading.graph] == [read_as]
    assert [(notice.rule, notice.line) for notice in reading.notices] == [("malformed-term", 2)]


def test_a_json_key_outside_the_context_is_reported():
    reading = read([Source("f", f'{{"@id": "{EX}a", "{EX}p": 1, "label": "x"}}'.encode())])
    assert len(reading.graph) == 1
    assert '"label"' in reading.notices[0].message


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        (':a :p "x" .\n   :q :b ;\n   :r :c .', 2, "End it with ';'"),
        (':a :p "x"\n   :q :b .', 2, "End it with ';'"),
        (":a :p :b ;\n\n# next\n:c :p :d .", 2, "End it with '.'"),
        (':a :p "x" ;\n "y" .', 2, "End it with ','"),
        (":a :p :b .\n:c nope:p :d .", 3, "nope"),
        (f":a :p <{EX}b .\n:c :p <{EX}d> .", 2, "not closed"),
    ],
)
def test_a_turtle_error_points_at_the_mistake(text, line, says):
    found = error(PREFIXES + text)
    assert says in str(found)
    assert (found.details["file"], found.details["line"]) == ("wrong.csv", line)
    assert found.details["excerpt"] == text.split("\n")[line - 2]


def test_truncated_xml_is_not_taken_for_whole():
    assert error(XML[: XML.index("</skos:Concept>")]).details["line"] == 7


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"<!DOCTYPE html><html></html>", "web page"),
        (b'<?xml version="1.0"?><svg xmlns="urn:x"/>', "not RDF/XML"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "binary"),
        (gzip.compress(TURTLE.encode())[:40], "Cannot unpack"),
        (zipped(**{"a.txt": "", "b.txt": ""}), "holds no file"),
    ],
)
def test_what_is_not_rdf_is_named(content, says):
    assert says in str(error(content, InputError))


def test_unpacking_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    assert "limit of 1 MB" in str(error(gzip.compress(b" " * 3 * limits.MEGABYTE), LimitError))


def test_blank_nodes_are_labelled_by_what_is_said_of_them():
    one = turtle(':a :p [ :q "x" ], [ :q "y" ; :r [ :q "z" ] ] .')
    other = turtle('_:n :q "z" . _:m :r _:n ; :q "y" . :a :p _:m, [ :q "x" ] .')
    assert set(read([one]).graph) == set(read([other]).graph)
    assert len(read([turtle(':a :p [ :q "x" ], [ :q "x" ] .')]).graph) == 4


def test_two_files_do_not_share_blank_nodes():
    merged = read([turtle('_:n :p "x" .'), turtle('_:n :p "y" .')]).graph
    assert len(merged.subjects()) == 2


@pytest.mark.slow
@given(st.text(), st.sampled_from([None, "en"]), st.sampled_from(writing.SYNTAXES))
def test_any_text_survives_writing_and_reading(text, lang, syntax):
    triple = (f"<{EX}a>", f"<{EX}p>", literal(text, lang))
    assert plain(triple[2]) == text
    try:
        written = writing.write([triple], syntax)
    except InputError:
        assert syntax is writing.RDFXML and not text.isprintable()
    else:
        assert graph(written) == {triple}


@given(st.sampled_from(list(TEXTS.values())), st.data())
def test_a_damaged_file_gives_triples_or_an_input_error(text, data):
    content = text.encode()
    start = data.draw(st.integers(0, len(content)))
    damaged = content[:start] + data.draw(st.binary(max_size=3)) + content[start + data.draw(st.integers(0, 8)) :]
    try:
        found = graph(damaged)
    except InputError as refusal:
        assert "wrong.csv" in str(refusal)
    else:
        assert graph(writing.write(found, writing.NTRIPLES)) == found


@pytest.mark.parametrize(
    ("element", "text"),
    [
        ("<skos:note>see <![CDATA[<b>&amp;]]> </skos:note>", "see <b>&amp; "),
        ("<!-- a\nb --><skos:note>a <!-- c\n --> b</skos:note>", "a  b"),
        ('<skos:note rdf:parseType="Literal"/>', ""),
    ],
)
def test_text_that_xml_gives_in_pieces(element, text):
    content = XML.replace("<skos:note>one\ntwo</skos:note>", element).encode()
    assert [plain(o) for _, p, o in graph(content) if p.endswith("note>")] == [text]


def test_western_text_that_looks_partly_like_utf8():
    content = (PREFIXES + ':a :p "Größe", "„Fuß“ und Maß…" .').encode("cp1252")
    assert {plain(o) for _, _, o in graph(content)} == {"Größe", "„Fuß“ und Maß…"}


def test_an_encoding_that_does_not_exist():
    for name in ("klingon", "\0", "hex"):
        with pytest.raises(InputError):
            graph(b"\xe9", encoding=name)


@pytest.mark.parametrize("predicate", [f"<{EX}1>", "<http://www.w3.org/1999/02/22-rdf-syntax-ns#li>"])
def test_what_rdf_xml_cannot_express_is_said(predicate):
    with pytest.raises(InputError, match="another format"):
        writing.write([(f"<{EX}a>", predicate, '"x"')], writing.RDFXML)
