import os
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial

import filelock
import pytest
from fastapi.testclient import TestClient

from descant import Store, limits
from descant.api.hosting import read_within
from descant.errors import WorkerError
from descant.jobs.pool import Pool
from descant.settings import Settings
from descant.web.server.app import create_app
from support import MEDIA, PATIENCE, thesaurus
from support.server import AUTHORIZED, wait_until

SMALL = thesaurus("top a; b BT a").content
# Only a folder with a name like a snapshot's is swept away.
HALF_BUILT = "0" * 16


def put(server, id, content):
    return server.put(f"/api/vocabularies/{id}?accept_violations=true", content=content, headers=AUTHORIZED)


@pytest.mark.slow
def test_a_full_lane_refuses_and_a_killed_load_leaves_the_store_whole(scratch):
    assert put(scratch, "whole", SMALL).status_code == 201
    (worker,) = scratch.workers("write")
    with ThreadPoolExecutor(1) as thread:
        with filelock.FileLock(scratch.store / "lock"):
            doomed = thread.submit(put, scratch, "whole", thesaurus("top a; b BT a; c BT a").content)
            wait_until(lambda: scratch.metric("jobs_running", lane="load"), "the load")
            refused = put(scratch, "other", SMALL)
            assert (refused.status_code, refused.headers["retry-after"]) == (503, "5")
            assert "limit of 1 loads" in refused.json()["detail"]
            assert scratch.get("/api/vocabularies/whole/concept?label=b").is_success
            (scratch.store / "snapshots" / HALF_BUILT).mkdir()
            os.kill(worker, signal.SIGKILL)
        assert doomed.result().status_code == 503 and "whole or not at all" in doomed.result().text
    assert not (scratch.store / "snapshots" / HALF_BUILT).exists()
    assert scratch.get("/api/vocabularies/whole").json()["concepts"] == 2
    assert put(scratch, "whole", thesaurus("top a").content).json()["version"] == 2
    assert scratch.metric("worker_restarts_total", lane="load", reason="killed") == 1
    assert scratch.metric("jobs_total", lane="load", outcome="busy") == 1


@pytest.mark.slow
def test_large_files_pass_both_ways_unchanged(scratch):
    note = "".join(f"{number:07} " for number in range(400_000))
    content = SMALL + f'<urn:x:y> <urn:x:note> "{note}" .'.encode()
    assert put(scratch, "large", content).status_code == 201
    exported = scratch.get("/api/vocabularies/large/export")
    assert exported.content == Store(scratch.store).vocabulary("large").export()
    assert int(exported.headers["content-length"]) == len(exported.content) > len(note)
    assert scratch.get(exported.url, headers={"If-None-Match": exported.headers["etag"]}).status_code == 304
    answer = scratch.get("/sparql", params={"query": "SELECT ?o { <urn:x:y> <urn:x:note> ?o }", "format": "json"})
    assert answer.json()["results"]["bindings"][0]["o"]["value"] == note
    assert scratch.delete("/api/vocabularies/large", headers=AUTHORIZED).status_code == 204


@pytest.mark.parametrize(
    ("path", "media_type", "content", "cause"),
    [
        ("/api/vocabularies/media/batch", "application/json", b" " * 4_200_000, "4,194,304 bytes"),
        ("/api/vocabularies/media/batch", "multipart/form-data; boundary=x", b" " * 4_200_000, "4,194,304 bytes"),
        ("/api/vocabularies/media/reconcile", "application/x-www-form-urlencoded", b"&" * 4_200_000, "4,194,304 bytes"),
        ("/sparql", "application/sparql-query", b" " * 4_200_000, "4,194,304 bytes"),
        ("/api/validate", "text/turtle", b" " * 5_000_001, "5,000,000 bytes for a file"),
        ("/api/vocabularies/media/batch", "application/json", b'{"terms":[' + b"1," * 60_000 + b"1]}", "JSON values"),
    ],
    ids=["json", "json as a file", "form", "query", "file", "values"],
)
def test_a_body_has_the_limit_of_its_route(scratch, path, media_type, content, cause):
    refused = scratch.post(path, content=content, headers={"Content-Type": media_type})
    assert refused.status_code == 413 and cause in refused.json()["detail"]


def test_commas_in_a_string_are_not_values(scratch):
    assert scratch.post("/api/vocabularies/media/batch", json={"terms": ['",' * 60_000]}).status_code == 200


