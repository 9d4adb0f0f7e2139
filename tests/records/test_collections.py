import pytest

from descant import ConflictError, InputError, NotFoundError, RefusedError, RuleSettings, Source
from descant.records import writes as record_writes
from descant.store.snapshots import staging
from support import thesaurus
from support.record_examples import SOUND, as_file

TWO = as_file(SOUND, {"id": "a/b c#1", "title": "Rag"})
FAULTY = as_file(SOUND, {"id": "r2"}, {"id": "r3", "title": "March", "date": {"when": 1}})


@pytest.fixture
def scores(store):
    return store.collection("scores")


def tally(result):
    return result.created, result.updated, result.unchanged, len(result.refused)


@pytest.mark.parametrize("in_place", [500, 0], ids=["a few changes", "many changes"])
def test_importing_again_updates_and_does_not_duplicate(store, scores, monkeypatch, in_place):
    monkeypatch.setattr(record_writes, "CHANGES_IN_PLACE", in_place)
    assert tally(scores.import_files(TWO)) == (2, 0, 0, 0)
    assert not scores.import_files(TWO).written
    assert tally(scores.import_files(as_file(SOUND | {"title": "Polka"}, {"id": "r9", "title": "New"}))) == (1, 1, 0, 0)
    assert [hit.title for hit in store.search_records().records] == ["New", "Polka", "Rag"]
    assert list(map(str, store.diff("scores").changes)) == [
        'changed "Polka": title "Lantern waltz" -> title "Polka"',
        'added "New"',
    ]
    before = scores.export("ntriples")
    store.rebuild()
    assert (scores.export("ntriples"), scores.info.records) == (before, 3)
    assert store.rollback("scores", 1).records == store.search_records().total == 2
    assert scores.get("r1") == SOUND


def test_an_earlier_version_is_exported_as_it_was_even_after_a_deletion(store, scores):
    scores.import_files(TWO)
    before = {format: scores.export(format) for format in ("json", "csv", "mods")}
    one = scores.export(record="r1")
    scores.put(SOUND | {"title": "Polka"})
    store.delete("scores")
    assert {format: scores.export(format, version=1) for format in before} == before
    assert scores.export(record="r1", version=1) == one != scores.export(record="r1", version=2)
    with pytest.raises(NotFoundError, match="is a collection of records"):
        store.export("scores", version=1)


def test_a_record_at_fault_refuses_the_import_and_is_named(store, scores):
    with pytest.raises(RefusedError) as caught:
        scores.import_files(FAULTY)
    assert [(r.id, r.line, r.reasons[0][:22]) for r in caught.value.details["refused"]] == [
        (None, 3, "date has no part 'when"),
        ("r2", 2, "Record r2 has no title"),
    ]
    assert store.collections() == []


@pytest.mark.slow
def test_records_at_fault_can_be_left_out_or_accepted(scores):
    assert tally(scores.import_files(FAULTY, skip_invalid=True)) == (1, 0, 0, 2)
    accepted = scores.import_files(FAULTY, accept_violations=True)
    assert (tally(accepted), accepted.violations) == ((1, 0, 1, 1), 1)
    assert scores.put({"id": "r2", "note": "Still has no title"}).violations == 1
    assert scores.put({"id": "r2", "title": "Found"}).violations == scores.validate().counts.violation == 0


def test_accepted_records_with_one_id_or_none_are_all_kept(scores):
    file = as_file(SOUND, SOUND | {"title": "Twin"}, {"title": "Nameless"})
    assert scores.import_files(file, accept_violations=True).violations == 3
    assert tally(scores.import_files(file)) == (0, 0, 3, 0)
    assert scores.delete("r1~2").violations == scores.validate().counts.violation == 1


def test_an_institution_and_its_pattern_are_remembered(scores):
    scores.import_files(as_file(SOUND), institution="Ours", settings=RuleSettings(institutions={"Ours": "r[0-9]"}))
    assert scores.import_files(as_file(SOUND)).unchanged == 1
    with pytest.raises(RefusedError):
        scores.put({"id": "x", "title": "X", "institution": "Ours"})
    with pytest.raises(RefusedError):
        scores.import_files(as_file({"id": "y", "title": "Y"}), settings=RuleSettings())


