"""Logs, metrics and shutdown."""

import json
import logging
import signal
from concurrent.futures import ThreadPoolExecutor

import filelock
import httpx
import pytest

from descant import Store
from descant.web.server import logs
from support import PATIENCE, thesaurus
from support.server import AUTHORIZED, TOKEN, descendants, processes, serving, wait_until

# These tests start servers of their own.
pytestmark = pytest.mark.slow

FILE = thesaurus("top a; b BT a").content


def test_the_log_is_json_with_requests_and_writes_and_no_secret(scratch):
    edit = {"operations": [{"op": "create", "prefLabel": "logged oboe", "broader": ["oboe"]}]}
    scratch.post("/api/vocabularies/media/edits?dry_run=true", json=edit, headers=AUTHORIZED).raise_for_status()
    version = scratch.post("/api/vocabularies/media/edits", json=edit, headers=AUTHORIZED).json()["version"]
    scratch.get(f"/api/a%0A%22b?token={TOKEN}", headers={"Cookie": f"session={TOKEN}"})
    wait_until(lambda: scratch.events("request")[-1]["path"] == '/api/a\n"b', "the access line")
    assert {"method": "GET", "status": 404, "client": "127.0.0.1"}.items() <= scratch.events("request")[-1].items()
    writes = [(e["action"], e["version"], e["author"]) for e in scratch.events("write") if e["id"] == "media"]
    assert writes == [("edit", version, "editor")]
    assert "uvicorn.error" in {entry["logger"] for entry in scratch.events("message")}
    assert TOKEN not in scratch.log()


def test_an_error_is_logged_with_its_traceback_and_cannot_forge_a_line(capfd, monkeypatch):
    monkeypatch.setattr(logging, "captureWarnings", lambda on: None)
    error = ValueError("bad\nforged \x1b[2J \ud800")
    record = logging.LogRecord("x", logging.ERROR, "", 0, "one\nforged", None, (ValueError, error, None))
    logs.Handler(as_text=False).emit(record)
    entry = json.loads(capfd.readouterr().err)
    assert entry["level"] == "error" and entry["traceback"].startswith("ValueError: bad\nforged")
    logs.Handler(as_text=True).emit(record)
    first, *rest = capfd.readouterr().err.splitlines()
    assert first.endswith("error   one\\nforged")
    assert rest and all(line.startswith("    ") and line.isprintable() for line in rest)


def test_metrics_go_by_route_template(scratch):
    route = "/api/collections/{id}/history"
    before = scratch.metric("requests_total", route=route, status="404")
    for name in ("made-up", "made-up-too"):
        scratch.get(f"/api/collections/{name}/history")
        scratch.request("PATCH", f"/{name}")
    assert scratch.metric("requests_total", route=route, method="GET", status="404") == before + 2
    assert scratch.metric("requests_total", route="unmatched", method="other") >= 2
    assert scratch.metric("request_seconds_count", route=route) == scratch.metric("requests_total", route=route)
    assert "made-up" not in scratch.get("/metrics").text
    places = scratch.get("/api/vocabularies/places").json()
    assert scratch.metric("vocabulary_concepts", id="places") == places["concepts"]
    assert scratch.metric("vocabulary_version", id="places") == places["version"]


def test_two_processes_sum_their_metrics_and_finish_a_write_before_they_stop(tmp_path):
    settings = {"token": TOKEN, "shutdown_seconds": PATIENCE}
    with serving("--workers", 2, fresh=True, store=tmp_path, **settings) as server, ThreadPoolExecutor(1) as thread:
        asked = []

        def both_have_answered():
            asked.append(server.get("/api/vocabularies", headers={"Connection": "close"}))
            return len({entry["pid"] for entry in server.events("request")}) == 2

        wait_until(both_have_answered, "both processes")
        wait_until(lambda: server.metric("requests_total", route="/api/vocabularies") == len(asked), "the sum")
        with filelock.FileLock(tmp_path / "lock"):
            write = thread.submit(server.put, "/api/vocabularies/last", content=FILE, headers=AUTHORIZED)
            wait_until(lambda: server.workers("write"), "the load")
            started = descendants(server.process.pid)
            server.process.send_signal(signal.SIGTERM)
            wait_until(lambda: "Waiting for connections to close" in server.log(), "the shutdown to begin")
        assert write.result().status_code == 201
        assert server.process.wait(PATIENCE) == 0
        wait_until(lambda: not set(started) & set(processes()), "the workers to end")
        assert [entry["id"] for entry in server.events("write")] == ["last"]
        assert "PUT" in {entry["method"] for entry in server.events("request")}
    assert Store(tmp_path).vocabulary("last").info.concepts == 2


def test_a_request_that_outlasts_the_shutdown_is_told_so(tmp_path):
    settings = {"token": TOKEN, "shutdown_seconds": 1, "access_log": "false"}
    with serving(fresh=True, store=tmp_path, **settings) as server, ThreadPoolExecutor(1) as thread:
        with filelock.FileLock(tmp_path / "lock"):
            write = thread.submit(server.put, "/api/vocabularies/late", content=FILE, headers=AUTHORIZED)
            wait_until(lambda: server.workers("write"), "the load")
            started = descendants(server.process.pid)
            server.process.terminate()
            assert server.process.wait(PATIENCE) == 0
        assert not set(started) & set(processes())
        assert write.result().status_code == httpx.codes.SERVICE_UNAVAILABLE and "stopping" in write.result().text
        assert server.events("request") == []
    assert Store(tmp_path).vocabularies() == []


def test_a_browser_goes_from_the_endpoint_to_the_editor(server):
    browser = {"Accept": "text/html,*/*;q=0.8"}
    assert server.get("/sparql", headers=browser).headers["location"] == "/query"
    assert server.get("/sparql?format=turtle", headers=browser).status_code == 200
    assert server.get("/sparql").headers["content-type"].startswith("text/turtle")
