"""Copies of a store: a backup, which is a store of its own, and a replica, which follows the original.

The original is checked before anything is copied, and each file is checked again once it is written. A file that the
copy already has is checked too, and is copied again if it is damaged.
"""

import shutil
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from descant.errors import InputError
from descant.store import disk, integrity
from descant.store.folder import BEHIND, REPLICA, Folder
from descant.store.integrity import Damage, DamageError, Part
from descant.store.journal import checking
from descant.store.journal.files import Journal, Link, Position
from descant.store.ledgers import upkeep
from descant.store.ledgers.files import LEDGERS
from descant.store.snapshots.leases import LEASE
from descant.store.snapshots.manifest import MANIFEST, Manifest
from descant.store.snapshots.snapshot import DESCRIPTOR, GRAPH, Snapshot


def back_up(folder: Folder, target: Path) -> None:
    copy = Folder(target, folder.kinds.values())
    if _is_taken(copy.path):
        raise InputError(f"{copy.path} is not empty. A backup needs a new folder.")
    snapshot, ledgers = _sound_state(folder, for_replica=False)
    with copy.reporting_faults():
        try:
            upkeep.copy(folder.path, ledgers, copy.path)
            _copy(folder, snapshot, copy)
        except BaseException:
            shutil.rmtree(copy.journal.folder, ignore_errors=True)
            shutil.rmtree(copy.snapshots.folder, ignore_errors=True)
            shutil.rmtree(copy.path / LEDGERS, ignore_errors=True)
            raise


def replicate(folder: Folder, target: Path) -> None:
    """Brings a replica up to date. Servers may be reading it, and change over when its `CURRENT` does."""
    copy = Folder(target, folder.kinds.values())
    if copy.path.resolve() == folder.path.resolve() or (_is_taken(copy.path) and not copy.is_replica):
        raise InputError(f"{copy.path} is neither empty nor another store's replica.")
    with copy.reporting_faults():
        copy.path.mkdir(parents=True, exist_ok=True)
        (copy.path / REPLICA).write_text("This file keeps the store read-only.\n")
        with copy.lock():
            snapshot, ledgers = _sound_state(folder, for_replica=True)
            if _has_other_history(copy.journal, folder.journal, snapshot.manifest.sequence):
                raise InputError(f"{copy.path} has a history that this store lacks. Name a new folder.")
            upkeep.copy(folder.path, ledgers, copy.path)
            _copy(folder, snapshot, copy)
            copy.snapshots.sweep()


def _is_taken(path: Path) -> bool:
    return path.exists() and (not path.is_dir() or any(each.name != "lost+found" for each in path.iterdir()))


def _sound_state(folder: Folder, for_replica: bool) -> tuple[Snapshot, dict[str, int]]:
    """Returns a snapshot and the length of each ledger, as they were at one moment, and checks them.

    Otherwise a copy could call a proposal accepted and lack its edit, or have the edit and call it open.
    """
    snapshot, ledgers = _at_one_moment(folder, for_replica)
    folder.require_sound_journal(snapshot.manifest.position, "Nothing was copied.")
    if damage := [BEHIND] if folder.is_behind() else snapshot.damage(fresh=True):
        snapshot.mend(DamageError.of(damage))
        snapshot, ledgers = _at_one_moment(folder, for_replica)
    upkeep.require_sound(folder.path, ledgers)
    return snapshot, ledgers


def _at_one_moment(folder: Folder, for_replica: bool) -> tuple[Snapshot, dict[str, int]]:
    while True:
        ledgers, snapshot = upkeep.lengths(folder.path, for_replica), folder.current()
        if upkeep.lengths(folder.path, for_replica) == ledgers:
            return snapshot, ledgers


def _has_other_history(replica: Journal, original: Journal, last: int) -> bool:
    """Compares the replica's last sound entry, which vouches for those before it."""
    for sequence in reversed(replica.listed_sequences()):
        with suppress(DamageError):
            digest = replica.link(sequence, fresh=True).digest
            return sequence > last or digest != original.link(sequence).digest
    return False


