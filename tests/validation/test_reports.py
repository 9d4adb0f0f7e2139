import json

import pytest
from rdflib import SH, Literal, URIRef

import descant
from descant import RuleSettings, Source
from descant.formats import writing
from descant.formats.reading import read
from support import EX, thesaurus, triples, turtle

OBOE = turtle(
    """:reed a skos:Concept ; skos:prefLabel "reed instrument"@en ; skos:topConceptOf :s .
:double a skos:Concept ; skos:prefLabel "double reed instrument"@en ; skos:broader :reed .
:oboe a skos:Concept ;
    skos:prefLabel "oboe"@en ;
    skos:broader :double ,
        :reed .
""",
    "media.ttl",
)


def only(rule, *sources, **options):
    return descant.validate(*sources, settings=RuleSettings().limited_to([rule]), **options)


def test_a_finding_has_a_line_labels_evidence_advice_and_a_clause():
    assert str(descant.validate(OBOE).findings[0]) == (
        'media.ttl:7 violation next-broader: "oboe" has BT "reed instrument", which it already reaches through '
        '"double reed instrument". Remove that link. (M 658, 1)'
    )


@pytest.mark.parametrize("syntax", [writing.TURTLE, writing.NTRIPLES, writing.RDFXML], ids=lambda syntax: syntax.name)
def test_the_line_is_the_statements_in_each_syntax(syntax):
    content = writing.write(read([OBOE]).graph, syntax)
    (finding,) = only("next-broader", Source("f", content)).findings
    line = content.decode().split("\n")[finding.line - 1]
    assert "broader" in line and f"{EX}reed" in line
    assert "oboe" in "".join(content.decode().split("\n")[: finding.line][-5:])


@pytest.mark.parametrize(
    ("rule", "text", "line"),
    [
        ("next-broader", ":a skos:broader :b .\n:b skos:broader :c .\n:c iso:narrowerGeneric :a .", 4),
        ("stray-space", ':a xl:prefLabel :l .\n:l a xl:Label ;\n xl:literalForm " x"@en .', 4),
        ("stray-space", ':a a skos:Concept\n ; skos:altLabel " x"\n\n ; skos:prefLabel "y"\n .', 3),
        ("label-clash", ':a skos:prefLabel "\u00e9" ;\n xl:altLabel :l .\n:l xl:literalForm "e\u0301" .', 4),
        ("preflabel-missing", ":b skos:related :a .\n\n:a a skos:Concept .", 4),
    ],
)
def test_the_line_is_where_the_source_says_it(rule, text, line):
    assert [finding.line for finding in only(rule, turtle(text)).findings] == [line]


def test_files_validate_together_or_each_alone():
    one, two = turtle(":a a skos:Concept .", "one"), turtle(':a skos:prefLabel "a"@en . :b a skos:Concept .', "two")
    assert [(f.file, f.focus) for f in only("preflabel-missing", one, two).findings] == [("two", f"{EX}b")]
    assert [f.file for f in only("preflabel-missing", one, two, each=True).findings] == ["one", "two"]


def test_text_stays_short_and_puts_faults_first():
    many = "; ".join(f"c{n} BT mid; c{n} BT root" for n in range(1500))
    lines = descant.validate(thesaurus(f"top root; mid BT root; {many}")).render().splitlines()
    assert lines[0] == "next-broader: 1,500 (violation)"
    assert "  ... and 1,480 more" in lines and len(lines) < 40
    assert lines[-1].startswith("Does not conform to iso25964: 1,500 violations, 0 warnings, 1,502 info")


def test_json():
    report = json.loads(descant.validate(OBOE).render("json"))
    assert report["conforms"] is False
    expected = {"rule": "next-broader", "severity": "violation", "focus": f"{EX}oboe", "value": f"{EX}reed", "line": 7}
    assert expected.items() <= report["findings"][0].items()


def test_w3c_report():
    report = triples(only("next-broader", OBOE).render("turtle"))
    (result,) = report.objects(None, SH.result)
    assert list(report.objects(None, SH.conforms)) == [Literal(False)]
    assert report.value(result, SH.focusNode) == URIRef(f"{EX}oboe")
    assert report.value(result, SH.resultSeverity) == SH.Violation
    assert report.value(result, SH.sourceConstraintComponent) == SH.DisjointConstraintComponent


def test_sarif():
    (run,) = json.loads(descant.validate(OBOE).render("sarif"))["runs"]
    result = run["results"][0]
    assert (run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"], result["level"]) == ("next-broader", "error")
    place = {"artifactLocation": {"uri": "media.ttl"}, "region": {"startLine": 7}}
    assert result["locations"] == [{"physicalLocation": place}]


def test_a_label_stays_text_in_html_and_in_the_terminal():
    report = descant.validate(turtle(r':a a skos:Concept ; skos:prefLabel "<script>{x}\u001B[2J"@en .', "<b>.ttl"))
    page = report.render("html")
    assert "&lt;script&gt;{x}" in page and "<script" not in page and "<b>" not in page and "src=" not in page
    assert "\x1b" not in report.render("text")


def test_a_baseline_leaves_only_new_findings_wherever_the_old_ones_moved():
    baseline = Source("baseline.json", descant.validate(OBOE).render("json").encode())
    moved = Source("moved.ttl", b"\n\n" + OBOE.content)
    report = descant.validate(moved, baseline=baseline)
    assert (report.conforms, report.findings, report.baselined) == (True, [], 4)
    worse = descant.validate(Source("f", OBOE.content + b":oboe skos:related :reed ."), baseline=baseline)
    assert [finding.rule for finding in worse.findings] == ["related-in-hierarchy"]
