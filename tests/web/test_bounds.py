"""Every route says how its work is bounded, and does as it says."""

import pytest
from fastapi.routing import iter_route_contexts
from fastapi.testclient import TestClient

from descant import limits
from descant.jobs.queues import JobQueue, busy
from descant.settings import Settings
from descant.web.server import bounds
from descant.web.server.app import create_app
from support import MEDIA
from support.server import TOKEN

PATH_VALUES = {
    "{key:path}": "sample-001",
    "{action}": "change",
    "{operation_id}": "health",
    "{edition}": "any",
    "/queries/{name}": "/queries/top-concepts",
    "{name}": "descant.js",
    "collections/{id}": "collections/sheet-music",
    "{id}": "media",
    "{number}": "1",
    "{token_id}": "1",
}
QUERY = {
    "uri": f"{MEDIA}oboe",
    "q": "Sonatas",
    "query": "ASK {}",
    "key": "sample-001",
    "element": "formGenre",
    "graph": "https://descant.example/graphs/media",
}
BODIES = {
    "/api/music/access-point": {"json": {"title": "Sonatas"}},
    "/api/music/access-points": {"json": {"works": [{"title": "Sonatas"}]}},
    "/api/music/heading": {"json": {"form": "Sonatas"}},
    "/api/music/check": {"content": b"Jazz"},
    "/api/vocabularies/{id}/batch": {"json": {"terms": ["oboe"]}},
    "/api/validate": {"content": b"<urn:a> <urn:b> <urn:c> ."},
}
FORM = {"data": {"query": "ASK {}", "text": "Waltz", "queries": "{}"}}


@pytest.fixture(scope="module")
def app(samples_path):
    app = create_app(Settings(store=samples_path, token=TOKEN, access_log=False, base_url="https://descant.example"))
    yield app
    app.state.service.close()


@pytest.fixture
def queues_used(app, monkeypatch):
    """Lists the queues that requests use. Those of workers refuse each job, so that no process has to start."""
    names, used, run = {queue: name for name, queue in app.state.service._queues.items()}, [], JobQueue.run

    async def noting(queue, work):
        used.append(names[queue])
        if names[queue] not in ("read", "search"):
            raise busy("the limit of this test")
        return await run(queue, work)

    monkeypatch.setattr(JobQueue, "run", noting)
    return used


def routes_of(app):
    return [
        (method, route.path, bounds.declared_by(route.endpoint))
        for route in iter_route_contexts(app.routes)
        for method in sorted(route.methods - {"HEAD"})
    ]


def ask(app, method, template):
    path = template
    for placeholder, value in PATH_VALUES.items():
        path = path.replace(placeholder, value)
    extra = {"label": "oboe"} if path.endswith("/lookup") else {"format": "turtle"} if "/concept" in path else {}
    body = {} if method == "GET" else BODIES.get(template, FORM)
    params = {} if template == "/sparql" and body else QUERY | extra
    return TestClient(app, follow_redirects=False).request(method, path, params=params, **body)


def test_every_route_declares_how_it_is_bounded(app):
    routes = routes_of(app)
    assert {"/openapi.json", "/load", "/rest/v1/search", "/api/collections/{id}/history"} <= {r[1] for r in routes}
    assert [(method, path) for method, path, declared in routes if not declared] == []


def test_every_route_does_as_it_declares(app, queues_used):
    wrong = []
    for method, path, declared in routes_of(app):
        queues_used.clear()
        status, kinds = ask(app, method, path).status_code, {bound.kind for bound in declared}
        queues = {bound.detail for bound in declared if bound.kind in ("time limit", "worker")}
        if "token" in kinds:
            is_true = status in (401, 403) and not queues_used
        elif "rate" in kinds:
            is_true = status < 500 or set(queues_used) == {bound.detail for bound in declared}
        elif queues_used:
            is_true = set(queues_used) <= queues | ({"walk"} if "time limit" in kinds else set())
        else:
            is_true = "size" in kinds and status < 400
        if not is_true:
            wrong.append((method, path, status, [*queues_used], declared))
    assert wrong == []


def test_a_route_that_writes_needs_a_token(app):
    anonymous = {method for method, _, declared in routes_of(app) if bounds.Bound("token") not in declared}
    assert anonymous == {"GET", "POST"}


@pytest.mark.parametrize(
    "path",
    [
        "/api/music/access-point/check?q=Sonatas",
        "/api/music/heading?q=Sonatas",
        "/music/access-point?title=Sonatas",
        "/api/vocabularies/media/history",
        "/vocabularies/media/history",
        "/api/records?q=song",
        "/api/records/suggest?element=formGenre",
        "/api/collections/sheet-music/unassigned",
        "/collections/sheet-music/review",
        "/records",
        "/samples/media/oboe",
    ],
)
def test_a_read_that_is_out_of_time_leaves_the_server_even_if_all_its_data_is_cached(
    app, queues_used, monkeypatch, path
):
    client = TestClient(app, follow_redirects=False)
    for seconds in (1000, 0):
        monkeypatch.setattr(limits, "READ_CPU_SECONDS", seconds)
        monkeypatch.setattr(limits, "RECORD_SEARCH_CPU_SECONDS", seconds)
        status = client.get(path).status_code
        assert (status == 503, "walk" in queues_used) == (not seconds, not seconds)
