import pytest
from rdflib.compare import isomorphic
from skosmos_client import SkosmosClient

from support import EX, MEDIA, PLACES, SKOS, short, triples

AWKWARD = "/rest/v1/awkward"


@pytest.fixture
def client(server, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    return SkosmosClient(f"{server.url}/rest/v1/")


def each(key, items):
    return [item.get(key) for item in items]


def test_the_client_reads_vocabularies(client):
    assert {"uri": "places", "id": "places", "title": "Places (sample)"} in client.vocabularies("en")
    places = client.get_vocabulary("places", "de")
    assert (places["defaultLanguage"], places["languages"]) == ("en", ["de", "en"])
    assert places["conceptschemes"] == [{"uri": PLACES, "type": "skos:ConceptScheme", "prefLabel": "Orte (Beispiel)"}]
    assert {
        "uri": f"{PLACES}settlements",
        "label": "Siedlungen",
        "topConceptOf": PLACES,
        "hasChildren": True,
        "notation": "1",
    } in client.top_concepts("places", "de", PLACES)
    assert client.types("en") == client.types("en", "media") and client.types("en")[0]["uri"] == f"{SKOS}Concept"
    assert client.groups("media") == []
    with pytest.raises(ValueError, match="404 Not Found : There is no vocabulary"):
        client.get_vocabulary("medea")


def test_the_client_searches_and_looks_up(client):
    cello = {"uri": f"{MEDIA}cello", "type": ["skos:Concept"], "prefLabel": "cello", "lang": "en", "vocab": "media"}
    assert client.search("VIOLONC*", vocabs=["media", "places"]) == [cello | {"altLabel": "violoncello"}]
    assert client.search("violonc") == []
    assert len(client.search("*cello", vocabs="media")) == 2
    assert client.search("*cello", vocabs="media", unique=True) == [cello]
    under = client.search("*", parent=f"{MEDIA}saxophone", unique=True, maxhits=2, offset=1)
    assert each("prefLabel", under) == ["baritone saxophone", "soprano saxophone"]
    assert each("prefLabel", client.lookup("media", "Bass Viol")) == ["viola da gamba"]
    assert each("prefLabel", client.lookup("places", "Rom", "de")) == ["Rom"]
    with pytest.raises(ValueError, match="no label"):
        client.lookup("places", "Rom", "en")


def test_the_client_follows_links(client):
    oboe = client.get_concept("media", f"{MEDIA}oboe")
    assert (oboe.label(), oboe.related()) == ("oboe", [])
    assert oboe.broader() == [{"uri": f"{MEDIA}double-reed-instrument", "prefLabel": "double reed instrument"}]
    (amore,) = oboe.narrower()
    assert oboe.narrowerTransitive() == {
        oboe.uri: {"uri": oboe.uri, "prefLabel": "oboe", "narrower": [amore["uri"]]},
        amore["uri"]: amore,
    }
    assert oboe.broaderTransitive()[f"{MEDIA}performer"] == {"uri": f"{MEDIA}performer", "prefLabel": "performer"}
    assert list(oboe.broaderTransitive(limit=2)) == [oboe.uri, f"{MEDIA}double-reed-instrument"]


@pytest.mark.parametrize(
    ("asked", "found"),
    [
        ({"query": "horn"}, ["horn", "cor"]),
        ({"query": "h*N"}, ["horn", "cor"]),
        ({"query": "cor?"}, ["cor"]),
        ({"query": "co?"}, []),
        ({"query": "<*"}, ["markup"]),
        ({"query": "ko*"}, ["cor"]),
        ({"query": "old"}, []),
        ({"query": "horn", "lang": "de"}, []),
        ({"query": "*onerror*", "lang": "de"}, ["markup"]),
        ({"query": "horn", "type": f"{EX}Instrument"}, ["cor"]),
        ({"query": "horn", "type": f"{SKOS}Concept", "unique": "1"}, ["horn", "cor"]),
        ({"group": f"{EX}winds"}, ["cor", "horn"]),
        ({"group": f"{EX}winds", "parent": f"{EX}brass"}, ["horn"]),
        ({"query": "*" * 500 + "q"}, []),
    ],
)
def test_search(awkward, asked, found):
    assert [short(hit["uri"]) for hit in awkward.get(f"{AWKWARD}/search", params=asked).json()["results"]] == found


def test_search_gives_other_languages_and_fields_and_says_when_it_stops(server):
    found = server.get("/rest/v1/places/search?query=cities&labellang=de&fields=broader+prefLabel").json()
    assert found["results"][0] == {
        "uri": f"{PLACES}cities",
        "type": ["skos:Concept"],
        "prefLabel": "Städte",
        "matchedPrefLabel": "cities",
        "prefLabels": {"de": "Städte", "en": "cities"},
        "broader": [{"uri": f"{PLACES}settlements", "prefLabel": "Siedlungen"}],
        "lang": "en",
        "vocab": "places",
        "notation": "1.1",
    }
    assert not found["truncated"] and server.get("/rest/v1/search?query=c*&maxhits=1").json()["truncated"]


def test_lookup_stops_at_the_first_tier(awkward):
    assert each("uri", awkward.get(f"{AWKWARD}/lookup?label=HORN").json()["result"]) == [f"{EX}horn"]
    assert each("prefLabel", awkward.get(f"{AWKWARD}/lookup?label=corno").json()["result"]) == ["cor", "horn"]


def test_a_vocabulary_with_no_scheme_still_has_a_tree(awkward):
    (scheme,) = each("uri", awkward.get(f"{AWKWARD}/").json()["conceptschemes"])
    tops = awkward.get(f"{AWKWARD}/topConcepts", params={"scheme": scheme}).json()["topconcepts"]
    assert [short(top["uri"]) for top in tops] == ["brass", "markup", "reed", "x"]
    assert awkward.get(f"{AWKWARD}/children?uri={EX}brass").json()["narrower"] == [
        {"uri": f"{EX}horn", "prefLabel": "horn", "hasChildren": True}
    ]
    above = awkward.get(f"{AWKWARD}/hierarchy?uri={EX}part").json()["broaderTransitive"]
    assert above[f"{EX}part"] == {"uri": f"{EX}part", "prefLabel": "part", "broader": [f"{EX}horn"]}
    assert (above[f"{EX}brass"]["top"], each("label", above[f"{EX}brass"]["narrower"])) == (scheme, ["horn"])
    assert len(awkward.get(f"{AWKWARD}/broader?uri={EX}part").json()["broader"]) == 1
    assert len(awkward.get(f"{AWKWARD}/narrowerTransitive?uri={EX}x").json()["narrowerTransitive"]) == 2


def test_groups_types_and_labels(awkward):
    assert each("childGroups", awkward.get(f"{AWKWARD}/groups").json()["groups"]) == [[f"{EX}winds"], None]
    assert awkward.get(f"{AWKWARD}/groupMembers?uri={EX}all").json()["members"] == [
        {"uri": f"{EX}winds", "prefLabel": "winds", "hasMembers": True, "isSuper": True, "type": ["skos:Collection"]},
        {"uri": f"{EX}x", "prefLabel": "x", "hasMembers": False, "isSuper": False, "type": ["skos:Concept"]},
    ]
    instrument = {"uri": f"{EX}Instrument", "label": "Instrument", "superclass": f"{SKOS}Concept"}
    assert instrument in awkward.get(f"{AWKWARD}/types").json()["types"]
    found = awkward.get(f"/rest/v1/label?uri={EX}cor").json()
    assert (found["prefLabel"], found["altLabel"], found["hiddenLabel"]) == ("cor", ["Cor?", "horn"], ["kor"])


@pytest.mark.parametrize("path", [f"/rest/v1/data?uri={EX}cor&", f"{AWKWARD}/data?uri={EX}winds&", f"{AWKWARD}/data?"])
def test_data_is_the_same_graph_in_each_format(awkward, path):
    graph = triples(awkward.get(path).content, "xml")
    for media_type, name in (("text/turtle", "turtle"), ("application/ld+json", "json-ld")):
        response = awkward.get(f"{path}format={media_type}")
        assert response.headers["content-type"].startswith(media_type)
        assert len(graph) > 3 and isomorphic(triples(response.content, name), graph)


def test_data_as_json_has_aliases_and_bare_single_values(awkward):
    graph = awkward.get(f"{AWKWARD}/data?uri={EX}cor&format=application/json").json()["graph"]
    (cor,) = (node for node in graph if node["uri"] == f"{EX}cor")
    assert (cor["prefLabel"], cor["broader"]) == ({"lang": "en", "value": "cor"}, {"uri": f"{EX}reed"})
    assert len(cor["altLabel"]) == 3 and "skos:Concept" in cor["type"]


def test_a_body_is_json_ld(server):
    graph = triples(server.get(f"/rest/v1/media/narrower?uri={MEDIA}oboe").content, "json-ld")
    assert sorted(predicate.fragment for predicate in graph.predicates()) == ["narrower", "prefLabel"]


@pytest.mark.parametrize(
    ("path", "status", "says"),
    [
        (f"media/broader?uri={MEDIA}obo", 404, "no concept"),
        (f"label?uri={MEDIA}obo", 404, "no concept"),
        ("media/data?uri=%22%00", 404, "no concept"),
        (f"media/groupMembers?uri={MEDIA}oboe", 404, "no group"),
        ("media/topConcepts?scheme=x", 404, "no concept scheme"),
        ("media/children", 400, "uri"),
        ("search", 400, "Give a query"),
        ("search?query=a&maxhits=many", 400, "maxhits"),
        ("search?query=a&fields=colour", 400, "Unknown field"),
        ("media/data?format=application/marcxml+xml", 400, "Choose from"),
    ],
)
def test_errors_are_plain_text_as_documented(server, path, status, says):
    response = server.get(f"/rest/v1/{path}", headers={"Origin": "https://example.org"})
    assert (response.status_code, response.headers["content-type"]) == (status, "text/plain; charset=utf-8")
    assert says in response.text and response.headers["access-control-allow-origin"] == "*"


def test_openapi_says_that_errors_are_text(server):
    paths = server.get("/openapi.json").json()["paths"]
    errors = [paths[path]["get"]["responses"]["4XX"]["content"] for path in paths if path.startswith("/rest/v1")]
    assert errors and all("text/plain" in content for content in errors)
