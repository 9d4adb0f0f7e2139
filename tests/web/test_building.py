"""Building a vocabulary and working through its findings, over HTTP and on the command line."""

import json

import httpx
import pytest

from descant import InputError
from descant.cli.operation_words import read_operation
from support import run
from support.server import AUTHORIZED, CLIENT_OPTIONS

V = "/api/vocabularies/built"


@pytest.fixture
def admin(writable):
    with httpx.Client(base_url=writable.base_url, headers=AUTHORIZED, **CLIENT_OPTIONS) as client:
        yield client


@pytest.mark.slow
def test_a_vocabulary_is_built_and_mended_over_http(admin):
    start = {"id": "built", "title": "Built", "language": ["en", "fr"]}
    assert [admin.post("/api/vocabularies", json=start).status_code for _ in range(2)] == [201, 409]
    _, oboe = admin.post(f"{V}/terms", json={"text": "winds | vents\n  oboe"}).json()["created"]
    form = admin.get(f"{V}/form", params={"uri": oboe}).json()
    assert form["languages"] == ["en", "fr"]

    def save(label):
        texts = [*form["concept"]["texts"], {"kind": "prefLabel", "text": label, "lang": "fr"}]
        body = {"concept": form["concept"] | {"texts": texts}, "was": form["concept"]}
        return admin.post(f"{V}/form", params={"based_on": form["version"]}, json=body)

    assert save("hautbois").json()["version"] == 3
    clash = save("haut-bois")
    assert (clash.status_code, clash.json()["clashes"][0]["theirs"]) == (412, ['"hautbois"'])
    admin.post(f"{V}/edits", json={"operations": [{"op": "addLabel", "uri": oboe, "text": "haut  boy"}]})
    assert admin.post(f"{V}/revert", params={"version": 2}).status_code == 409
    assert admin.post(f"{V}/revert", json={"version": 3}).json()["version"] == 5
    assert len(admin.get(f"{V}/concept-history", params={"uri": oboe}).json()["versions"]) == 4

    (task,) = admin.get(f"{V}/work-list", params={"rule": "stray-space"}).json()["findings"]
    assert admin.put(f"{V}/dismissals/{task['id']}", json={"reason": "As printed"}).json()["dismissal"]["time"]
    assert "As printed" in admin.get(f"{V}/work-list", params={"status": "dismissed", "format": "csv"}).text
    assert not admin.post(f"{V}/fix").json()["written"]
    assert admin.delete(f"{V}/dismissals/{task['id']}").json()["reason"] == "As printed"
    assert admin.post(f"{V}/mends", json={"findings": [task["id"]]}).json()["version"] == 6


@pytest.mark.slow
def test_a_vocabulary_is_built_on_the_command_line_with_no_json(tmp_path):
    def descant(*words):
        done = run(*words, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    descant("new", "v", "--title", "V", "--language", "en")
    descant("add", "v", "winds", "  oboe")
    descant("edit", "v", "addLabel", "oboe", "haut  boy", "--author", "ann")
    assert "1 mended" in descant("fix", "--vocab", "v")
    assert json.loads(descant("findings", "v", "--severity", "warning", "--format", "json"))["total"] == 0
    assert "ann" in descant("rollback", "v", "2", "--dry-run")
    descant("revert", "v", "4")
    assert '"haut  boy"' in descant("history", "v", "oboe").splitlines()[1]


def test_an_operation_is_read_from_words():
    assert read_operation("move", ["a", "b", "c", "from=d"]) == {
        "op": "move",
        "uri": "a",
        "to": ["b", "c"],
        "from": ["d"],
    }
    assert read_operation("addLabel", ["http://x/?id=1", "text=mass=energy"])["text"] == "mass=energy"
    for words, error in ((["a", "b", "c"], "no place for 'c'"), (["a", "b", "lnag=fr"], "takes no 'lnag'")):
        with pytest.raises(InputError, match=error):
            read_operation("addLabel", words)
