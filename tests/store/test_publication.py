import os

import pytest

import descant
from descant.api.publishing import Publisher
from descant.errors import InputError, StoreError
from descant.settings import Settings
from support import run, thesaurus, triples
from support.external import CREDENTIALS, gateway, oxigraph

GRAPHS = "https://descant.example/graphs/"


@pytest.fixture(scope="module")
def running():
    with oxigraph() as server:
        yield server


@pytest.fixture
def external(running):
    running.post("/update", data={"update": "DROP ALL"})
    return running


def publisher(store, url):
    return Publisher(store, Settings(external_graph_store=f"{url}/store"))


def graphs(external):
    rows = external.post("/query", data={"query": "SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }"}).json()
    return sorted(row["g"]["value"].removeprefix("https://descant.example/") for row in rows["results"]["bindings"])


@pytest.mark.slow
def test_only_what_changed_is_sent_and_other_graphs_are_left_alone(store, external):
    external.post("/update", data={"update": "INSERT DATA { GRAPH <urn:x:theirs> { <urn:x:a> <urn:x:b> 1 } }"})
    publishing = publisher(store, external.base_url)
    assert publishing.publish() == []
    store.load("one", thesaurus("top wind; oboe BT wind"))
    store.load("two", thesaurus("top drum"))
    assert publishing.publish() == ["one", "two"]
    assert publishing.publish() == []
    assert graphs(external) == ["graphs/one", "graphs/two", "published/receipt", "urn:x:theirs"]

    store.edit("one", [{"op": "create", "prefLabel": "flûte", "broader": ["wind"]}])
    assert publishing.publish() == ["one"]
    sent = external.get("/store", params={"graph": f"{GRAPHS}one"}, headers={"Accept": "text/turtle"})
    assert set(triples(sent.content)) == set(store.graph("one"))

    store.delete("two")
    assert publishing.publish() == ["two"]
    assert graphs(external) == ["graphs/one", "published/receipt", "urn:x:theirs"]


@pytest.mark.slow
def test_a_graph_sent_by_an_attempt_that_broke_off_is_not_forgotten(store, external):
    store.load("one", thesaurus("top wind"))
    store.load("two", thesaurus("top wind"))
    with gateway(external) as front:
        front.tamper = lambda method, path, status, content: (507 if "merged" in path else status, content)
        with pytest.raises(StoreError, match="PUT with 507"):
            publisher(store, front.url).publish()
    store.delete("two")
    publisher(store, external.base_url).publish()
    assert graphs(external) == ["graphs/one", "published/receipt"]


def test_another_store_does_not_replace_what_is_published(store, external, tmp_path):
    store.load("one", thesaurus("top wind"))
    publisher(store, external.base_url).publish()
    with pytest.raises(StoreError, match="another Descant store"):
        publisher(descant.Store(tmp_path / "empty"), external.base_url).publish()
    store.backup(tmp_path / "restored")
    assert publisher(descant.Store(tmp_path / "restored"), external.base_url).publish() == []
    assert "graphs/one" in graphs(external)


def test_a_replica_does_not_publish(store, external, tmp_path):
    store.replicate(tmp_path / "replica")
    with pytest.raises(InputError, match="does not publish"):
        publisher(descant.Store(tmp_path / "replica"), external.base_url)


@pytest.mark.slow
def test_the_command_publishes_and_keeps_a_password_to_itself(samples_copy, external):
    with gateway(external) as front:
        right, wrong = (
            run("publish", "--store", samples_copy, env=os.environ | {"DESCANT_EXTERNAL_GRAPH_STORE": f"{url}/store"})
            for url in (front.url, front.url.replace("pass", "typo"))
        )
    assert right.stdout == "Published: media, places, sheet-music, subjects.\n"
    assert (wrong.returncode, wrong.stderr.strip()) == (2, "The external store answered GET with 401 Unauthorized.")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("GRAPH_STORE", f"ftp://{CREDENTIALS}@127.0.0.1/store"),
        ("GRAPH_STORE", "http://descant:s3cret/pass@127.0.0.1/store"),
        ("GRAPH_STORE", "http://127.0.0.1/store?key=s3cret word"),
        ("SPARQL", f"http://{CREDENTIALS}@127.0.0.1/query"),
    ],
)
def test_an_unusable_setting_is_named_and_not_shown(name, value, monkeypatch):
    monkeypatch.setenv(f"DESCANT_EXTERNAL_{name}", value)
    with pytest.raises(InputError, match=f"^DESCANT_EXTERNAL_{name}") as raised:
        Settings.from_environment()
    assert "s3cret" not in str(raised.value)
