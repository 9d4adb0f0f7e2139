"""Whatever happens to a store's files, the damage is repaired or reported, and never served or copied as sound."""

import json
import os
import random
import re
import shutil
from contextlib import suppress
from functools import partial

import pytest

import support
from descant import ConflictError, NotFoundError, Store, StoreError
from support import ROOT, run, thesaurus
from support.server import AUTHORIZED, TOKEN, serving, wait_until

# Each kind of file in a store. Entries 1 to 9 have format 1, and 10 to 14 format 2.
KINDS = {
    "format": r"journal/FORMAT",
    "head": r"journal/HEAD",
    "seal": r"journal/SEAL",
    "format-1 entry": r"journal/0000000\d\.json",
    "entry": r"journal/0000001[0-3]\.json",
    "last entry": r"journal/00000014\.json",
    "blob": r"journal/blobs/\w+",
    "pointer": r"snapshots/CURRENT",
    "manifest": r"snapshots/\w+/manifest\.json",
    "lease": r"snapshots/\w+/lease",
    "graph table": r"snapshots/\w+/graph/\d+\.sst",
    "graph bookkeeping": r"snapshots/\w+/graph/(?!\d+\.sst).*",
    "descriptor": r"snapshots/\w+\.\w+\.json",
    "index": r"snapshots/\w+\.\w+\.sqlite",
    "recent index": r"snapshots/\w+\.\w+\.recent\.sqlite",
    "violations": r"snapshots/\w+\.\w+\.violations\.json",
    "segment": r"snapshots/\w+\.\w+\.segment\.npz",
}
WAYS = ("flip", "truncate", "delete")
DATA = ("format-1 entry", "entry", "last entry", "blob")
IDS = ("drums", "winds", "scores", "gone")


def create(label, broader="oboe"):
    return [{"op": "create", "prefLabel": label, "broader": broader}]


def files(store):
    return sorted(path.relative_to(store).as_posix() for path in store.rglob("*") if path.is_file())


def damage(path, way, rng=None):
    """Keeps the file's time, as a rotting disk would. A copied store's files are not linked to any other's."""
    rng, content, before = rng or random.Random(0), bytearray(path.read_bytes()), path.stat()
    if way == "delete" or not content:
        return path.unlink()
    if way == "flip":
        content[rng.randrange(len(content.rstrip(b"\n")))] ^= 1 << rng.randrange(8)
    else:
        del content[rng.randrange(len(content.rstrip(b"\n"))) :]
    path.write_bytes(content)
    return os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


PRESENT = {
    "list": lambda store: [(info.id, info.concepts, info.violations) for info in store.vocabularies()],
    "drums": lambda store: store.export("drums", "ntriples"),
    "winds": lambda store: store.export("winds", "ntriples"),
    "explode": lambda store: store.vocabulary("winds").explode("oboe"),
    "search": lambda store: store.search("d"),
    "scores": lambda store: store.collection("scores").export(),
    "record search": lambda store: store.search_records(instrumentation="drum"),
    "graph": lambda store: len(store.graph()),
    "preview": lambda store: store.edit("drums", create("tabla", "drum"), dry_run=True).violations,
}
PAST = {
    **{f"history of {id}": lambda store, id=id: store.history(id) for id in IDS},
    **{f"drums {n}": lambda store, n=n: store.export("drums", "ntriples", version=n) for n in range(1, 6)},
    **{f"winds {n}": lambda store, n=n: store.export("winds", "ntriples", version=n) for n in range(1, 4)},
    "gone 1": lambda store: store.export("gone", "ntriples", version=1),
}


def answers(path, questions):
    """Leaves out the questions that the store refuses to answer."""
    found = {}
    for name, ask in questions.items():
        with suppress(StoreError, NotFoundError):
            found[name] = ask(Store(path, create=False))
    return found


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    path = shutil.copytree(ROOT / "tests/fixtures/store-format-1", tmp_path_factory.mktemp("damage") / "sound")
    with Store(path) as store:
        store.load("winds", thesaurus("top oboe; shawm BT oboe"))
        store.edit("winds", create("heckelphone"))
        store.edit("drums", create("bongo", "drum"))
        store.collection("scores").put({"id": "s-3", "title": "Later", "instrumentation": ["drum"]})
        store.edit("winds", create("piccolo oboe"))
    return path


@pytest.fixture(scope="module")
def right(sound):
    found = answers(sound, PRESENT | PAST)
    assert found.keys() == (PRESENT | PAST).keys()
    return found


@pytest.fixture
def copy(sound, tmp_path):
    return shutil.copytree(sound, tmp_path / "store")


def has_right_answers(path, questions, right):
    return answers(path, questions) == {name: right[name] for name in questions}


