"""Accounts, tokens and sessions, through the library, the API, the pages and the command line."""

import json
import time

import pytest
from typer.testing import CliRunner

import descant
from descant import limits
from descant.cli import app
from descant.people.authentication import Authentication
from descant.people.throttling import Throttle
from support import thesaurus

PASSWORD = "correct horse é "


def is_signed_in(client):
    return "Sign out" in client.get("/sign-in").text


def content_of(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())


@pytest.mark.slow
def test_a_server_with_accounts_and_no_token_takes_writes_in_their_names(site):
    ann = site.member("Ann Lée", "editor", "media")
    edit = {"operations": [{"op": "addLabel", "uri": "oboe", "text": "hoboy"}]}
    assert ann.post("/api/vocabularies/media/edits", json=edit).status_code == 200
    assert site.store.history("media").versions[0].author == "Ann Lée"
    assert ann.get("/api/me").json() == {"name": "Ann Lée", "roles": {"media": "editor"}}
    site.people.set_role("ann lée", "contributor", vocab="media")
    assert ann.post("/api/vocabularies/media/edits", json=edit).json()["role"] == "editor"


@pytest.mark.parametrize("name", ["", " ", "a/b", "..", "x (visitor)", "a\u202eb", "a,b", "x" * 65])
def test_a_name_that_could_mislead_is_refused(site, name):
    with pytest.raises(descant.InputError, match="cannot be a name"):
        site.people.add(name, "editor")


def test_what_cannot_be_an_account_says_why(site):
    site.people.add("Bo", "editor")
    for arguments, options, message in [
        (("BO", "admin"), {}, "already has an account"),
        (("cy", "owner"), {}, "no role 'owner'"),
        (("cy", "editor"), {"vocab": ""}, "cannot be the id"),
        (("cy", "editor"), {"password": "short"}, "from 10 to"),
    ]:
        with pytest.raises(descant.DescantError, match=message):
            site.people.add(*arguments, **options)


@pytest.mark.parametrize("ending", ["sign out", "new password", "removal", "removal and a namesake", "time"])
def test_a_session_ends_even_for_a_copy_of_its_cookie(site, monkeypatch, ending):
    site.people.add(ending, "contributor", password=PASSWORD)
    browser = site.sign_in(site.client(), name=ending.upper(), password=PASSWORD.replace("é", "e\u0301"))
    copy = site.client()
    copy.cookies = dict(browser.cookies)
    assert is_signed_in(copy)
    if ending == "sign out":
        assert browser.post("/sign-out", data={"csrf": browser.csrf}).status_code == 303
    elif ending == "new password":
        site.people.set_password(ending, PASSWORD)
    elif ending == "time":
        monkeypatch.setattr(time, "time", lambda later=time.time() + limits.SESSION_SECONDS: later)  # noqa: B008
    else:
        site.people.remove(ending)
        if "namesake" in ending:
            site.people.add(ending, "contributor", password=PASSWORD)
    assert not is_signed_in(copy)


def test_a_session_ends_with_the_servers_token_that_began_it(store):
    cookie = Authentication(store.path, [("day", "one"), ("night", "two")]).sign_in("", token="two")
    assert Authentication(store.path, [("night", "two")]).session(cookie).person.roles == {"*": "admin"}
    assert Authentication(store.path, [("day", "one"), ("night", "three")]).session(cookie) is None


def test_people_manage_their_own_tokens_and_password(site):
    di = site.member("di", "contributor", password=PASSWORD)
    new = di.post("/api/users/di/tokens", json={"label": "harvest"}).json()
    first, second = di.get("/api/users/di").json()["tokens"]
    assert second == {"id": new["id"], "label": "harvest", "created": new["created"]}
    other = site.client(new["token"])
    assert other.delete(f"/api/users/di/tokens/{first['id']}").json()["tokens"] == [second]
    assert (di.get("/api/me").status_code, is_signed_in(di)) == (401, False)
    changes = ({"password": "a new password", "current": current} for current in ("", PASSWORD))
    assert [other.put("/api/users/di/password", json=change).status_code for change in changes] == [403, 200]
    site.sign_in(site.client(), name="di", password="a new password")


