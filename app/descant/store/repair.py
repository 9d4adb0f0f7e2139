"""Mends a damaged store, and keeps every sound write.

A damaged file of the journal is taken from a backup if one has it. Failing that, it is worked out from the snapshot:
an edit records exactly what it added and removed, so undoing the later edits gives the content of an earlier version.
What cannot be had in either way is marked as lost, and the dataset gets a new version that does not depend on it.

No sound entry is changed for the sake of another. An entry that is replaced names the digest that it stands in for,
so the chain holds, and the file that it replaces is moved to `journal/damaged/`.
"""

import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from descant.errors import InputError
from descant.rdf.graph import Graph, bulk_work
from descant.store import disk
from descant.store.folder import Folder
from descant.store.integrity import DamageError
from descant.store.journal import checking, versions
from descant.store.journal.entries import FORMAT, Base, JournalEntry
from descant.store.journal.files import Journal, Position, position_of
from descant.store.ledgers import upkeep
from descant.store.snapshots.snapshot import Snapshot
from descant.store.verification import verify

_AUTHOR = "descant"


@dataclass
class StoreRepair:
    """What a repair did, and what it could not bring back. Both are empty for a store that was sound."""

    mended: list[str] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)


@bulk_work()
def repair(folder: Folder, backup: Path | None) -> StoreRepair:
    folder.refuse_if_replica()
    if backup and not (backup / "journal").is_dir():
        raise InputError(f"{backup} is not a backup or a replica: it has no journal.")
    with folder.reporting_faults(), folder.lock():
        before, journal = verify(folder), folder.journal
        snapshot = folder.snapshots.current() or folder.rebuilder.salvage()
        journal.blob_path("").mkdir(parents=True, exist_ok=True)
        mender = _JournalMender(journal, snapshot)
        if backup:
            mender.restore_from(Journal(backup.absolute()))
        if journal.check_format() < FORMAT:
            if mender.has_damage and folder.snapshots.current_has_other_layout:
                mender.report.mended.append(_keep_for_earlier_release(folder))
            checking.upgrade(journal)
        mender.recover()
        folder.require_sound_journal(mender.known, "The repair is not complete.")
        last = journal.last_sequence()
        checking.mend_bookkeeping(journal, Position(last, journal.link(last).digest if last else ""))
    if mender.has_rewritten:
        folder.rebuild()
    else:
        folder.mend()
    remade = [f"Made {each.file} again." for each in before.damage if not each.stops_writes and each.part != "ledger"]
    # A ledger's lock is never taken within the store's, since accepting a proposal takes them the other way round.
    restored, lost = upkeep.repair(folder.path, backup and backup.absolute())
    return StoreRepair(mender.report.mended + remade + restored, mender.report.lost + lost)


def _keep_for_earlier_release(folder: Folder) -> str:
    """This release cannot read an earlier one's snapshot, which may be the only copy of what the journal lost."""
    place = folder.journal.folder / "damaged" / "before-upgrade"
    for part in (folder.journal.folder, folder.snapshots.folder):
        shutil.copytree(part, place / part.name, ignore=shutil.ignore_patterns("damaged"), dirs_exist_ok=True)
    return f"Kept the store as it was in {place}. The earlier release can export what is lost here from that."


