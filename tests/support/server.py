"""A real `descant serve` on the loopback address."""

import json
import os
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
from prometheus_client.parser import text_string_to_metric_families

from support import PATIENCE, command

TOKEN = "first-secret"
AUTHORIZED = {"Authorization": f"Bearer {TOKEN}"}
# The server closes a connection that is idle for 5 s. The client gives it up well before, so the two never cross.
CLIENT_OPTIONS = {"timeout": PATIENCE, "trust_env": False, "limits": httpx.Limits(keepalive_expiry=3)}


class Server(httpx.Client):
    def __init__(self, url, process, log):
        super().__init__(base_url=url, **CLIENT_OPTIONS)
        self.url, self.process, self._log = url, process, log

    def log(self):
        return self._log.read_text()

    def events(self, name):
        """Fails if any whole line of the log is not JSON."""
        entries = map(json.loads, self.log().split("\n")[:-1])
        return [entry for entry in entries if entry["event"] == name]

    def samples(self, name):
        families = text_string_to_metric_families(self.get("/metrics", headers={"Connection": "close"}).text)
        return [sample for family in families for sample in family.samples if sample.name == f"descant_{name}"]

    def metric(self, name, **labels):
        """The sum of the samples that have these labels."""
        return sum(sample.value for sample in self.samples(name) if labels.items() <= sample.labels.items())

    def workers(self, what):
        """The ids of this server's workers of one kind."""
        listing = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,args="], text=True)
        ours = descendants(self.process.pid)
        return [int(row[0]) for row in map(str.split, listing.splitlines()) if int(row[0]) in ours and row[-1] == what]

    def connect(self):
        """A socket, for requests that httpx would not send."""
        return socket.create_connection((self.base_url.host, self.base_url.port), timeout=PATIENCE)


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def processes():
    """The parent of each live process."""
    listing = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,stat="], capture_output=True, text=True, check=True)
    rows = map(str.split, listing.stdout.splitlines())
    return {int(pid): int(parent) for pid, parent, state in rows if not state.startswith("Z")}


def descendants(pid):
    parents, found = processes(), [pid]
    for ancestor in found:
        found += [child for child, parent in parents.items() if parent == ancestor]
    return found[1:]


@contextmanager
def serving(*arguments, cwd=None, fresh=False, **settings):
    """Ask for a `fresh` process to use `--workers`, or to signal the server or look at its process or its workers."""
    port = free_port()
    environment = os.environ | {f"DESCANT_{name.upper()}": str(value) for name, value in settings.items()}
    with tempfile.TemporaryDirectory() as folder, Path(folder, "log").open("w") as log:
        words = [*command(fresh), "serve", "--port", str(port), *map(str, arguments)]
        process = subprocess.Popen(words, stdout=log, stderr=log, env=environment, cwd=cwd)
        try:
            with Server(f"http://127.0.0.1:{port}", process, Path(log.name)) as server:
                wait_until(lambda: _is_up(server), "the server")
                yield server
        finally:
            process.terminate()
            process.wait(PATIENCE)


def _is_up(server):
    assert server.process.poll() is None, server.log()
    try:
        return server.get("/health").status_code == 200
    except httpx.TransportError:
        return False
