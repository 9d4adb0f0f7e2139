"""What a write's JSON body may hold, and proposing in place of each kind of write."""

import json

import pytest
from typer.testing import CliRunner

from descant.cli import app
from descant.jobs.store_jobs import on_store
from support import EX, thesaurus

V = "/api/vocabularies/v"
FORM = {"concept": {"texts": [{"kind": "prefLabel", "text": "c"}], "links": [{"relation": "broader", "target": "a"}]}}
WRITES = {"form": FORM, "terms": {"text": "c", "broader": "a"}, "mends": {"rule": "stray-space"}, "fix": {}}


@pytest.fixture(scope="module")
def v(site):
    """A vocabulary in its second version, with one thing to mend. The server's jobs run in this process."""
    site.store.load("v", thesaurus("top a; b BT a"))
    site.store.edit("v", [{"op": "addLabel", "uri": "b", "text": "two  spaces"}])
    service = site.app.state.service

    async def in_worker(queue, job, *arguments, **options):
        return on_store(site.store.path, job, arguments, options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(service, "write_in_worker", service.write)
        patch.setattr(service, "in_worker", in_worker)
        yield site.store


@pytest.fixture(scope="module")
def admin(site):
    return site.client(site.people.add("root", "admin").token)


@pytest.fixture(scope="module")
def ann(site):
    return site.client(site.people.add("ann", "contributor", vocab="v").token)


@pytest.mark.parametrize(("route", "body"), [*WRITES.items(), ("rollback", {"version": 1}), ("revert", {"version": 2})])
def test_a_dry_run_that_is_asked_for_in_the_body_writes_nothing(v, admin, route, body):
    result = admin.post(f"{V}/{route}", json=body | {"dry_run": True, "message": "Why"}).json()
    assert (result["written"], len(result["diff"]["changes"]), v.vocabulary("v").version) == (False, 1, 2)
    assert admin.post(f"{V}/{route}", json=body | {"dryrun": True}).status_code == 400


@pytest.mark.parametrize(("route", "body"), WRITES.items())
def test_a_contributor_proposes_what_an_editor_would_write(v, admin, ann, route, body):
    written = admin.post(f"{V}/{route}?dry_run=true", json=body).json()
    proposed = ann.post(f"{V}/proposals", json={"title": "A change", route: body}).json()
    assert proposed["status"] == "open"
    assert v.edit("v", proposed["operations"], dry_run=True).added == written["added"] != []


def test_a_proposal_has_one_source_of_operations_which_must_give_some(v, ann):
    for body, cause in ((WRITES, "one of"), ({}, "one of"), ({"terms": {"text": "a"}}, "nothing to propose")):
        assert cause in ann.post(f"{V}/proposals", json={"title": "A change", **body}).json()["detail"]


def test_accepting_heeds_if_match(v, admin):
    number = v.proposals("v").propose("A change", [{"op": "addLabel", "uri": "a", "text": "ay"}]).number
    assert admin.post(f"{V}/proposals/{number}/accept", headers={"If-Match": '"1"'}).status_code == 412
    assert v.proposals("v").info(number).status == "open"


@pytest.mark.parametrize("words", ["edit v addLabel a ay", "add v c", "mend v --rule stray-space", "fix --vocab v"])
def test_a_command_proposes_in_place_of_writing(v, words):
    options = ["--propose", "A change", "-m", "Why", "--format", "json", "--store", str(v.path)]
    made = json.loads(CliRunner().invoke(app, [*words.split(), *options]).stdout)
    assert (made["status"], made["description"], made["size"], v.vocabulary("v").version) == ("open", "Why", 1, 2)


def test_a_visitors_name_cannot_pass_for_a_colleagues(v):
    (proposals := v.proposals("v")).set_policy(suggestions=True)
    number = proposals.suggest(term="new\x1b", uri=f"{EX}a", name="ann, \u202ebo").number
    assert (proposals.info(number).proposer, proposals.info(number).title) == (
        "ann bo (visitor)",
        'Add "new" under "a"',
    )


def test_an_admin_of_one_vocabulary_sees_only_their_own_tokens(site, ann):
    own = site.client(site.people.add("local", "admin", vocab="v").token)
    assert [user["name"] for user in own.get("/api/users").json()["users"] if user["tokens"]] == ["local"]


def test_a_new_vocabularys_language_may_be_given_by_its_name(site, admin):
    new = {"id": "named", "title": "Named"}
    assert "not a language" in admin.post("/api/vocabularies", json=new | {"language": "Elvish"}).json()["detail"]
    admin.post("/api/vocabularies", json=new | {"languages": ["English", "fr_CA"]})
    assert site.store.drafting("named").languages == ["en", "fr-ca"]
