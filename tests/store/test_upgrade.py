"""Stores of each format open whole. One of format 1 is covered by checksums from its upgrade on."""

import gc
import json
import shutil
import tempfile
from hashlib import sha256

import pytest

from descant import ConflictError, Store, StoreError
from support import ROOT

FIXTURE = ROOT / "tests/fixtures/store-format-1"
TABLA = [{"op": "create", "prefLabel": "tabla", "broader": "drum"}]


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def with_snapshot(path, **manifest):
    """Adds as much of a snapshot of an earlier layout as a later release looks at."""
    (snapshot := path / "snapshots/0123456789abcdef").mkdir(parents=True)
    (snapshot / "manifest.json").write_text(json.dumps(manifest))
    (snapshot / "lease").touch()
    (path / "snapshots/CURRENT").write_text(snapshot.name)
    return path


@pytest.fixture
def old(tmp_path):
    return with_snapshot(shutil.copytree(FIXTURE, tmp_path / "old"), sequence=9, layout=1)


def test_the_old_entries_stay_as_they_are_and_new_ones_are_chained_to_them(old):
    assert Store(old).verify().sound
    Store(old).edit("drums", TABLA)
    Store(old).collection("scores").put({"id": "s-9", "title": "Later"})
    before, after = contents(FIXTURE / "journal"), contents(old / "journal")
    assert [file.name for file in before if before[file] != after[file]] == ["FORMAT"]
    for number, kind in ((10, "vocabulary"), (11, "collection")):
        previous, content = ((old / f"journal/{n:08}.json").read_bytes() for n in (number - 1, number))
        entry = json.loads(content)
        assert (entry["format"], entry["kind"], entry["previous"]) == (3, kind, sha256(previous).hexdigest())
        assert entry["checksum"] == sha256(content.split(b"\n", 2)[2]).hexdigest()
    assert not (old / "snapshots/0123456789abcdef").exists()


def test_a_changed_label_in_an_old_entry_is_noticed_after_the_upgrade(old):
    Store(old).vocabularies()
    entry = old / "journal/00000003.json"
    entry.write_bytes(entry.read_bytes().replace(b"belek", b"belel"))
    with pytest.raises(StoreError, match=r"00000003\.json does not match its checksum"):
        Store(old).rebuild()


def test_an_upgrade_that_stops_at_any_step_is_finished_later(old, tmp_path):
    Store(whole := shutil.copytree(old, tmp_path / "whole")).vocabularies()
    for written in (["SEAL"], ["SEAL", "HEAD"], ["SEAL", "HEAD", "FORMAT"]):
        path = shutil.copytree(old, tmp_path / str(len(written)))
        for name in written:
            shutil.copy(whole / "journal" / name, path / "journal")
        assert Store(path).vocabulary("drums").version == 4
        assert contents(path / "journal") == contents(whole / "journal")


def test_a_damaged_store_is_left_as_it_is_until_it_is_repaired(old):
    (old / "journal/00000003.json").write_bytes(b"{")
    with pytest.raises(StoreError, match="is not a whole entry"):
        Store(old).vocabularies()
    assert (old / "journal/FORMAT").read_text() == "1\n" and (old / "snapshots/0123456789abcdef").exists()
    assert Store(old).repair(FIXTURE).lost == []
    assert Store(old).diff("drums", 1, 2).changes and Store(old).verify().sound


def test_an_old_replica_is_served_unchanged_and_then_follows_the_upgraded_original(old, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    replica = shutil.copytree(old, tmp_path / "replica")
    (replica / "REPLICA").touch()
    outlives_its_store = Store(replica).vocabulary("drums")
    assert outlives_its_store.concept("drum")
    before, first, second = contents(replica), Store(replica), Store(replica)
    assert first.vocabulary("drums").version == second.vocabulary("drums").version == 4
    assert first.search_records(instrumentation="drum").total and first.verify().sound
    with pytest.raises(ConflictError, match="read-only replica"):
        first.edit("drums", TABLA)
    first.backup(tmp_path / "backup")
    assert contents(replica) == before and len(list(scratch.iterdir())) == 1
    assert Store(tmp_path / "backup").edit("drums", TABLA).version == 5

    Store(old).edit("drums", TABLA)
    Store(old).replicate(replica)
    assert first.vocabulary("drums").concept("tabla") and first.verify().sound
    del first, second, outlives_its_store
    gc.collect()
    assert not any(scratch.iterdir())


def test_a_store_of_format_2_opens_whole_and_its_journal_stays_as_it_is(tmp_path):
    fixture = FIXTURE.with_name("store-format-2")
    # These are the answers that the store gave when it was made.
    answers = json.loads(fixture.with_suffix(".json").read_bytes())
    with Store(path := with_snapshot(shutil.copytree(fixture, tmp_path / "old"), sequence=8, layout=5)) as store:
        assert [(each.id, each.version) for each in store.vocabularies()] == [("drums", 4), ("shared", 1)]
        for name, lines in answers["exports"].items():
            id, version = name.split()
            assert sorted(store.export(id, "ntriples", version=int(version)).decode().splitlines()) == lines
        assert sorted(store.export("drums", "ntriples").decode().splitlines()) == answers["exports"]["drums 4"]
        for query, count in answers["triples"].items():
            assert store.query(query, format="json").rows() == [{"n": str(count)}]
        assert store.search_records(instrumentation="drum").total == 1
        assert contents(path / "journal") == contents(fixture / "journal")
        assert store.rollback("bells", 1).concepts == 2 and store.edit("drums", TABLA).version == 5
        assert store.verify().sound


@pytest.mark.parametrize(
    "write", [lambda store: store.edit("drums", TABLA), lambda store: store.people().add("ann", "editor")]
)
def test_a_store_of_format_2_becomes_format_3_with_its_first_write_of_any_kind(tmp_path, write):
    with Store(path := shutil.copytree(FIXTURE.with_name("store-format-2"), tmp_path / "old")) as store:
        write(store)
    assert (path / "journal/FORMAT").read_text() == "3\n"
    assert Store(path).verify().sound