def test_only_so_many_bytes_of_uploads_are_held_at_once(scratch):
    def upload():
        return scratch.post("/api/validate?profile=none", content=b" " * 300_000)

    with ExitStack() as stack:
        for _ in range(limits.UPLOADS_HELD):
            head = b"POST /api/validate HTTP/1.1\r\nHost: x\r\nContent-Length: 5000000\r\n\r\n"
            stack.enter_context(scratch.connect()).sendall(head + b" " * 4_851_000)
        wait_until(lambda: scratch.metric("temporary_bytes") == limits.UPLOADS_HELD * 4_851_000, "the uploads")
        assert (refused := upload()).status_code == 503 and refused.headers["retry-after"] == "5"
    wait_until(lambda: upload().status_code == 400, "the room to be given back")
    wait_until(lambda: scratch.metric("temporary_bytes") == 0, "the files to go")


@pytest.mark.slow
def test_a_read_that_overruns_gets_the_same_answer_from_a_worker(samples_path, server, monkeypatch):
    monkeypatch.setattr(limits, "READ_CPU_SECONDS", 0)
    monkeypatch.setattr("descant.store.index.connections._STEPS_BETWEEN_CHECKS", 1)
    app = create_app(Settings(store=samples_path, access_log=False))
    paths = [
        "/rest/v1/search?query=*o*",
        "/rest/v1/media/topConcepts",
        "/rest/v1/media/narrowerTransitive?uri=urn:x:unknown",
        "/api/search?q=o&under=performer",
        "/api/vocabularies/media/explode?label=performer",
        "/api/vocabularies/media/explode?label=performer&format=lucene",
        "/api/vocabularies/media/expand?label=oboe",
        "/api/vocabularies/media/rewrite?q=saxophones",
        '/api/vocabularies/media/reconcile?queries={"q":{"query":"obo"}}',
        "/api/vocabularies/media/reconcile/suggest/entity?prefix=o",
        f"/api/vocabularies/media/reconcile/preview?uri={MEDIA}oboe",
        "/",
        "/search?q=o",
        *(f"/vocabularies/media{page}" for page in ("", "/index", "/collections", "/about", "/concept?label=oboe")),
        "/vocabularies/media/concept?label=oboe&format=turtle",
        f"/vocabularies/media/explosion?uri={MEDIA}oboe&engine=unknown",
    ]
    try:
        for path in paths:
            moved, direct = TestClient(app, str(server.base_url)).get(path), server.get(path)
            assert (moved.status_code, moved.content) == (direct.status_code, direct.content)
            assert moved.headers["content-type"] == direct.headers["content-type"]
        jobs = app.state.service.metrics.totals()["jobs"]
        assert jobs["walk", "done"] + jobs["walk", "refused"] == len(paths)
    finally:
        app.state.service.close()


def test_a_very_large_family_is_left_to_a_worker(samples_path, monkeypatch):
    store = Store(samples_path)
    explode = partial(store.vocabulary("media").explode, "performer")
    assert read_within(PATIENCE, explode) == explode()
    monkeypatch.setattr(limits, "READ_FAMILY_BYTES", 100)
    assert read_within(PATIENCE, explode) is None
    assert explode().total > 1


@pytest.mark.parametrize("asked", ["label=oboe", "label=obo", "label=oboe&lang=de", "label=x&label=viola", "uri=", ""])
@pytest.mark.parametrize("headers", [{}, {"Accept-Language": "fr"}, {"If-None-Match": "*"}, {"Accept": "image/png"}])
def test_the_shortcut_for_lookups_answers_as_the_route_does(server, asked, headers):
    path = f"/api/vocabularies/media/concept?{asked}"
    # A HEAD is never cut short. Its ETag is a digest of the body.
    quick, routed = server.get(path, headers=headers), server.head(path, headers=headers)
    assert quick.status_code == routed.status_code
    assert dict(quick.headers, date="") == dict(routed.headers, date="")


def test_a_worker_is_kept_unless_it_holds_much_memory_or_dies(monkeypatch):
    pool = Pool("job", 1, 2**32)
    try:
        first = pool.run(PATIENCE, os.getpid)
        monkeypatch.setattr(limits, "IDLE_WORKER_BYTES", 1)
        assert pool.run(PATIENCE, os.getpid) == first != pool.run(PATIENCE, os.getpid)
        with pytest.raises(WorkerError, match="crashed"):
            pool.run(PATIENCE, os.abort)
        assert pool.ended == {"memory": 2, "crash": 1}
    finally:
        pool.close()
