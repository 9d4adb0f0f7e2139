"""Opens the current snapshot, and removes those that nobody reads any more.

The file `CURRENT` names the snapshot to read. A reader takes a lease on it, which is a shared lock on its `lease` file.
A snapshot that is no longer current is removed by whoever next gets that lock exclusively.
"""

import fcntl
import os
import shutil
import threading
import weakref
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import orjson
import pyoxigraph as ox

from descant.errors import NotFoundError
from descant.rdf.terms import Term
from descant.store import disk
from descant.store.index.sqlite_index import SqliteIndex
from descant.store.journal.entries import VOCABULARY
from descant.store.snapshots import triplestore
from descant.store.snapshots.manifest import Dataset, Manifest
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.entailment import Schema
from descant.thesaurus.thesaurus import Thesaurus
from descant.validation.findings import FindingKey

if TYPE_CHECKING:
    from descant.store.kinds import Kind

LEASE = "lease"
GRAPH = "graph"


class _Lease:
    """A snapshot's files stay on disk for as long as one of these lives."""

    def __init__(self, descriptor: int, path: Path, pointer: Path) -> None:
        weakref.finalize(self, _release, descriptor, path, pointer)


class Snapshot:
    """One state of the whole store. It never changes, so a request that uses one snapshot sees no write half done."""

    def __init__(self, path: Path, manifest: Manifest, lease: _Lease, kinds: "Mapping[str, Kind]") -> None:
        self.path, self.manifest, self.kinds = path, manifest, kinds
        self.indexes = {
            id: SqliteIndex(path, id, lease, each.may_have_cycles) for id, each in manifest.datasets.items()
        }
        self.thesauri = {id: self._thesaurus(manifest.datasets[id]) for id in self.ids(VOCABULARY)}
        self._lease = lease

    def ids(self, kind: str | None = None) -> list[str]:
        return sorted(id for id, dataset in self.manifest.datasets.items() if kind in (None, dataset.kind))

    def dataset(self, id: str, kind: str | None = None) -> Dataset:
        """Returns the dataset with this id. Raises NotFoundError if there is none, or it is not of the kind named."""
        found, wanted = self.manifest.datasets.get(id), kind or " or ".join(self.kinds)
        if found and kind in (None, found.kind):
            return found
        if found:
            raise NotFoundError(f"There is no {wanted} {id!r}: that is the id of {self.kind_of(id).description}.")
        near = get_close_matches(id, self.ids(kind)) or self.ids(kind)[:20]
        hint = f"Did you mean: {', '.join(near)}?" if near else "The store has none."
        raise NotFoundError(f"There is no {wanted} {id!r}. {hint}")

    def vocabulary(self, id: str) -> Dataset:
        return self.dataset(id, VOCABULARY)

    def kind_of(self, id: str) -> "Kind":
        return self.kinds[self.dataset(id).kind]

    def draft(self, id: str) -> Draft:
        """Returns a draft of the dataset, to which changes can be made without touching the snapshot."""

        def referrers(node: Term) -> list[Term]:
            return [subject for home, subject, _ in triplestore.references(self.database, id, node) if home == id]

        schema = Schema(self.dataset(id).declarations)
        return Draft(self.indexes[id], schema, referrers)

    @cached_property
    def database(self) -> ox.Store:
        return ox.Store.read_only(str(self.path / GRAPH))

    def accepted_violations(self, id: str) -> Counter[FindingKey]:
        if id not in self.indexes:
            return Counter()
        return Counter(map(tuple, orjson.loads(violations_file(self.path, id).read_bytes())))

    def _thesaurus(self, dataset: Dataset) -> Thesaurus:
        schema, languages = Schema(dataset.declarations), tuple(dataset.languages)
        return Thesaurus(dataset.id, self.indexes[dataset.id], schema, dataset.default_language, languages)


def violations_file(snapshot: Path, id: str) -> Path:
    return snapshot / f"{id}.violations.json"


class Snapshots:
    def __init__(self, store: Path, kinds: "Mapping[str, Kind]") -> None:
        self.kinds = kinds
        self.folder = store / "snapshots"
        self.pointer = self.folder / "CURRENT"
        self.last_opened: Snapshot | None = None
        self._opening = threading.Lock()

    def current(self) -> Snapshot | None:
        """Returns the current snapshot, or None if there is no usable one. It is cheap enough for every request."""
        name = _read_pointer(self.pointer)
        opened = self.last_opened
        if opened and opened.path.name == name:
            return opened
        with self._opening:
            while name:
                if snapshot := self._open(self.folder / name):
                    self.last_opened = snapshot
                    return snapshot
                # It was removed between our reading the pointer and taking the lease, or it is unusable.
                name, missed = _read_pointer(self.pointer), name
                if name == missed:
                    break
        return None

    def publish(self, path: Path) -> None:
        disk.write_atomically(self.pointer, path.name.encode())

    def sweep(self) -> None:
        """Removes what no reader holds, and what a writer left half built. The caller holds the store's lock."""
        for path in self.folder.iterdir():
            if path.is_dir():
                _remove_if_unused(path, self.pointer)

    def _open(self, path: Path) -> Snapshot | None:
        try:
            lease = os.open(path / LEASE, os.O_RDONLY)
        except FileNotFoundError:
            return None
        fcntl.flock(lease, fcntl.LOCK_SH)
        if manifest := Manifest.read(path):
            return Snapshot(path, manifest, _Lease(lease, path, self.pointer), self.kinds)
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
    # An error means that a reader holds the lease, or that the store is on a read-only volume.
    with suppress(OSError):
        if _read_pointer(pointer) in (path.name, ""):
            return
        with (path / LEASE).open("ab") as lease:
            fcntl.flock(lease, fcntl.LOCK_EX | fcntl.LOCK_NB)
            # The manifest goes first. After a crash here, nobody can then mistake the remains for a snapshot.
            (path / "manifest.json").unlink(missing_ok=True)
            shutil.rmtree(path)