def test_the_kinds_cover_every_file(sound):
    assert [file for file in files(sound) if not any(re.fullmatch(kind, file) for kind in KINDS.values())] == ["lock"]
    assert run("verify", "--store", sound).returncode == 0


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("way", WAYS)
def test_damage_is_repaired_or_reported_and_never_served_or_copied(sound, right, tmp_path, kind, way):
    rng = random.Random(f"{kind} {way}")
    for trial in range(int(os.environ.get("DAMAGE_TRIALS", 2 if support.is_full_run else 1))):
        path = shutil.copytree(sound, tmp_path / f"damaged-{trial}")
        file = rng.choice([file for file in files(path) if re.fullmatch(KINDS[kind], file)])
        damage(path / file, way, rng)
        try:
            found = Store(path, create=False).verify().damage
        except StoreError as error:
            # The number may truly be a newer release's, so the store is not opened.
            assert kind == "format" and [each.file for each in error.details["damage"]] == [file]
            continue
        assert [each.file for each in found] == [file]

        served = answers(shutil.copytree(path, tmp_path / f"read-{trial}"), PRESENT | PAST)
        assert served == {name: right[name] for name in served}
        assert served.keys() >= (PRESENT if kind in DATA else right).keys()
        assert sum(f"history of {id}" not in served for id in IDS) <= 1

        backed_up, backup = shutil.copytree(path, tmp_path / f"copied-{trial}"), tmp_path / f"backup-{trial}"
        if kind in DATA:
            for refused in (
                Store.rebuild,
                partial(Store.backup, target=backup),
                lambda s: s.edit("winds", create("x")),
            ):
                with pytest.raises(StoreError, match="journal is damaged"):
                    refused(Store(backed_up))
            assert not (backup.exists() and files(backup))
        else:
            Store(backed_up).backup(backup)
            assert Store(backup).verify().sound and has_right_answers(backup, PRESENT, right)

        Store(path).repair()
        assert Store(path).verify().sound and has_right_answers(path, PRESENT, right)
        recalled = answers(path, {name: ask for name, ask in PAST.items() if "history" not in name})
        assert recalled == {name: right[name] for name in recalled}
        assert Store(path).edit("winds", create("later")).written


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_replica_is_mended(sound, right, tmp_path, kind):
    rng, replica = random.Random(kind), tmp_path / "replica"
    for way in WAYS:
        Store(sound).replicate(replica)
        damage(replica / rng.choice([file for file in files(replica) if re.fullmatch(KINDS[kind], file)]), way, rng)
        Store(sound).replicate(replica)
        assert Store(replica).verify().sound
    assert has_right_answers(replica, PRESENT, right)


def test_a_damaged_journal_does_not_reach_a_replica(copy, right, tmp_path):
    Store(copy).replicate(replica := tmp_path / "replica")
    Store(copy).load("more", source := thesaurus("top fife"))
    damage(next(blob for blob in copy.glob("journal/blobs/*") if blob.read_bytes() == source.content), "flip")
    refused = run("replicate", replica, "--store", copy)
    assert refused.returncode == 2 and "does not match its checksum" in refused.stderr
    assert Store(replica).verify().sound and has_right_answers(replica, PRESENT, right)


@pytest.mark.slow
def test_a_backup_brings_back_everything_and_later_writes_stay(copy, right, tmp_path):
    Store(copy).backup(tmp_path / "backup")
    Store(copy).load("more", thesaurus("top fife"))
    for file in files(tmp_path / "backup"):
        if re.fullmatch("|".join(KINDS[kind] for kind in DATA), file):
            damage(copy / file, "flip")
    repaired = run("repair", "--from", tmp_path / "backup", "--store", copy, "--format", "json")
    assert (repaired.returncode, json.loads(repaired.stdout)["lost"]) == (0, [])
    assert has_right_answers(copy, PAST, right) and Store(copy).vocabulary("more").concept("fife")
    assert Store(copy).verify().sound


def test_another_stores_files_are_not_taken_for_a_backups(copy, right, tmp_path):
    other = Store(shutil.copytree(ROOT / "tests/fixtures/store-format-1", tmp_path / "other"))
    other.load("winds", thesaurus("top flute"))
    shutil.copy(tmp_path / "other/journal/00000010.json", copy / "journal")
    assert [str(each) for each in Store(copy).verify().damage] == [
        "journal/00000010.json, of winds, is not the entry that was written there"
    ]
    Store(copy).repair(tmp_path / "other")
    assert has_right_answers(copy, PRESENT, right)


