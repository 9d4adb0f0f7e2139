import pytest

import descant
from descant import RuleSettings
from descant.rdf.namespaces import DESCANT, SH
from descant.validation.catalogue import SEVERITY_NAMES, catalogue
from support import short, thesaurus, turtle
from support.record_examples import PROFILE_RULES, RECORD_EXAMPLES
from support.rule_examples import EXAMPLES

CASES = [
    pytest.param(rule, source, expected, id=f"{rule}-{number}")
    for rule, examples in EXAMPLES.items()
    for number, (source, expected) in enumerate(examples)
]


def found(source, rule, profile="iso25964", **options):
    report = descant.validate(source, settings=RuleSettings(profile).limited_to([rule]), **options)
    return sorted(f"{short(f.focus) or '-'}{f' {short(f.value)}' if f.value else ''}" for f in report.findings)


@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
@pytest.mark.parametrize(("rule", "source", "expected"), CASES)
def test_example(rule, source, expected, engine):
    assert found(source, rule, engine=engine) == expected


@pytest.mark.parametrize("rule", sorted(catalogue().rules.keys() - PROFILE_RULES))
def test_every_rule_has_a_passing_and_a_failing_example(rule):
    assert {bool(expected) for _, expected in (EXAMPLES | RECORD_EXAMPLES)[rule]} == {True, False}


def test_lcmpt_allows_three_tops_whatever_is_declared():
    source = thesaurus("ensemble performer visuals; top drum; snare BT drum")
    assert found(source, "orphan", "lcmpt") == ["drum"]
    impostors = thesaurus("performer", ':b a skos:Concept; skos:prefLabel "performer"@en, "ensemble"@fr .')
    assert found(impostors, "orphan", "lcmpt") == ["b", "performer"]
    assert found(source, "orphan") == ["ensemble", "performer", "visuals"]


def test_the_skos_profile_checks_integrity_only():
    assert descant.validate(thesaurus("a BT b; b BT c; a BT c; x BT x"), profile="skos").findings == []


def test_a_blank_node_can_be_the_focus():
    source = turtle('[] :p [ :q 1 ] . [] a skos:Concept ; skos:prefLabel "x"@en, "y"@en .')
    (finding,) = descant.validate(source, profile="skos").findings
    assert finding.message.startswith('"x" has 2 preferred labels in en')


def test_each_shape_states_its_rules_severity_so_that_the_files_work_in_any_engine():
    known = catalogue()
    for shape, rule in known.graph.pairs(DESCANT.rule):
        stated = known.graph.objects(shape, SH.severity) or (SH.Violation,)
        assert SEVERITY_NAMES[stated[0]] == SEVERITY_NAMES[known.graph.objects(rule, SH.severity)[0]], shape


def test_the_samples_have_no_faults(samples):
    for info in samples.vocabularies():
        counts = samples.vocabulary(info.id).validate().counts
        assert (counts.violation, counts.warning) == (0, 0)
