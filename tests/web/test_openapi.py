"""Schemathesis, briefly, on every route: no 5xx, and every answer is as the OpenAPI file says."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import PATIENCE, ROOT
from support.server import TOKEN, serving

CHECKS = [
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
]
CONFIGURATION = Path(__file__).with_name("schemathesis.toml")
REPLACING = ["PUT", "DELETE"]


@pytest.mark.slow
def test_every_route_answers_as_documented(samples_copy, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "tests"), prepend=os.pathsep)
    with serving(store=samples_copy, token=TOKEN) as server:
        command = [Path(sys.executable).with_name("schemathesis"), "--config-file", CONFIGURATION]
        command += ["run", f"{server.url}/openapi.json"]
        command += ["--header", f"Authorization: Bearer {TOKEN}", "--checks", ",".join(CHECKS)]
        command += ["--phases", "examples,fuzzing", "--max-examples", "2", "--seed", "1", "--no-shrink"]
        command += ["--generation-database", "none", "--suppress-health-check", "all", "--max-redirects", "0"]
        command += ["--request-timeout", str(PATIENCE)]
        # What replaces or deletes the samples goes last, so that the other routes have something to give.
        for choice in ("--exclude-method", "--include-method"):
            methods = [word for method in REPLACING for word in (choice, method)]
            done = subprocess.run(
                [*command, *methods], cwd=tmp_path, capture_output=True, text=True, timeout=10 * PATIENCE
            )
            assert done.returncode == 0, done.stdout[-5000:]
        paths = server.get("/openapi.json").json()["paths"]
        routes = [(method.upper(), path.replace("{key}", "{key:path}")) for path in paths for method in paths[path]]
        asked = {(sample.labels["method"], sample.labels["route"]) for sample in server.samples("requests_total")}
        assert set(routes) <= asked
