import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from descant import InputError, LimitError, NotFoundError, Store, WorkerError
from descant.sparql.named import named_queries
from support import EX, MEDIA, PATIENCE, thesaurus, triples
from support.server import wait_until

GRAPHS = "https://descant.example/graphs/"
RUNAWAY = "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"


def column(result):
    return [next(iter(row.values())) for row in result.rows()]


def test_derived_triples_are_visible(samples):
    query = 'SELECT ?l { [] skos:prefLabel "Paris"@en ; %s/skos:prefLabel ?l FILTER (LANG(?l) = "en") }'
    for narrower in ("skos:narrower", "descant:narrowerPartitive", "isothes:narrowerPartitive"):
        assert column(samples.query(query % narrower)) == ["Montmartre"]


@pytest.fixture(scope="module")
def overlapping(tmp_path_factory):
    with Store(tmp_path_factory.mktemp("overlapping")) as store:
        for id, concepts in {"one": "a shared", "two": "b shared", "three": "c"}.items():
            store.load(id, thesaurus(concepts))
        yield store


@pytest.mark.parametrize(
    ("clause", "dataset", "expected"),
    [
        ("", [], "a b c shared"),
        ("FROM g:one", [], "a shared"),
        ("FROM g:one FROM g:two", [], "a b shared"),
        ("FROM g:one FROM g:three FROM g:one FROM g:none", [], "a c shared"),
        ("FROM NAMED g:one", [], ""),
        ("FROM g:one", ["three"], "c"),
        ("", ["one", "two"], "a b shared"),
    ],
)
def test_the_dataset_is_the_one_asked_for_and_repeats_no_row(overlapping, clause, dataset, expected):
    query = f"PREFIX g: <{GRAPHS}> SELECT ?l {clause} {{ ?c skos:prefLabel ?l }} ORDER BY ?l"
    assert column(overlapping.query(query, default_graphs=[GRAPHS + id for id in dataset])) == expected.split()


def test_named_graphs(overlapping):
    query = "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g"
    assert column(overlapping.query(query)) == [GRAPHS + id for id in ("one", "three", "two")]
    assert column(overlapping.query(query, named_graphs=[f"{GRAPHS}two"])) == [f"{GRAPHS}two"]
    assert column(overlapping.query(query, default_graphs=[f"{GRAPHS}two"])) == []


@pytest.fixture(scope="module")
def listener():
    """A server of our own, which no query may reach."""
    calls = []

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            calls.append(self.path)
            self.send_error(500)

        do_GET = do_POST

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/", calls
        server.shutdown()


@pytest.mark.parametrize(
    "query",
    [
        "SELECT * { SERVICE <URL> { ?s ?p ?o } }",
        "ASK { service silent <URL> { ?s ?p ?o } }",
        "ASK { ?s ?p 1SERVICE<URL>{ ?s ?p ?o } }",
        "PREFIX : <URL> ASK { SERVICE:x { ?s ?p ?o } }",
        "SELECT * { FILTER EXISTS { VALUES ?u { <URL> } sErViCe#\n?u { } } }",
        "ASK { \\u0053ERVICE <URL> { ?s ?p ?o } }",
        "LOAD <URL>",
    ],
)
def test_no_query_reaches_another_server(samples, listener, query):
    url, calls = listener
    with pytest.raises(InputError, match=r"SERVICE is not allowed|not valid SPARQL|queries only"):
        samples.query(query.replace("URL", url))
    assert calls == []


def test_from_fetches_nothing(samples, listener):
    url, calls = listener
    assert (samples.query(f"SELECT * FROM <{url}a> FROM <{url}b> {{ ?s ?p ?o }}").rows(), calls) == ([], [])


def test_the_word_service_is_fine_elsewhere(samples):
    query = 'PREFIX service: <urn:service:> SELECT (CONCAT("SERVICE ", STR(service:x)) AS ?service) {} # service'
    assert column(samples.query(query)) == ["SERVICE urn:service:x"]


def test_updates_are_refused_and_syntax_errors_have_a_position(samples):
    with pytest.raises(InputError, match="queries only"):
        samples.query(f"PREFIX : <{EX}>\n# gone\nDELETE WHERE {{ ?s ?p ?o }}")
    with pytest.raises(InputError) as caught:
        samples.query("SELECT *\nWHERE { ?service ?p }")
    assert caught.value.details["line"] == 2


