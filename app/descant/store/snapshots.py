"""Published snapshots: which one is current, who is reading which, and removing the rest."""

import fcntl
import os
import shutil
import threading
import weakref
from collections import Counter
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

import orjson
import pyoxigraph as ox

from descant.errors import NotFoundError
from descant.store import disk
from descant.store.manifest import Holding, Manifest
from descant.store.sqlite_index import SqliteIndex
from descant.thesaurus.entailment import Schema
from descant.thesaurus.thesaurus import Thesaurus
from descant.validation.findings import FindingKey

LEASE = "lease"
GRAPH = "graph"


class Snapshot:
    """One state of the whole store. Its files stay on disk for as long as this object lives."""

    def __init__(self, path: Path, manifest: Manifest) -> None:
        self.path = path
        self.manifest = manifest
        self.indexes = {id: SqliteIndex(path, id) for id in manifest.holdings}
        self.thesauri = {
            id: Thesaurus(id, self.indexes[id], Schema(holding.declarations), holding.default_language)
            for id, holding in sorted(manifest.holdings.items())
        }

    def holding(self, vocabulary: str) -> Holding:
        if vocabulary not in self.thesauri:
            near = get_close_matches(vocabulary, self.thesauri) or list(self.thesauri)[:20]
            hint = f"Did you mean: {', '.join(near)}?" if near else "The store is empty."
            raise NotFoundError(f"There is no vocabulary {vocabulary!r}. {hint}")
        return self.manifest.holdings[vocabulary]

    @cached_property
    def database(self) -> ox.Store:
        return ox.Store.read_only(str(self.path / GRAPH))

    def accepted_violations(self, vocabulary: str) -> Counter[FindingKey]:
        if vocabulary not in self.thesauri:
            return Counter()
        return Counter(map(tuple, orjson.loads(violations_file(self.path, vocabulary).read_bytes())))


def violations_file(snapshot: Path, vocabulary: str) -> Path:
    return snapshot / f"{vocabulary}.violations.json"


class Snapshots:
    def __init__(self, store: Path) -> None:
        self.folder = store / "snapshots"
        self.pointer = self.folder / "CURRENT"
        self._held: Snapshot | None = None
        self._opening = threading.Lock()

    def current(self) -> Snapshot | None:
        """None if there is none that can be used. Cheap enough to call for every request."""
        name = self._current_name()
        held = self._held
        if held and held.path.name == name:
            return held
        with self._opening:
            while name:
                if snapshot := self._open(self.folder / name):
                    self._held = snapshot
                    return snapshot
                # It was removed between our reading the pointer and taking the lease, or it is unusable.
                name, missed = self._current_name(), name
                if name == missed:
                    break
        return None

    def publish(self, path: Path) -> None:
        disk.write_atomically(self.pointer, path.name.encode())

    def sweep(self) -> None:
        """Removes what no reader holds, and what a writer left half built. Needs the store's lock."""
        for path in self.folder.iterdir():
            if path.is_dir():
                _remove_if_unused(path, self.pointer)

    def _current_name(self) -> str:
        return _read_pointer(self.pointer)

    def _open(self, path: Path) -> Snapshot | None:
        try:
            lease = os.open(path / LEASE, os.O_RDONLY)
        except FileNotFoundError:
            return None
        fcntl.flock(lease, fcntl.LOCK_SH)
        if manifest := Manifest.read(path):
            snapshot = Snapshot(path, manifest)
            weakref.finalize(snapshot, _release, lease, path, self.pointer)
            return snapshot
        os.close(lease)
        return None


def _read_pointer(pointer: Path) -> str:
    try:
        descriptor = os.open(pointer, os.O_RDONLY)
    except FileNotFoundError:
        return ""
    try:
        return os.read(descriptor, 100).decode(errors="replace").strip("\0 \n")
    finally:
        os.close(descriptor)


def _release(lease: int, path: Path, pointer: Path) -> None:
    os.close(lease)
    _remove_if_unused(path, pointer)


def _remove_if_unused(path: Path, pointer: Path) -> None:
    # A reader holds the lease, or the store is on a read-only volume.
    with suppress(OSError):
        if _read_pointer(pointer) in (path.name, ""):
            return
        with (path / LEASE).open("ab") as lease:
            fcntl.flock(lease, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # First, so that a reader who comes after a crash here does not take the remains for whole.
            (path / "manifest.json").unlink(missing_ok=True)
            shutil.rmtree(path)
