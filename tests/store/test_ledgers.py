"""Ledgers keep every write, from any process, and are checked, copied and repaired with the rest of the store."""

from concurrent.futures import ThreadPoolExecutor

from descant.store.ledgers.files import LedgerFiles
from descant.store.ledgers.tables import Ledger, ledger


def unshared(path, name="notes"):
    """Returns a ledger that shares nothing but its files, like another process's."""
    return Ledger(LedgerFiles(path, name))


def test_a_write_is_seen_by_others_and_none_removes_a_key(store):
    ours, theirs = ledger(store.path, "notes"), unshared(store.path)
    assert theirs.table("a") == {}
    ours.write({"a": {"x": 1, "y": [2]}, "b": {"x": 3}})
    before = theirs.table("a")
    ours.write({"a": {"x": None, "never there": None}})
    assert (before, theirs.table("a"), theirs.table("b")) == ({"x": 1, "y": [2]}, {"y": [2]}, {"x": 3})


def test_writers_under_the_lock_lose_nothing(store):
    def count(_):
        with (own := unshared(store.path)).locked():
            own.write({"a": {"count": own.table("a").get("count", 0) + 1}})

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(count, range(20)))
    assert unshared(store.path).table("a") == {"count": 20}
