"""Checks the journal's files against their checksums and against each other, and upgrades a journal of format 1."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

from descant.store import integrity
from descant.store.integrity import Damage, DamageError
from descant.store.journal.files import Journal, Position


def damaged_entries(
    journal: Journal, sequences: Iterable[int], known: Position, *, fresh: bool = False
) -> dict[int, Damage]:
    """Checks these entries, and the chain wherever they are neighbours. `known` is where a snapshot says it is.

    The chain is followed backwards, since each entry is vouched for by the one after it.
    """
    expected = dict([known, *([head.last] if (head := journal.head()) else [])])
    found = {}
    for sequence in sorted(set(sequences), reverse=True):
        try:
            link = journal.link(sequence, fresh)
        except DamageError as error:
            found[sequence] = error.damage[0]
            continue
        if link.digest != expected.get(sequence, link.digest):
            found[sequence] = journal.damage(journal.entry_path(sequence), "is not the entry that was written there")
        elif link.previous is not None:
            expected[sequence - 1] = link.previous
    return dict(sorted(found.items()))


def has_other_entry(journal: Journal, position: Position) -> bool:
    """Returns whether another entry is at this place, and `HEAD` or the next entry vouches for it."""
    if (head := journal.head()) and head.last == position:
        return False
    with suppress(DamageError):
        found = Position(position.sequence, journal.link(position.sequence).digest)
        is_head = head is not None and head.last == found
        return found != position and (is_head or journal.link(found.sequence + 1).previous == found.digest)
    return False


def damaged_blobs(journal: Journal, owners: dict[str, str], fresh: bool = False) -> dict[str, Damage]:
    """Checks blobs, which are given as each digest with the id of its dataset."""
    found = {}
    for digest, dataset in owners.items():
        if problem := integrity.problem_with(path := journal.blob_path(digest), digest, integrity.sha256, fresh):
            found[digest] = journal.damage(path, problem, dataset)
    return found


def check_all(journal: Journal, known: Position, fresh: bool) -> tuple[dict[int, Damage], dict[str, Damage]]:
    """Returns the damaged entries by number, and the damaged blobs of the other entries by digest."""
    sequences = range(1, max(known.sequence, journal.last_sequence(), *journal.listed_sequences()[-1:]) + 1)
    entries = damaged_entries(journal, sequences, known, fresh=fresh)
    links = (journal.link(sequence) for sequence in sequences if sequence not in entries)
    return entries, damaged_blobs(journal, {digest: link.dataset for link in links for digest in link.blobs}, fresh)


def damaged_bookkeeping(journal: Journal) -> Iterator[Damage]:
    """Checks `FORMAT`, `HEAD` and `SEAL`. They hold none of the data, and the next write makes them again."""
    head, stated = journal.head(), journal.stated_format()
    if stated is None:
        yield journal.damage(journal.format_file, "is missing or holds no format number")
    elif head and stated < head.format and not journal.is_unsealed():
        yield journal.damage(journal.format_file, f"says format {stated}, but the last write was in {head.format}")
    if head is None and stated != 1 and (stated or not journal.is_unsealed()):
        yield journal.damage(journal.head_file, "is missing or does not match its checksum")
    if head and head.sealed and journal.stated_seal(fresh=True) is None:
        yield journal.damage(journal.seal_file, "is missing or does not match its checksum")


def mend_bookkeeping(journal: Journal, last: Position) -> None:
    """Writes `SEAL`, `HEAD` and `FORMAT` again where they are damaged or behind. `last` must be the last entry."""
    seal, head = journal.seal(), journal.head()
    if journal.stated_seal() is None:
        journal.write_seal(seal)
    if head is None or head.last != last:
        journal.write_head(last, seal)
    if not head or (journal.stated_format() or 0) < head.format:
        journal.write_format()


def lost_digest(sequence: int) -> str:
    """Returns what the chain uses in place of the digest of an entry that nothing sound recorded."""
    return f"lost-{sequence}"


def upgrade(journal: Journal) -> None:
    """Takes a journal of format 1 to this format by sealing its entries. `FORMAT` is written last, to commit that."""
    seal = list(journal.stated_seal() or ())
    for sequence in range(len(seal) + 1, max([journal.last_sequence(), *journal.listed_sequences()]) + 1):
        try:
            link = journal.link(sequence)
        except DamageError:
            seal.append("")  # Only a repair upgrades a damaged journal, and it goes on to replace this entry.
        else:
            seal.append(link.digest)
    journal.write_seal(seal)
    journal.write_head(Position(len(seal), seal[-1] or lost_digest(len(seal)) if seal else ""), seal)
    journal.write_format()
