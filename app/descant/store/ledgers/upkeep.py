"""Checks, copies and repairs a store's ledgers."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from descant.store import disk
from descant.store.integrity import Damage, DamageError
from descant.store.ledgers.files import LedgerFiles, all_files
from descant.store.ledgers.tables import ledger

# Every other ledger is private: it goes into backups, and never to a replica.
REPLICATED = frozenset({"dismissals"})


def damage_in(store: Path) -> Iterator[Damage]:
    for files in all_files(store):
        yield from (damage for _, _, damage in _damaged_entries(files))
        if _has_damaged_head(files):
            problem = "is missing or does not match its checksum"
            yield Damage("ledger", files.head_file.relative_to(store).as_posix(), problem)


def lengths(store: Path, for_replica: bool) -> dict[str, int]:
    """Returns the number of entries in each ledger that goes into a backup, or to a replica."""
    wanted = (files for files in all_files(store) if files.name in REPLICATED or not for_replica)
    return {files.name: files.last_sequence(files.head()) for files in wanted}


def require_sound(store: Path, lengths: dict[str, int]) -> None:
    if found := [damage for name in lengths for _, _, damage in _damaged_entries(LedgerFiles(store, name))]:
        raise DamageError.of(found, "Nothing was copied. Run `descant verify`, which says what to do.")


def copy(store: Path, lengths: dict[str, int], target: Path) -> None:
    """Copies that many entries of each ledger, but for those that the target has whole."""
    for name, length in lengths.items():
        original, twin = LedgerFiles(store, name), LedgerFiles(target, name)
        twin.create()
        if not twin.head():
            twin.write_head(0)
        for sequence in range(1, length + 1):
            if _digest(twin, sequence) != (digest := original.entry(sequence).digest):
                disk.write_atomically(twin.path(sequence), original.path(sequence).read_bytes())
                if _digest(twin, sequence) != digest:
                    raise twin.failure(sequence, "does not match its checksum once copied")
        twin.write_head(length)


def repair(store: Path, backup: Path | None) -> tuple[list[str], list[str]]:
    """Takes damaged entries from the backup, or else leaves them out. Returns what was mended, and what was lost."""
    mended, lost = [], []
    for files in all_files(store):
        with ledger(store, files.name).locked():
            # The entries are mended from the last to the first, since each vouches for the one before it.
            while found := next(_damaged_entries(files), None):
                sequence, digest, damage = found
                _set_aside(files, sequence)
                spare = LedgerFiles(backup, files.name) if backup else None
                if spare and _is_ours(files, spare, sequence, digest):
                    disk.write_atomically(files.path(sequence), spare.path(sequence).read_bytes())
                    mended.append(f"Restored {damage.file} from the backup.")
                else:
                    files.write(sequence, "", {}, replaces=digest or f"lost-{sequence}")
                    lost.append(f"Change {sequence} to the {files.name}. What it granted or withdrew is undone.")
            if _has_damaged_head(files):
                files.write_head(files.last_sequence(None))
                mended.append(f"Made {files.head_file.relative_to(store)} again.")
    return mended, lost


def _damaged_entries(files: LedgerFiles) -> Iterator[tuple[int, str, Damage]]:
    """Yields the number of each damaged entry, last first, with the digest that it should have if that is known."""
    head, vouched = files.head(), ""
    for sequence in range(files.last_sequence(head), 0, -1):
        expected, vouched = head.digest if head and head.sequence == sequence else vouched, ""
        try:
            entry = files.entry(sequence)
            if expected not in ("", entry.digest):
                raise files.failure(sequence)
            vouched = entry.previous
        except DamageError as error:
            yield sequence, expected, error.damage[0]


def _has_damaged_head(files: LedgerFiles) -> bool:
    return (files.head_file.exists() or files.path(1).exists()) and not files.head()


def _is_ours(files: LedgerFiles, spare: LedgerFiles, sequence: int, digest: str) -> bool:
    """Says whether a backup has the very entry. If its digest is unknown, the backup must be of this store."""
    if not (found := _digest(spare, sequence)) or digest:
        return bool(found) and found == digest
    first_writes = (each.store / "journal" / "00000001.json" for each in (files, spare))
    return len({path.read_bytes() if path.exists() else None for path in first_writes}) == 1


def _digest(files: LedgerFiles, sequence: int) -> str | None:
    with suppress(DamageError):
        return files.entry(sequence).digest
    return None


def _set_aside(files: LedgerFiles, sequence: int) -> None:
    with suppress(OSError):  # It may be missing or unreadable.
        disk.write_atomically(files.path(sequence).with_suffix(".damaged"), files.path(sequence).read_bytes())
