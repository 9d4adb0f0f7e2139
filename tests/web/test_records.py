import json

import pytest

from support import run, triples
from support.record_examples import SOUND
from support.server import AUTHORIZED


@pytest.mark.parametrize(
    ("command", "route"),
    [
        (
            "records search sonata --instrumentation woodwind+instrument",
            "/api/records?q=sonata&instrumentation=woodwind+instrument",
        ),
        ("records search --form Songs --no-explode --sort date", "/api/records?form=Songs&explode=false&sort=date"),
        ("records list", "/api/collections"),
        ("records show sample-001", "/api/collections/sheet-music/records/sample-001"),
        ("records export", "/api/collections/sheet-music/export"),
        ("records export --version 1", "/api/collections/sheet-music/export?version=1"),
        ("validate --vocab places --profile skos", "/api/vocabularies/places/findings?profile=skos"),
        ("records unassigned", "/api/collections/sheet-music/unassigned"),
        ("records suggest formGenre ma", "/api/records/suggest?element=formGenre&q=ma"),
        ("history sheet-music", "/api/collections/sheet-music/history"),
        ("validate --collection sheet-music", "/api/collections/sheet-music/findings"),
    ],
)
def test_format_json_prints_what_the_route_returns(samples_path, server, command, route):
    printed = run(*(word.replace("+", " ") for word in command.split()), "--format", "json", "--store", samples_path)
    assert json.loads(printed.stdout) == server.get(route).raise_for_status().json()


@pytest.mark.parametrize("route", ["history", "diff", "export?version=1"])
@pytest.mark.parametrize("mistaken", ["collections/media", "vocabularies/sheet-music"])
def test_a_vocabulary_and_a_collection_keep_to_their_own_routes(server, mistaken, route):
    assert server.get(f"/api/{mistaken}/{route}").status_code == 404


def test_a_former_vocabulary_is_exported_though_a_collection_now_has_its_id(store, loaded, tmp_path):
    before = loaded("oboe").export()
    store.delete("v")
    store.collection("v").put(SOUND)
    assert run("export", "v", "--version", 1, "--store", tmp_path / "store").stdout == before.decode()
    assert "is a collection of records" in run("export", "v", "--version", 3, "--store", tmp_path / "store").stderr


def test_split_and_the_elements(server):
    found = server.get("/api/music/split", params={"q": "Marches (Piano) $v Scores"}).json()
    terms = [{"text": "Marches", "element": None}, {"text": "Scores", "element": "formGenre"}]
    assert found == {"terms": terms, "dropped": ["(Piano)"]}
    assert run("music", "split", "Marches $v Scores").stdout.split() == ["unassigned", "Marches", "formGenre", "Scores"]
    names = [element["name"] for element in server.get("/api/records/elements").json()["elements"]]
    assert all(f"sm:{name} a" in server.get("/ontology").text for name in names)


def test_create_read_replace_and_delete(writable):
    records = "/api/collections/by-hand/records"
    created = writable.post(records, json=SOUND | {"id": "a/b 1"}, headers=AUTHORIZED)
    path = created.headers["location"]
    assert (created.status_code, writable.get(path).json()["id"]) == (201, "a/b 1")
    assert writable.post(records, json=SOUND | {"id": "a/b 1"}, headers=AUTHORIZED).status_code == 409

    as_rdf = writable.get(path, headers={"Accept": "text/turtle"})
    assert len(triples(as_rdf.content)) == 6
    seen = AUTHORIZED | {"If-Match": as_rdf.headers["etag"]}
    assert writable.put(path, content=as_rdf.text.replace("Lantern", "Candle"), headers=seen).status_code == 200
    assert writable.get("/api/records?q=candle&collection=by-hand").json()["total"] == 1
    assert writable.put(path, json={"title": "Late"}, headers=seen).status_code == 412
    assert (
        writable.put(path, json={"note": "No title"}, headers=AUTHORIZED).json()["findings"][0]["rule"]
        == "title-missing"
    )
    assert "titel" in writable.put(path, json={"titel": "x"}, headers=AUTHORIZED).json()["detail"]

    assert [writable.delete(path, headers=AUTHORIZED).status_code for _ in range(2)] == [204, 404]
    assert writable.post("/api/collections/by-hand/rollback?version=1", headers=AUTHORIZED).json()["records"] == 1


def test_import_assign_and_delete_a_collection(writable):
    path, table = "/api/collections/imported", "id,title,lcsh\n1,Rag,Ragtime music\n2,,\n"
    refused = writable.post(f"{path}/import", content=table, headers=AUTHORIZED)
    assert (refused.status_code, refused.json()["refused"][0]["line"]) == (422, 3)
    assert writable.post(f"{path}/import?skip_invalid=true", content=table, headers=AUTHORIZED).json()["created"] == 1
    assert writable.post(f"{path}/assignments", json={"Ragtime music": "formGenre"}, headers=AUTHORIZED).is_success
    assert writable.get(f"{path}/export?format=csv").text.split() == [
        "\ufeffid,title,formGenre",
        "1,Rag,Ragtime",
        "music",
    ]
    assert writable.delete("/api/vocabularies/imported", headers=AUTHORIZED).status_code == 404
    assert (writable.delete(path, headers=AUTHORIZED).status_code, writable.get(path).status_code) == (204, 404)


def test_importing_from_the_command_line(tmp_path):
    (tmp_path / "scores.csv").write_text("id,title,price\n1,Rag,5\n2,,\n")
    command = ("records", "import", "scores.csv", "--collection", "c")
    refused = run(*command, cwd=tmp_path)
    assert refused.returncode == 1 and "scores.csv:3 refused: Record 2 has no title" in refused.stdout
    accepted = run(*command, "--accept-violations", cwd=tmp_path).stdout
    assert 'Found no element: column "price" (1).' in accepted and "Read 2: 2 new" in accepted
    unwritable = run("records", "export", "-o", "out.xlsx", cwd=tmp_path)
    assert (unwritable.returncode, "cannot be written as .xlsx" in unwritable.stderr) == (2, True)
    assert run("records", "export", "-o", "out.xml", cwd=tmp_path).returncode == 0
    assert "<modsCollection" in (tmp_path / "out.xml").read_text()


@pytest.mark.parametrize(
    ("name", "meant"), [("instrument", "instrumentation"), ("composer", "name"), ("subject", "topic")]
)
def test_a_misnamed_filter_is_refused_and_not_ignored(server, name, meant):
    answer = server.get("/api/records", params={name: "oboe"})
    assert (answer.status_code, answer.json()["detail"]) == (
        400,
        f"There is no parameter {name!r}. Did you mean {meant!r}?",
    )
    assert server.get("/api/records", params={"_": "1700000000"}).status_code == 200