def test_one_record_at_a_time(scores):
    written = scores.put({"title": "The weir."}, id="a/b c#1")
    assert (written.created, {f.rule for f in written.findings}) == (True, {"initial-article", "ending-punctuation"})
    assert not scores.put(Source("r", scores.export("turtle", record="a/b c#1"))).written
    with pytest.raises(ConflictError):
        scores.put(scores.get("a/b c#1"), only_new=True)
    with pytest.raises(InputError, match="Did you mean 'composer'"):
        scores.put(SOUND | {"composers": ["x"]})
    assert scores.delete("a/b c#1").records == 0
    with pytest.raises(NotFoundError):
        scores.get("a/b c#1")


@pytest.mark.slow
def test_sparql_sees_a_record_until_it_is_deleted(store, scores):
    scores.put({"title": "The weir."}, id="a/b c#1")
    rows = store.query("SELECT ?title { [] a sm:Record ; dct:title ?title }", vocab="scores").rows()
    assert rows == [{"title": "The weir."}]
    scores.delete("a/b c#1")
    assert store.query("SELECT * { ?s ?p ?o }").rows() == []


def test_a_collection_and_a_vocabulary_cannot_share_an_id(store, scores):
    scores.put(SOUND)
    store.load("v", thesaurus("a"))
    for write in (lambda: store.load("scores", thesaurus("a")), lambda: store.collection("v").put(SOUND)):
        with pytest.raises(ConflictError, match="Choose another id"):
            write()
    assert ([v.id for v in store.vocabularies()], [c.id for c in store.collections()]) == (["v"], ["scores"])


@pytest.mark.slow
def test_a_term_is_assigned_once_for_the_whole_collection(store, scores, loaded):
    loaded("oboe piano", profile="lcmpt")
    terms = ["Waltzes", "Oboe and piano", "Love", "20th century"]
    scores.import_files(as_file(SOUND | {"unassigned": terms}, {"id": "r2", "title": "Rag", "unassigned": "waltzes"}))
    assert [(term.text, term.count, term.suggestion) for term in scores.unassigned().terms] == [
        ("Waltzes", 2, "formGenre"),
        ("20th century", 1, "temporalSubject"),
        ("Love", 1, "topicalSubject"),
        ("Oboe and piano", 1, "instrumentation"),
    ]
    assert store.search_records("waltzes").total == store.search_records(topic="Waltzes").total == 2
    scores.assign({"Waltzes": "formGenre", "love": "discard"})
    scores.put({"id": "r3", "title": "Later", "unassigned": ["Waltzes", "Love"]})
    assert (store.search_records(form="Waltzes").total, store.search_records("love").total) == (3, 0)
    assert len(scores.unassigned().terms) == 2
    with pytest.raises(InputError, match="Choose from"):
        scores.assign({"Love": "title"})


@pytest.mark.slow
def test_written_records_are_folded_into_the_main_segment(store, scores, monkeypatch):
    monkeypatch.setattr(staging, "RECENT_NODES", 4)
    for number in range(6):
        scores.put({"id": f"r{number % 4}", "title": f"Waltz {number}"})
        assert store.search_records("waltz").total == min(number + 1, 4)
    assert [hit.title for hit in store.search_records().records] == [f"Waltz {n}" for n in (2, 3, 4, 5)]


@pytest.mark.slow
@pytest.mark.parametrize("term", ["hautboys", {"uri": "http://example.org/hautboy"}], ids=["by label", "by URI"])
def test_a_concept_that_records_use_cannot_go_and_they_stay_findable(store, scores, loaded, term):
    loaded("top wind; hautboy BT wind; oboe BT wind; unused BT wind")
    scores.put(SOUND | {"instrumentation": term})
    store.edit("v", [{"op": "delete", "uri": "unused"}])
    with pytest.raises(ConflictError, match="indexes 1 record"):
        store.edit("v", [{"op": "delete", "uri": "hautboy"}])
    for operation in ({"op": "merge", "into": "oboe"}, {"op": "deprecate", "replacedBy": "oboe"}):
        store.edit("v", [operation | {"uri": "hautboy"}])
        assert store.search_records(instrumentation="wind").total == 1
        assert store.search_records(instrumentation="oboe", explode=False).total == 1
        with pytest.raises(ConflictError):
            store.edit("v", [{"op": "delete", "uri": "oboe"}])
        store.rollback("v", 2)


def test_a_label_that_is_a_records_only_link_cannot_be_lost(store, scores, loaded):
    loaded("hautboy")
    scores.put(SOUND | {"instrumentation": "hautboy"})
    relabel = {"op": "setLabel", "uri": "hautboy", "prefLabel": "oboe"}
    with pytest.raises(ConflictError, match="Keep it as a variant"):
        store.edit("v", [relabel])
    store.edit("v", [relabel | {"keepAsVariant": True}])
    assert store.search_records(instrumentation="oboe").total == 1
