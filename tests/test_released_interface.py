"""A program written against a release keeps working: nothing that the release offered may go."""

import json

import pytest

from support import ROOT, interface

RELEASES = {path.stem: json.loads(path.read_bytes()) for path in sorted(ROOT.glob("tests/fixtures/releases/*.json"))}


@pytest.fixture(scope="module")
def present():
    return interface.describe()


@pytest.mark.parametrize("release", RELEASES)
def test_everything_that_was_released_is_still_offered(present, release):
    assert interface.breaks(RELEASES[release], present) == []


@pytest.mark.parametrize(
    ("owner", "fact"),
    [
        ("python Store.load", "takes local_edits"),
        ("python Store.diff", "takes new at position 2"),
        ("python Vocabulary.concept", "gives broader.prefLabel"),
        ("python AmbiguousError", "is a ConflictError"),
        ("command descant records import", "takes --skip-invalid"),
        ("command descant validate", "takes --format = sarif"),
        ("route GET /api/search", "gives results.matchedLabel"),
        ("route POST /api/vocabularies/{id}/edits", "takes body.operations[merge].into"),
        ("page GET /vocabularies/{id}/concept", "takes notation"),
    ],
)
def test_a_loss_of_each_kind_would_be_noticed(present, owner, fact):
    lessened = present | {owner: [other for other in present[owner] if other != fact]}
    assert interface.breaks(RELEASES["5d8931b"], lessened) == [f"{owner} no longer {fact}"]


def test_a_name_that_goes_or_a_new_required_input_would_be_noticed(present):
    changed = {owner: facts for owner, facts in present.items() if owner != "python fix"}
    changed["python Store.load"] = [*present["python Store.load"], "needs licence"]
    assert interface.breaks(RELEASES["5d8931b"], changed) == [
        "python Store.load now needs licence",
        "python fix is gone",
    ]