def test_failed_sign_ins_are_slowed_whether_or_not_the_name_has_an_account(site):
    site.people.add("eve", "admin", password=PASSWORD)
    for name in ("eve", "no such name"):
        browser = site.client(address="192.0.2.7")
        guesses = [browser.post("/sign-in", data={"name": name, "password": "guess"}) for _ in range(5)]
        assert {(each.status_code, "do not match" in each.text) for each in guesses} == {(403, True)}
        # Someone else, at another address, is not held up.
        site.sign_in(site.client(), name="eve", password=PASSWORD)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("descant.people.throttling._delay", lambda excess: 900 if excess >= 0 else 0)
            slowed = browser.post("/sign-in", data={"name": name, "password": PASSWORD})
        assert (slowed.status_code, "retry-after" in slowed.headers, is_signed_in(browser)) == (429, True, False)


def test_each_wait_is_twice_the_last_and_a_whole_ipv6_network_shares_it(store, monkeypatch):
    clock, waits = [time.time()], []
    monkeypatch.setattr(time, "time", lambda: clock[0])
    for attempt in range(27):
        try:
            Throttle(store.path).begin_sign_in("eve", f"2001:db8::{attempt}")
        except descant.TooSoonError as error:
            waits.append(error.details["retryAfter"])
            clock[0] += waits[-1]
    assert waits == [2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900]
    clock[0] += 24 * 3600 - sum(waits) + 1
    for _ in range(limits.SIGN_IN_FAILURES):
        Throttle(store.path).begin_sign_in("eve", "2001:db8::1")


def test_no_secret_is_stored_and_no_hash_or_proposal_leaves_in_a_replica(store, tmp_path):
    store.load("v", thesaurus("top a"))
    token = store.people().add("fay-the-admin", "admin", password=PASSWORD).token
    cookie = Authentication(store.path, []).sign_in("", token=token)
    store.proposals("v").set_policy(suggestions=True)
    store.proposals("v").suggest(term="pending term")
    store.backup(tmp_path / "backup")
    store.replicate(tmp_path / "replica")
    assert [secret for secret in (token, cookie, PASSWORD) if secret.encode() in content_of(tmp_path)] == []
    private = [b"$argon2id$", b"fay-the-admin", b"pending term"]
    assert [each for each in private if each in content_of(tmp_path / "replica") + store.export("v")] == []
    restored = Authentication(tmp_path / "backup", [])
    assert (restored.person_with(token).name, restored.session(cookie)) == ("fay-the-admin", None)
    assert descant.Store(tmp_path / "backup").proposals("v").get(1).title == 'Add "pending term"'
    with pytest.raises(descant.ConflictError, match="replica"):
        descant.Store(tmp_path / "replica").people().add("gil", "admin")


@pytest.mark.slow
def test_the_commands_manage_an_account(tmp_path):
    def user(*words, **options):
        done = CliRunner().invoke(app, ["user", *words, "--format", "json", "--store", str(tmp_path)], **options)
        return json.loads(done.stdout)

    new = user("add", "hal", "--role", "editor", "--vocab", "v")
    assert new == {"name": "hal", "role": "editor", "vocab": "v", "token": new["token"]}
    assert user("role", "hal", "contributor")["roles"] == {"v": "editor", "*": "contributor"}
    assert user("role", "hal", "none", "--vocab", "v")["roles"] == {"*": "contributor"}
    assert user("password", "hal", input=f"\ufeff{PASSWORD}\r\n")["hasPassword"]
    known = Authentication(tmp_path, [])
    assert known.session(known.sign_in("", name="hal", password=PASSWORD))
    second = user("token", "hal", "--label", "harvest")
    assert user("revoke", "hal", user("tokens", "hal")["tokens"][0]["id"]) == user("list")["users"][0]
    assert (known.person_with(new["token"]), known.person_with(second["token"]).name) == (None, "hal")
    CliRunner().invoke(app, ["user", "remove", "hal", "--store", str(tmp_path)])
    assert user("list") == {"users": []}
