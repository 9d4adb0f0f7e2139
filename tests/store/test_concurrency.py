import json
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from descant import Store
from support import EX, labels, run, thesaurus
from support.server import AUTHORIZED, TOKEN, serving

ROUNDS = 4


def pair(name):
    """Two concepts in one batch: a reader who sees an odd number has seen half of it."""
    return [{"op": "create", "prefLabel": f"{name} {half}", "broader": f"{EX}a"} for half in ("left", "right")]


@pytest.mark.slow
def test_writers_lose_no_update_and_readers_and_backups_never_see_half_of_one(tmp_path):
    path = tmp_path / "store"
    Store(path).load("v", thesaurus("top a; b BT a; c BT a"))
    finished = threading.Event()
    once = {"Connection": "close"}  # so that the requests spread over the workers

    with serving("--workers", 3, fresh=True, store=path, token=TOKEN) as server, ThreadPoolExecutor(8) as threads:

        def over_http(name):
            for n in range(ROUNDS):
                body = {"operations": pair(f"{name}{n}")}
                assert server.post("/api/vocabularies/v/edits", json=body, headers=AUTHORIZED | once).status_code == 200
                seen = server.get("/api/search", params={"q": f"{name}{n}"}, headers=once)
                assert seen.json()["total"] == 2

        def over_cli(name):
            for n in range(ROUNDS):
                assert run("edit", "v", json.dumps(pair(f"{name}{n}")), "--store", path).returncode == 0

        def read():
            sizes = set()
            while not finished.wait(0.05):
                sizes.add(server.get("/api/vocabularies/v/explode?label=a", headers=once).json()["total"] - 1)
                rows = server.get("/sparql", params={"query": "SELECT ?c { ?c skos:broader [] }"}, headers=once)
                sizes.add(len(rows.json()["results"]["bindings"]))
            return sizes

        reader = threads.submit(read)
        writers = [threads.submit(over_http, name) for name in "pqr"] + [
            threads.submit(over_cli, name) for name in "st"
        ]
        try:
            writers[0].result()
            assert run("backup", tmp_path / "backup", "--store", path).returncode == 0
            for writer in writers:
                writer.result()
        finally:
            finished.set()
        assert {size % 2 for size in reader.result()} == {0}

    store = Store(path)
    expected = {f"{name}{n} {half}" for name in "pqrst" for n in range(ROUNDS) for half in ("left", "right")}
    assert set(labels(store.vocabulary("v").concept("a").narrower)) == expected | {"b", "c"}
    assert [version.version for version in store.history("v").versions] == list(range(5 * ROUNDS + 1, 0, -1))
    backup = Store(tmp_path / "backup")
    assert (
        backup.vocabulary("v").export()
        == backup.export("v")
        == store.export("v", version=backup.vocabulary("v").version)
    )