class _JournalMender:
    def __init__(self, journal: Journal, snapshot: Snapshot | None) -> None:
        self.report, self.has_rewritten = StoreRepair(), False
        self.known = snapshot.manifest.position if snapshot else Position()
        self._journal, self._snapshot = journal, snapshot
        self._find_damage()

    @property
    def has_damage(self) -> bool:
        return bool(self._entries or self._blobs)

    def _find_damage(self) -> None:
        self._entries, self._blobs = checking.check_all(self._journal, self.known, fresh=True)

    def restore_from(self, backup: Journal) -> None:
        """Takes each damaged file from the backup, if it is the very file that was written here."""
        journal = self._journal
        # Each restored entry vouches for the one before it, so they are taken from the last to the first.
        for sequence in sorted(self._entries, reverse=True):
            with suppress(DamageError):
                link, digest = backup.link(sequence, fresh=True), self._original_digest(sequence)
                if link.digest == digest if digest else self._may_be_ours(backup, sequence):
                    note = "" if digest else " No digest was left to check it against."
                    self._restore(journal.entry_path(sequence), backup.entry_path(sequence).read_bytes(), note)
                    del self._entries[sequence]
        self._find_damage()
        for digest in self._blobs:
            with suppress(DamageError):
                self._restore(journal.blob_path(digest), backup.blob(digest))
        self._find_damage()

    def recover(self) -> None:
        """Replaces each entry that is damaged, or refers to a damaged blob."""
        if not self.has_damage:
            return
        journal, last = self._journal, max([self._journal.last_sequence(), *self._entries])
        owners = self._owners(last)
        affected = {owners[sequence] for sequence in self._entries}
        affected |= {owners[n] for n in owners if n not in self._entries and {*journal.link(n).blobs} & {*self._blobs}}
        replacements: dict[int, JournalEntry] = {}
        additions = []
        for id in sorted(affected):
            sequences = [sequence for sequence, owner in owners.items() if owner == id]
            history = list(self._mended_history(id, sequences))[::-1]
            replacements |= {entry.sequence: entry for entry, is_new in history if is_new}
            if id and not (state := versions.State.after(entry for entry, _ in history)).is_whole:
                additions.append(self._closing_entry([entry for entry, _ in history], state))
        digests = {sequence: self._original_digest(sequence) for sequence in replacements}
        if digests.get(self.known.sequence, self.known.digest) != self.known.digest:
            self.report.lost.append(f"Entry {self.known.sequence}, which was overwritten by another store's.")
        # The new versions are appended first. If this stops part-way, the damage still shows and is repaired again.
        previous = digests[last] or checking.lost_digest(last) if last in digests else journal.link(last).digest
        for sequence, entry in enumerate(additions, last + 1):
            journal.write(entry := replace(entry, sequence=sequence, previous=previous))
            previous = position_of(entry).digest
        for sequence, entry in sorted(replacements.items()):
            previous = journal.link(sequence - 1).digest if sequence > 1 else ""
            self._set_aside(journal.entry_path(sequence))
            replaces = digests[sequence] or checking.lost_digest(sequence)
            journal.write(replace(entry, format=FORMAT, previous=previous, replaces=replaces))
        for digest in checking.damaged_blobs(journal, dict.fromkeys(self._blobs, ""), fresh=True):
            self._set_aside(journal.blob_path(digest))
            journal.blob_path(digest).unlink(missing_ok=True)
        self.has_rewritten = True

    def _mended_history(self, id: str, sequences: list[int]) -> Iterator[tuple[JournalEntry, bool]]:
        """Yields a dataset's entries as they are to be, from the last to the first, each with whether it is new."""
        content: Graph | None = None
        base: Base | None = None
        for version, sequence in reversed(list(enumerate(sequences, 1))):
            if version == self._version_in_snapshot(id):
                content, base = self._read_snapshot(id)
            if sequence in self._entries:
                yield self._stand_in(id, sequence, version, content, base), True
                content = None
                continue
            entry = self._journal.entry(sequence)
            mended = self._without_damaged_blobs(entry, content)
            yield mended, mended != entry
            is_edit = not versions.starts_afresh(entry) and entry.action != "lost"
            content = content.minus(entry.added).plus(entry.removed) if content is not None and is_edit else None

    def _stand_in(self, id: str, sequence: int, version: int, content: Graph | None, base: Base | None) -> JournalEntry:
        """Returns the entry to put in place of a damaged one. `content` is that version's, if it is known."""
        entry = JournalEntry(
            sequence=sequence,
            author=_AUTHOR,
            message="This write was lost to damage",
            dataset=id,
            kind=base.kind if base else "",
            version=version if id else 0,
            action="lost",
        )
        if content is None:
            what = f"version {version} of {id}" if id else "a write to some dataset, which may now be a version behind"
            self.report.lost.append(f"Entry {sequence}, {what}.")
            return entry
        self.report.mended.append(f"Recovered version {version} of {id} from the snapshot.")
        self.report.lost.append(f"The author, message and time of version {version} of {id}.")
        entry = replace(
            entry, message="Recovered from the snapshot after damage", action="repair" if base else "delete"
        )
        return self._with_content(entry, content, base) if base else entry

    def _without_damaged_blobs(self, entry: JournalEntry, content: Graph | None) -> JournalEntry:
        version = f"version {entry.version} of {entry.dataset}"
        if lost := [name for name, digest in entry.files if digest in self._blobs]:
            self.report.lost += [f"The copy of {Path(name).name}, from which {version} was read." for name in lost]
            entry = replace(entry, files=[(name, "" if name in lost else digest) for name, digest in entry.files])
        if not (entry.base and entry.base.triples in self._blobs):
            return entry
        if content is None:
            self.report.lost.append(f"The content of {version}, and of the edits made to it.")
            return replace(entry, action="lost", base=None, added=[], removed=[])
        self.report.mended.append(f"Recovered the triples of {version} from the snapshot.")
        loaded = content.minus(entry.added).plus(entry.removed)
        return replace(entry, base=replace(entry.base, triples=self._journal.put_triples(loaded)))

    def _closing_entry(self, entries: list[JournalEntry], state: versions.State) -> JournalEntry:
        """Returns a new last version for a dataset whose last one depends on a lost write."""
        id, last = entries[-1].dataset, entries[-1]
        entry = JournalEntry(
            sequence=0,
            author=_AUTHOR,
            message="Carry on after a write was lost to damage",
            dataset=id,
            kind=state.base.kind if state.base else last.kind,
            version=last.version + 1,
            action="repair",
        )
        content, base = self._read_snapshot(id) if self._version_in_snapshot(id) == last.version else (None, None)
        if content is not None and base:
            self.report.mended.append(
                f"Kept {id} as the snapshot has it, with every write, as version {entry.version}."
            )
            return self._with_content(entry, content, base)
        if content is not None or not state.base:
            self.report.lost += [] if content is not None else [f"{id} itself, since what was loaded into it is lost."]
            return replace(entry, action="delete")
        self.report.lost.append(f"Version {entry.version} of {id} has every sound write, and lacks what was lost.")
        content = Graph(self._journal.triples(state.base.triples))
        start = max(at for at, each in enumerate(entries) if each.base)
        for each in entries[start:]:
            content = content.minus(each.removed).plus(each.added)
        return self._with_content(entry, content, state.base)

    def _with_content(self, entry: JournalEntry, content: Graph, base: Base) -> JournalEntry:
        """States the content as edits to its base if that can be read, so that they still count as local edits."""
        try:
            loaded = Graph(self._journal.triples(base.triples))
        except DamageError:
            loaded, base = content, replace(base, triples=self._journal.put_triples(content))
        added, removed = sorted(content.difference(loaded)), sorted(loaded.difference(content))
        return replace(entry, kind=base.kind, base=base, added=added, removed=removed)

    def _owners(self, last: int) -> dict[int, str]:
        """Returns the dataset of each entry. It is "" for a damaged entry if nothing shows whose it was."""
        owners = dict.fromkeys(range(1, last + 1), "")
        owners |= self._snapshot.owners_of_entries() if self._snapshot else {}
        last_seen: dict[str, JournalEntry] = {}
        for entry in (self._journal.entry(sequence) for sequence in list(owners) if sequence not in self._entries):
            owners[entry.sequence] = id = entry.dataset
            start, version = (last_seen[id].sequence, last_seen[id].version) if id in last_seen else (0, 0)
            # A gap in a dataset's versions shows that some damaged entries since its last sound one were its own.
            between = [sequence for sequence in self._entries if start < sequence < entry.sequence]
            missing = entry.version - version - 1 - sum(owners[sequence] == id for sequence in between)
            owners |= dict.fromkeys([sequence for sequence in between if not owners[sequence]][: max(missing, 0)], id)
            last_seen[id] = entry
        return owners

    def _version_in_snapshot(self, id: str) -> int | None:
        return self._snapshot.manifest.versions.get(id) if self._snapshot else None

    def _read_snapshot(self, id: str) -> tuple[Graph | None, Base | None]:
        """Returns a dataset's content and base. A deleted one is empty with no base, and a damaged one has neither."""
        if not self._snapshot or self._snapshot.dataset_damage(id, fresh=True):
            return None, None
        if not (dataset := self._snapshot.datasets.get(id)):
            return Graph(), None
        return self._snapshot.indexes[id].graph(entailed=False), dataset.base

    def _original_digest(self, sequence: int) -> str:
        """Returns the digest of the entry that was written at this number, or "" if nothing sound records it."""
        journal, head = self._journal, self._journal.head()
        if sequence not in self._entries:
            return journal.link(sequence).digest
        recorded = dict([*enumerate(journal.seal(), 1), self.known, *([head.last] if head else [])])
        if sequence + 1 not in self._entries:
            with suppress(DamageError):
                return journal.link(sequence + 1).previous or recorded.get(sequence, "")
        return recorded.get(sequence, "")

    def _may_be_ours(self, backup: Journal, sequence: int) -> bool:
        """No digest is recorded in format 1, or for an entry whose next one is lost too.

        The backup is then trusted if the nearest entry that both have is the same. If they have none in common, the
        snapshot must agree on the dataset of each entry.
        """
        for other in (sequence + 1, *range(sequence - 1, 0, -1)):
            with suppress(DamageError):
                if other not in self._entries:
                    return backup.link(other).digest == self._journal.link(other).digest
        owners = self._snapshot.owners_of_entries() if self._snapshot else {}
        return all(backup.link(n).dataset == id for n, id in owners.items() if n <= sequence)

    def _restore(self, path: Path, content: bytes, note: str = "") -> None:
        self._set_aside(path)
        disk.write_atomically(path, content)
        self.report.mended.append(f"Restored {self._journal.damage(path, '').file} from the backup.{note}")

    def _set_aside(self, path: Path) -> None:
        (folder := self._journal.folder / "damaged").mkdir(exist_ok=True)
        with suppress(OSError):  # It may be missing or unreadable.
            disk.write_atomically(folder / f"{path.name}.{len(list(folder.iterdir())) + 1}", path.read_bytes())
