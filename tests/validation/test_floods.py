"""A cause of many findings is said once, with its remedy, and links that are there by design are respected."""

import json
import pickle
import re
from dataclasses import asdict

import pytest

import descant
from descant import InputError, RefusedError, RuleSettings, Source
from descant.store.journal.entries import Base, DatasetSettings
from descant.validation.reports.overview import overview_of
from support import EX, SKOS, run, short, thesaurus, turtle

UNTIDY = turtle(
    ":s a skos:ConceptScheme .\n"
    + "".join(f':t{n} skos:prefLabel "t{n}" . :c{n} skos:prefLabel "c{n}" ; skos:broader :t{n} .\n' for n in range(150))
)
ALLOWED = RuleSettings(allow_links=[(f"{EX}Term", f"{EX}Category")])


def filed(terms=30, in_category=30, term_class=":Term", slip="slip"):
    """Returns terms under one broader term, some also in its category, and one link that is redundant by mistake."""
    links = [f"top all; field BT all; root BT field; {slip} BT t0; {slip} BT root; t0 RT far; far BT field"]
    links += [f"t{n} BT root" for n in range(terms)] + [f"t{n} BT field" for n in range(in_category)]
    names = ["root", slip, "far", *(f"t{n}" for n in range(terms))]
    classes = [":all a :Category . :field a :Category .", *(f":{name} a {term_class} ." for name in names)]
    return thesaurus("; ".join(links), " ".join(classes))


def found(report, rule):
    return [short(finding.focus) for finding in report.findings if finding.rule == rule]


@pytest.mark.parametrize("format", ["text", "html"])
def test_a_flood_is_said_once_with_its_remedy(format):
    report = descant.validate(UNTIDY)
    text = report.render(format)
    for said in ("300 labels and notes have no language tag", "--language TAG", "declares no top", "--declare-tops"):
        assert text.count(said) == 1
    assert "300 concepts have no note" in text and "undocumented = " in text
    assert text.count("has no language tag on") == text.count("has no broader term") == 2
    assert report.render(format, per_rule=0).count("has no language tag on") == 300


def test_the_remedies_mend_the_floods():
    fixed = descant.fix(UNTIDY, declare_tops=True, language="en")
    counts = descant.validate(Source("fixed.ttl", fixed.content)).counts
    assert (counts.violation, counts.warning) == (0, 0)


def test_declaring_tops_is_not_advised_where_it_would_not_help():
    assert "--declare-tops" not in descant.validate(UNTIDY, profile="lcmpt").render()


def test_a_page_says_a_flood_once():
    groups = {group.shown[0][0].rule: group for group in overview_of(descant.validate(UNTIDY)).groups}
    assert (groups["orphan"].total, len(groups["orphan"].shown), len(groups["orphan"].notes)) == (150, 2, 1)


def test_formats_for_programs_keep_each_finding():
    report = descant.validate(UNTIDY)
    assert json.loads(report.render("json"))["findings"] == [asdict(finding) for finding in report.findings]
    assert len(json.loads(report.render("sarif"))["runs"][0]["results"]) == len(report.findings)
    assert report.render("turtle").count("sh:ValidationResult") == len(report.findings)
    assert pickle.loads(pickle.dumps(report)).render() == report.render()


@pytest.mark.parametrize(("options", "listed"), [([], 2), (["--all"], 150), (["--rule", "orphan"], 150)])
def test_a_report_file_sums_up_unless_it_is_asked_for_all(tmp_path, options, listed):
    (tmp_path / "v.ttl").write_bytes(UNTIDY.content)
    run("validate", tmp_path / "v.ttl", "--output", tmp_path / "report.html", *options)
    assert (tmp_path / "report.html").read_text(encoding="utf-8").count("has no broader term") == listed


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
@pytest.mark.parametrize("term_class", [":Term", "owl:NamedIndividual"])
def test_links_by_design_are_named_with_the_line_that_allows_them(tmp_path, term_class, engine):
    source = filed(term_class=term_class)
    report = descant.validate(source, engine=engine)
    assert (len(found(report, "next-broader")), found(report, "related-siblings")) == (31, ["far"])
    _, note, first, *_ = report.render().splitlines()
    assert "30 redundant links" in note and "by design" in note and '"slip" has BT' in first
    (tmp_path / "descant.toml").write_text(re.search("`(allow_links.*?)`", note)[1], encoding="utf-8")
    allowed = descant.validate(source, settings=RuleSettings.from_file(tmp_path / "descant.toml"), engine=engine)
    assert [found(allowed, rule) for rule in ("next-broader", "related-siblings", "orphan")] == [["slip"], [], []]


def test_fix_leaves_links_by_design_unless_it_is_told():
    fixed = descant.fix(filed())
    assert [short(repair.focus) for repair in fixed.made] == ["slip"]
    (left,) = fixed.left
    assert "30 redundant links" in left.message and "--all-redundant" in left.message
    assert len(descant.fix(filed(), all_redundant=True).made) == 31
    assert len(descant.fix(filed(), all_redundant=True, settings=ALLOWED).made) == 1


def test_the_work_list_puts_links_by_design_last(store):
    store.load("v", filed(slip="wrong"), accept_violations=True)  # By its name alone, it would come last.
    listed = store.work_list("v").findings(rule="next-broader", limit=None).findings
    assert [task.mends[0].certain for task in listed] == [True] + [False] * 30


@pytest.mark.parametrize(("terms", "in_category"), [(30, 8), (3, 3)])
def test_a_few_links_between_classes_are_slips(terms, in_category):
    assert len(descant.fix(filed(terms, in_category)).made) == in_category + 1


def test_a_stored_vocabulary_remembers_the_links_that_it_allows(store):
    store.load("v", filed(in_category=29), settings=ALLOWED, accept_violations=True)
    store.rebuild()
    assert store.vocabulary("v").settings == ALLOWED
    assert store.edit("v", [{"op": "addLink", "uri": "t29", "relation": "broader", "target": "field"}]).written
    with pytest.raises(RefusedError):
        store.edit("v", [{"op": "addLink", "uri": "slip", "relation": "broader", "target": "slip"}])


def test_settings_that_were_stored_without_allowed_links_still_read():
    stored = asdict(Base("vocabulary", DatasetSettings(), {}, []))
    del stored["settings"]["validation"]["allow_links"]
    assert Base.from_json(stored).settings == DatasetSettings()


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('allow_links = "a"', "in the form"),
        ('allow_links = [["a", "b"]]', "in the form"),
        (f'allow_links = [{{ from = "{SKOS}Concept", to = "ex:Category" }}]', "full IRI"),
        (f'allow_links = [{{ from = "{SKOS}Concept", to = 1 }}]', "full IRI"),
        ("[rules]\nallow_links = []", "above"),
    ],
)
def test_a_bad_line_of_allowed_links_names_its_fault(tmp_path, text, says):
    (tmp_path / "descant.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=says):
        descant.validate(filed(), settings=RuleSettings.from_file(tmp_path / "descant.toml"))


def test_the_validation_page_and_its_html_report_give_the_remedy(server):
    for step in ("", "html"):
        page = server.post("/validate", files={"file": ("v.ttl", UNTIDY.content)}, data={"step": step}).text
        assert page.count("<code>descant fix FILE --declare-tops</code>") == 1
        assert page.count("has no broader term") == 2
