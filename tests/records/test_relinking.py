"""After an edit of a vocabulary, a search gives what it would in a process that had linked nothing yet."""

import pytest

from descant import Store
from support import ROOT

EDITS = [
    {"op": "create", "prefLabel": "Atlantis", "broader": ["cities"]},
    {"op": "addLabel", "uri": "Lisbon", "text": "Olisipo"},
    {"op": "addLink", "uri": "Alps", "relation": "broader", "target": "France"},
    {"op": "create", "prefLabel": "Olisipo", "broader": ["Italy"]},
    {"op": "deprecate", "uri": "Montmartre", "replacedBy": ["Paris"]},
    {"op": "merge", "uri": "Dolomites", "into": "Himalayas"},
]


def counts(store):
    return {(each.label, each.count, each.uri) for each in store.search_records(facet_limit=100).facets["topic"]}


@pytest.mark.slow
def test_each_kind_of_edit_and_a_rollback(store):
    store.load("places", ROOT / "data/places.ttl", profile="skos")
    for subject in ("Atlantis", "Olisipo", "Dolomites", "Montmartre"):
        store.collection("c").put({"id": subject, "subject": subject}, profile="dublin-core")
    seen = [counts(store)]
    for edit in EDITS:
        store.edit("places", [edit])
        assert counts(store) == counts(Store(store.path)) != seen[-1], edit
        seen.append(counts(store))
    store.rollback("places", 2, accept_violations=True)
    assert counts(store) == seen[1]
