"""Stored data and requests that make a read cost most."""

import tempfile
from pathlib import Path

import orjson
import pytest
from fastapi.testclient import TestClient

from descant import Source, deadlines, limits
from descant.api import hosting
from descant.api.access_points import check_access_point
from descant.jobs.pool import Pool
from descant.music.access_points.plain_text import split_qualifiers
from descant.settings import Settings
from descant.store.index.connections import Connections
from descant.store.journal.files import Journal
from descant.store.snapshots.snapshot import Snapshot
from descant.web.server.app import create_app
from support import EX, PATIENCE, SKOS, thesaurus, turtle


def diamonds(count):
    return "; ".join(f"l{n} BT j{n}; r{n} BT j{n}; j{n + 1} BT l{n}; j{n + 1} BT r{n}" for n in range(count))


def quick_lookup(vocabulary, name):
    return hosting.quick_concept_as_json(vocabulary, {"uri": f"{EX}{name}"}, ())


@pytest.fixture
def untimed(monkeypatch):
    for name in ("QUICK_LOOKUP_CPU_SECONDS", "READ_CPU_SECONDS", "RECORD_SEARCH_CPU_SECONDS"):
        monkeypatch.setattr(limits, name, PATIENCE)


@pytest.fixture
def client_of():
    apps = []

    def client_of(path, **settings):
        apps.append(create_app(Settings(store=path, access_log=False, **settings)))
        return TestClient(apps[-1], follow_redirects=False)

    yield client_of
    for app in apps:
        app.state.service.close()


def test_paths_stop_at_a_total_size_and_say_so(loaded):
    vocabulary = loaded(diamonds(100))
    found = vocabulary.concept("j100")
    size = sum(len(step.uri) + len(step.prefLabel) for path in found.paths for step in path)
    assert found.pathsTruncated and limits.PATHS_CHARACTERS / 2 < size <= limits.PATHS_CHARACTERS
    assert {len(path) for path in found.paths} == {201}
    assert (vocabulary.paths("j100").paths, vocabulary.paths("j100").truncated) == (found.paths, True)


def test_the_first_path_is_whole_however_long(loaded, monkeypatch):
    vocabulary = loaded(f"{diamonds(3)}; b BT a; c BT b")
    monkeypatch.setattr(limits, "PATHS_CHARACTERS", 1)
    assert [(list(map(len, c.paths)), c.pathsTruncated) for c in map(vocabulary.concept, ("j3", "c"))] == [
        ([7], True),
        ([3], False),
    ]


@pytest.mark.parametrize("predicate", ["altLabel", "scopeNote", "related", "exactMatch", "narrower"])
def test_a_concept_with_very_many_values_is_not_looked_up_on_the_event_loop(loaded, untimed, monkeypatch, predicate):
    values = (f'"text {n}"@en' if predicate in ("altLabel", "scopeNote") else f"<urn:x:{n}>" for n in range(100))
    vocabulary = loaded("large BT top; small BT top", f"<{EX}large> <{SKOS}{predicate}> {', '.join(values)} .")
    monkeypatch.setattr(limits, "QUICK_LOOKUP_BYTES", 3000)
    assert quick_lookup(vocabulary, "large") is None
    assert quick_lookup(vocabulary, "small") == orjson.dumps(vocabulary.concept("small"))


@pytest.mark.parametrize("links", [diamonds(8), "; ".join(f"j{n} BT j{n + 1}" for n in range(8, 300))], ids=len)
def test_long_paths_are_not_found_on_the_event_loop(loaded, untimed, monkeypatch, links):
    monkeypatch.setattr(limits, "QUICK_LOOKUP_BYTES", 3000)
    assert quick_lookup(loaded(links), "j8") is None


def test_a_loop_that_makes_no_query_is_stopped_but_not_while_paused():
    def endless():
        while True:
            deadlines.check_time()

    def filling_a_cache():
        with deadlines.paused():
            deadlines.check_time()
            deadlines.check_size(2**40)
        return "filled"

    assert hosting.read_within(0.001, endless) is None
    assert hosting.read_within(0, filling_a_cache) == "filled"


def test_a_page_of_history_reads_only_its_own_versions(store, untimed, monkeypatch):
    for number in range(4):
        store.load("v", thesaurus(f"top a{number}"))
    whole, read, entry = store.history("v"), [], Journal.entry
    monkeypatch.setattr(Journal, "entry", lambda journal, number: read.append(number) or entry(journal, number))
    assert (store.history("v", limit=2, offset=1).versions, read) == (whole.versions[1:3], [3, 2])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Sonatas (1790) ( Paris )", ("Sonatas", ["1790", "Paris"])),
        ("violins (2) (1790)", ("violins (2)", ["1790"])),
        ("Sonatas ( )", ("Sonatas ( )", [])),
        ("Sonatas (a (b))", ("Sonatas (a (b))", [])),
    ],
)
def test_qualifiers_are_split_off(text, expected):
    assert split_qualifiers(text) == expected


