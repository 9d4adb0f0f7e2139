"""Descant's engine beside pySHACL, on shapes that are not Descant's own."""

import random

import pytest

import descant
from descant.formats.reading import read
from descant.rdf.graph import Graph
from descant.validation import engines
from descant.validation.own_shapes import own_shapes, read_shapes
from descant.validation.shacl.compiling import compiled

PREFIXES = """
@prefix : <http://example.org/> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
"""
NODES = [":a", ":b", ":c", ":d", ":e", ":f"]
LITERALS = [
    '"a"',
    '"ab\\n"',
    '""',
    '"a"@en',
    '"b"@en',
    '"B"@en-GB',
    '"é"@fr',
    "1",
    "-20",
    "2.5",
    "true",
    '"x"^^xsd:integer',
]
LITERALS += ['"2020-01-01"^^xsd:date', '"1"^^:unit']
LINKS = [":p", ":q", ":r"]
CLASSES = [":A", ":B", ":C"]


def source(text):
    return descant.Source("test.ttl", (PREFIXES + text).encode())


def both(shapes, data):
    shapes, data = own_shapes(read_shapes([source(shapes)])).graph, read([source(data)]).graph
    return [{result[:4] for result in engine(shapes, data)} for engine in (engines.columnar, engines.reference)]


def random_data(pick):
    lines = [f"{pick.choice([*NODES, '_:x'])} {pick.choice(LINKS)} {pick.choice([*NODES, '_:x'])} ." for _ in range(12)]
    lines = lines[: pick.randint(3, 12)]
    lines += [f"{pick.choice(NODES)} {pick.choice(LINKS)} {pick.choice(LITERALS)} ." for _ in range(6)]
    lines += [f"{pick.choice(NODES)} a {pick.choice(CLASSES)} ." for _ in range(5)]
    return " ".join([*lines, f"{pick.choice(CLASSES)} rdfs:subClassOf {pick.choice(CLASSES)} ."])


def random_path(pick, depth=2):
    kind = pick.choice(["link"] * 3 + ["inverse", "sequence", "alternative", "oneOrMore", "zeroOrMore", "zeroOrOne"])
    if kind == "link" or not depth:
        return pick.choice([*LINKS, *LINKS, ":unused"])
    if kind == "inverse":
        return f"[ sh:inversePath {pick.choice(LINKS)} ]"
    one, other = random_path(pick, depth - 1), random_path(pick, depth - 1)
    pairs = {"sequence": f"( {one} {other} )", "alternative": f"[ sh:alternativePath ( {one} {other} ) ]"}
    return pairs.get(kind) or f"[ sh:{kind}Path {one} ]"


def random_constraints(pick, depth, has_path):
    def shape():
        return random_shape(pick, depth - 1, pick.random() < 0.5)

    term = pick.choice(NODES + LITERALS)
    choices = [
        lambda: f"sh:class {pick.choice(CLASSES)}",
        lambda: f"sh:datatype {pick.choice(['xsd:string', 'xsd:integer', 'xsd:date', 'rdf:langString', ':unit'])}",
        lambda: f"sh:nodeKind sh:{pick.choice(['IRI', 'Literal', 'BlankNode', 'BlankNodeOrIRI', 'IRIOrLiteral'])}",
        lambda: f"sh:{pick.choice(['min', 'max'])}{pick.choice(['In', 'Ex'])}clusive {pick.choice(['1', '2.5'])}",
        lambda: f"sh:{pick.choice(['min', 'max'])}Length {pick.randint(0, 3)}",
        lambda: 'sh:pattern "{}"{}'.format(
            pick.choice(["^a", "b$", "[0-9]", "^$"]), pick.choice(["", ' ; sh:flags "i"'])
        ),
        lambda: "sh:languageIn " + pick.choice(['( "en" )', '( "fr" "en-gb" )', '( "*" )']),
        lambda: f"sh:in ( {term} {pick.choice(NODES)} )",
        lambda: f"sh:hasValue {term}",
        lambda: f"sh:{pick.choice(['disjoint', 'disjoint', 'equals'])} {pick.choice(LINKS)}",
        lambda: f"sh:closed true ; sh:ignoredProperties ( rdf:type {pick.choice(LINKS)} )",
    ]
    if has_path:
        choices += [lambda: f"sh:minCount {pick.randint(0, 2)}", lambda: f"sh:maxCount {pick.randint(0, 2)}"]
        choices += [lambda: "sh:uniqueLang true", lambda: f"sh:disjoint {pick.choice(LINKS)}"]
    if depth:
        choices += [
            lambda: f"sh:not {shape()}",
            lambda: f"sh:{pick.choice(['and', 'or', 'xone'])} ( {shape()} {shape()} )",
            lambda: f"sh:node {random_shape(pick, depth - 1, False)}",
            lambda: f"sh:property {random_shape(pick, depth - 1, True)}",
        ]
    if depth and has_path:
        count = f"sh:qualified{pick.choice(['Min', 'Max'])}Count {pick.randint(0, 2)}"
        choices += [lambda: f"sh:qualifiedValueShape {shape()} ; {count}"]
    return " ; ".join(make() for make in pick.sample(choices, pick.randint(1, 2)))


