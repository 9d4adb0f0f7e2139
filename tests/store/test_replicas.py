import os
import shutil
import subprocess

import pytest

import descant
import support
from descant.errors import ConflictError, InputError, StoreError
from support import run, thesaurus
from support.server import AUTHORIZED, TOKEN, serving

FIFE = [{"op": "create", "prefLabel": "fife", "broader": ["oboe"]}]


def files(path):
    return {file: file.stat().st_mtime_ns for file in path.rglob("*")}


@pytest.fixture
def bound_by_permissions(monkeypatch):
    """For root, the fresh processes that a test starts give up the right to write anywhere."""
    if os.geteuid() == 0:
        prefix = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
        if not shutil.which("setpriv") or subprocess.run([*prefix, "true"], capture_output=True).returncode:
            pytest.skip("root ignores permissions, and setpriv cannot change that here")
        monkeypatch.setattr("support.COMMAND", [*prefix, *support.COMMAND])


@pytest.mark.slow
def test_a_copy_that_cannot_be_written_serves_everything(samples, tmp_path, bound_by_permissions):
    samples.backup(copy := tmp_path / "copy")
    subprocess.run(["chmod", "-R", "a-w", copy], check=True)
    before = files(copy)
    with serving(fresh=True, store=copy, token=TOKEN) as server:
        for route in (
            "/api/vocabularies/media/explode?label=oboe",
            "/api/vocabularies/media/export?format=csv",
            "/api/vocabularies/media/history",
            "/api/vocabularies/media/findings",
            "/api/search?q=obo",
            "/api/records",
            "/api/queries/top-concepts",
        ):
            assert server.get(route).status_code == 200, route
        assert server.delete("/api/vocabularies/places", headers=AUTHORIZED).status_code == 503
        assert "Writes are off" in server.log()
    assert files(copy) == before
    subprocess.run(["chmod", "-R", "u+w", copy], check=True)


@pytest.mark.slow
def test_a_served_replica_follows_and_takes_no_writes(samples_copy, tmp_path):
    replica, original = tmp_path / "replica", descant.Store(samples_copy)
    assert run("replicate", replica, "--store", samples_copy).returncode == 0
    with serving(store=replica, token=TOKEN) as server:
        refusal = server.post("/api/vocabularies/media/edits", json={"operations": FIFE}, headers=AUTHORIZED)
        assert refusal.status_code == 409 and "read-only replica" in refusal.json()["detail"]
        original.edit("media", FIFE)
        assert server.get("/api/search?q=fife&vocab=media").json()["total"] == 0
        original.replicate(replica)
        assert server.get("/api/search?q=fife&vocab=media").json()["total"] == 1
        assert server.get("/sparql", params={"query": "ASK { ?s ?p 'fife'@en }"}).json()["boolean"]
        assert server.get("/api/vocabularies/media/history").json()["versions"][0]["version"] == 2


def test_a_reader_keeps_its_snapshot_and_the_rest_are_removed(store, tmp_path):
    store.load("v", thesaurus("top oboe"))
    store.replicate(replica := tmp_path / "replica")
    held = descant.Store(replica).vocabulary("v")
    for name in ("fife", "shawm"):
        store.edit("v", [{"op": "create", "prefLabel": name, "broader": ["oboe"]}])
        store.replicate(replica)
    assert (held.explode("oboe").total, descant.Store(replica).vocabulary("v").explode("oboe").total) == (1, 3)
    assert sum(path.is_dir() for path in (replica / "snapshots").iterdir()) == 2


def test_a_half_copied_replica_serves_what_it_had(store, tmp_path):
    store.load("v", thesaurus("top oboe"))
    store.replicate(replica := tmp_path / "replica")
    store.edit("v", FIFE)
    shutil.copytree(tmp_path / "store/journal", replica / "journal", dirs_exist_ok=True)
    reader = descant.Store(replica)
    assert reader.vocabulary("v").version == 1
    shutil.copy(tmp_path / "store/snapshots/CURRENT", replica / "snapshots")
    assert reader.vocabulary("v").version == 1
    with pytest.raises(StoreError, match="Copy it again"):
        descant.Store(replica).vocabularies()
    store.replicate(replica)
    assert reader.vocabulary("v").version == 2


def test_nothing_else_is_overwritten_and_a_replica_can_take_over(store, samples, tmp_path):
    store.load("v", thesaurus("top oboe"))
    store.replicate(replica := tmp_path / "replica")
    with pytest.raises(InputError, match="neither empty"):
        samples.replicate(tmp_path / "store")
    with pytest.raises(InputError, match="history that this store lacks"):
        samples.replicate(replica)
    with pytest.raises(ConflictError):
        descant.Store(replica).rebuild()
    (replica / "REPLICA").unlink()
    assert descant.Store(replica).edit("v", FIFE).version == 2
