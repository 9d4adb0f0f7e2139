"""Every route that writes is tried with every role. The routes come from the application, so none is left out."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from descant.jobs.queues import JobQueue, busy
from descant.web.server import bounds

# Who may do what, stated apart from the routes' own declarations. A route that is missing here fails the first test.
# An "editor" route changes live data, so requiring review closes it. A "reviewer" is an editor whom that does not stop.
LEAST = {
    "contributor": """
        GET V/proposals, POST V/proposals, GET V/proposals/{number}, POST V/proposals/{number}/comments,
        POST V/proposals/{number}/operations, POST V/proposals/{number}/withdraw, GET P/proposals,
        GET P/proposals/{number}, POST P/proposals/{number}/comments, POST P/proposals/{number}/withdraw,
        POST V/proposals/{number}/take-out,
        POST P/proposals/{number}/take-out, POST P/findings/propose, GET P/edit/{action}, POST P/edit/{action}""",
    "reviewer": """
        POST V/proposals/{number}/accept, POST V/proposals/{number}/decline,
        PUT V/dismissals/{finding}, DELETE V/dismissals/{finding}, POST P/proposals/{number}/accept,
        POST P/proposals/{number}/decline, POST P/proposals/{number}/rework, POST P/findings/dismiss,
        POST P/findings/restore, POST V/proposals/{number}/rework""",
    "editor": """
        POST P/findings/mend,
        POST V/edits, POST V/rollback, GET P/rollback, POST P/rollback, GET P/revert, POST P/revert,
        GET /collections/{id}/rollback,
        POST C/rollback, POST C/assignments, POST C/records, PUT C/records/{key:path}, DELETE C/records/{key:path},
        POST /catalogue, POST /collections/{id}/delete-record, POST /collections/{id}/review,
        POST /collections/{id}/rollback, POST V/form, POST V/terms, POST V/revert, POST V/mends, POST V/fix""",
    "admin": """
        PUT V, DELETE V, PUT V/policy, PUT /graph-store, DELETE /graph-store, POST /load, DELETE C, POST C/import,
        PUT C/profile, PUT /api/users/{name}/role, GET P/settings, POST P/settings, POST /users/{name}/role""",
    "anyone signed in": "GET /api/me, GET /account",
    "editor of any": "GET /catalogue",
    "admin of any": "GET /load, GET /api/users, GET /users, GET /users/{name}",
    "admin of all": """
        POST /users, POST /users/{name}/password, POST /users/{name}/tokens, POST /users/{name}/remove,
        POST /users/{name}/tokens/{token_id}/revoke,
        POST /api/users, GET /api/users/{name}, DELETE /api/users/{name}, PUT /api/users/{name}/password,
        POST /api/users/{name}/tokens, DELETE /api/users/{name}/tokens/{token_id}, POST /api/vocabularies,
        POST /load/profile, GET /new, POST /new""",
}
PREFIXES = {"V": "/api/vocabularies/{id}", "C": "/api/collections/{id}", "P": "/vocabularies/{id}"}
NEEDS = {
    tuple(re.sub(r"(?<= )[VCP]", lambda letter: PREFIXES[letter[0]], route).split()): least
    for least, routes in LEAST.items()
    for route in map(" ".join, map(str.split, routes.split(",")))
}
ADMINS = {"admin of all", "admin"}
EDITORS = ADMINS | {"editor of all", "editor"}
ALLOWED = {
    "contributor": EDITORS | {"contributor"},
    "reviewer": EDITORS,
    "editor": EDITORS,
    "admin": ADMINS,
    "anyone signed in": EDITORS | {"contributor", "admin elsewhere"},
    "editor of any": EDITORS | {"admin elsewhere"},
    "admin of any": ADMINS | {"admin elsewhere"},
    "admin of all": {"admin of all"},
}
PLACEHOLDERS = {"{action}": "create", "{key:path}": "sample-001", "{name}": "bystander"}
BODIES = {
    "/api/users/{name}/role": {"role": "admin", "vocab": "media"},
    "/api/users/{name}/password": {"password": "long enough"},
}


@pytest.fixture(scope="module")
def clients(site):
    site.people.add("bystander", "contributor")
    found = {"nobody": site.client(), "admin elsewhere": site.member("admin elsewhere", "admin", "elsewhere")}
    found |= {f"{role} of all": site.member(f"{role} of all", role) for role in ("editor", "admin")}
    for role in ("contributor", "editor", "admin"):
        found[role] = site.member(role, role, "media")
        site.people.set_role(role, role, vocab="sheet-music")
    return found


@pytest.fixture
def no_work(monkeypatch):
    """Every queue turns its work away, so a request that gets past the check of roles changes nothing."""

    async def refuse(queue, work):
        raise busy("the limit of this test")

    monkeypatch.setattr(JobQueue, "run", refuse)


def routes_of(site):
    found = iter_route_contexts(site.app.routes)
    return {(method, route.path): route.endpoint for route in found for method in route.methods - {"HEAD"}}


def ask(client, method, template):
    id = "sheet-music" if "/collections/" in template or template == "/catalogue" else "media"
    path = re.sub(r"{.*?}", lambda found: (PLACEHOLDERS | {"{id}": id}).get(found[0], "1"), template)
    params = {"graph": f"https://descant.example/graphs/{id}"} if path == "/graph-store" else {}
    if path.startswith(("/api/", "/graph-store")):
        return client.request(method, path, params=params, json=BODIES.get(template, {})).status_code
    form = {"csrf": getattr(client, "csrf", ""), "id": id, "collection": id}
    return client.request(method, path, params={"key": "sample-001"} if "delete" in path else {}, data=form).status_code


def admitted(clients, route):
    return {who for who, client in clients.items() if ask(client, *route) not in (401, 403)}


def test_every_route_that_declares_a_role_is_listed(site):
    assert {route for route, endpoint in routes_of(site).items() if bounds.need_of(endpoint)} == NEEDS.keys()


def test_a_route_that_declares_no_role_cannot_write(site, clients, monkeypatch):
    """It neither asks who is calling, nor reaches a queue that writes. Suggestions have a queue of their own."""
    queues, used = site.app.state.service._queues, set()

    async def noting(queue, work):
        used.add(queue)
        raise busy("the limit of this test")

    monkeypatch.setattr(JobQueue, "run", noting)
    monkeypatch.setattr("descant.web.server.access.check_route", lambda request, *_: used.add(request.url.path))
    anonymous = [route for route, code in routes_of(site).items() if route[0] != "GET" and not bounds.need_of(code)]
    for route in anonymous:
        ask(clients["nobody" if route[1] == "/sign-out" else "admin of all"], *route)
    assert {method for method, _ in anonymous} == {"POST"}
    assert used <= {queue for name, queue in queues.items() if name not in ("write", "load")}


def test_every_route_admits_exactly_the_roles_that_it_should(clients, no_work):
    assert {route: admitted(clients, route) for route in NEEDS} == {r: ALLOWED[least] for r, least in NEEDS.items()}


def test_requiring_review_closes_every_direct_way_to_editors(site, clients, no_work):
    site.store.proposals("media").set_policy(review=True)
    some = {who: clients[who] for who in ("editor", "editor of all", "admin")}
    routes = {route: least for route, least in NEEDS.items() if "/vocabularies/" in route[1]}
    try:
        found = {route: admitted(some, route) for route in routes}
    finally:
        site.store.proposals("media").set_policy(review=False)
    assert found == {route: {"admin"} if least in ("editor", "admin") else {*some} for route, least in routes.items()}


@pytest.mark.parametrize("query", ["media/rollback?version=1&accept_violations=true", "deleted/rollback?version=1"])
def test_a_rollback_gives_an_editor_no_powers_of_an_admin(clients, no_work, query):
    statuses = [
        clients[f"{role} of all"].post(f"/api/vocabularies/{query}").status_code for role in ("editor", "admin")
    ]
    assert statuses == [403, 503]


def test_a_role_in_one_vocabulary_gives_no_role_in_all(clients):
    for vocab in (None, "places"):
        answer = clients["admin"].put("/api/users/admin/role", json={"role": "admin", "vocab": vocab})
        assert answer.status_code == 403
