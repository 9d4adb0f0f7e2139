"""Published snapshots: which one is current, who is reading which, and removing the rest."""

import fcntl
import os
import shutil
import threading
import weakref
from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

import orjson
import pyoxigraph as ox

from descant.errors import NotFoundError
from descant.records.linking import Linker
from descant.store import disk
from descant.store.manifest import Holding, Manifest
from descant.store.sqlite_index import SqliteIndex
from descant.thesaurus.entailment import Schema
from descant.thesaurus.thesaurus import Thesaurus
from descant.validation.findings import FindingKey

LEASE = "lease"
GRAPH = "graph"
_LC = "id.loc.gov/authorities/"


class _Lease:
    """A snapshot's files stay on disk for as long as one of these lives."""

    def __init__(self, descriptor: int, path: Path, pointer: Path) -> None:
        weakref.finalize(self, _release, descriptor, path, pointer)


class Snapshot:
    """One state of the whole store."""

    def __init__(self, path: Path, manifest: Manifest, lease: _Lease) -> None:
        self.path = path
        self.manifest = manifest
        self.indexes = {
            id: SqliteIndex(path, id, lease, held.may_have_cycles) for id, held in manifest.holdings.items()
        }
        self.collections = sorted(id for id, held in manifest.holdings.items() if held.is_collection)
        self.thesauri = {
            id: Thesaurus(id, self.indexes[id], Schema(held.declarations), held.default_language, tuple(held.languages))
            for id, held in sorted(manifest.holdings.items())
            if not held.is_collection
        }
        self._lease = lease

    def holding(self, vocabulary: str) -> Holding:
        return self._find(vocabulary, "vocabulary", self.thesauri)

    def collection(self, id: str) -> Holding:
        return self._find(id, "collection", self.collections)

    def either(self, id: str) -> Holding:
        return self._find(id, "vocabulary or collection", self.manifest.holdings)

    def _find(self, id: str, what: str, known: Collection[str]) -> Holding:
        if id in known:
            return self.manifest.holdings[id]
        if id in self.manifest.holdings:
            other = "a collection of records" if id in self.collections else "a vocabulary"
            raise NotFoundError(f"There is no {what} {id!r}: that is the id of {other}.")
        near = get_close_matches(id, known) or sorted(known)[:20]
        hint = f"Did you mean: {', '.join(near)}?" if near else "The store has none."
        raise NotFoundError(f"There is no {what} {id!r}. {hint}")

    @cached_property
    def linker(self) -> Linker:
        """Sorts the vocabularies into media of performance, names and the rest, each with its largest first."""
        media: list[Thesaurus] = []
        names: list[Thesaurus] = []
        others: list[Thesaurus] = []
        for held in sorted(map(self.holding, self.thesauri), key=lambda held: -held.concepts):
            under = self.indexes[held.id].has_uris_under
            if held.base.settings.validation.profile == "lcmpt" or under(f"{_LC}performanceMediums/"):
                media.append(self.thesauri[held.id])
            else:
                (names if held.has_names or under(f"{_LC}names/") else others).append(self.thesauri[held.id])
        return Linker(media, names, others)

    @cached_property
    def database(self) -> ox.Store:
        return ox.Store.read_only(str(self.path / GRAPH))

    def accepted_violations(self, vocabulary: str) -> Counter[FindingKey]:
        if vocabulary not in self.indexes:
            return Counter()
        return Counter(map(tuple, orjson.loads(violations_file(self.path, vocabulary).read_bytes())))


def violations_file(snapshot: Path, vocabulary: str) -> Path:
    return snapshot / f"{vocabulary}.violations.json"


class Snapshots:
    def __init__(self, store: Path) -> None:
        self.folder = store / "snapshots"
        self.pointer = self.folder / "CURRENT"
        self.held: Snapshot | None = None
        self._opening = threading.Lock()

    def current(self) -> Snapshot | None:
        """None if there is none that can be used. Cheap enough to call for every request."""
        name = self._current_name()
        held = self.held
        if held and held.path.name == name:
            return held
        with self._opening:
            while name:
                if snapshot := self._open(self.folder / name):
                    self.held = snapshot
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
            return Snapshot(path, manifest, _Lease(lease, path, self.pointer))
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
