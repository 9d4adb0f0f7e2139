import pytest
from rdflib import OWL, RDFS, SKOS, Literal, Namespace, URIRef

from descant.thesaurus import properties
from support import MEDIA, PLACES, thesaurus, triples

CONCEPT = "/api/vocabularies/media/concept"


def assert_problem(response, status, says):
    assert (response.status_code, response.headers["content-type"]) == (status, "application/problem+json")
    assert response.json()["status"] == status and says in response.json()["detail"]


def test_vocabularies(server):
    places = server.get("/api/vocabularies").json()["vocabularies"][1]
    expected = {"id": "places", "title": "Places (sample)", "profile": "iso25964", "concepts": 21, "version": 1}
    assert (expected | {"languages": ["de", "en"]}).items() <= places.items()
    assert server.get("/api/vocabularies/places").json() == places


def test_concept(server):
    found = server.get(CONCEPT, params={"label": "violoncello"}).json()
    assert (found["uri"], found["prefLabel"], found["altLabels"]) == (f"{MEDIA}cello", "cello", ["violoncello"])
    assert found["broader"][0]["prefLabel"] == "bowed string instrument"


@pytest.mark.parametrize(
    ("lang", "header", "label"),
    [(None, "", "Rome"), (None, "fr, de-CH;q=0.8, en;q=0.5", "Rom"), ("en", "de", "Rome"), ("fr", "de", "Rom")],
)
def test_language_is_lang_then_accept_language_then_the_default(server, lang, header, label):
    params = {"uri": f"{PLACES}rome"} | ({"lang": lang} if lang else {})
    response = server.get("/api/vocabularies/places/concept", params=params, headers={"Accept-Language": header})
    assert response.json()["prefLabel"] == label


@pytest.mark.parametrize(
    ("name", "media_type"),
    [
        ("turtle", "text/turtle"),
        ("json-ld", "application/ld+json"),
        ("xml", "application/rdf+xml"),
        ("nt", "application/n-triples"),
    ],
)
def test_a_concept_as_rdf(server, name, media_type):
    by_header = server.get(
        CONCEPT, params={"label": "oboe"}, headers={"Accept": f"application/json;q=0.5, {media_type}"}
    )
    assert by_header.headers["content-type"].startswith(media_type)
    assert by_header.content == server.get(CONCEPT, params={"label": "oboe", "format": name}).content
    graph = triples(by_header.content, name)
    narrower = graph.value(URIRef(f"{MEDIA}oboe"), SKOS.narrower)
    assert graph.value(narrower, SKOS.prefLabel) == Literal("oboe d'amore", "en")


def test_etags(server):
    first = server.get(f"{CONCEPT}?label=oboe")
    unchanged = {"If-None-Match": first.headers["etag"]}
    assert server.get(f"{CONCEPT}?label=oboe", headers=unchanged).status_code == 304
    assert server.get(f"{CONCEPT}?label=oboe&format=turtle", headers=unchanged).status_code == 200
    assert "Accept-Language" in first.headers["vary"]
    head = server.head(f"{CONCEPT}?label=oboe")
    assert (head.headers["etag"], head.content) == (first.headers["etag"], b"")


@pytest.mark.parametrize(
    ("path", "status", "says"),
    [
        (f"{CONCEPT}?uri={MEDIA}obo", 404, "Did you mean 'oboe'"),
        (f"{CONCEPT}?uri=%22%00", 404, "no concept"),
        (CONCEPT, 400, "exactly one"),
        (f"{CONCEPT}?label=oboe&format=pdf", 400, "Choose from"),
        ("/api/vocabularies/medea/explode?label=oboe", 404, "media"),
        ("/api/vocabularies/media/explode?label=oboe&depth=-1", 400, "depth"),
        ("/api/search?q=a&limit=100000", 400, "limit"),
        ("/api/search?q=" + "a" * 2000, 413, "at most"),
        ("/nowhere", 404, "/nowhere"),
    ],
)
def test_errors_are_problems_that_name_the_cause(server, path, status, says):
    assert_problem(server.get(path), status, says)


def test_an_unacceptable_type(server):
    assert_problem(server.get(f"{CONCEPT}?label=oboe", headers={"Accept": "image/png"}), 406, "text/turtle")


def test_explode_expand_and_search(server):
    walk = "/api/vocabularies/places/{}?label=capital+cities&strict=true&relations=instance,partitive&limit=2&lang=de"
    exploded = server.get(walk.format("explode")).json()
    assert (exploded["total"], exploded["truncated"], exploded["concepts"][1]["prefLabel"]) == (5, True, "Lissabon")
    assert server.get(walk.format("expand")).json()["concepts"][1]["reason"] == "narrower"
    assert server.get("/api/search?q=dumb&vocab=media").json()["results"][0]["prefLabel"] == "dümbelek"


def test_other_sites_may_read_and_may_not_write(server):
    origin = {"Origin": "https://example.org"}
    assert server.get("/api/search?q=oboe", headers=origin).headers["access-control-allow-origin"] == "*"
    asks = origin | {"Access-Control-Request-Method": "POST"}
    assert server.options("/sparql", headers=asks | {"Access-Control-Request-Headers": "content-type"}).is_success
    assert not server.options("/sparql", headers=asks | {"Access-Control-Request-Headers": "authorization"}).is_success


def test_the_ontology_says_what_the_code_does(server):
    graph = triples(server.get("/ontology", headers={"Accept": "application/ld+json"}).content, "json-ld")
    iso = Namespace("http://purl.org/iso25964/skos-thes#")
    for general, typed in ((SKOS.broader, properties.TYPED_BROADER), (SKOS.narrower, properties.TYPED_NARROWER)):
        for term in (URIRef(term[1:-1]) for term in typed.values()):
            assert (graph.value(term, RDFS.subPropertyOf), graph.value(term, OWL.equivalentProperty)) == (
                general,
                iso[term.fragment],
            )
            assert graph.value(term, RDFS.label) and graph.value(term, SKOS.definition)


def test_validating_an_upload(server):
    content = thesaurus("top a; b BT a; c").content
    report = server.post("/api/validate?name=mine.ttl", content=content).json()
    assert (report["conforms"], report["findings"][0]["rule"], report["findings"][0]["file"]) == (
        False,
        "orphan",
        "mine.ttl",
    )
    assert server.post("/api/validate?profile=skos", content=content).json()["conforms"]
    assert "<html" in server.post("/api/validate", content=content, headers={"Accept": "text/html"}).text
    broken = server.post("/api/validate", content=content + b"\n:x :y")
    assert (broken.status_code, broken.json()["line"]) == (400, content.count(b"\n") + 2)
    assert_problem(server.post("/api/validate?profile=x", content=content), 400, "lcmpt")
    assert_problem(server.post("/api/validate", files={"file": content}), 415, "--data-binary")


def test_rules_and_findings(server):
    rules = {rule["id"]: rule["severity"] for rule in server.get("/api/rules?profile=skos").json()["rules"]}
    assert (rules["label-clash"], rules["orphan"]) == ("violation", None)
    assert server.get("/api/vocabularies/places/findings").json()["counts"]["violation"] == 0


def test_openapi_has_typed_responses_with_examples(server):
    operation = server.get("/openapi.json").json()["paths"]["/api/vocabularies/{id}/concept"]["get"]
    content = operation["responses"]["200"]["content"]["application/json"]
    assert (content["schema"]["$ref"], content["example"]["prefLabel"]) == ("#/components/schemas/Concept", "cello")
