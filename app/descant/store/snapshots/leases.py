"""Opens the current snapshot, and removes those that nobody reads any more.

The file `CURRENT` names the snapshot to read. A reader takes a lease on it, which is a shared lock on its `lease` file.
A snapshot that is no longer current is removed by whoever next gets that lock exclusively.

A snapshot's folder holds only its manifest and its Oxigraph database. The datasets' files lie beside the folders and
are shared by all the snapshots that list them, so a write costs nothing for the datasets that it does not change.
"""

import fcntl
import os
import re
import shutil
import threading
import weakref
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from descant.store import disk
from descant.store.integrity import Damage, DamageError
from descant.store.journal import checking
from descant.store.journal.files import Journal
from descant.store.kinds import Kind
from descant.store.snapshots.manifest import MANIFEST, Manifest, has_other_layout, stated_sequence
from descant.store.snapshots.snapshot import Mender, Snapshot

LEASE = "lease"
POINTER = "CURRENT"
NO_SNAPSHOT = Damage("snapshot", f"snapshots/{POINTER}", "names no snapshot")

_NAME = re.compile(r"[0-9a-f]{16}")
_DATASET_FILE = re.compile(r"([^.]+\.[0-9a-f]{16})\.")

# The stems that each snapshot lists, while this process has it open. It saves reading its manifest again.
_stems: weakref.WeakValueDictionary[Path, set[str]] = weakref.WeakValueDictionary()


class _Lease:
    """A snapshot's files stay on disk for as long as one of these lives."""

    def __init__(self, descriptor: int, path: Path, manifest: Manifest) -> None:
        _stems[path] = stems = set(manifest.stems.values())
        weakref.finalize(self, _release, descriptor, path, stems)


class Snapshots:
    """The folder of a store's snapshots."""

    def __init__(self, store: Path, journal: Journal, kinds: Mapping[str, Kind], mend: Mender) -> None:
        self.folder = store / "snapshots"
        self.pointer = self.folder / POINTER
        self.last_opened: Snapshot | None = None
        self._journal, self._kinds, self._mend = journal, kinds, mend
        self._opening = threading.RLock()

    def current(self) -> Snapshot | None:
        """Returns the current snapshot, or None if there is no usable one. It is cheap enough for every request."""
        name, last = _read_pointer(self.pointer), self.last_opened
        if last and last.path.name == name:
            return last
        with self._opening:
            while name:
                last = self.last_opened
                if snapshot := last if last and last.path.name == name else self.open(self.folder / name):
                    if last and last is not snapshot:
                        snapshot.take_over_from(last)
                    self.last_opened = snapshot
                    return snapshot
                # It is unusable, or it was removed between our reading the pointer and taking the lease.
                name, missed = _read_pointer(self.pointer), name
                if name == missed:
                    break
        return None

    def open(self, path: Path) -> Snapshot | None:
        try:
            lease = os.open(path / LEASE, os.O_RDONLY)
        except (FileNotFoundError, NotADirectoryError):
            return None
        fcntl.flock(lease, fcntl.LOCK_SH)
        if (manifest := Manifest.read(path)) and not checking.has_other_entry(self._journal, manifest.position):
            return Snapshot(path, manifest, _Lease(lease, path, manifest), self._kinds, self._mend)
        os.close(lease)
        return None

    def paths(self) -> list[Path]:
        return _listing(self.folder)[0]

    @property
    def current_has_other_layout(self) -> bool:
        return bool(name := _read_pointer(self.pointer)) and has_other_layout(self.folder / name)

    def damage(self) -> Iterator[Damage]:
        """Checks the files that lead to the current snapshot. A store may have no snapshot yet, or an older layout."""
        name = _read_pointer(self.pointer)
        if not (name and (self.folder / name).is_dir()):
            problems = {POINTER: "names no snapshot" if self.pointer.exists() else "is missing"}
            if not (self.pointer.exists() or any(map(Manifest.read, self.paths()))):
                return
        elif not (self.folder / name / LEASE).exists():
            problems = {f"{name}/{LEASE}": "is missing"}
        elif not ((manifest := Manifest.read(self.folder / name)) or self.current_has_other_layout):
            problems = {f"{name}/{MANIFEST}": "is missing or does not match its checksum"}
        elif manifest and checking.has_other_entry(self._journal, manifest.position):
            problems = {POINTER: "names a snapshot that was built from another journal"}
        else:
            return
        # A writer may have published the next snapshot and removed this one meanwhile.
        if name == _read_pointer(self.pointer):
            yield from (Damage("snapshot", f"snapshots/{file}", problem) for file, problem in problems.items())

    def publish(self, path: Path) -> None:
        disk.write_atomically(self.pointer, path.name.encode())

    def switch_to(self, path: Path) -> Snapshot:
        """Publishes a staged snapshot, removes those that nobody reads, and opens it. The caller holds the lock."""
        self.publish(path)
        self.sweep()
        if not (snapshot := self.current()):
            raise DamageError.of([NO_SNAPSHOT])
        return snapshot

    def sweep(self) -> None:
        """Removes what no reader holds, and what a dead writer left half built. The caller holds the store's lock."""
        folders, files = _listing(self.folder)
        if not (current := self.current()):
            return
        # A dead writer always leaves a folder, so the datasets' files need looking at only if a folder goes.
        if len(kept := [path for path in folders if path == current.path or not _remove_if_unused(path)]) < len(
            folders
        ):
            in_use = set[str]().union(*map(_stems_in, kept))
            for name in files:
                if (found := _DATASET_FILE.match(name)) and found[1] not in in_use:
                    (self.folder / name).unlink(missing_ok=True)


