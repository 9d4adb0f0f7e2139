"""Requests a second. The client is bare sockets, since httpx would be slower than the servers that it measures."""

import re
import selectors
import socket
import sys
import time
from contextlib import ExitStack

CONNECTIONS = 16


def requests_a_second(client, paths):
    """Sends each path once, over connections that each have one request under way."""
    pending = iter([f"GET {path} HTTP/1.1\r\nHost: bench\r\n\r\n".encode() for path in paths])
    with ExitStack() as stack:
        waiting, start = stack.enter_context(selectors.DefaultSelector()), time.perf_counter()
        for _ in range(CONNECTIONS):
            connection = stack.enter_context(socket.create_connection(("127.0.0.1", client.base_url.port)))
            connection.sendall(next(pending))
            waiting.register(connection, selectors.EVENT_READ, bytearray())
        while waiting.get_map():
            ready = waiting.select(30) or sys.exit("The server stopped answering")
            for (connection, _, _, received), _ in ready:
                received += connection.recv(65_536) or sys.exit("The server closed a connection")
                if _is_whole(received):
                    received.clear()
                    if request := next(pending, None):
                        connection.sendall(request)
                    else:
                        waiting.unregister(connection)
        return len(paths) / (time.perf_counter() - start)


def _is_whole(received):
    head, found, body = received.partition(b"\r\n\r\n")
    if found and not head.startswith(b"HTTP/1.1 200"):
        sys.exit(f"The server answered: {head.decode()}")
    return found and len(body) == int(re.search(rb"content-length: (\d+)", head)[1])
