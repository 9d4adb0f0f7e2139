"""Odd language tags are findings, and JSON-LD findings point at their node."""

import json
from pathlib import Path

import pytest

import descant
from descant import Source
from descant.formats.reading import read
from descant.formats.writing import SYNTAXES
from descant.rdf.namespaces import RDF
from descant.rdf.terms import plain
from support import EX

CASES = Path(__file__).parents[1] / "fixtures" / "cases" / "vocabularies"
TAGGED = {
    "turtle": '\n<x:a> <x:p> "text"@TAG .',
    "nquads": '\n<x:a> <x:p> "text"@TAG <x:g> .',
    "trig": '\n<x:g> { <x:a> <x:p> "text"@TAG }',
    "rdfxml": f'<rdf:RDF xmlns:rdf="{RDF.base}" xmlns="x:">\n'
    '<rdf:Description rdf:about="x:a" xml:lang="TAG"><p>text</p></rdf:Description></rdf:RDF>',
    "value": '{"@id": "x:a",\n"x:p": {"@value": "text", "@language": "TAG"}\n}',
    "default": '{\n"@context": {"@language": "TAG"},\n"@id": "x:a", "x:p": "text"}',
    "map": '{"@context": {"p": {"@id": "x:p", "@container": "@language"}},\n"p": {"TAG": "text"},\n"@id": "x:a"}',
}


@pytest.mark.parametrize("syntax", TAGGED)
@pytest.mark.parametrize(
    ("tag", "meant"),
    [
        ("es-a", "es-x-a"),
        ("en-", "en"),
        ("en-gb-scotland1", "en-gb-x-scotland-1"),
        ("de_x", "de-x-x"),
        ("portuguese", "pt"),
        ("e", "und-x-e"),
        ("12", "und-x-12"),
        ("français", "und-x-franaisx-xa"),
    ],
)
def test_an_odd_tag_is_noted_and_its_text_kept(syntax, tag, meant):
    reading = read([Source("f", TAGGED[syntax].replace("TAG", tag).encode())])
    assert [o for _, _, o in reading.graph] == [f'"text"@{meant}']
    assert [(notice.rule, notice.line) for notice in reading.notices] == [("malformed-term", 2)]


@pytest.mark.slow
def test_a_vocabulary_with_an_odd_tag_can_be_queried_exported_and_rebuilt(store):
    source = CASES / "odd-language-tag.ttl"
    assert "malformed-term" in [finding.rule for finding in descant.validate(source).findings]
    store.load("v", source)
    store.rebuild()
    assert store.query("SELECT ?l { ?c skos:prefLabel ?l FILTER langMatches(lang(?l), 'es') }").rows() == [
        {"l": "Jarras"}
    ]
    for syntax in SYNTAXES:
        again = read([Source("f", store.export("v", syntax.name))])
        assert '"Jarras"@es-x-a' in [o for _, _, o in again.graph] and not again.notices


def test_findings_in_a_graph_are_on_their_nodes_lines():
    findings = descant.validate(CASES / "graph-lines.jsonld").findings
    assert {finding.line for finding in findings if finding.rule == "language-tag-missing"} == {4, 5, 6}


def node(name, **more):
    return {"@id": f"{EX}{name}", "x:text": f"text of {name}", **more}


ALIASED = {"id": "@id", "ex": EX, "@base": f"{EX}base/", "by": {"@id": "x:by", "@container": "@id"}}
DOCUMENTS = {
    "expanded": [node("a", **{"x:p": [{"@id": f"{EX}b"}]}), node("b")],
    "nested": {"@graph": [node("a", **{"x:p": [node("b", **{"x:p": node("c")})]}), node("d")]},
    "described twice": {"@graph": [node("a", **{"x:p": {"@id": f"{EX}b", "x:text": "short"}}), node("b")]},
    "aliased": {"@graph": [{"id": "ex:a", "x:text": "one"}, {"id": "../b", "x:text": "two"}], "@context": ALIASED},
    "blank": {"@graph": [{"@id": "_:a", "x:text": "one"}, {"x:text": "two", "x:p": {"x:text": "three"}}]},
    "map": {"@context": ALIASED, "id": "ex:a", "by": {"ex:b": {"x:text": "one"}, "ex:c": {"x:text": "twö"}}},
}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_each_triple_is_at_its_node(name):
    text = json.dumps(DOCUMENTS[name], indent=2)
    (document,) = read([Source("f", text.encode())]).documents
    lines = text.split("\n")
    for (_, predicate, o), line in zip(document, document.lines, strict=True):
        if predicate == "<x:text>":
            (own,) = (number for number, each in enumerate(lines, 1) if f": {json.dumps(plain(o))}" in each)
            assert line == (own - 1 if 'id": ' in lines[own - 2] else own)
    (document,) = read([Source("f", json.dumps(DOCUMENTS[name]).encode())]).documents
    assert set(document.lines) == {1}
