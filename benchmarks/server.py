"""Real servers for the benchmarks, on the loopback address."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx


def serving(store):
    settings = {"DESCANT_TOKEN": "bench", "DESCANT_QUERY_TIMEOUT": "600"}
    return _running(lambda port: ["descant", "serve", "--store", store, "--port", port], settings)


def serving_oxigraph(database):
    return _running(lambda port: ["oxigraph", "serve-read-only", "--location", database, "--bind", f"127.0.0.1:{port}"])


def serving_an_empty_route():
    here = Path(__file__).parent
    return _running(lambda port: ["uvicorn", "empty_route:app", "--app-dir", here, "--port", port, "--no-access-log"])


@contextmanager
def _running(command, settings=()):
    """Gives a client, which knows the server's `pid` and when it was `started`, as soon as the port is open."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    program, *arguments = map(str, command(port))
    options = {"env": os.environ | dict(settings), "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    headers = {"Authorization": "Bearer bench"}
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=600, trust_env=False) as client:
        client.started = time.perf_counter()
        with subprocess.Popen([Path(sys.executable).with_name(program), *arguments], **options) as process:
            client.pid = process.pid
            try:
                for _ in range(3_000):
                    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
                        break
                    time.sleep(0.01)
                yield client
            finally:
                process.terminate()


def select(client, query):
    return rows(ask(client, query))


def ask(client, query):
    headers = {"Accept": "application/sparql-results+json"}
    return client.get("/sparql", params={"query": query}, headers=headers).raise_for_status()


def rows(response):
    return [[cell["value"] for _, cell in sorted(row.items())] for row in response.json()["results"]["bindings"]]
