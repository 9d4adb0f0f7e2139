"""The browsing routes give what the methods of the same names return."""

from dataclasses import asdict

import pytest

from descant import Store
from support import EX, thesaurus


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("tops", {}),
        ("tops", {"declared": True, "limit": 1}),
        ("children", {"label": "capital cities", "lang": "de", "offset": 1}),
        ("paths", {"label": "Paris"}),
        ("alphabet", {"start": "l", "lang": "de", "limit": 1}),
        ("schemes", {}),
    ],
)
def test_a_route_gives_what_its_method_returns(server, samples, name, arguments):
    expected = asdict(getattr(samples.vocabulary("places"), name)(**arguments))
    assert expected["total"]
    assert server.get(f"/api/vocabularies/places/{name}", params=arguments).json() == expected


def test_the_language_may_come_from_the_header(server):
    assert server.get("/api/vocabularies/places/alphabet", headers={"Accept-Language": "de-CH"}).json()["lang"] == "de"


def test_groups_and_their_members_are_paged(scratch):
    source = thesaurus("top a b", ':pair a skos:Collection ; skos:prefLabel "pair"@en ; skos:member :a, :b .')
    Store(scratch.store).load("grouped", source, accept_violations=True)
    pair = {"uri": f"{EX}pair", "prefLabel": "pair", "members": 2, "subgroups": 0, "notation": None, "isArray": False}
    assert scratch.get("/api/vocabularies/grouped/groups").json() == {"total": 1, "truncated": False, "groups": [pair]}
    page = scratch.get("/api/vocabularies/grouped/members", params={"uri": pair["uri"], "limit": 1}).json()
    assert (page["group"], page["total"], page["truncated"], page["members"][0]["uri"]) == (pair, 2, True, f"{EX}a")


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("nothing/tops", 404, "no vocabulary"),
        ("media/children?label=obo", 404, "Did you mean 'oboe'"),
        ("media/members?uri=x", 404, "no group"),
        ("media/paths", 400, "exactly one"),
        ("media/alphabet?limit=1000001", 400, "limit"),
    ],
)
def test_an_error_names_its_cause(server, path, status, cause):
    answer = server.get(f"/api/vocabularies/{path}")
    assert answer.status_code == status and cause in answer.json()["detail"]
