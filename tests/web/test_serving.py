import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from support import run, thesaurus
from support.server import descendants, processes, serving, wait_until

RUNAWAY = {"query": "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"}


def ids(server):
    return [vocabulary["id"] for vocabulary in server.get("/api/vocabularies").json()["vocabularies"]]


def test_the_first_serve_makes_a_store_with_the_samples(tmp_path):
    with serving(cwd=tmp_path) as server:
        assert {"media", "places"} <= set(ids(server))
    assert "media" in run("list", cwd=tmp_path).stdout


def test_serving_a_file_is_a_quick_look_that_leaves_nothing_behind(tmp_path, monkeypatch):
    (tmp_path / "My Drums.ttl").write_bytes(thesaurus("top a; b BT a; c").content)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with serving("My Drums.ttl", cwd=tmp_path) as server:
        assert ids(server) == ["my-drums"]
        assert "3 concepts, 1 violation (1 orphan)" in server.log()
    assert [path.name for path in tmp_path.iterdir()] == ["My Drums.ttl"]


def test_other_requests_go_on_while_a_query_runs_to_its_limit(samples_path):
    with serving("--query-timeout", 3, store=samples_path) as server, ThreadPoolExecutor(1) as thread:
        runaway = thread.submit(server.get, "/sparql", params=RUNAWAY)
        wait_until(lambda: descendants(server.process.pid), "a query worker")
        assert server.get("/api/search?q=oboe").is_success
        assert not runaway.done()
        assert server.get("/sparql", params={"query": "ASK {}"}).is_success
        assert runaway.result().status_code == 503 and "time limit of 3 s" in runaway.result().text


@pytest.mark.parametrize(("ending", "workers"), [(signal.SIGKILL, 1), (signal.SIGKILL, 2), (signal.SIGTERM, 1)])
def test_workers_do_not_outlive_the_server(samples_path, ending, workers):
    with serving("--workers", workers, "--query-timeout", 600, store=samples_path, shutdown_seconds=1) as server:
        assert server.get("/sparql", params={"query": "ASK {}"}).is_success
        with pytest.raises(httpx.ReadTimeout):
            server.get("/sparql", params=RUNAWAY, timeout=1.5)
        started = descendants(server.process.pid)
        assert started
        server.process.send_signal(ending)
        wait_until(lambda: not set(started) & set(processes()), "the workers to end")


def test_a_port_in_use_and_a_bad_setting_are_told_plainly(tmp_path, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run("serve", "--port", taken.getsockname()[1], cwd=tmp_path)
    assert result.returncode == 2 and "Try another --port" in result.stderr
    monkeypatch.setenv("DESCANT_TOKENS", "a-secret-with-no-name")
    result = run("serve", "--port", 0, cwd=tmp_path)
    assert result.returncode == 2 and "name:token" in result.stderr and "a-secret" not in result.stderr
