import pytest

import descant
from descant import InputError, RefusedError, RuleSettings
from support import EX, PREFIXES, SKOS, short, thesaurus, turtle

NEEDS_NOTATION = """:needs-notation a sh:NodeShape ; sh:targetClass skos:Concept ;
    sh:property [ sh:path skos:notation ; sh:minCount 1 ], [ sh:path skos:prefLabel ; sh:maxLength 3 ;
        sh:severity sh:Warning ; sh:message "Keep it short." ] ."""
NO_LEAVES = f""":no-leaves a sh:NodeShape ; sh:targetClass skos:Concept ; sh:sparql [
    sh:message "Nothing is under it." ;
    sh:select "SELECT $this WHERE {{ FILTER NOT EXISTS {{ $this <{SKOS}narrower> [] }} }}" ] ."""


def configured(tmp_path, text):
    (tmp_path / "descant.toml").write_text(text, encoding="utf-8-sig")
    return RuleSettings.from_file(tmp_path / "descant.toml")


def test_a_config_file_changes_severities_and_turns_rules_on_and_off(tmp_path):
    text = 'profile = "lcmpt"\n[rules]\norphan = "warning"\nundocumented = false\nmonohierarchy = "on"'
    report = descant.validate(thesaurus("a BT b; a BT ensemble"), settings=configured(tmp_path, text))
    assert [(f.rule, f.severity) for f in report.findings] == [("monohierarchy", "violation"), ("orphan", "warning")]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('[rules]\norphans = "off"', "Did you mean 'orphan'"),
        ('[rules]\norphan = "error"', "Choose from: info, off, on, violation, warning"),
        ('profile = "iso"', "Unknown profile 'iso'"),
        ('profil = "skos"', "Unknown setting 'profil'"),
        ('shapes = "ours.ttl"', "in the form"),
        ('shapes = ["missing.ttl"]', "missing.ttl"),
        ("profile = skos", "not valid TOML"),
    ],
)
def test_a_bad_config_names_its_fault(tmp_path, text, says):
    with pytest.raises(InputError, match=says):
        descant.validate(thesaurus("a"), settings=configured(tmp_path, text))


@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
def test_an_editors_own_core_shapes(engine):
    settings = RuleSettings("skos").with_shapes([turtle(NEEDS_NOTATION)])
    report = descant.validate(thesaurus("oboe"), settings=settings, engine=engine)
    assert [(f.rule, f.severity, f.line, f.message) for f in report.findings] == [
        ("needs-notation", "violation", 2, '"oboe": fails sh:minCount 1 on skos:notation'),
        ("needs-notation", "warning", 2, '"oboe", at "oboe"@en: Keep it short.'),
    ]


def test_an_editors_own_sparql_shapes_see_entailments():
    report = descant.validate(thesaurus("b BT a"), settings=RuleSettings("skos").with_shapes([turtle(NO_LEAVES)]))
    assert [(short(f.focus), f.message) for f in report.findings] == [("b", '"b": Nothing is under it.')]


def test_shapes_that_would_check_nothing_are_refused():
    with pytest.raises(InputError, match="no SHACL shape"):
        RuleSettings().with_shapes([thesaurus("a")])


@pytest.mark.parametrize("constraint", ['sh:sparql [ sh:select "SELECT nonsense" ]', 'sh:pattern "("'])
@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
def test_a_broken_shape_is_an_input_error(constraint, engine):
    settings = RuleSettings("skos").with_shapes([turtle(f":s sh:targetClass skos:Concept ; {constraint} .")])
    with pytest.raises(InputError, match="cannot be run"):
        descant.validate(thesaurus("a"), settings=settings, engine=engine)


@pytest.mark.slow
def test_a_stored_vocabulary_remembers_its_settings(store, tmp_path):
    (tmp_path / "ours.ttl").write_text(PREFIXES + NEEDS_NOTATION)
    settings = configured(tmp_path, 'shapes = ["ours.ttl"]\n[rules]\norphan = "off"')
    source = thesaurus("b BT a", ':a skos:notation "1" . :b skos:notation "2" .')
    store.load("v", source, settings=settings)
    (tmp_path / "ours.ttl").unlink()
    store.load("v", source)
    store.rebuild()
    assert store.edit("v", [{"op": "create", "prefLabel": "c", "notation": "3"}]).written
    with pytest.raises(RefusedError) as caught:
        store.edit("v", [{"op": "create", "prefLabel": "d", "uri": f"{EX}d"}])
    assert [finding.rule for finding in caught.value.details["findings"]] == ["needs-notation"]
