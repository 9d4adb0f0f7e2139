"""The Skosmos routes, reconciliation and the API give the library's answers on awkward vocabularies."""

import json

import pytest

from descant import Store
from support import thesaurus, turtle

V = "http://example.org/v/"


def skosmos(server, path, member, field="prefLabel", **params):
    answer = server.get(f"/rest/v1/{path}", params=params)
    assert answer.is_success, answer.text
    return [each.get(field) if field else each for each in answer.json()[member]]


def reconciled(server, vocab, query, **more):
    queries = json.dumps({"q": {"query": query, **more}})
    return server.get(f"/api/vocabularies/{vocab}/reconcile", params={"queries": queries}).json()["q"]["result"]


def suggested(server, vocab, prefix):
    return server.get(f"/api/vocabularies/{vocab}/reconcile/suggest/entity", params={"prefix": prefix}).json()["result"]


def test_a_false_friend_is_not_taken(cases):
    found = reconciled(cases, "false-friend", "pain")
    assert [(each["name"], each["match"]) for each in found] == [("aches", True), ("bread", False)]
    assert suggested(cases, "false-friend", "pain")[0]["name"] == "aches"
    for lang, label in (("", "aches"), ("en", "aches"), ("fr", "pain")):
        assert skosmos(cases, "false-friend/lookup", "result", label="pain", lang=lang) == [label]


@pytest.mark.parametrize("text", ["pH < 7", "blood group O-", "20 °C storage"])
def test_another_sign_is_never_a_match(cases, text):
    for asked in ({"query": text}, {"query": None, "properties": [{"pid": "prefLabel", "v": text}]}):
        assert [each["match"] for each in reconciled(cases, "signs-folded", **asked)] == [False]
    assert cases.get("/rest/v1/signs-folded/lookup", params={"label": text}).status_code == 404
    assert skosmos(cases, "signs-folded/search", "results", query=text) == []


@pytest.mark.parametrize(("cell", "is_match"), [("ph > 7", True), ("pH < 7", False)])
def test_another_column_must_agree_in_its_signs(cases, cell, is_match):
    [found] = reconciled(cases, "signs-folded", "pH > 7", properties=[{"pid": "prefLabel", "v": cell}])
    assert found["match"] is is_match


def test_a_chain_of_replacements_leads_to_its_end(cases):
    service = "/api/vocabularies/replacement-chain/reconcile"
    for found in (reconciled(cases, "replacement-chain", "muttons"), suggested(cases, "replacement-chain", "muttons")):
        assert [(c["name"], c["description"]) for c in found] == [("sheep", ""), ("muttons", "Deprecated. Use sheep.")]
    assert "sheep" in cases.get(f"{service}/preview", params={"uri": f"{V}o1"}).text
    extend = json.dumps({"ids": [f"{V}o1"], "properties": [{"id": "replacedBy"}]})
    rows = cases.get(service, params={"extend": extend}).json()["rows"]
    assert rows[f"{V}o1"]["replacedBy"] == [{"id": f"{V}a", "name": "sheep"}]
    assert "Use sheep" in cases.get("/rest/v1/replacement-chain/lookup?label=muttons").text


def test_swedish_has_its_own_order_and_letters(cases):
    order = ["apa", "zebra", "ål", "örn"]
    assert skosmos(cases, "collation/topConcepts", "topconcepts", "label") == order
    assert skosmos(cases, "collation/topConcepts", "topconcepts", "label", lang="en") == order
    assert skosmos(cases, "collation/search", "results", query="*", lang="sv") == order
    assert skosmos(cases, "collation/index/*", "indexConcepts") == order
    assert skosmos(cases, "collation/index/", "indexLetters", None) == ["A", "Z", "Å", "Ö"]
    assert skosmos(cases, "collation/index/Å", "indexConcepts") == ["ål"]


def test_the_index_pages_through_all_digits(cases):
    labels = ["1st", "10th", "2nd", "3rd", "€uro", "a"]
    Store(cases.store).load("digits", turtle("".join(f'[] a skos:Concept ; skos:prefLabel "{x}"@en .' for x in labels)))
    assert skosmos(cases, "digits/index/", "indexLetters", None)[::2] == ["A", "0-9"]
    pages = [cases.get(f"/rest/v1/digits/index/0-9?limit=2&offset={offset}").json() for offset in (0, 1, 2)]
    assert [([c["prefLabel"] for c in page["indexConcepts"]], page["truncated"]) for page in pages] == [
        (["1st", "10th"], True),
        (["10th", "2nd"], True),
        (["2nd", "3rd"], False),
    ]


