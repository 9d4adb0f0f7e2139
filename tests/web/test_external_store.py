"""A server with two workers, publishing through a gateway to a real Oxigraph."""

import json
from types import SimpleNamespace

import pytest

import descant
from support import EX, PATIENCE, ROOT, thesaurus, triples
from support.external import gateway, oxigraph
from support.server import AUTHORIZED, TOKEN, serving, wait_until

# These tests start servers of their own.
pytestmark = pytest.mark.slow

G = "https://descant.example/graphs/"
ALL = "SELECT * { ?s ?p ?o }"
LABELS = "SELECT ?l %s { ?s skos:prefLabel ?l }"
BY_GRAPH = "SELECT ?g ?l %s { GRAPH ?g { ?s skos:prefLabel ?l } }"
THEIRS = "INSERT DATA { <urn:x:a> <urn:x:b> 'private' GRAPH <urn:x:theirs> { <urn:x:a> <urn:x:b> 'private' } }"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    path = tmp_path_factory.mktemp("published")
    with descant.Store(path) as store, oxigraph() as external, gateway(external) as front:
        store.load("one", thesaurus("top wind; oboe BT wind; flute BT wind"))
        store.load("two", thesaurus("top wind; horn BT wind"))
        store.load("three", thesaurus("top drum"))
        external.post("/update", data={"update": THEIRS})
        settings = {"external_graph_store": f"{front.url}/store", "external_sparql": f"{front.url}/query"}
        limits = {"query_timeout": PATIENCE, "query_result_bytes": 100_000}
        with serving("--workers", 2, fresh=True, store=path, token=TOKEN, **settings, **limits) as server:
            site = SimpleNamespace(store=store, external=external, front=front, server=server)
            settle(site)
            yield site
            assert "s3cret" not in server.log()


def settle(site):
    """Requests share a connection, and so a worker."""
    current = {"status": "ok", "externalStore": {"state": "current", "behind": [], "error": None}}
    wait_until(lambda: ask(site, "ASK {}")[0] == "external" and health(site) == current, "publication")


def health(site):
    answer = site.server.get("/health")
    assert answer.status_code == 200 and "s3cret" not in answer.text
    return answer.json()


def ask(site, query, **fields):
    answer = site.server.post("/sparql", data={"query": query, **fields})
    return answer.headers.get("Descant-Answered-By"), answer


def rows(content):
    return sorted(sorted((k, v["value"]) for k, v in row.items()) for row in json.loads(content)["results"]["bindings"])


def test_two_workers_send_each_graph_once(site):
    sent = [path.rpartition("%2F")[2] for method, path, _ in site.front.seen if method == "PUT"]
    assert sent[:6] == ["receipt", "one", "three", "two", "merged", "receipt"]


@pytest.mark.parametrize(
    ("query", "default", "named", "by", "count"),
    [
        (LABELS % "", [], [], "external", 5),
        (BY_GRAPH % "", [], [], "external", 6),
        (LABELS % f"FROM <{G}two>", [], [], "external", 2),
        (LABELS % f"FROM <{G}two> FROM <{G}three>", [], [], "external", 3),
        (LABELS % f"FROM <{G}one> FROM <{G}two> FROM <{G}three>", [], [], "external", 5),
        (LABELS % f"FROM NAMED <{G}two>", [], [], "external", 0),
        (BY_GRAPH % f"FROM NAMED <{G}two>", [], [], "external", 2),
        (LABELS % f"FROM <{G}two>", [f"{G}three"], [], "external", 1),
        (BY_GRAPH % f"FROM NAMED <{G}two>", [], [f"{G}one"], "external", 3),
        ("PREFIX skos: <urn:x:> " + LABELS % "", [], [], "external", 0),
        ("SELECT * { { ?s ?p 'private' } UNION { GRAPH ?g { ?s ?p 'private' } } }", [], [], "external", 0),
        ("SELECT * { GRAPH <urn:x:theirs> { ?s ?p ?o } }", [], [], "external", 0),
        (LABELS % f"FROM <{G}one> FROM <{G}two>", [], [], "local", 4),
        (BY_GRAPH % "", [f"{G}one"], [], "local", 0),
        ("SELECT * FROM <urn:x:theirs> { ?s ?p ?o }", [], [], "local", 0),
        (ALL, ["urn:x:theirs"], [], "local", 0),
        (r'SELECT ?s { ?s skos:prefLabel "\u006Fboe"@en }', [], [], "local", 1),
    ],
)
def test_an_answer_is_the_one_that_the_local_store_gives(site, query, default, named, by, count):
    answered_by, answer = ask(site, query, **{"default-graph-uri": default, "named-graph-uri": named})
    local = site.store.query(query, default_graphs=default, named_graphs=named)
    assert rows(answer.content) == rows(local.content)
    assert (answered_by, len(rows(answer.content))) == (by, count)


