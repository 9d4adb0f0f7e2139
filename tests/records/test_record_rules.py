import pytest

import descant
from descant import InputError, RuleSettings, Source
from descant.records import validation as record_validation
from descant.records.elements import ELEMENTS
from support import ROOT
from support.record_examples import RECORD_EXAMPLES, SOUND, as_file

CASES = [
    pytest.param(rule, changes, expected, id=f"{rule}-{number}")
    for rule, examples in RECORD_EXAMPLES.items()
    for number, (changes, expected) in enumerate(examples)
]


def values(rule, *changes, settings=None, **options):
    settings = (settings or RuleSettings("in-harmony")).limited_to([rule])
    report = descant.validate(as_file(*(SOUND | change for change in changes)), settings=settings, **options)
    return sorted(finding.value for finding in report.findings)


@pytest.mark.parametrize("engine", ["auto", "pyshacl"])
@pytest.mark.parametrize(("rule", "changes", "expected"), CASES)
def test_example(rule, changes, expected, engine):
    assert values(rule, *(changes if isinstance(changes, list) else [changes]), engine=engine) == sorted(expected)


def test_the_shapes_follow_the_table_of_elements():
    def where(condition):
        return sorted(name for name, element in ELEMENTS.items() if condition(element))

    assert (len(ELEMENTS), len(where(lambda e: not e.repeatable))) == (38, 9)
    assert values("not-repeatable", dict.fromkeys(ELEMENTS, ("a", "b"))) == where(lambda e: not e.repeatable)
    assert values("name-details-missing", {name: name for name in ELEMENTS}) == where(lambda e: e.kind == "name")
    articled = values("initial-article", {name: f"A {name}" for name in ELEMENTS})
    assert [value[2:] for value in articled] == where(lambda e: e.kind == "title")


def test_another_institutions_pattern_is_configuration(tmp_path):
    (tmp_path / "ours.toml").write_text("profile = 'in-harmony'\n[institutions]\n'Our Library' = 'OL-\\d+'")
    settings = RuleSettings.from_file(tmp_path / "ours.toml")
    assert values("id-pattern", {"institution": "Our Library", "id": "OL-12"}, settings=settings) == []
    assert values("id-pattern", {"institution": "Our Library", "id": "xOL-12"}, settings=settings) == ["id"]
    with pytest.raises(InputError, match="not a regular expression"):
        RuleSettings(institutions={"Ours": "("}).check()


def test_a_shared_id_is_seen_however_the_records_are_batched(monkeypatch):
    monkeypatch.setattr(record_validation, "RECORDS_AT_A_TIME", 1)
    assert values("id-duplicate", {}, {"id": "r10"}, {"id": "r0"}, {}) == ["r1", "r1"]


def test_a_file_of_records_is_recognised_and_findings_have_its_rows():
    report = descant.validate(Source("f.txt", b"ID;Title;Date\nr1;Waltz;1918\n\nr2;Rag;1918-13\n"))
    (finding,) = (finding for finding in report.findings if finding.severity == "violation")
    assert (report.profile, report.records, finding.line) == ("in-harmony", 2, 4)
    assert finding.message.startswith('Record r2 "Rag" has the date "1918-13".')


def test_the_sample_records_have_no_faults():
    counts = descant.validate(ROOT / "data/sheet-music.json").counts
    assert (counts.violation, counts.warning) == (0, 0)