def reached(store: Path) -> int | None:
    """Returns how many entries the current snapshot took in, whatever its layout, or None if none is current."""
    name = _read_pointer(store / "snapshots" / POINTER)
    return stated_sequence(store / "snapshots" / name) if name else None


def _listing(folder: Path) -> tuple[list[Path], list[str]]:
    """Returns the paths of the snapshots, and all the names in their folder."""
    try:
        names = os.listdir(folder)  # noqa: PTH208 (there may be thousands, and every write lists them)
    except FileNotFoundError:
        return [], []
    return [folder / name for name in names if "." not in name and _NAME.fullmatch(name)], names


def _stems_in(snapshot: Path) -> set[str]:
    if (known := _stems.get(snapshot)) is not None:
        return known
    return set(manifest.stems.values()) if (manifest := Manifest.read(snapshot)) else set()


def _read_pointer(pointer: Path) -> str:
    """Returns the name of the current snapshot, or "" if the pointer is missing or damaged."""
    try:
        descriptor = os.open(pointer, os.O_RDONLY)
    except (FileNotFoundError, NotADirectoryError):
        return ""
    try:
        name = os.read(descriptor, 100).decode(errors="replace").strip("\0 \n")
    finally:
        os.close(descriptor)
    return name if _NAME.fullmatch(name) else ""


def _release(lease: int, path: Path, stems: set[str]) -> None:
    """Ends a lease. The last reader of an old snapshot removes it, with the datasets' files that only it lists."""
    os.close(lease)
    with suppress(OSError):
        name = _read_pointer(path.with_name(POINTER))
        if name in ("", path.name) or not (current := _stems_in(path.with_name(name))) or not _remove_if_unused(path):
            return
        # No lock is held. But a file that the current snapshot does not list is never listed by a later one.
        folders, files = _listing(path.parent)
        prefixes = tuple(f"{stem}." for stem in stems.difference(current, *map(_stems_in, folders)))
        for file in [file for file in files if file.startswith(prefixes)]:
            path.with_name(file).unlink(missing_ok=True)


def _remove_if_unused(path: Path) -> bool:
    # An error means that a reader holds the lease, or that the store is on a read-only volume.
    with suppress(OSError), (path / LEASE).open("ab") as lease:
        fcntl.flock(lease, fcntl.LOCK_EX | fcntl.LOCK_NB)
        # The manifest goes first. After a crash here, nobody can then mistake the remains for a snapshot.
        (path / MANIFEST).unlink(missing_ok=True)
        shutil.rmtree(path)
        return True
    return False
