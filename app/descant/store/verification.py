"""Checks every file of a store, and says what to do about any damage."""

from dataclasses import dataclass, replace

from descant.store.folder import BEHIND, Folder
from descant.store.integrity import Damage
from descant.store.journal import checking
from descant.store.journal.files import Position
from descant.store.ledgers import upkeep

_COPY_AGAIN = "This is a replica. Run `descant replicate` on the original, which copies the damaged files again."
_RESTORE = (
    "Writes have stopped. Run `descant repair --from BACKUP`, which takes the damaged files from a backup or replica. "
    "If you have neither, `descant repair` recovers what it can from the snapshot, and keeps every sound write."
)
_RESTORE_LEDGER = (
    "What needs that ledger has stopped. Run `descant repair --from BACKUP`. With no backup, `descant repair` leaves "
    "the damaged changes out and keeps the rest. Then check the accounts, as a role or token may have come back."
)
_REBUILD = "Nothing is lost: these files are made again from the rest. Run `descant repair` to do that now."


@dataclass
class Verification:
    """The result of checking a store. `entries` counts the journal's, and `advice` says what to do about `damage`.

    `writable` is false if the damage is of a kind that stops writes.
    """

    sound: bool
    writable: bool
    entries: int
    damage: list[Damage]
    advice: str | None


def verify(folder: Folder, fresh: bool = True) -> Verification:
    """Needs no lock. Without `fresh`, a file that this process has checked and that has not changed is trusted."""
    journal, snapshot = folder.journal, folder.snapshots.current()
    entries, blobs = checking.check_all(journal, snapshot.manifest.position if snapshot else Position(), fresh)
    owners = snapshot.owners_of_entries() if entries and snapshot else {}
    lasting = [*(replace(damage, dataset=owners.get(n)) for n, damage in entries.items()), *blobs.values()]
    passing = [*checking.damaged_bookkeeping(journal), *folder.snapshots.damage()]
    passing += [BEHIND] if not lasting and folder.is_behind() else []
    in_ledgers = list(upkeep.damage_in(folder.path))
    damage = [*lasting, *in_ledgers, *passing, *(snapshot.damage(fresh) if snapshot else ())]
    # Only a full reading can tell that damage which another process found is gone.
    if lasting or fresh:
        folder.note_journal_damage(bool(lasting))
    advice = _COPY_AGAIN if folder.is_replica else _RESTORE if lasting else _RESTORE_LEDGER if in_ledgers else _REBUILD
    return Verification(not damage, not lasting, journal.last_sequence(), damage, advice if damage else None)