def test_every_form_and_format(site):
    by, answer = ask(site, f"DESCRIBE <{EX}oboe>", format="rdfxml")
    assert by == "external"
    assert set(triples(answer.content, "xml")) == set(triples(site.store.query(f"DESCRIBE <{EX}oboe>").content))
    assert ask(site, LABELS % f"FROM <{G}three>", format="csv")[1].text == "l\r\ndrum\r\n"
    assert site.server.get("/api/queries/top-concepts").headers["Descant-Answered-By"] == "external"


def test_what_the_guards_refuse_never_leaves(site):
    before = len(site.front.seen)
    service = f"SELECT * {{ SERVICE <{site.external.base_url}/query> {{ ?s ?p ?o }} }}"
    for query, says in [(service, "SERVICE"), ("DROP ALL", "queries only"), ("SELECT * {\n ?s ?p }", "line 2")]:
        answer = ask(site, query)[1]
        assert answer.status_code == 400 and says in answer.json()["detail"]
    assert [path for method, path, _ in site.front.seen[before:] if method != "GET"] == []


def test_the_size_limit_holds(site):
    assert ask(site, "SELECT * { ?a ?b ?c . ?d ?e ?f }")[1].status_code == 413


@pytest.mark.parametrize("query", [ALL, "CONSTRUCT WHERE { ?s ?p ?o }"])
def test_an_answer_that_breaks_off_is_made_again_here(site, query):
    relay = site.front.tamper
    site.front.tamper = lambda method, path, status, content: (status, content[:-40] if method == "POST" else content)
    by, answer = ask(site, query, format="json")
    site.front.tamper = relay
    assert health(site)["status"] == "degraded"
    assert (by, answer.content) == ("local", site.store.query(query, format="json").content)
    settle(site)


def test_a_quick_look_at_a_file_does_not_reach_the_external_store(site):
    with serving(ROOT / "data/dances.csv", external_graph_store=f"{site.front.url}/store") as look:
        assert look.get("/health").json() == {"status": "ok"}


def test_a_write_from_any_process_is_seen_at_once_and_published(site):
    site.store.edit("three", [{"op": "create", "prefLabel": "tabor", "broader": ["drum"]}])
    assert ask(site, "ASK { ?s ?p 'tabor'@en }")[1].json()["boolean"]
    wait_until(lambda: site.external.ask(f"GRAPH <{G}three> {{ ?s ?p 'tabor'@en }}"), "the edit")
    site.store.rollback("three", 1)
    settle(site)
    assert not site.external.ask("GRAPH ?g { ?s ?p 'tabor'@en }")


def test_an_outage_loses_nothing(site):
    site.external.stop()
    put = site.server.put("/api/vocabularies/four", content=thesaurus("top lute").content, headers=AUTHORIZED)
    assert put.status_code == 201
    wait_until(lambda: health(site)["externalStore"]["state"] == "failing", "the outage to show")
    assert (health(site)["status"], health(site)["externalStore"]["behind"]) == ("degraded", ["four"])
    by, answer = ask(site, "ASK { ?s ?p 'lute'@en }")
    assert (by, answer.json()["boolean"]) == ("local", True)

    site.external.start()
    site.store.edit("one", [{"op": "create", "prefLabel": "fife", "broader": ["wind"]}])
    settle(site)
    for graph, label in {"four": "lute", "one": "fife", "two": "horn"}.items():
        assert site.external.ask(f"GRAPH <{G}{graph}> {{ ?s ?p '{label}'@en }}")


def test_an_emptied_store_gives_no_empty_answer(site):
    site.external.post("/update", data={"update": "DROP ALL"})
    assert ask(site, "ASK { ?s ?p 'oboe'@en }")[1].json()["boolean"]


def test_graphs_that_share_no_triple_need_no_merged_copy(site):
    site.store.delete("two")
    settle(site)
    by, answer = ask(site, ALL)
    assert (by, rows(answer.content)) == ("external", rows(site.store.query(ALL).content))
    assert not site.external.ask("GRAPH <https://descant.example/published/merged> { ?s ?p ?o }")


def test_the_time_limit_holds(store, tmp_path):
    store.load("one", thesaurus("top wind; oboe BT wind; flute BT wind"))
    endless = " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(16))
    with oxigraph() as external, gateway(external) as front:
        settings = {"external_graph_store": f"{front.url}/store", "external_sparql": f"{front.url}/query"}
        with serving(store=tmp_path / "store", query_timeout=0.5, **settings) as server:
            site = SimpleNamespace(server=server)

            def is_stopped_after_it_was_sent():
                """On a busy machine the time can be up before the query has left."""
                answer = ask(site, f"SELECT (COUNT(*) AS ?n) {{ {endless} }}")[1]
                assert (answer.status_code, answer.json()["reason"]) == (503, "time")
                return any(method == "POST" and b"COUNT" in body for method, _, body in front.seen)

            wait_until(lambda: health(site)["externalStore"]["state"] == "current", "publication")
            wait_until(is_stopped_after_it_was_sent, "the query to reach the external store")
