"""Small files of the kinds that other people publish, with the findings that each should get."""

import pytest

import descant
from support import ROOT

CASES = ROOT / "tests" / "fixtures" / "cases" / "vocabularies"


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
@pytest.mark.parametrize(("file", "concepts"), [("named-individuals", 2), ("flat-scheme", 3), ("mapping-stub", 2)])
def test_a_sound_file_has_no_fault_and_needs_no_repair(file, concepts, engine):
    report = descant.validate(CASES / f"{file}.ttl", engine=engine)
    assert (report.concepts, report.counts.violation, report.counts.warning) == (concepts, 0, 0)
    assert descant.fix(CASES / f"{file}.ttl", declare_tops=True).made == []


def test_a_label_that_is_json_is_found_and_unwrapped():
    (finding,) = [f for f in descant.validate(CASES / "json-in-labels.rdf").findings if f.severity != "info"]
    assert (finding.rule, finding.line) == ("json-in-label", 2) and finding.message.endswith('its text, "Jugs".')
    assert b">Jugs<" in descant.fix(CASES / "json-in-labels.rdf").content
