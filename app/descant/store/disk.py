"""File operations for the store, chiefly writes that survive a crash or a power cut whole or not at all."""

import fcntl
import os
import shutil
import tempfile
import weakref
from contextlib import suppress
from hashlib import sha256
from pathlib import Path


def write_atomically(path: Path, content: bytes) -> None:
    """Replaces a file in one step. Only one process may write a path at a time, which the store's lock ensures."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        with partial.open("wb") as file:
            if path.exists():
                shutil.copymode(path, partial)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    sync(path.parent)


def sync(path: Path) -> None:
    """Forces a file, or a folder's list of names, to the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except PermissionError:
        # Some network and container volumes have no hard links.
        shutil.copyfile(source, target)
        sync(target)


def is_same_file(file: Path, other_folder: Path) -> bool:
    """Returns whether the other folder has a hard link to this file, under the same name."""
    return (other := other_folder / file.name).exists() and file.samefile(other)


class SharedTemporaryFolder:
    """A temporary folder that this user's processes share by name. It is removed when the last of them lets go."""

    def __init__(self, name: str) -> None:
        self.path = Path(tempfile.gettempdir(), f"descant-{os.getuid()}-{sha256(name.encode()).hexdigest()[:16]}")
        self.path.mkdir(mode=0o700, exist_ok=True)
        if (status := self.path.lstat()).st_uid != os.getuid() or status.st_mode & 0o077:
            raise PermissionError(f"{self.path} is not this user's alone")
        share = os.open(self.path, os.O_RDONLY)
        fcntl.flock(share, fcntl.LOCK_SH)
        weakref.finalize(self, _leave, self.path, share)


def _leave(folder: Path, share: int) -> None:
    with suppress(OSError):
        fcntl.flock(share, fcntl.LOCK_EX | fcntl.LOCK_NB)
        shutil.rmtree(folder)
    os.close(share)
