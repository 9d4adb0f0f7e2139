import subprocess
import sys
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdflib import SH

import descant
from descant import RuleSettings
from descant.formats.reading import read
from descant.thesaurus.graphs import Graphs
from descant.validation import engines, runner
from descant.validation.publishing import as_shacl
from descant.validation.view import View
from support import ROOT, examples, thesaurus, triples
from support.strategies import as_words, names, typed_links

EVERYTHING = RuleSettings(rules={"monohierarchy": "on", "unmapped": "on"})

text = st.builds(
    '"{}"{}'.format,
    st.sampled_from(["a", "A", "b", " a", "a  b", "", r"a\n", r"\u200B", "É", "é", "e\u0301", "['a']"]),
    st.sampled_from(["", "@en", "@de", "@en-GB", "@jp"]),
)
link = st.sampled_from(["related", "narrower", "exactMatch", "broadMatch", "relatedMatch", "broaderTransitive"])
statement = st.one_of(
    st.builds(":{} skos:{} :{} .".format, names, link, names | st.just("far")),
    st.builds(
        ":{} skos:{} {} .".format, names, st.sampled_from(["prefLabel", "altLabel", "hiddenLabel", "note"]), text
    ),
    st.builds(":{} skos:notation {} .".format, names, st.sampled_from(['"1"', '"2"', "1.0", "1.00"])),
    st.builds(":{} skos:{} :{} .".format, names, st.sampled_from(["inScheme", "topConceptOf"]), st.sampled_from("st")),
    st.builds(":{} d:category d:{} .".format, names, st.sampled_from(["Things", "Actions"])),
    st.builds(":{} a skos:{} .".format, names | st.just("s"), st.sampled_from(["ConceptScheme", "Collection", "Nope"])),
    st.builds(":{} owl:deprecated true .".format, names),
    st.builds("[] a skos:Concept ; skos:broader :{} .".format, names),
)

MESSY = thesaurus(
    "top a; b BT a; c BT b; c BT a; c RT a; x BT y; y BT x; x BT b; y BT b; lone; "
    "p BTI a; q BTG p; q BTP p; d BT a; d RT b; A BT a",
    ':b skos:altLabel "b"@en, " x"@jp ; skos:notation "1" ; skos:brader :a ; skos:prefLabel "B"@de . '
    ':c skos:notation "1" ; skos:broaderTransitive :x .',
)


def raw_results(source, engine, rules=EVERYTHING):
    view = View(Graphs.of(read([source]).graph).entailed)
    return {result for _, result in runner.run(view, rules.active(), rules.profile, engine)}


def needs_rust():
    pytest.importorskip("shacl", reason="the Rust engine has no build for this machine")


@pytest.mark.slow
@examples(40)
@given(typed_links, st.lists(statement, max_size=16))
def test_the_default_engine_equals_pyshacl(links, statements):
    needs_rust()
    source = thesaurus(as_words(links), "\n".join(statements))
    ours, reference = (descant.validate(source, settings=EVERYTHING, engine=engine) for engine in ("rust", "pyshacl"))
    assert ours == reference


@pytest.mark.slow
def test_a_long_cycle_goes_to_another_engine_with_the_same_findings(monkeypatch):
    expected = descant.validate(MESSY, engine="pyshacl")
    monkeypatch.setattr(runner, "_LOOPS_FOR_RUST", 0)
    assert descant.validate(MESSY) == expected
    ring = thesaurus("; ".join(f"c{n} BT c{(n + 1) % 1000}" for n in range(1000)))
    assert descant.validate(ring).counts.violation == 1000


def test_a_large_vocabulary_is_validated_in_parts_with_the_same_findings(monkeypatch):
    whole = descant.validate(MESSY)
    monkeypatch.setattr(runner, "NODES_AT_A_TIME", 3)
    assert descant.validate(MESSY) == whole


def test_without_the_rust_engine_pyshacl_takes_over(monkeypatch):
    expected = descant.validate(MESSY)
    monkeypatch.setattr(engines, "find_spec", lambda _: None)
    assert descant.validate(MESSY) == expected
    with pytest.raises(descant.InputError, match="not installed"):
        descant.validate(MESSY, engine="rust")


@pytest.mark.slow
@pytest.mark.parametrize("shapes", ["the files in shapes/", "descant rules --format turtle"])
def test_stock_pyshacl_gives_the_same_results_on_the_inferred_export(loaded, tmp_path, shapes):
    (tmp_path / "data.ttl").write_bytes(loaded(MESSY).export(inferred=True))
    files = b"\n".join(path.read_bytes() for path in sorted((ROOT / "shapes").glob("*.ttl")))
    (tmp_path / "shapes.ttl").write_bytes(files if "files" in shapes else as_shacl(RuleSettings()))
    command = [sys.executable, "-m", "pyshacl", "-s", "shapes.ttl", "-f", "turtle", "data.ttl"]
    report = triples(subprocess.run(command, cwd=tmp_path, capture_output=True).stdout)
    theirs = Counter(
        (report.value(result, SH.sourceShape).n3(), report.value(result, SH.focusNode).n3())
        for result in report.objects(None, SH.result)
    )
    ours = Counter(
        (result.shape, result.focus) for result in raw_results(MESSY, engines.engine_named(None), RuleSettings())
    )
    assert theirs == ours
    assert len({shape for shape, _ in ours}) > 15
