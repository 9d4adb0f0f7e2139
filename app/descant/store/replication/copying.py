"""Copies of a store: a backup, which is a store of its own, and a replica, which follows the original."""

import filecmp
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from descant.errors import InputError
from descant.store import disk
from descant.store.folder import REPLICA, Folder
from descant.store.journal.files import Journal
from descant.store.snapshots.snapshot import LEASE, Snapshot


def back_up(folder: Folder, target: Path) -> None:
    copy = Folder(target, folder.kinds.values())
    if _is_taken(copy.path):
        raise InputError(f"{copy.path} is not empty. A backup needs a new folder.")
    snapshot = folder.current()
    with copy.reporting_faults():
        try:
            _copy(folder, snapshot, copy)
        except BaseException:
            shutil.rmtree(copy.journal.folder, ignore_errors=True)
            shutil.rmtree(copy.snapshots.folder, ignore_errors=True)
            raise


def replicate(folder: Folder, target: Path) -> None:
    """Servers may be reading the replica. They change over when its pointer does."""
    copy = Folder(target, folder.kinds.values())
    if copy.path.resolve() == folder.path.resolve() or (_is_taken(copy.path) and not copy.is_replica):
        raise InputError(f"{copy.path} is neither empty nor another store's replica.")
    with copy.reporting_faults():
        copy.path.mkdir(parents=True, exist_ok=True)
        (copy.path / REPLICA).write_text("This file keeps the store read-only.\n")
        with copy.lock():
            snapshot, last = folder.current(), copy.journal.last_sequence()
            ours, theirs = (each.journal.entry_path(last) for each in (folder, copy))
            if last and not (last <= snapshot.manifest.sequence and ours.read_bytes() == theirs.read_bytes()):
                raise InputError(f"{copy.path} has a history that this store lacks. Name a new folder.")
            _copy(folder, snapshot, copy)
            copy.snapshots.current()
            copy.snapshots.sweep()


def _is_taken(path: Path) -> bool:
    return path.exists() and (not path.is_dir() or any(each.name != "lost+found" for each in path.iterdir()))


def _copy(folder: Folder, snapshot: Snapshot, copy: Folder) -> None:
    """Needs no lock on the original: a snapshot, and the journal as far as that snapshot, never change."""
    copy.journal.blob_path("").mkdir(parents=True, exist_ok=True)
    for file in _journal_files(folder.journal, snapshot.manifest.sequence):
        if not (place := copy.path / file.relative_to(folder.path)).exists():
            disk.write_atomically(place, file.read_bytes())
    if not (place := copy.snapshots.folder / snapshot.path.name).exists():
        partial = place.with_name(f".{place.name}.partial")
        shutil.rmtree(partial, ignore_errors=True)
        _copy_snapshot(snapshot.path, partial, copy.snapshots.current())
        disk.sync_tree(partial)
        partial.rename(place)
    copy.snapshots.publish(place)
    # Last, because this is what makes a folder a store.
    copy.journal.create()


def _journal_files(journal: Journal, up_to: int) -> Iterator[Path]:
    for entry in journal.entries(up_to):
        digests = [*(digest for _, digest in entry.files), *([entry.base.triples] if entry.base else [])]
        yield from map(journal.blob_path, digests)
        yield journal.entry_path(entry.sequence)


def _copy_snapshot(source: Path, target: Path, previous: Snapshot | None) -> None:
    """Most files are as they were in the copy's previous snapshot, and are linked to those."""

    def link_or_copy(file: str, place: str) -> None:
        if previous:
            twin = previous.path / Path(file).relative_to(source)
            with suppress(OSError):
                # Not the lease: a reader's hold on one snapshot must not keep another.
                if twin.name != LEASE and filecmp.cmp(file, twin, shallow=False):
                    return Path(place).hardlink_to(twin)
        shutil.copy2(file, place)
        return None

    shutil.copytree(source, target, copy_function=link_or_copy)