def random_shape(pick, depth, has_path, target=""):
    path = f"sh:path {random_path(pick)} ; " if has_path else ""
    return f"[ {target} {path}{random_constraints(pick, depth, has_path)} ]"


def random_shapes(pick):
    targets = [f"sh:targetClass {pick.choice(CLASSES)}", f"sh:targetNode {pick.choice(NODES + LITERALS)}"]
    targets += [f"sh:target{end}Of {pick.choice(LINKS)}" for end in ("Subjects", "Objects")]
    return " ".join(f"{random_shape(pick, 2, pick.random() < 0.7, f'{target} ;')} ." for target in targets * 2)


@pytest.mark.parametrize("seeds", [range(5), pytest.param(range(5, 120), marks=pytest.mark.slow)])
def test_random_shapes_give_the_results_of_pyshacl(seeds):
    results = 0
    for seed in seeds:
        pick = random.Random(seed)
        shapes, data = random_shapes(pick), random_data(pick)
        ours, theirs = both(shapes, data)
        assert ours == theirs, f"seed {seed}"
        assert not compiled(own_shapes(read_shapes([source(shapes)])).graph)[1]
        results += len(ours)
    assert results > 5 * len(seeds)


@pytest.mark.parametrize(
    "constraint",
    [
        "sh:property [ sh:path :p ; sh:lessThan :q ]",
        'sh:sparql [ sh:select "SELECT $this WHERE { $this <http://example.org/p> 2 }" ]',
        "sh:property [ sh:path :next ; sh:node :Hard ] ; sh:class :B",
    ],
)
@pytest.mark.filterwarnings("ignore::pyshacl.errors.ShapeRecursionWarning")
def test_pyshacl_takes_only_the_shapes_that_are_not_compiled(constraint):
    shapes = f":Hard sh:targetClass :A ; {constraint} . :Easy sh:targetClass :A ; sh:path :name ; sh:minCount 1 ."
    ours, theirs = both(shapes, ":a a :A ; :p 2 ; :q 1 .")
    assert ours == theirs
    assert {shape for shape, *_ in ours} > {"<http://example.org/Easy>"}
    assert compiled(own_shapes(read_shapes([source(shapes)])).graph)[1] == ["<http://example.org/Hard>"]


@pytest.mark.parametrize("fault", ['sh:minCount "one"', 'sh:pattern "("', "sh:maxCount 1, 2"])
def test_a_malformed_shape_is_an_error(fault):
    shapes = read([source(f":S sh:targetNode :a ; sh:path :p ; {fault} .")]).graph
    with pytest.raises(descant.InputError, match="cannot be run"):
        engines.columnar(shapes, Graph())


@pytest.mark.parametrize(("pattern", "flags"), [(r"^\\p{Lu}", ""), ("^É . l$", "xs")])
def test_a_pattern_may_use_what_xpath_has_and_python_lacks(pattern, flags):
    shapes = read([source(f':S sh:targetNode "É\\nl", "élan" ; sh:pattern "{pattern}" ; sh:flags "{flags}" .')]).graph
    assert [result.focus for result in engines.columnar(shapes, Graph())] == ['"élan"']
