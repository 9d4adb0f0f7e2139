"""Real servers for the benchmarks, on the loopback address."""

import os
import shutil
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


_VIRTUOSO = """[Database]
DatabaseFile = {folder}/virtuoso.db
ErrorLogFile = {folder}/virtuoso.log
LockFile = {folder}/virtuoso.lck
TransactionFile = {folder}/virtuoso.trx
xa_persistent_file = {folder}/virtuoso.pxa
[TempDatabase]
DatabaseFile = {folder}/temporary.db
TransactionFile = {folder}/temporary.trx
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
DirsAllowed = {folder}
NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
MaxQueryMem = 2G
MaxMemPoolSize = 1000000000
TransitivityCacheEnabled = 1
CaseMode = 2
[HTTPServer]
ServerPort = 127.0.0.1:{port}
ServerRoot = {folder}
ServerThreads = 10
MaxClientConnections = 10
MaxKeepAlives = 10
KeepAliveTimeout = 60
[Zero Config]
ServerName =
[SPARQL]
ResultSetMaxRows = 1000000
MaxQueryExecutionTime = 0
"""


@contextmanager
def serving_virtuoso(file, folder):
    """Gives a client of Virtuoso with the Turtle file loaded, or None if Virtuoso is not installed."""
    if not (server := shutil.which("virtuoso-t")):
        print("Virtuoso is left out. On Debian, install virtuoso-opensource-7-bin.")
        yield None
        return
    folder.mkdir()
    shutil.copy(file, folder / "data.ttl")
    sql_port = _free_port()

    def command(port):
        (folder / "virtuoso.ini").write_text(_VIRTUOSO.format(folder=folder, port=port, sql_port=sql_port))
        return [server, "+foreground", "+configfile", folder / "virtuoso.ini"]

    with _running(command) as client:
        load = f"exec=ld_dir('{folder}', 'data.ttl', 'urn:data'); rdf_loader_run(); checkpoint;"
        subprocess.run(["isql-vt", f"127.0.0.1:{sql_port}", "dba", "dba", load], check=True, capture_output=True)
        client.params = {"default-graph-uri": "urn:data"}
        yield client


def _free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def serving_an_empty_route():
    here = Path(__file__).parent
    return _running(lambda port: ["uvicorn", "empty_route:app", "--app-dir", here, "--port", port, "--no-access-log"])


@contextmanager
def _running(command, settings=()):
    """Gives a client, which knows the server's `pid` and when it was `started`, as soon as the port is open."""
    port = _free_port()
    program, *arguments = map(str, command(port))
    options = {"env": os.environ | dict(settings), "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    headers = {"Authorization": "Bearer bench"}
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=600, trust_env=False) as client:
        client.started = time.perf_counter()
        with subprocess.Popen([Path(sys.executable).parent / program, *arguments], **options) as process:
            client.pid = process.pid
            try:
                for _ in range(12_000):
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
    return client.get("/sparql", params=client.params.set("query", query), headers=headers).raise_for_status()


def rows(response):
    return [[cell["value"] for _, cell in sorted(row.items())] for row in response.json()["results"]["bindings"]]
