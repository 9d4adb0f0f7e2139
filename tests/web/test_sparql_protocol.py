import pytest
import rdflib
import SPARQLWrapper
from rdflib.plugins.stores.sparqlstore import SPARQLStore

from support import MEDIA, SKOS, triples

PLACES_GRAPH = "https://descant.example/graphs/places"
LABEL = f"SELECT ?l {{ <{MEDIA}dumbelek> <{SKOS}prefLabel> ?l }}"
CONSTRUCT = f"CONSTRUCT WHERE {{ <{MEDIA}saxophone> <{SKOS}narrower> ?o }}"


def values(response):
    return [cell["value"] for row in response.json()["results"]["bindings"] for cell in row.values()]


def test_get_and_both_forms_of_post(server):
    direct = {"Content-Type": "application/sparql-query; charset=UTF-8"}
    for dataset, expected in (({}, ["dümbelek"]), ({"default-graph-uri": PLACES_GRAPH}, [])):
        assert values(server.get("/sparql", params={"query": LABEL} | dataset)) == expected
        assert values(server.post("/sparql", data={"query": LABEL} | dataset)) == expected
        assert values(server.post("/sparql", content=LABEL, headers=direct, params=dataset)) == expected


@pytest.mark.parametrize(
    ("query", "accept", "holds"),
    [
        (LABEL, "application/sparql-results+xml", '<literal xml:lang="en">dümbelek'),
        (LABEL, "text/csv", "l\r\ndümbelek\r\n"),
        (LABEL, "text/tab-separated-values", '"dümbelek"@en'),
        ("ASK {}", "application/sparql-results+json", '"boolean":true'),
        (CONSTRUCT, "text/turtle", "tenor-saxophone>"),
        (CONSTRUCT, "application/n-triples", "tenor-saxophone> ."),
        (CONSTRUCT, "application/rdf+xml", "rdf:resource"),
        (f"DESCRIBE <{MEDIA}oboe>", "application/ld+json", '"@value":"hautbois"'),
    ],
)
def test_result_formats(server, query, accept, holds):
    response = server.get("/sparql", params={"query": query}, headers={"Accept": f"*/*;q=0.1, {accept}"})
    assert response.headers["content-type"].startswith(accept) and holds in response.text


@pytest.mark.parametrize(
    ("request_parts", "status"),
    [
        ({"data": {"query": "SELECT"}}, 400),
        ({"data": {"query": ["ASK {}", "ASK {}"]}}, 400),
        ({"data": {"update": "CLEAR ALL"}}, 400),
        ({"content": "CLEAR ALL", "headers": {"Content-Type": "application/sparql-update"}}, 400),
        ({"content": "ASK {}".encode("utf-16"), "headers": {"Content-Type": "application/sparql-query"}}, 400),
        ({"content": "ASK {}", "headers": {"Content-Type": "text/plain"}}, 415),
        ({"data": {"query": "ASK {}"}, "headers": {"Accept": "text/turtle"}}, 406),
    ],
)
def test_bad_requests(server, request_parts, status):
    assert server.post("/sparql", **request_parts).json()["status"] == status


def test_the_service_description(server):
    sd = rdflib.Namespace("http://www.w3.org/ns/sparql-service-description#")
    graph = triples(server.get("/sparql").content)
    assert list(graph.objects(None, sd.endpoint)) == [rdflib.URIRef(f"{server.url}/sparql")]
    assert rdflib.URIRef(PLACES_GRAPH) in set(graph.objects(None, sd["name"]))


def test_named_queries(server):
    assert "descendants" in [query["name"] for query in server.get("/api/queries").json()["queries"]]
    found = server.get("/api/queries/top-concepts", params={"vocab": "places", "lang": "de", "format": "csv"})
    assert [line.split(",")[1] for line in found.text.split()] == ["label", "Regionen", "Siedlungen", "Tätigkeiten"]


@pytest.mark.parametrize("method", [SPARQLWrapper.GET, SPARQLWrapper.POST])
def test_sparqlwrapper(server, method):
    client = SPARQLWrapper.SPARQLWrapper(f"{server.url}/sparql")
    client.setMethod(method)
    client.setQuery(CONSTRUCT)
    assert len(client.queryAndConvert()) == 4
    client.setQuery(LABEL)
    client.setReturnFormat(SPARQLWrapper.JSON)
    assert client.queryAndConvert()["results"]["bindings"][0]["l"]["value"] == "dümbelek"


@pytest.mark.parametrize("method", ["GET", "POST", "POST_FORM"])
def test_rdflibs_sparql_store(server, method):
    store = SPARQLStore(f"{server.url}/sparql", method=method)
    media = rdflib.Graph(store, "https://descant.example/graphs/media")
    assert media.value(rdflib.URIRef(f"{MEDIA}dumbelek"), rdflib.SKOS.prefLabel) == rdflib.Literal("dümbelek", "en")
    assert len(set(rdflib.Graph(store, PLACES_GRAPH).subjects(rdflib.RDF.type, rdflib.SKOS.Concept))) == 21
