"""A real `oxigraph serve` on the loopback address, and a gateway in front of it that asks for a password."""

import shutil
import subprocess
import sys
import threading
from base64 import b64encode
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx

from support import PATIENCE
from support.server import free_port, wait_until

PASSWORD = "s3cret/pass"
CREDENTIALS = "descant:s3cret%2Fpass"


class Oxigraph(httpx.Client):
    """It keeps its data in memory, so it starts again empty."""

    def __init__(self):
        self.address = f"127.0.0.1:{free_port()}"
        super().__init__(base_url=f"http://{self.address}", timeout=PATIENCE, trust_env=False)

    def start(self):
        program = shutil.which("oxigraph", path=Path(sys.executable).parent) or "oxigraph"
        command = [program, "serve", "--bind", self.address]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        wait_until(self._is_up, "oxigraph")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def ask(self, pattern):
        return self.post("/query", data={"query": f"ASK {{ {pattern} }}"}).json()["boolean"]

    def _is_up(self):
        try:
            return self.ask("")
        except httpx.TransportError:
            return False


@contextmanager
def oxigraph():
    with Oxigraph() as server:
        server.start()
        try:
            yield server
        finally:
            server.stop()


@contextmanager
def gateway(behind):
    """`seen` has each request's method, path and body. `tamper` may change the status and body of an answer."""

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            server.seen.append((self.command, self.path, body))
            status, content = 401, f"wrong: {self.headers['Authorization']}".encode()
            if self.headers["Authorization"] == f"Basic {b64encode(f'descant:{PASSWORD}'.encode()).decode()}":
                headers = {name: self.headers[name] for name in ("Accept", "Content-Type") if name in self.headers}
                answer = behind.request(self.command, self.path, content=body, headers=headers)
                status, content = server.tamper(self.command, self.path, answer.status_code, answer.content)
            self.send_response(status)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content)

        do_GET = do_PUT = do_POST = do_DELETE = relay

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.seen, server.tamper = [], lambda method, path, status, content: (status, content)
        server.handle_error = lambda *_: None  # a client that has read enough hangs up
        server.url = f"http://{CREDENTIALS}@127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