def _copy(folder: Folder, snapshot: Snapshot, copy: Folder) -> None:
    """Needs no lock on the original: a snapshot, and the journal as far as that snapshot, never change."""
    _copy_journal(folder.journal, snapshot.manifest.position, copy.journal)
    place, previous = copy.snapshots.folder / snapshot.path.name, copy.snapshots.current()
    (place / GRAPH).mkdir(parents=True, exist_ok=True)
    twins = {checksum: previous.path.parent / name for name, checksum in _files(previous)} if previous else {}
    for name, checksum in _files(snapshot):
        _copy_file(snapshot.path.parent / name, place.parent / name, checksum, integrity.xxh3, twins.get(checksum))
    (place / LEASE).touch()
    for each in (place / GRAPH, place.parent):
        disk.sync(each)
    if Manifest.read(place) != snapshot.manifest:
        disk.write_atomically(place / MANIFEST, snapshot.manifest.encoded())
    copy.snapshots.publish(place)
    # These come last, because they are what makes a folder a store.
    copy.journal.write_head(snapshot.manifest.position, copy.journal.seal())
    copy.journal.write_format()
    disk.sync(copy.path)


def _copy_journal(original: Journal, position: Position, copy: Journal) -> None:
    copy.blob_path("").mkdir(parents=True, exist_ok=True)
    links = [original.link(sequence) for sequence in range(1, position.sequence + 1)]
    seal = [link.digest for link in links] if original.is_unsealed() else original.seal()
    if copy.stated_seal(fresh=True) != seal:
        copy.write_seal(seal)
    for digest in dict.fromkeys(digest for link in links for digest in link.blobs):
        _copy_file(original.blob_path(digest), copy.blob_path(digest), digest, integrity.sha256)
    disk.sync(copy.blob_path(""))
    kept = _entries_to_keep(copy, links)
    for link in links:
        if link.sequence not in kept:
            disk.write_atomically(copy.entry_path(link.sequence), original.entry_path(link.sequence).read_bytes())
    if damage := checking.damaged_entries(copy, range(1, position.sequence + 1), position, fresh=True):
        raise DamageError.of(damage.values(), "The copy was not finished.")


def _entries_to_keep(copy: Journal, links: list[Link]) -> set[int]:
    """A copy may have the very entries that a repair of the original had to replace. If they are whole, they stay.

    A repair does not always know a lost entry's digest. The copy's next entry does, so the chain is followed backwards.
    """
    kept, expected = set(), None
    for link in reversed(links):
        is_whole, expected = _has_entry(copy, link.sequence, expected or link.digest), None
        if is_whole:
            previous = copy.link(link.sequence).previous
            if previous in (None, link.previous) or _has_entry(copy, link.sequence - 1, previous or ""):
                kept.add(link.sequence)
                expected = previous
    return kept


def _has_entry(journal: Journal, sequence: int, digest: str) -> bool:
    with suppress(DamageError):
        link = journal.link(sequence, fresh=True)
        return link.digest == digest and not checking.damaged_blobs(journal, dict.fromkeys(link.blobs, link.dataset))
    return False


def _files(snapshot: Snapshot) -> Iterator[tuple[str, str]]:
    """Yields the path of each of a snapshot's files within `snapshots/`, and its checksum."""
    manifest = snapshot.manifest
    yield from ((f"{snapshot.path.name}/{GRAPH}/{name}", checksum) for name, checksum in manifest.graph.items())
    for id in filter(snapshot.has_sound_descriptor, manifest.stems):
        checksums = {DESCRIPTOR: manifest.checksums[id], **snapshot.descriptor(id).checksums}
        yield from ((manifest.stems[id] + suffix, checksum) for suffix, checksum in checksums.items())


def _copy_file(
    source: Path, target: Path, expected: str, digest: Callable[[str], str], twin: Path | None = None
) -> None:
    """Leaves `target` with the expected content. `twin` is a file of the copy that should have it, to link to."""
    if not integrity.problem_with(target, expected, digest, fresh=True):
        return
    partial = target.with_name(f".{target.name}.partial")
    partial.unlink(missing_ok=True)
    try:
        if twin and not integrity.problem_with(twin, expected, digest, fresh=True):
            disk.link_or_copy(twin, partial)
        else:
            shutil.copyfile(source, partial)
            disk.sync(partial)
            if problem := integrity.problem_with(partial, expected, digest, fresh=True):
                part: Part = "journal" if digest is integrity.sha256 else "snapshot"
                raise DamageError.of(
                    [Damage(part, target.name, f"{problem} once copied")], "The copy was not finished."
                )
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
