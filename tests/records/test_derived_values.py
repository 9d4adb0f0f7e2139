import pytest

from descant import Source, Store
from descant.records.formats import read_records

SOURCE = "650 Sonatas (Oboe and piano); arranged | twice"
DERIVED = {"id": "a", "title": "Sonata", "instrumentation": ["piano", {"text": "oboe", "derivedFrom": SOURCE}]}


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("derived")) as store:
        store.collection("c").put(DERIVED)
        store.collection("c").put({"id": "b", "title": "Solo", "instrumentation": ["oboe"]})
        yield store


def test_a_hit_names_the_field_that_a_term_came_from(store):
    hits = store.search_records(instrumentation="oboe").records
    assert {hit.id: (hit.matched[0].derivedFrom, hit.matched[0].marcField) for hit in hits} == {
        "a": (SOURCE, None),
        "b": (None, "382"),
    }


def test_stated_only_leaves_derived_terms_out_of_filters_words_and_counts(store):
    assert store.search_records("oboe").total == 2
    assert store.search_records("oboe", stated_only=True).total == 1
    assert store.search_records(instrumentation="oboe", stated_only=True).total == 1
    counts = store.search_records(stated_only=True).facets["instrumentation"]
    assert {each.label: each.count for each in counts} == {"oboe": 1, "piano": 1}


@pytest.mark.parametrize("format", ["json", "csv", "turtle"])
def test_the_mark_survives_export_and_import(store, format):
    (item,) = read_records([Source("export", store.collection("c").export(format, record="a"))]).items
    assert item.record.as_json() == DERIVED


def test_a_term_that_the_record_states_is_not_derived_as_well():
    class Media:
        def from_heading(self, heading):
            return [("instrumentation", text, heading) for text in ("oboe", "Piano", "oboe")]

    table = Source("t.csv", b"id,title,instrumentation,lcsh\na,Sonata,piano,Duets\n")
    (item,) = read_records([table], Media()).items
    assert item.record.as_json()["instrumentation"] == ["piano", {"text": "oboe", "derivedFrom": "Duets"}]