def test_a_recovered_edit_is_still_a_local_edit_and_a_replica_still_follows(copy, right, tmp_path):
    Store(copy).replicate(replica := tmp_path / "replica")
    damage(copy / "journal/00000011.json", "truncate")
    assert Store(copy).repair().lost == ["The author, message and time of version 2 of winds."]
    assert Store(copy).export("winds", "ntriples", version=2) == right["winds 2"]
    assert [file.name for file in copy.glob("journal/damaged/*")] == ["00000011.json.1"]
    with pytest.raises(ConflictError, match="local edits") as refusal:
        Store(copy).load("winds", thesaurus("top oboe; shawm BT oboe"))
    assert [change.prefLabel for change in refusal.value.details["localEdits"]] == ["heckelphone", "piccolo oboe"]
    Store(copy).edit("winds", create("later"))
    Store(copy).replicate(replica)
    assert Store(replica).verify().sound and Store(replica).vocabulary("winds").concept("later")


def test_with_no_snapshot_either_every_sound_write_is_kept_and_the_loss_is_named(copy, right):
    damage(copy / "journal/00000011.json", "flip")
    shutil.rmtree(copy / "snapshots")
    assert answers(copy, PRESENT) == {}
    repaired = run("repair", "--store", copy)
    assert repaired.returncode == 1 and "Entry 11, version 2 of winds" in repaired.stdout
    store = Store(copy)
    assert support.labels(store.vocabulary("winds").concept("oboe").narrower) == ["piccolo oboe", "shawm"]
    assert [version.action for version in store.history("winds").versions] == ["repair", "edit", "lost", "load"]
    with pytest.raises(NotFoundError, match="lost to damage"):
        store.rollback("winds", 3)
    assert store.verify().sound and store.export("drums", "ntriples") == right["drums"]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_many_damaged_files_at_once_lose_nothing_that_the_snapshot_has(copy, right, seed):
    rng = random.Random(seed)
    for file in rng.sample([file for file in files(copy) if file.startswith(("journal/0", "journal/blobs"))], 7):
        damage(copy / file, rng.choice(WAYS), rng)
    Store(copy).repair()
    Store(copy).rebuild()
    assert Store(copy).verify().sound and has_right_answers(copy, PRESENT, right)


@pytest.mark.slow
def test_losing_the_end_of_the_journal_shows_without_a_snapshot(copy):
    (copy / "journal/00000014.json").unlink()
    shutil.rmtree(copy / "snapshots")
    checked = run("verify", "--store", copy)
    assert checked.returncode == 1 and "journal/00000014.json is missing" in checked.stdout
    assert "descant repair --from" in checked.stdout and run("rebuild", "--store", copy).returncode == 2


@pytest.mark.slow
def test_damage_that_only_a_full_check_finds_stops_every_write_until_the_file_is_back(copy, sound):
    blob = "journal/blobs/" + json.loads((copy / "journal/00000002.json").read_bytes())["files"][0][1]
    damage(copy / blob, "flip")
    assert json.loads(run("verify", "--store", copy, "--format", "json").stdout)["writable"] is False
    assert "Writes have stopped" in run("edit", "winds", json.dumps(create("x")), "--store", copy).stderr
    shutil.copy(sound / blob, copy / blob)
    assert Store(copy).edit("winds", create("x")).written and not (copy / "DAMAGED").exists()


@pytest.mark.slow
def test_a_server_keeps_damage_local_shows_it_and_rebuilds_what_it_can(copy):
    damage(next(copy.glob("snapshots/*/manifest.json")), "flip")
    with serving(store=copy, token=TOKEN) as server:

        def status(path):
            return server.get(f"/api/vocabularies/{path}").status_code

        assert server.get("/health").json() == {"status": "ok"}
        (index,) = (file for file in copy.glob("snapshots/winds.*.sqlite") if "recent" not in file.name)
        assert status("winds/concept?label=oboe") == 200
        index.write_bytes(b"")
        assert status("winds/concept?label=oboe") in (200, 503) and status("drums/concept?label=drum") == 200
        wait_until(lambda: status("winds/concept?label=oboe") == 200, "the index to be rebuilt")
        wait_until(lambda: server.get("/health").json() == {"status": "ok"}, "the server to be well")

        damage(copy / "journal/00000011.json", "truncate")
        wait_until(lambda: server.get("/health").json()["status"] == "degraded", "the damage to show")
        health = server.get("/health")
        assert health.status_code == 200 and str(copy) not in health.text
        assert [(each["file"], each["dataset"]) for each in health.json()["store"]["damage"]] == [
            ("journal/00000011.json", "winds")
        ]
        assert [status(path) for path in ("winds/export", "drums/history", "winds/history")] == [200, 200, 503]
        edit = {"json": {"operations": create("tabla", "drum")}, "headers": AUTHORIZED}
        assert server.post("/api/vocabularies/drums/edits", **edit).status_code == 503
        run("repair", "--store", copy)
        assert server.post("/api/vocabularies/drums/edits", **edit).status_code == 200
        wait_until(lambda: server.get("/health").json() == {"status": "ok"}, "the server to be well again")
