"""Several files are lost at once, or are overwritten by those of a backup. No write is dropped in silence."""

import shutil

import pytest

from descant import Store, StoreError
from support import ROOT, labels, thesaurus

FORMAT_1 = ROOT / "tests/fixtures/store-format-1"


def add(store, *names):
    for name in names:
        store.edit("winds", [{"op": "create", "prefLabel": name, "broader": "oboe"}])


def oboes(store):
    return labels(store.vocabulary("winds").concept("oboe").narrower)


def copy_over(source, target):
    shutil.copytree(source, target, dirs_exist_ok=True)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "store"


@pytest.fixture
def backup(tmp_path):
    return tmp_path / "backup"


@pytest.fixture
def live(path, backup):
    """Has three entries, of which the backup has two."""
    store = Store(path)
    store.load("winds", thesaurus("top oboe"))
    add(store, "a")
    store.backup(backup)
    add(store, "b")
    return store


def test_a_snapshot_of_another_history_is_not_served(live, path, backup):
    add(Store(backup), "theirs")
    copy_over(backup / "snapshots", path / "snapshots")
    assert "another journal" in str(Store(path).verify().damage[0])
    assert oboes(live) == oboes(Store(path)) == ["a", "b"] and live.verify().sound


@pytest.mark.slow
def test_two_histories_are_not_joined_in_silence(live, path, backup):
    add(live, "c")
    add(Store(backup), "theirs")
    copy_over(backup, path)
    assert oboes(Store(path)) == ["a", "theirs"]
    assert "Entry 3, which was overwritten by another store's." in Store(path).repair().lost
    assert Store(path).verify().sound


@pytest.mark.slow
@pytest.mark.parametrize("first", ["read", "verify"])
def test_an_old_backup_copied_over_an_open_store_hides_no_write(live, path, backup, tmp_path, first):
    copy_over(backup, path)
    assert oboes(live) == ["a", "b"] if first == "read" else "lacks the last writes" in str(live.verify().damage[0])
    live.backup(tmp_path / "next")
    assert oboes(Store(tmp_path / "next")) == ["a", "b"] and live.verify().sound


@pytest.mark.slow
@pytest.mark.parametrize(
    "lost",
    [
        "journal",
        "journal/blobs",
        "journal/FORMAT journal/HEAD",
        "journal/00000002.json journal/00000003.json",
        "journal/00000003.json journal/HEAD snapshots/CURRENT",
    ],
)
def test_losing_several_files_loses_no_version(live, path, backup, lost):
    versions = [live.export("winds", "ntriples", version=n) for n in (1, 2, 3)]
    for file in map(path.joinpath, lost.split()):
        shutil.rmtree(file) if file.is_dir() else file.unlink()
    store = Store(path, create=False)
    assert oboes(store) == ["a", "b"] and not store.verify().sound
    store.repair(backup)
    assert [store.export("winds", "ntriples", version=n) for n in (1, 2, 3)] == versions and store.verify().sound


def test_a_replica_keeps_the_entries_that_its_original_lost(live, path, tmp_path):
    live.replicate(replica := tmp_path / "replica")
    for number in (2, 3):
        (path / f"journal/{number:08}.json").unlink()
    live.repair()
    add(live, "c")
    live.replicate(replica)
    assert Store(replica).verify().sound and oboes(Store(replica)) == ["a", "b", "c"]
    assert Store(replica).diff("winds", 1, 2).changes


@pytest.mark.parametrize("has_backup", [True, False])
def test_an_upgrade_notices_that_the_last_entry_is_lost(path, has_backup):
    copy_over(FORMAT_1, path)
    (snapshot := path / "snapshots/0123456789abcdef").mkdir(parents=True)
    (snapshot / "manifest.json").write_text('{"sequence": 9, "layout": 1}')
    (path / "snapshots/CURRENT").write_text(snapshot.name)
    (path / "journal/00000009.json").unlink()
    with pytest.raises(StoreError, match=r"00000009\.json is missing"):
        Store(path).vocabularies()
    assert bool(Store(path).repair(FORMAT_1 if has_backup else None).lost) != has_backup
    assert (path / "journal/damaged/before-upgrade" / snapshot.relative_to(path)).exists() != has_backup
    assert Store(path).verify().sound


def test_a_journal_of_format_1_that_is_called_format_2_is_not_taken_for_lost(path):
    copy_over(FORMAT_1, path)
    (path / "journal/FORMAT").write_text("2\n")
    assert Store(path).repair().lost == [] and Store(path).vocabulary("drums").version == 4
