"""Deep nesting is read or refused, and never overflows a stack."""

import pytest

from descant import InputError, LimitError, RuleSettings, limits
from descant.sparql import guard
from support import EX, PREFIXES, turtle
from support.capped import capped, count_own_findings, count_records, count_triples

RDF = f'<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="{EX}"><r:Description>'
RDF_END = "</r:Description></r:RDF>"
FAR = 50_000

# The reader, the start, what opens a level, the core, what closes a level, the end, and the levels in the start.
LIMITED = {
    "triple terms": (count_triples, f"{PREFIXES}:a :p ", "<<( :a :p ", "1", " )>>", " .", 0),
    "closers in text": (count_triples, f"{PREFIXES}:a :p '''\"''', ", "<<( :a\\# <a#'> # )>>\n", "1", ")>>", ".", 0),
    "TriG": (count_triples, f"{PREFIXES}:g {{ :a :p ", "<<( :a :p ", "1", " )>>", " }", 0),
    "N-Quads": (count_triples, "_:a <x:p> _:b <x:g> .\n_:a <x:p> ", "<<( _:a <x:p> ", "_:b", " )>>", " <x:g> .", 0),
    "RDF/XML": (count_triples, RDF, '<p r:parseType="Resource">', "", "</p>", RDF_END, 2),
    "JSON-LD": (count_triples, "", '{"x:q": "}\\"}\\\\", "x:p": ', "1", "}", "", 0),
    "JSON records": (count_records, '{"title": "a", "x": ', "[", "1", "]", "}", 1),
    "MODS": (count_records, "<mods>", "<a>", "x", "</a>", "</mods>", 1),
    "around MODS": (count_records, "<modsCollection>", "<a>", "<mods/>", "</a>", "</modsCollection>", 2),
    "MARCXML": (count_records, '<record><controlfield tag="001">1', "<a>", "", "</a>", "</controlfield></record>", 2),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", LIMITED)
def test_the_limit_is_read_and_no_more(case):
    read, start, opening, core, closing, end, used = LIMITED[case]

    def outcome(depth):
        return capped(read, start + opening * (depth - used) + core + closing * (depth - used) + end)

    assert outcome(limits.NESTING) > 0
    for refusal in map(outcome, [limits.NESTING + 1, FAR]):
        assert isinstance(refusal, LimitError) and "limit of 200 levels" in str(refusal)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("opening", "closing", "triples"), [("[ :p ", " ]", 1), ("( ", " )", 2), ("<< :a :p ", " >>", 1)]
)
def test_brackets_and_lists_need_no_limit(opening, closing, triples):
    depth = 10_000
    assert capped(count_triples, f"{PREFIXES}:a :p {opening * depth}1{closing * depth} .") == depth * triples + 1


def test_brackets_in_text_and_side_by_side_are_not_nesting():
    many = range(2 * limits.NESTING)
    terms = "".join(f":a :p <<( :a :p {n} )>> . # <<(\n" for n in many)
    assert count_triples(f'{PREFIXES}{terms} :a :p """"{"<<(" * 999}""" .') == len(many) + 1
    assert count_triples(f'{{"@id": "x:a", "x:p": "\\"{"[{" * 999}"}}') == 1
    guard.refuse_service(f'ASK {{ FILTER ("{"(" * 999}") }} # {"{" * 999}')


@pytest.mark.slow
@pytest.mark.parametrize("key", ["@context", "\\u0040c\\u006Fntext"])
def test_terms_of_a_context_that_are_defined_by_one_another(key):
    def document(length):
        terms = "".join(f'"t{n}": "t{n + 1}:x", ' for n in range(length - 1))
        return f'{{"{key}": [{{{terms}"t{length - 1}": "{EX}"}}], "@id": "x:a", "t0": 1}}'

    assert capped(count_triples, document(limits.CONTEXT_CHAIN)) == 1
    refusal = capped(count_triples, document(20_000))
    assert isinstance(refusal, LimitError) and "limit of 16" in str(refusal)


@pytest.mark.parametrize("text", ["a = " + "[" * FAR, "a = " + "{b = " * FAR, "a" + '."b"' * FAR + " = 1"], ids=len)
def test_config_files(text, tmp_path):
    (path := tmp_path / "descant.toml").write_text(text)
    refusal = capped(RuleSettings.from_file, path)
    assert isinstance(refusal, LimitError) and "limit of 200 levels" in str(refusal)


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
@pytest.mark.parametrize(
    "shape",
    [
        "sh:not " + "[ sh:not " * 1000 + "[]" + "]" * 1000,
        "sh:minCount 1 ; sh:path " + "[ sh:inversePath " * 1000 + ":p" + "]" * 1000,
        "sh:in _:list . _:list rdf:first 1 ; rdf:rest _:list",
    ],
    ids=["shapes", "paths", "a list with no end"],
)
def test_shapes(shape, engine):
    refusal = capped(count_own_findings, turtle(f":s sh:targetNode :a ; {shape} ."), engine)
    assert isinstance(refusal, InputError) and "The shapes cannot be run" in str(refusal)


@pytest.mark.parametrize(("start", "opening", "core", "closing"), [("FILTER ", "(", "1", ")"), ("", "{", "", "}")])
def test_queries(samples, start, opening, core, closing):
    def ask(depth):
        return samples.query(f"ASK {{ {start}{opening * (depth - 1)}{core}{closing * (depth - 1)} }}")

    assert b"true" in ask(limits.QUERY_NESTING).content
    with pytest.raises(LimitError, match="limit of 500 levels"):
        ask(limits.QUERY_NESTING + 1)


def test_the_server_names_the_limit(server):
    response = server.post("/api/validate", content='{"x:p": ' * FAR)
    assert (response.status_code, "limit of 200 levels" in response.json()["detail"]) == (413, True)
