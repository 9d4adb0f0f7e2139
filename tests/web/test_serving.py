import signal
import socket
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from support import PATIENCE, run, thesaurus
from support.server import descendants, processes, serving, wait_until

RUNAWAY = {"query": "SELECT (COUNT(*) AS ?n) { ?a ?b ?c . ?d ?e ?f . ?g ?h ?i . ?j ?k ?l }"}
# Only the end of the server stops a runaway query.
UNHURRIED = {"query_timeout": 86_400, "shutdown_seconds": 1}


def ids(server):
    return [vocabulary["id"] for vocabulary in server.get("/api/vocabularies").json()["vocabularies"]]


@pytest.mark.slow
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


@pytest.mark.slow
def test_other_requests_go_on_while_a_query_runs(samples_path):
    with ThreadPoolExecutor(1) as thread, serving(store=samples_path, **UNHURRIED) as server:
        runaway = thread.submit(httpx.get, f"{server.url}/sparql", params=RUNAWAY, timeout=None, trust_env=False)
        wait_until(lambda: server.metric("jobs_running", lane="query"), "the query")
        assert server.get("/api/search?q=oboe").is_success
        assert server.get("/sparql", params={"query": "ASK {}"}).is_success
        assert not runaway.done()


def test_a_query_runs_to_its_limit(samples_path):
    with serving("--query-timeout", 0.2, store=samples_path) as server:
        runaway = server.get("/sparql", params=RUNAWAY)
        assert runaway.status_code == 503 and "time limit of 0.2 s" in runaway.text


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "workers"), [(signal.SIGKILL, 1), (signal.SIGKILL, 2), (signal.SIGTERM, 1)])
def test_workers_do_not_outlive_the_server(samples_path, ending, workers):
    with serving("--workers", workers, fresh=True, store=samples_path, **UNHURRIED) as server:
        assert server.get("/sparql", params={"query": "ASK {}"}).is_success
        with pytest.raises(httpx.ReadTimeout):
            server.get("/sparql", params=RUNAWAY, timeout=httpx.Timeout(PATIENCE, read=1.5))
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
