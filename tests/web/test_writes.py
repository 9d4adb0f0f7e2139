import json

import pytest
from rdflib.compare import isomorphic

from support import EX, run, thesaurus, triples
from support.server import AUTHORIZED, TOKEN

DRUMS = thesaurus("top drum; dümbelek BT drum").content
GOBLET = {
    "op": "insert",
    "prefLabel": "goblet drum",
    "lang": "en",
    "broader": [f"{EX}drum"],
    "narrower": [f"{EX}dümbelek"],
}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
WRITES = [
    ("PUT", "/api/vocabularies/media"),
    ("DELETE", "/api/vocabularies/media"),
    ("POST", "/api/vocabularies/media/edits"),
    ("POST", "/api/vocabularies/media/rollback?version=1"),
    ("PUT", "/graph-store?graph=https://descant.example/graphs/media"),
    ("DELETE", "/graph-store?graph=https://descant.example/graphs/media"),
]


@pytest.fixture
def drums(writable, request):
    path = f"/api/vocabularies/{request.node.name[-60:].strip('_')}"
    assert writable.put(path, content=DRUMS, headers=AUTHORIZED).status_code == 201
    return path


def edit(server, path, *operations, headers=AUTHORIZED, **params):
    return server.post(f"{path}/edits", json={"operations": operations}, headers=headers, params=params)


@pytest.mark.parametrize(("method", "path"), WRITES)
def test_a_write_needs_a_token(server, writable, method, path):
    assert server.request(method, path, headers=AUTHORIZED).status_code == 403
    for header in (b"", b"Bearer", b"Bearer wrong", b"Bearer \xe9", f"Basic {TOKEN}".encode()):
        response = writable.request(method, path, headers={"Authorization": header})
        assert (response.status_code, response.headers["www-authenticate"]) == (401, "Bearer")


def test_the_token_names_the_author_and_is_never_logged_or_stored(writable, drums):
    edit(writable, drums, GOBLET, headers={"Authorization": "Bearer second-secret"}, message="M 658")
    versions = writable.get(f"{drums}/history").json()["versions"]
    assert [(v["author"], v["message"]) for v in versions] == [("night-shift", "M 658"), ("editor", "Load upload")]
    assert "secret" not in writable.log() + "".join(path.read_text() for path in writable.store.glob("journal/*.json"))


def test_put_is_refused_whole_unless_violations_are_accepted(writable):
    path, content = "/api/vocabularies/faulty", thesaurus("top a; b BT a; c").content
    refused = writable.put(path, content=content, headers=AUTHORIZED)
    assert (refused.status_code, [finding["rule"] for finding in refused.json()["findings"]]) == (422, ["orphan"])
    assert writable.get(path).status_code == 404
    assert writable.put(f"{path}?accept_violations=true", content=content, headers=AUTHORIZED).json()["violations"] == 1


def test_preview_edit_diff_and_rollback(writable, drums):
    preview = edit(writable, drums, GOBLET, dry_run=True).json()
    assert (preview["written"], len(preview["removed"]), writable.get(drums).json()["version"]) == (False, 1, 1)
    assert edit(writable, drums, GOBLET).json()["added"] == preview["added"]
    assert writable.get(f"{drums}/diff?old=1&new=2").json()["counts"] == {"added": 1, "moved": 1}
    assert writable.post(f"{drums}/rollback?version=1", headers=AUTHORIZED).json()["version"] == 3
    assert writable.get(f"{drums}/concept?label=goblet+drum").status_code == 404
    exports = [writable.get(f"{drums}/export?version={version}") for version in (1, 2, 3, 4)]
    assert ["goblet drum" in export.text for export in exports[:3]] == [False, True, False]
    assert exports[3].status_code == 404


@pytest.mark.parametrize(
    ("operation", "told"),
    [
        ({"op": "rename"}, "Operation 1: there is no op 'rename'. Choose one of create, insert, setLabel"),
        ({"uri": "oboe"}, 'Operation 1: give an object with an "op"'),
        ({"op": "merge", "uri": "oboe"}, "Operation 1: merge needs 'into'"),
        ({"op": "delete", "uri": "oboe", "id": 1}, "Operation 1: delete takes no 'id'. It takes uri"),
        ({"op": "delete", "uri": " "}, "Operation 1, delete, uri: it may not be blank"),
    ],
)
def test_a_malformed_operation_is_explained_alike_by_route_and_command(writable, samples_path, operation, told):
    assert told in edit(writable, "/api/vocabularies/media", operation).json()["detail"]
    assert told in run("edit", "media", json.dumps(operation), "--store", samples_path).stderr


