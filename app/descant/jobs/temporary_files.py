"""Keeps large content in temporary files, and passes those between processes without reading them into memory.

`send` pickles a message with a placeholder for each `TemporaryFile` in it, and then sends each file's descriptor over
the Unix socket. `receive` takes one descriptor for each placeholder, in the same order.
"""

import io
import os
import pickle
import shutil
import socket
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import blake2b
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, ClassVar

from descant.errors import StoreError
from descant.limits import MEGABYTE

_IN_MEMORY_BYTES = 2 * MEGABYTE
# Containers that share a temporary folder can have the same process ids.
_MACHINE = blake2b(os.uname().nodename.encode(), digest_size=4).hexdigest()


class TemporaryFile:
    """An open file with no name on disk, so that nothing is left of it however its process ends.

    It is closed when it is garbage collected, or by `close`. `hash` is that of the content, where it is known.
    """

    _sizes: ClassVar[dict[int, int]] = {}

    def __init__(self, descriptor: int, hash: str = "") -> None:
        self.descriptor, self.hash = descriptor, hash
        self.size = self._sizes[descriptor] = os.fstat(descriptor).st_size
        self.close = weakref.finalize(self, self._close, descriptor)

    @classmethod
    def empty(cls) -> "TemporaryFile":
        with _as_store_errors(), tempfile.TemporaryFile() as file:
            return cls(os.dup(file.fileno()))

    @classmethod
    def total_bytes(cls) -> int:
        """Returns the total size of the temporary files that this process has open."""
        return sum(cls._sizes.copy().values())

    def append(self, content: bytes) -> None:
        with _as_store_errors(), open(self.descriptor, "ab", closefd=False) as file:
            file.write(content)
        self.size = self._sizes[self.descriptor] = self.size + len(content)

    def read(self) -> bytes:
        with open(self.descriptor, "rb", closefd=False) as file:
            file.seek(0)
            return file.read()

    @classmethod
    def _close(cls, descriptor: int) -> None:
        del cls._sizes[descriptor]
        os.close(descriptor)


Content = bytes | TemporaryFile


def on_disk_if_large(content: bytes) -> Content:
    """Returns small content as it is, and large content in a temporary file."""
    if len(content) <= _IN_MEMORY_BYTES:
        return content
    file = TemporaryFile.empty()
    file.append(content)
    file.hash = content_hash(content)
    return file


def content_hash(content: Content) -> str:
    return content.hash if isinstance(content, TemporaryFile) else blake2b(content, digest_size=8).hexdigest()


def process_folder() -> "tempfile.TemporaryDirectory[str]":
    """Makes a folder for files that need names. Its own name has this process's id, for `remove_folders_of`."""
    return tempfile.TemporaryDirectory(prefix=f"descant-{os.getpid()}-{_MACHINE}-", ignore_cleanup_errors=True)


def remove_folders_of(pid: int) -> None:
    """Removes the folders of a worker, which ends too abruptly to do so in the usual way."""
    for folder in Path(tempfile.gettempdir()).glob(f"descant-{pid}-{_MACHINE}-*"):
        shutil.rmtree(folder, ignore_errors=True)


def send(connection: Connection, message: object) -> None:
    """Sends a message as `Connection.send` does, but passes each `TemporaryFile` in it as an open descriptor."""
    pickled = io.BytesIO()
    pickler = _Pickler(pickled)
    pickler.dump(message)
    connection.send_bytes(pickled.getvalue())
    for file in pickler.files:
        with _as_socket(connection) as channel:
            socket.send_fds(channel, [b"."], [file.descriptor])


def receive(connection: Connection) -> Any:
    return _Unpickler(connection).load()


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.files: list[TemporaryFile] = []

    def persistent_id(self, part: object) -> tuple[str] | None:
        if not isinstance(part, TemporaryFile):
            return None
        self.files.append(part)
        return (part.hash,)


class _Unpickler(pickle.Unpickler):
    def __init__(self, connection: Connection) -> None:
        super().__init__(io.BytesIO(connection.recv_bytes()))
        self._connection = connection

    def persistent_load(self, id: tuple[str]) -> TemporaryFile:
        with _as_socket(self._connection) as channel:
            descriptors = socket.recv_fds(channel, 1, 1)[1]
        if not descriptors:
            raise EOFError
        return TemporaryFile(descriptors[0], *id)


def _as_socket(connection: Connection) -> socket.socket:
    return socket.fromfd(connection.fileno(), socket.AF_UNIX, socket.SOCK_STREAM)


@contextmanager
def _as_store_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise StoreError(f"Cannot write a temporary file: {error.strerror}") from error
