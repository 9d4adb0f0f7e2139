"""Records that share an ID are all kept, and the violations on record stay those that a rebuild would find."""

import random
from contextlib import suppress

import pytest

import descant
from descant import ConflictError, RefusedError, RuleSettings
from descant.records import validation as record_validation
from descant.records import writes as record_writes
from support import turtle
from support.record_examples import as_file


@pytest.fixture
def scores(store):
    return store.collection("scores")


def file_of(*ids):
    return as_file(*({"id": id, "title": f"Number {number}"} for number, id in enumerate(ids, 1)))


def titles(store):
    return {hit.id: hit.title for hit in store.search_records(limit=100).records}


@pytest.mark.slow
@pytest.mark.parametrize("order", [("X", "X~2", "X~3"), ("X~3", "X", "X~2"), ("X~2", "X~3", "X")])
def test_records_of_one_id_are_deleted_in_any_order(scores, order):
    assert scores.import_files(file_of("X", "X", "X"), accept_violations=True).violations == 3
    assert [scores.delete(key).violations for key in order] == [2, 0, 0]


@pytest.mark.slow
def test_a_repeat_is_found_across_a_gap_in_the_numbering(scores):
    scores.import_files(file_of("X", "X", "X"), accept_violations=True)
    scores.delete("X")
    scores.delete("X~2")
    with pytest.raises(RefusedError):
        scores.put({"id": "X", "title": "Again"})


@pytest.mark.parametrize("ids", [("X", "X", "X~2"), ("X~2", "X", "X")])
def test_an_id_that_looks_like_a_repeat_keeps_its_key(store, scores, ids):
    result = scores.import_files(file_of(*ids), accept_violations=True)
    assert (result.created, result.violations) == (3, 2)
    assert {key: scores.get(key)["id"] for key in titles(store)} == {"X": "X", "X~2": "X~2", "X~3": "X"}
    assert scores.import_files(file_of(*ids)).unchanged == descant.validate(file_of(*ids)).records == 3


def test_a_repeat_does_not_replace_a_stored_record_with_another_id(store, scores):
    scores.put({"id": "X~2", "title": "Own"})
    scores.import_files(file_of("X", "X"), accept_violations=True)
    assert titles(store) == {"X": "Number 1", "X~2": "Own", "X~3": "Number 2"}


def test_a_new_id_does_not_replace_the_repeat_that_has_it_as_a_key(store, scores):
    scores.import_files(file_of("X", "X"), accept_violations=True)
    with pytest.raises(ConflictError, match="belongs to a record whose ID is 'X'"):
        scores.put({"id": "X~2", "title": "Own"})
    assert titles(store) == {"X": "Number 1", "X~2": "Number 2"}


def test_a_second_id_is_compared_too(scores, monkeypatch):
    monkeypatch.setattr(record_validation, "RECORDS_AT_A_TIME", 1)
    assert scores.import_files(file_of(["A", "B"], "B"), accept_violations=True).violations == 3
    assert scores.delete("B").violations == 1


def test_a_violation_at_one_of_a_records_values_goes_with_the_record(scores):
    shapes = turtle(
        ":short a sh:NodeShape ; sh:targetObjectsOf <https://descant.example/sheet-music#title> ; "
        "sh:property [ sh:path rdf:value ; sh:maxLength 3 ] ."
    )
    settings = RuleSettings().with_shapes([shapes])
    assert scores.import_files(file_of("A", "B"), settings=settings, accept_violations=True).violations == 2
    assert scores.delete("A").violations == 1


def random_record(rng, number):
    id = rng.choice(["X", "X", "X", "X", "X~2", "X~3", "X~2~2", "Y", ["Y", "X"], ["Z", "Y"], None])
    return ({"id": id} if id else {}) | ({"title": f"Number {number}"} if rng.random() < 0.9 else {"note": "Untitled"})


@pytest.mark.slow
@pytest.mark.parametrize("seed", [pytest.param(n, marks=[pytest.mark.slow] if n else []) for n in range(12)])
def test_the_violations_on_record_are_those_of_a_rebuild(store, scores, monkeypatch, seed):
    monkeypatch.setattr(record_writes, "CHANGES_IN_PLACE", 3 if seed % 3 == 2 else 500)
    monkeypatch.setattr(record_validation, "RECORDS_AT_A_TIME", 2 if seed % 2 else 2_000)
    rng = random.Random(seed)
    scores.import_files(file_of("X", "X", "X", "X"), accept_violations=True)
    for step in range(30 if seed else 12):
        keys, choice = sorted(titles(store)), rng.random()
        records = [random_record(rng, f"{step}.{n}") for n in range(rng.randint(1, 5))]
        with suppress(RefusedError, ConflictError):
            if choice < 0.4 and keys:
                scores.delete(rng.choice(keys))
            elif choice < 0.55:
                scores.put(records[0])
            elif choice < 0.7:
                store.rollback("scores", rng.randint(1, scores.info.version), accept_violations=True)
            elif choice < 0.8:
                scores.import_files(as_file(*records), skip_invalid=True)
            else:
                scores.import_files(as_file(*records), accept_violations=True)
                assert {record["title"] for record in records if "title" in record} <= set(titles(store).values())
        assert scores.info.violations == scores.validate().counts.violation
    on_record = store._folder.current().accepted_violations("scores")
    store.rebuild()
    assert store._folder.current().accepted_violations("scores") == on_record
