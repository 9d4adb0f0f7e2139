import errno
import gc
import itertools
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest

from descant import InputError, Store, StoreError
from support import EX, PATIENCE, ROOT, labels, run, thesaurus

OLD = thesaurus("top a; b BT a")
NEW = thesaurus("top a; " + "; ".join(f"n{n} BT a" for n in range(300)))
CREATE = [{"op": "create", "prefLabel": "made", "broader": "a"}]
WRITES = {
    "load": (lambda store: store.load("v", NEW), 301),
    "edit": (lambda store: store.edit("v", CREATE), 3),
}
DYING_WRITER = Path(__file__).with_name("dying_writer.py")


def size(path):
    """The number of concepts, on which every view of the store must agree."""
    with Store(path, create=False) as store:
        vocabulary = store.vocabulary("v")
        counts = {
            vocabulary.info.concepts,
            vocabulary.explode("a").total,
            vocabulary.export("ntriples").count(b"#Concept>"),
            store.export("v", "ntriples").count(b"#Concept>"),
            len(store.graph().query("SELECT ?c { ?c a <http://www.w3.org/2004/02/skos/core#Concept> }")),
        }
        assert len(counts) == 1 and store.history("v").versions[0].version == vocabulary.version
        return counts.pop()


def snapshots(path):
    gc.collect()
    return [child for child in (path / "snapshots").iterdir() if child.is_dir()]


@pytest.fixture
def original(tmp_path):
    Store(tmp_path / "original").load("v", OLD)
    return tmp_path / "original"


@pytest.mark.slow
@pytest.mark.parametrize("write", WRITES)
def test_kill_9_at_every_step_of_a_write_leaves_the_old_state_or_the_new(original, tmp_path, write):
    (tmp_path / "new.ttl").write_bytes(NEW.content)
    command = [sys.executable, DYING_WRITER, original, tmp_path / "killed", write, tmp_path / "new.ttl"]
    subprocess.run(command, check=True, timeout=10 * PATIENCE)
    killed = sorted((tmp_path / "killed").iterdir())
    sizes = [size(path) for path in killed]
    assert len(killed) > 12 and sizes == sorted(sizes) and set(sizes) == {2, WRITES[write][1]}
    for path, before in zip(killed[::4], sizes[::4], strict=True):
        Store(path).edit("v", [{"op": "create", "prefLabel": "later", "broader": "a"}])
        assert (size(path), len(snapshots(path))) == (before + 1, 1)


@pytest.mark.slow
def test_kill_9_amid_edits_loses_none_that_was_acknowledged(original):
    script = (
        "import descant, itertools, sys\n"
        "store = descant.Store(sys.argv[1])\n"
        "for n in itertools.count():\n"
        "    label = f'{sys.argv[2]} {n}'\n"
        "    store.edit('v', [{'op': 'create', 'prefLabel': label, 'broader': 'a'}])\n"
        "    print(label, flush=True)"
    )
    acknowledged = []
    for round in range(8):
        with subprocess.Popen(
            [sys.executable, "-c", script, original, str(round)], stdout=subprocess.PIPE, text=True
        ) as writer:
            acknowledged.append(writer.stdout.readline().strip())
            time.sleep(0.017 * round)  # so that each kill meets another moment of an edit
            writer.kill()
            acknowledged += writer.stdout.read().splitlines()
        assert len(acknowledged) + 2 <= size(original) <= len(acknowledged) + 3 + round
        assert set(acknowledged) <= set(labels(Store(original).vocabulary("v").concept("a").narrower))


@pytest.mark.slow
@pytest.mark.parametrize("write", WRITES)
def test_a_disk_error_at_any_step_is_reported_and_leaves_the_old_state_or_the_new(
    original, tmp_path, monkeypatch, write
):
    action, new_size = WRITES[write]
    real_fsync, sizes = os.fsync, []
    for failing in itertools.count():
        path = shutil.copytree(original, tmp_path / str(failing))
        calls = itertools.count()

        def fsync(descriptor, calls=calls, failing=failing):
            # Oxigraph's many files are all synced alike, so the first of them stands for the rest.
            if not is_table_file(descriptor) and next(calls) == failing:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
            real_fsync(descriptor)

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            try:
                action(Store(path))
                break
            except StoreError as error:
                assert "No space left" in str(error)
        sizes.append(size(path))
    assert sizes == sorted(sizes) and set(sizes) == {2, new_size}


def is_table_file(descriptor):
    with suppress(OSError):
        return "/graph/" in str(Path(f"/proc/self/fd/{descriptor}").readlink())
    return False