def test_json_under_another_content_type_is_a_415(writable, drums):
    sent = writable.post(f"{drums}/edits", content=json.dumps({"operations": [GOBLET]}), headers=AUTHORIZED | FORM)
    assert sent.status_code == 415 and "Content-Type: application/json" in sent.json()["detail"]


def test_a_refused_edit_is_422_and_a_malformed_one_400(writable, drums):
    refused = edit(writable, drums, {"op": "create", "prefLabel": "tabla", "lang": "en", "broader": []})
    assert (refused.status_code, refused.json()["findings"][0]["rule"]) == (422, "orphan")
    malformed = edit(writable, drums, {"op": "create"})
    assert malformed.status_code == 400 and "prefLabel" in malformed.json()["detail"]


def test_if_match_stops_one_editor_overwriting_another(writable, drums):
    for tag in (writable.get(drums).headers["etag"], writable.get(f"{drums}/concept?label=drum").headers["etag"]):
        assert edit(writable, drums, GOBLET, headers=AUTHORIZED | {"If-Match": tag}, dry_run=True).is_success
    stale = AUTHORIZED | {"If-Match": tag}
    fresh = AUTHORIZED | {"If-Match": edit(writable, drums, GOBLET, headers=stale).headers["etag"]}
    assert edit(writable, drums, GOBLET, headers=stale).status_code == 412
    assert writable.put(drums, content=DRUMS, headers=AUTHORIZED | {"If-None-Match": "*"}).status_code == 412
    assert writable.delete(drums, headers=stale).status_code == 412
    assert writable.delete(drums, headers=fresh).status_code == 204


def test_an_ambiguous_label_is_409_with_the_candidates(writable, drums):
    edit(writable, drums, *({"op": "addLabel", "uri": name, "text": "tom"} for name in ("drum", "dümbelek")))
    response = writable.get(f"{drums}/concept?label=tom")
    assert (response.status_code, len(response.json()["candidates"])) == (409, 2)


def test_the_graph_store_protocol(writable):
    path = "/graph-store?graph=https://descant.example/graphs/by-protocol"
    assert writable.get(path).status_code == 404
    assert [writable.put(path, content=DRUMS, headers=AUTHORIZED).status_code for _ in range(2)] == [201, 200]
    assert isomorphic(
        triples(writable.get(path, headers={"Accept": "application/rdf+xml"}).content, "xml"), triples(DRUMS)
    )
    assert writable.put(path, content=thesaurus("a BT a").content, headers=AUTHORIZED).status_code == 422
    assert [writable.delete(path, headers=AUTHORIZED).status_code for _ in range(2)] == [204, 404]


def test_an_upload_has_a_limit_whether_or_not_it_states_its_length(writable):
    for content in (b" " * 1_000_001, iter([b" " * 600_000] * 2)):
        assert writable.post("/api/validate", content=content).status_code == 413


@pytest.mark.slow
def test_the_server_picks_up_a_load_from_the_command_line(writable):
    assert run("load", "-", "--id", "from-cli", "--store", writable.store, input=DRUMS.decode()).returncode == 0
    assert writable.get("/api/vocabularies/from-cli/explode?label=drum").json()["total"] == 2
    query = {"query": "ASK { GRAPH <https://descant.example/graphs/from-cli> { ?s skos:narrower ?o } }"}
    assert writable.get("/sparql", params=query).json()["boolean"] is True


def test_a_parameter_that_a_write_does_not_take_stops_it(writable, drums):
    assert writable.delete(f"{drums}?dry_run=true", headers=AUTHORIZED).status_code == 400
    assert "dry_run" in edit(writable, drums, GOBLET, dryRun=True).json()["detail"]
    assert writable.put(f"{drums}?dryrun=true", content=DRUMS, headers=AUTHORIZED).status_code == 400
    assert writable.get(drums).json()["version"] == 1