def test_splitting_qualifiers_does_not_backtrack():
    """At this length, a search that took quadratic time would never end."""
    unclosed = "Sonatas (" + "a" * 5_000_000
    assert split_qualifiers(unclosed) == (unclosed, [])


@pytest.mark.slow
def test_a_worker_leaves_no_folder_behind():
    def folders():
        return set(Path(tempfile.gettempdir()).glob("descant-[0-9]*-*"))

    before, pool = folders(), Pool("job", 1, 2**32)
    try:
        pool.run(PATIENCE, check_access_point, "Sonatas, oboe")
        made = folders() - before
    finally:
        pool.close()
    assert made and not made <= folders()


@pytest.mark.slow
def test_music_records_and_histories_are_the_same_from_a_worker(samples_path, server, client_of, monkeypatch):
    monkeypatch.setattr(limits, "READ_CPU_SECONDS", 0)
    monkeypatch.setattr(limits, "RECORD_SEARCH_CPU_SECONDS", 0)
    client, work = client_of(samples_path), {"title": "Duets", "year": 1790, "existing": ["Duets (1785)"]}
    requests = [
        ("/api/music/access-point", work),
        ("/api/music/access-points", {"works": [{"title": "Duets", "medium": ["oboe"]}]}),
        ("/api/music/heading", {"form": "Suites", "media": [{"term": "flute", "count": 2}]}),
        ("/api/music/heading/record?q=Trumpet+music+(Jazz)&format=marc", None),
        ("/music/heading?q=Sonatas+(Oboe)", None),
        ("/api/records?instrumentation=reed+instrument", None),
        ("/records?instrumentation=reed+instrument", None),
        ("/api/collections/sheet-music/records/sample-001", None),
        ("/api/collections/sheet-music/history", None),
    ]
    for path, body in requests:
        moved, direct = (each.request("POST" if body else "GET", path, json=body) for each in (client, server))
        assert (moved.status_code, moved.content) == (200, direct.content)
    assert client.app.state.service.metrics.totals()["jobs"]["walk", "done"] == len(requests)


def test_overlong_languages_and_forms_are_refused(server):
    lang = {"label": "oboe", "lang": "a-" * limits.LANGUAGES_CHARACTERS}
    assert server.get("/api/vocabularies/media/concept", params=lang).status_code == 413
    assert server.get("/rest/v1/media/lookup", params=lang).status_code == 400
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    assert server.post("/sparql", content="a=1&" * limits.FORM_FIELDS, headers=form).status_code == 413


@pytest.mark.slow
def test_a_request_about_one_vocabulary_opens_no_other(store, client_of, untimed, monkeypatch):
    for id in ("one", "other", "third"):
        concept = f'<{EX}{id}/a> a <{SKOS}Concept> ; <{SKOS}prefLabel> "{id}"@en .'
        store.load(id, turtle(f"{concept} <{EX}{id}/scheme> a <{SKOS}ConceptScheme> ."), profile="skos")
    store.collection("c").import_files(
        Source("r.json", b'[{"id": "1", "title": "T", "topicalSubject": ["one"]}]'),
        accept_violations=True,
    )
    client, used = client_of(store.path, base_url="https://example.org"), set()
    statuses = {
        f"/records?topic={EX}one/a": 200,
        "/vocabularies/one/concept?label=one": 200,
        "/search?q=one&vocab=one": 200,
        f"/rest/v1/label?uri={EX}one/a": 200,
        f"/rest/v1/data?uri={EX}one/scheme": 200,
        "/one/a": 303,
        "/one/scheme": 303,
        "/favicon.ico": 404,
    }
    assert {path: client.get(path).status_code for path in statuses} == statuses
    checked, rows = Snapshot._checked, Connections.rows
    monkeypatch.setattr(Snapshot, "_checked", lambda self, id, *a, **k: used.add(id) or checked(self, id, *a, **k))
    monkeypatch.setattr(Connections, "rows", lambda self, *a, **k: used.add(self) or rows(self, *a, **k))
    for path in statuses:
        client.get(path)
        assert {id for id in used if isinstance(id, str)} <= {"one", "c"}, path
    assert len({db for db in used if not isinstance(db, str)}) <= 2
