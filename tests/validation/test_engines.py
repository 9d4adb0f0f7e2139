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
from descant.rdf.namespaces import DESCANT
from descant.thesaurus.graphs import Graphs
from descant.validation import checking, engines, evidence, runner
from descant.validation.catalogue import catalogue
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
    """Returns what an engine reports, before anything is explained, merged or set aside."""
    view = View(Graphs.of(read([source]).graph).entailed)
    return {result for found in runner.run(view, rules.active(), rules.profile, engine).values() for result in found}


@pytest.mark.slow
@examples(30)
@given(typed_links, st.lists(statement, max_size=16))
def test_the_engines_give_the_same_results_and_each_is_explained(links, statements):
    source = thesaurus(as_words(links), "\n".join(statements))
    assert raw_results(source, engines.columnar) == raw_results(source, engines.reference)
    assert not [f for f in descant.validate(source, settings=EVERYTHING).findings if "fails this rule" in f.message]


@pytest.mark.slow
def test_the_engines_give_the_same_findings():
    assert (
        descant.validate(MESSY) == descant.validate(MESSY, engine="pyshacl") == descant.validate(MESSY, engine="rust")
    )


def test_a_result_that_cannot_be_explained_is_still_reported(monkeypatch):
    monkeypatch.setitem(evidence._FINDERS, "mapping-within-scheme", lambda context, result: ())
    report = descant.validate(thesaurus("top t; a BT t; b BT t", ":b skos:closeMatch :a ."))
    found = [finding for finding in report.findings if finding.rule == "mapping-within-scheme"]
    assert [finding.message[:40] for finding in found] == [
        f'"{name}" fails this rule. Mappings join diffe' for name in "ab"
    ]


def test_results_are_set_aside_only_by_a_rule_that_says_so():
    stated = {rule for rule, term in catalogue().terms.items() if catalogue().text(term, DESCANT.exception)}
    assert stated == evidence.EXCEPTIONS.keys() == {"next-broader", "related-siblings"}


def test_a_link_that_is_redundant_beside_a_cycle_is_still_reported():
    source = thesaurus("top a; a BT z; z BT a; b BT a; c BT b; c BT a; d BT a")
    found = [(f.focus[-1], f.value[-1]) for f in descant.validate(source).findings if f.rule == "next-broader"]
    assert found == [("c", "a")]


@pytest.mark.parametrize(
    ("links", "violations"),
    [
        pytest.param(lambda n: f"c{n} BT c{(n + 1) % 3000}", 3000, id="a ring"),
        pytest.param(lambda n: f"c{n} BT c{n + 1}; c{n} BT c{n + 2}", 3001, id="a ladder"),
    ],
)
@pytest.mark.slow
def test_long_ways_up_are_followed_to_their_ends(links, violations):
    assert descant.validate(thesaurus("; ".join(map(links, range(3000))))).counts.violation == violations


def test_an_abridged_report_counts_everything_and_reads_like_the_whole(monkeypatch):
    monkeypatch.setattr(checking, "_TOO_MANY_TO_LIST", 110)
    source = thesaurus("top a; b BT a; " + "; ".join(f"c{n} BT b; c{n} BT a" for n in range(120)))
    whole, abridged = descant.validate(source), descant.validate(source, abridged=True)
    assert (len(whole.findings), len(abridged.findings)) == (242, 200)
    assert abridged.counts == whole.counts
    assert abridged.render() == whole.render()
    with pytest.raises(descant.InputError, match="abridged"):
        abridged.render("json")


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
    ours = Counter((result.shape, result.focus) for result in raw_results(MESSY, engines.columnar, RuleSettings()))
    assert theirs == ours
    assert len({shape for shape, _ in ours}) > 15
