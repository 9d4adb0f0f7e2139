"""A store with many datasets holds few files open, and work on one of them does not touch the others."""

import sqlite3
from pathlib import Path

import pytest

from descant import Store
from descant.store.index import connections
from support import labels, turtle

COUNT = 12


def open_files():
    return len(list(Path("/dev/fd").iterdir()))


def uri(number, name="top"):
    return f"https://example.org/v{number}/{name}"


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    """Each vocabulary's top concept is mapped to the next one's."""
    store = Store(tmp_path_factory.mktemp("many"))
    for number in range(COUNT):
        said = f'a skos:Concept ; skos:prefLabel "top {number}"@en ; skos:closeMatch <{uri(number + 1)}>'
        store.load(f"v{number}", turtle(f"<{uri(number)}> {said} ."), profile="skos")
    return store.path


@pytest.fixture
def opened(monkeypatch):
    """The ids of the datasets whose indexes are opened."""
    ids, connect = set(), sqlite3.connect

    def noting(path, **options):
        ids.add(str(path).rpartition("/")[2].partition(".")[0])
        return connect(path, **options)

    monkeypatch.setattr(sqlite3, "connect", noting)
    return ids


def test_a_lookup_opens_only_the_vocabularies_that_it_is_mapped_to(many, opened):
    concept = Store(many).vocabulary("v5").concept("top 5")
    assert [(mapping.vocab, mapping.prefLabel) for mapping in concept.mappings] == [("v4", "top 4"), ("v6", "top 6")]
    assert opened == {"v4", "v5", "v6"}


def test_an_edit_leaves_the_other_vocabularies_files_alone_and_open(many, opened):
    def others():
        return {file.name: file.stat().st_ctime_ns for file in many.glob("snapshots/v*") if file.name[:3] != "v2."}

    store, before = Store(many), others()
    store.vocabulary("v9").explode("top 9")
    opened.clear()
    store.edit("v2", [{"op": "create", "prefLabel": "new", "broader": "top 2"}])
    assert store.vocabulary("v9").explode("top 9").total == 1 and len(store.vocabularies()) == COUNT
    assert (opened, others()) == ({"v2"}, before)


def test_searching_them_all_keeps_few_files_open(many, monkeypatch):
    monkeypatch.setattr(connections, "_IDLE_CONNECTIONS", 2)
    monkeypatch.setattr(connections, "_idle", type(connections._idle)())
    store, counts, connect = Store(many), [open_files()], sqlite3.connect

    def counting(path, **options):
        counts.append(open_files())
        return connect(path, **options)

    monkeypatch.setattr(sqlite3, "connect", counting)
    found = store.search("top", limit=3, offset=1)
    assert (found.total, labels(found.results)) == (COUNT, ["top 1", "top 2", "top 3"])
    assert len(counts) > COUNT and max(counts) - counts[0] <= 8


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["https://example.org/{}/", "https://host{}.example/c", "urn:x:{}:y", "tag:c{}"])
def test_mappings_are_found_whatever_the_uris_look_like(store, shape):
    uris = [shape.format(number) for number in range(40)]
    store.load("a", turtle("\n".join(f'<{u}> a skos:Concept ; skos:prefLabel "c{n}"@en .' for n, u in enumerate(uris))))
    store.load("b", turtle(':b a skos:Concept ; skos:prefLabel "b"@en .'))
    store.edit("b", [{"op": "addLink", "uri": "b", "relation": "closeMatch", "target": each} for each in uris])
    assert {mapping.vocab for mapping in store.vocabulary("b").concept("b").mappings} == {"a"}
    assert [labels(store.vocabulary("a").concept(uri=each).mappings) for each in uris] == [["b"]] * 40
    assert store.locate(uris).keys() == set(uris)


def test_history_names_no_folder_and_no_secret(store, tmp_path):
    (file := tmp_path / "winds.ttl").write_bytes((source := turtle(":a a skos:Concept .")).content)
    url = type(source)("https://me:secret@example.org/files/winds.ttl?token=secret", source.content)
    for given in (file, url):
        store.load("v", given, profile="skos")
    assert [(version.files, version.message) for version in store.history("v").versions] == [
        (["https://example.org/files/winds.ttl"], "Load winds.ttl"),
        (["winds.ttl"], "Load winds.ttl"),
    ]
