"""A real server for the benchmarks, on the loopback address."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import httpx


@contextmanager
def serving(store):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    command = [sys.executable, "-m", "descant", "serve", "--store", store, "--port", str(port)]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(
        command, env=os.environ | {"DESCANT_TOKEN": "bench", "DESCANT_QUERY_TIMEOUT": "600"}, **quiet
    ) as process:
        try:
            headers = {"Authorization": "Bearer bench"}
            with httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=600) as client:
                for _ in range(300):
                    with suppress(httpx.TransportError):
                        client.get("/health")
                        break
                    time.sleep(0.1)
                yield client
        finally:
            process.terminate()


def select(client, query):
    rows = client.get("/sparql", params={"query": query}).json()["results"]["bindings"]
    return [[cell["value"] for _, cell in sorted(row.items())] for row in rows]
