"""Ledgers keep every write, from any process, and are checked, copied and repaired with the rest of the store."""

import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from descant import Store, StoreError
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


@pytest.fixture
def written(store, tmp_path):
    """A store whose ledger has three entries, of which its backup has the first two."""
    for key in "abc":
        if key == "c":
            store.backup(tmp_path / "backup")
        ledger(store.path, "notes").write({"keys": {key: True}})
    return store


def flip_a_bit(path):
    path.write_bytes((content := path.read_bytes())[:-5] + bytes([content[-5] ^ 1]) + content[-4:])


@pytest.mark.parametrize("harm", [flip_a_bit, Path.unlink])
@pytest.mark.parametrize(
    ("file", "kept"),
    [("ledgers/notes/00000001.json", "abc"), ("ledgers/notes/00000003.json", "ab"), ("journal/heads/notes", "abc")],
)
def test_damage_is_found_and_repaired_from_a_backup_as_far_as_it_goes(written, tmp_path, harm, file, kept):
    harm(written.path / file)
    assert [damage.file for damage in written.verify().damage] == [file]
    if file.startswith("ledgers"):
        for refused in (lambda: unshared(written.path).table("keys"), lambda: written.backup(tmp_path / "later")):
            with pytest.raises(StoreError, match="ledger is damaged"):
                refused()
    assert len(written.repair(tmp_path / "backup").lost) == 3 - len(kept) and written.verify().sound
    unshared(written.path).write({"keys": {"d": True}})
    assert "".join(unshared(written.path).table("keys")) == f"{kept}d" and written.verify().sound


def test_losing_every_ledger_shows(written, tmp_path):
    shutil.rmtree(written.path / "ledgers")
    assert len(written.verify().damage) == 3
    written.repair(tmp_path / "backup")
    assert "".join(unshared(written.path).table("keys")) == "ab"


def test_a_process_notices_that_a_backup_has_taken_the_stores_place(written, tmp_path):
    assert len(ledger(written.path, "notes").table("keys")) == 3
    shutil.rmtree(written.path)
    shutil.copytree(tmp_path / "backup", written.path)
    unshared(written.path).write({"keys": {"other": True}})
    assert [*ledger(written.path, "notes").table("keys")] == ["a", "b", "other"]


def test_a_replica_follows_only_the_ledgers_that_are_public(written, tmp_path):
    for key in "ab":
        ledger(written.path, "dismissals").write({"v": {key: True}})
        written.replicate(replica := tmp_path / "replica")
    assert (len(ledger(replica, "dismissals").table("v")), ledger(replica, "notes").table("keys")) == (2, {})
    assert Store(replica).verify().sound
