"""The quick ways of reading a large file give what the plain ways give."""

import random
import sys

import pytest

import descant
from descant.formats import strict_parsing
from descant.formats.reading import read, read_vocabulary
from descant.formats.writing import TURTLE
from descant.rdf.packed import PackedGraph
from descant.thesaurus.graphs import Graphs
from descant.validation.clusters import clusters

HEAD = """@prefix : <http://example.org/> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> . @prefix iso: <http://purl.org/iso25964/skos-thes#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . :Term rdfs:subClassOf skos:Concept .
"""
LINKS = ["skos:broader", "skos:narrower", "skos:related", "iso:broaderPartitive", "skos:exactMatch", "xl:prefLabel"]
TEXTS = ['"a"', '"a"@en-GB', '"_:x y"', '"two\\nlines"@en', '"é"\n\n', "<<( :a :b _:x )>>"]


def random_file(seed, name="random.ttl"):
    pick = random.Random(seed)
    nodes = [":a", ":b", ":c", ":d", ":e", "_:x", "[]", "<http://elsewhere.example/f>"]
    lines = [f"{pick.choice(nodes)} {pick.choice(LINKS)} {pick.choice(nodes + TEXTS[:1])} ." for _ in range(10)]
    lines += [f"{pick.choice(nodes)} {p} {pick.choice(TEXTS)} ." for p in ("skos:prefLabel", "xl:literalForm") * 4]
    lines += [f"{pick.choice(nodes)} a {pick.choice([':Term', 'skos:Concept', ':Other'])} ." for _ in range(3)]
    return descant.Source(name, (HEAD + "\n".join(lines)).encode())


@pytest.mark.parametrize("files", [1, 2])
def test_a_packed_graph_has_the_same_triples_and_entails_the_same(files):
    for seed in range(40):
        sources = [random_file(seed + number, f"{number}.ttl") for number in range(files)]
        plain, packed = (read_vocabulary(sources, packed=packed) for packed in (False, True))
        expected, entailed = (Graphs.of(reading.graph).entailed for reading in (plain, packed))
        assert isinstance(entailed, PackedGraph)
        assert all(triple in entailed for triple in expected)
        assert sorted(entailed) == sorted(expected)
        assert packed.places(set(plain.graph)) == plain.places(set(plain.graph))
        assert clusters(entailed) == clusters(PackedGraph.of(expected))


@pytest.fixture
def in_another_process(monkeypatch):
    monkeypatch.setattr(strict_parsing, "_LEAST_BYTES_FOR_A_PROCESS", 0)
    monkeypatch.setattr(strict_parsing.os, "cpu_count", lambda: 2)


def long_file(end=""):
    return descant.Source(
        "long.ttl", (HEAD + "".join(f':c{n} skos:prefLabel "{n}" .\n' for n in range(2500)) + end).encode()
    )


def rows(source):
    (document,) = read([source]).documents
    return list(zip(document, document.lines, strict=True)), document.prefixes, document.named_graphs


def test_a_second_process_gives_the_same_triples_and_lines(request, monkeypatch):
    source = long_file(":g { :a skos:related [] }")
    expected = rows(source)
    request.getfixturevalue("in_another_process")
    assert rows(source) == expected
    assert expected[0][2500][1] == 2503
    assert len(list(strict_parsing._from_another_process(long_file().content, TURTLE.engine_format, "x:"))) == 4
    monkeypatch.setattr(sys, "executable", "no-such-program")
    assert rows(source) == expected


@pytest.mark.usefixtures("in_another_process")
def test_a_syntax_error_late_in_a_large_file_has_its_line():
    with pytest.raises(descant.ParseError, match=r"long\.ttl:2504"):
        read([long_file(":a :b :c :d :e .\n")])