@pytest.mark.slow
def test_the_time_limit_stops_a_query_and_the_next_one_runs(samples_path):
    def the_next_one_runs():
        try:
            assert column(store.query("SELECT (1 AS ?n) {}")) == ["1"]
        except WorkerError as error:
            # It has the same short limit, which a busy machine can use up.
            assert "time limit" in str(error)
            return False
        return True

    with Store(samples_path, query_timeout=1, query_workers=1) as store:
        with pytest.raises(WorkerError, match="time limit of 1 s"):
            store.query(RUNAWAY)
        wait_until(the_next_one_runs, "the next query")


@pytest.mark.slow
def test_limits_stop_a_query_and_the_next_one_runs(samples_path):
    with Store(samples_path, query_timeout=PATIENCE, query_workers=1, query_result_bytes=10_000) as store:
        for query, kind, says in [
            ("ASK { FILTER (" + "(" * 100_000 + "1" + ")" * 100_000 + ") }", LimitError, "nested"),
            ("ASK { FILTER (1" + "+1" * 400_000 + ") }", WorkerError, "crashed"),
            ("SELECT * { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }", LimitError, "10,000 bytes"),
            ("CONSTRUCT { [] ?b ?f } { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i }", LimitError, "10,000 bytes"),
            ("#" * 1_000_001, LimitError, "characters"),
        ]:
            with pytest.raises(kind, match=says):
                store.query(query)
            assert column(store.query("SELECT (1 AS ?n) {}")) == ["1"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "arguments", "expected"),
    [
        ("ancestors", {"concept": f"{MEDIA}voice"}, f"{MEDIA}performer"),
        ("deprecated", {}, f"{EX}old"),
        ("descendants", {"concept": f"{MEDIA}oboe", "lang": "en"}, f"{MEDIA}oboe"),
        ("indexed-under", {"concept": f"{MEDIA}reed-instrument"}, f"{EX}sonata"),
        ("notes-mentioning", {"text": "GOURD"}, f"{MEDIA}guiro"),
        ("polyhierarchy", {"least": "3"}, f"{MEDIA}harpsichord"),
        ("statistics", {}, f"{GRAPHS}media"),
        ("top-concepts", {}, "https://descant.example/samples/places/activities"),
        ("untranslated", {"lang": "de"}, "https://descant.example/samples/subjects/alternative-rock-music"),
    ],
)
def test_named_query(samples_copy, name, arguments, expected):
    with Store(samples_copy) as store:
        if name in ("deprecated", "indexed-under"):
            store.load("v", thesaurus("old", f":old owl:deprecated true . :sonata dct:subject <{MEDIA}oboe> ."))
        assert column(store.named_query(name, arguments))[0] == expected


def test_a_named_construct(samples):
    assert len(triples(samples.named_query("subtree", {"concept": f"{MEDIA}bassoon"}).content)) == 7


def test_every_named_query_runs_as_it_stands_and_binds_each_parameter(samples):
    for query in named_queries().values():
        assert samples.query(query.query).content
        assert all(f"VALUES ?{parameter.name} {{" in query.query for parameter in query.parameters)


def test_a_parameter_stays_a_value(samples):
    assert samples.named_query("notes-mentioning", {"text": '" } UNION { ?concept ?kind ?note } #\\\n'}).rows() == []
    for arguments, says in [
        ({"concept": "a:> } ?s ?p <o"}, "not an absolute IRI"),
        ({}, "needs"),
        ({"x": ""}, "no param"),
    ]:
        with pytest.raises(InputError, match=says):
            samples.named_query("ancestors", arguments)
    with pytest.raises(NotFoundError):
        samples.named_query("../pyproject")


def test_a_result_that_xml_cannot_hold_is_not_sent_ill_formed(samples):
    for query in ('SELECT ("\\u0001" AS ?x) {}', f"CONSTRUCT {{ <{EX}a> <{EX}1> 1 }} {{}}"):
        with pytest.raises(InputError, match="another format"):
            samples.query(query, format="xml")