@pytest.mark.slow
@pytest.mark.parametrize("bytes_allowed", [1_000, 30_000, 120_000])
def test_a_disk_that_really_refuses_a_write(original, tmp_path, bytes_allowed):
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (bytes_allowed, bytes_allowed))

    (tmp_path / "new.ttl").write_bytes(NEW.content)
    result = run("load", tmp_path / "new.ttl", "--id", "v", "--store", original, fresh=True, preexec_fn=limit_file_size)
    assert (result.returncode, "Traceback" in result.stderr) == (2, False), result.stderr
    assert size(original) == 2


@pytest.mark.slow
def test_the_journal_alone_rebuilds_everything(original):
    Store(original).edit("v", CREATE)
    before = Store(original).vocabularies()
    for damage in (shutil.rmtree, lambda folder: [file.write_bytes(b"junk") for file in folder.rglob("*.sqlite")]):
        damage(original / "snapshots")
        assert run("rebuild", "--store", original).returncode == 0
        assert (size(original), Store(original).vocabularies()) == (3, before)


def test_a_snapshot_of_another_layout_is_rebuilt_on_opening(original):
    (manifest,) = original.glob("snapshots/*/manifest.json")
    manifest.write_text(json.dumps({"layout": 0}))
    assert size(original) == 2


def test_a_damaged_journal_is_not_taken_for_whole(original):
    for blob in (original / "journal/blobs").iterdir():
        blob.write_bytes(b"junk")
    with pytest.raises(StoreError, match="journal is damaged"):
        Store(original).rebuild()
    assert Store(original).vocabulary("v").info.concepts == 2


@pytest.mark.slow
def test_an_old_snapshot_stays_while_it_is_read_and_no_longer(original):
    reader = Store(original).vocabulary("v")
    assert run("edit", "v", json.dumps(CREATE), "--store", original).returncode == 0
    assert (len(snapshots(original)), reader.explode("a").total) == (2, 2)
    del reader
    assert len(snapshots(original)) == 1


def test_a_backup_is_a_store_of_its_own(original, tmp_path):
    Store(original).backup(tmp_path / "backup")
    with pytest.raises(InputError, match="not empty"):
        Store(original).backup(tmp_path / "backup")
    shutil.rmtree(original)
    Store(tmp_path / "backup").edit("v", CREATE)
    Store(tmp_path / "backup").rebuild()
    assert size(tmp_path / "backup") == 3


def test_a_newer_format_is_refused(original):
    (original / "journal/FORMAT").write_text("99\n")
    with pytest.raises(StoreError, match="format 99, from a newer Descant"):
        Store(original)


def test_a_folder_of_other_files_is_not_made_a_store(tmp_path):
    (tmp_path / "thesis.odt").touch()
    with pytest.raises(StoreError, match="not a store"):
        Store(tmp_path)


def test_a_store_of_format_1_opens_whole(tmp_path):
    """The fixture is never regenerated: it stands for what users have on their disks."""
    store = Store(shutil.copytree(ROOT / "tests/fixtures/store-format-1", tmp_path / "store"))
    (info,) = store.vocabularies()
    assert (info.id, info.title, info.version, info.concepts, info.violations) == ("drums", "Drums", 4, 4, 1)
    assert (info.rules, info.namespace) == ({"undocumented": "off"}, f"{EX}new/")
    drums = store.vocabulary("drums")
    assert labels(drums.concept("dumbelek").paths[0]) == ["drum", "goblet drum", "dümbelek"]
    assert b"780.10" in drums.export() and "needs-english" in drums.settings.own_rules()
    assert [(v.action, v.author) for v in store.history("drums").versions] == [
        ("rollback", "second"),
        ("edit", "second"),
        ("edit", "first"),
        ("load", "first"),
    ]
    assert [change.kind for change in store.diff("drums", 2, 3).changes] == ["notes"]
    assert store.rollback("gone", 1).concepts == 1
    scores = store.collection("scores")
    assert (scores.info.records, scores.settings.institutions) == (2, {"Ours": "s-[0-9]"})
    assert store.search_records(instrumentation="drum").records[0].record == {
        "title": {"text": "The dance", "nonFiling": 4},
        "formGenre": ["Waltzes"],
        "instrumentation": ["dümbelek", "triangle"],
        "id": "s-1",
        "institution": "Ours",
    }
    scores.put({"id": "s-3", "title": "Later", "unassigned": "Waltzes"})
    assert scores.get("s-3")["formGenre"] == ["Waltzes"]