@pytest.mark.parametrize(("scheme", "child"), [("s", "hammers"), ("s2", "scalpels")])
def test_every_route_keeps_to_a_scheme(cases, scheme, child):
    within = {"scheme": V + scheme}
    assert skosmos(cases, "scheme-ignored/search", "results", query="*s", **within) == [child, "tools"]
    assert skosmos(cases, "scheme-ignored/children", "narrower", uri=f"{V}a", **within) == [child]
    assert skosmos(cases, "scheme-ignored/index/", "indexLetters", None, **within) == [child[0].upper(), "T"]
    for route, labels in (("children", [child]), ("explode", ["tools", child]), ("expand", ["tools", child])):
        found = cases.get(f"/api/vocabularies/scheme-ignored/{route}", params={"label": "tools", **within}).json()
        assert [concept["prefLabel"] for concept in found["concepts"]] == labels
    found = cases.get("/api/search", params={"q": "scal", "vocab": "scheme-ignored", **within}).json()
    assert len(found["results"] + found["suggestions"]) == (scheme == "s2")


@pytest.mark.parametrize("route", ["topConcepts", "search", "children", "index/", "index/T"])
def test_an_unknown_scheme_is_an_error(cases, route):
    asked = {"scheme": f"{V}none", "query": "t*", "uri": f"{V}a"}
    assert cases.get(f"/rest/v1/scheme-ignored/{route}", params=asked).status_code == 404


def test_a_flat_scheme_lists_its_concepts_as_tops(cases):
    assert skosmos(cases, "flat-scheme/topConcepts", "topconcepts", "label") == ["animals", "red"]
    assert skosmos(cases, "flat-scheme/topConcepts", "topconcepts", "label", scheme=f"{V}s2") == ["red"]
    red = cases.get("/rest/v1/flat-scheme/hierarchy", params={"uri": f"{V}a"}).json()["broaderTransitive"][f"{V}a"]
    assert red["tops"] == [f"{V}s2"]


def test_notations_order_concepts_and_tell_them_apart(cases):
    assert skosmos(cases, "notation/topConcepts", "topconcepts", "label") == ["Zoology", "Art"]
    assert skosmos(cases, "notation/search", "results", "notation", query="General") == ["1.0", "2.0"]
    for found in (reconciled(cases, "notation", "General"), suggested(cases, "notation", "General")):
        assert [each["description"] for each in found] == ["Notation 1.0. Under Zoology.", "Notation 2.0. Under Art."]
        assert not any(each.get("match") for each in found)


def test_namesakes_under_namesakes_are_told_apart_by_their_paths(cases):
    more = "".join(
        f':{top}1 skos:broader :{top} ; skos:prefLabel "General"@en . :{top}2 skos:broader :{top}1 ; '
        'skos:prefLabel "Other"@en .'
        for top in ("art", "law")
    )
    Store(cases.store).load("namesakes", thesaurus("top art law", more), accept_violations=True)
    assert [each["description"] for each in reconciled(cases, "namesakes", "Other")] == [
        "Under General. (art > General)",
        "Under General. (law > General)",
    ]


def test_a_language_of_variants_is_searched_and_indexed(cases):
    assert skosmos(cases, "variant-only-language/search", "results", "altLabel", query="*ane") == ["cane"]
    assert skosmos(cases, "variant-only-language/index/", "indexLetters", None, lang="it") == ["C"]
    [entry] = skosmos(cases, "variant-only-language/index/C", "indexConcepts", None, lang="it")
    assert (entry["altLabel"], entry["prefLabel"]) == ("cane", "dog")


def test_food_holds_dairy(cases):
    groups = {group["prefLabel"]: group for group in skosmos(cases, "groups/groups", "groups", None)}
    assert (groups["Food"]["childGroups"], groups["Food"]["hasMembers"]) == ([f"{V}mt"], True)
    assert skosmos(cases, "groups/groupMembers", "members", uri=f"{V}dom") == ["Dairy"]
    assert [g["prefLabel"] for g in cases.get("/api/vocabularies/groups/groups?top=true").json()["groups"]] == ["Food"]


def test_a_deprecated_child_is_not_promised(cases):
    assert skosmos(cases, "deprecated-count/topConcepts", "topconcepts", "hasChildren") == [False]
