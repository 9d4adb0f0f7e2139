"""Whatever a parser is given, it has a result or a DescantError. Those with a module of tests have theirs there."""

import bz2
import gzip
import io
import json
import lzma
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

import descant
from descant import DescantError, InputError, LimitError, Source, limits
from descant.formats import nesting
from descant.formats.decoding import to_utf8
from descant.formats.languages import tag_named
from descant.formats.sources import unpack
from descant.records import dates
from descant.sparql import guard
from descant.sparql.named import named_queries
from descant.validation.reports import read_baseline
from support import PREFIXES, examples, turtle
from support.capped import count_own_findings, count_triples


@st.composite
def damaged(draw, *samples):
    """A sample with a few stretches replaced by other bytes, or by another stretch of itself."""
    content = draw(st.sampled_from(samples))
    content = content.encode() if isinstance(content, str) else content
    for _ in range(draw(st.integers(1, 3))):
        at, other = (draw(st.integers(0, len(content))) for _ in range(2))
        piece = draw(st.binary(max_size=3) | st.just(content[other : other + 6]))
        content = content[:at] + piece + content[at + draw(st.sampled_from([len(piece), 0, 5])) :]
    return content


def damaged_text(*samples):
    return st.text() | damaged(*samples).map(lambda content: content.decode(errors="replace"))


def zipped(method):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("é.ttl"), "<a> <b> <c> .", method)
    return content.getvalue()


ARCHIVES = [gzip.compress(b"a", mtime=0), bz2.compress(b"a"), lzma.compress(b"a"), *map(zipped, [0, 8, 12, 14])]
CONFIG = 'profile = "lcmpt"\nshapes = []\n[rules]\norphan = "off"\ncycle = true\n[institutions]\nIU = "[a-z]{3}-.+"\n'
ENTITIES = (
    '<!DOCTYPE r [<!ENTITY a "x:"><!ENTITY b "&a;b">]><r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns="&a;"><r:Description r:about="&b;"><p><![CDATA[<]]><!-- c -->&b;</p></r:Description></r:RDF>'
)
CONTEXT = '{"@context": [{"a": "x:/", "b": {"@id": "a:b", "@type": "@id", "@context": {"c": "b"}}}], "b": {"c": "x:y"}}'
json_values = st.recursive(
    st.none() | st.integers() | st.text('a"\\[]{}', max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text('a"\\[]{}', max_size=3), inner, max_size=3),
    max_leaves=8,
)


@examples(200)
@given(damaged(*ARCHIVES))
def test_archives(content):
    try:
        assert all(member.name.startswith("file") for member in unpack(Source("file", content)))
    except InputError as refusal:
        assert "file" in str(refusal)


@given(st.binary() | damaged("Größe".encode("cp1252"), "é\r\n".encode("utf-16"), '<?xml encoding="koi8-r"?>é'))
def test_decoding(content):
    with suppress(InputError):
        assert "\r" not in to_utf8(Source("file", content), []).decode()


@given(st.binary() | damaged(ENTITIES, CONTEXT, "_:a <x:p> <<( _:b <x:p> '''c'''@en_GB )>> {| <x:q> ( 1 ) |} ."))
def test_entities_contexts_and_triple_terms(content):
    try:
        count_triples(content)
    except InputError as refusal:
        assert "file" in str(refusal)


@given(json_values)
def test_the_depth_of_any_json(value):
    def depth(part):
        inner = part.values() if isinstance(part, dict) else part
        return 1 + max(map(depth, inner), default=0) if isinstance(part, dict | list) else 0

    at_the_limit = b"[" * (limits.NESTING - depth(value)) + json.dumps(value).encode()
    nesting.check_json("file", at_the_limit)
    with pytest.raises(LimitError):
        nesting.check_json("file", b"[" + at_the_limit)


@given(content=st.binary() | damaged(CONFIG))
def test_config_files(tmp_path, content):
    (path := tmp_path / "descant.toml").write_bytes(content)
    with suppress(InputError):
        assert descant.RuleSettings.from_file(path).all_rules()


@pytest.mark.parametrize(
    "text", ['shapes = ["\\u0000"]', "profile = " + "1" * 5000, 'institutions = { a = "a{99999999999}" }'], ids=len
)
def test_odd_config_values(tmp_path, text):
    (path := tmp_path / "descant.toml").write_text(text)
    with pytest.raises(InputError):
        descant.RuleSettings.from_file(path).check()


@examples(15)
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["path", "minCount", "class", "in", "pattern", "node", "property", "severity", "or"]),
            st.sampled_from([":s", ":p", "1", '"("', "()", "( :s 1 )", "[]", "[ sh:path :p ; sh:minCount 1 ]"]),
        ),
        max_size=3,
    )
)
def test_shapes(constraints):
    shapes = turtle(":s sh:targetNode :a ; " + "".join(f"sh:{name} {value} ; " for name, value in constraints) + ".")
    try:
        count_own_findings(shapes, None)
    except InputError as refusal:
        assert "shape" in str(refusal)


@given(st.binary() | damaged('{"findings": [{"rule": "orphan", "focus": "x:a", "value": null}]}'))
def test_baselines(content):
    with suppress(InputError):
        assert all(len(key) == 3 for key in read_baseline(Source("file", content)))


@given(damaged_text("ASK { FILTER (?service = 'a') } # service", "PREFIX a: <x:> INSERT DATA { a:service a 1 }"))
def test_the_query_guard(query):
    try:
        guard.refuse_service(query)
    except InputError as refusal:
        assert "SPARQL" in str(refusal) or "queries only" in str(refusal) or "SERVICE" in str(refusal)


@given(st.sampled_from([q for q in named_queries().values() if q.parameters]), damaged_text("x:a", '"} #', "12"))
def test_arguments_of_named_queries(query, argument):
    try:
        bound = query.bind({parameter.name: argument for parameter in query.parameters})
    except InputError:
        return
    assert guard._syntax_error(bound) is None


@given(damaged_text("650 _0 $a Songs (High voice) with piano $z Gary (Ind.) $v Scores.", "Waltzes--19th century"))
def test_subject_strings(text):
    with suppress(DescantError):
        assert all(term.text for term in descant.split_heading(text).terms)


@given(damaged_text("[ca. 1918?], c1917 [i.e. 1919]", "between 1900 and 19--"))
def test_imprints(text):
    assert all(date.text.isdecimal() and date.text in text for date in dates.in_imprint(text, "publication"))


@given(damaged_text("en_GB", "French", "ger"))
def test_language_names(text):
    if tag := tag_named(text):
        assert count_triples(f'{PREFIXES}:a :p "x"@{tag} .') == 1


@given(
    st.sampled_from(["title", "medium", "key", "opus", "serial", "thematic"]),
    damaged_text("op. 2, no. 1", "B♭ minor", "2 violins"),
)
def test_the_elements_of_a_work(element, text):
    with suppress(InputError):
        assert descant.access_point({"title": "Sonata", element: text}).text
