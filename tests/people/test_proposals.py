"""Proposals and suggestions: what they show, when they can be accepted, and who sees them."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from typer.testing import CliRunner

import descant
from descant import ConflictError, ForbiddenError, RefusedError, limits
from descant.cli import app
from descant.proposals.register import Register
from support import EX, MEDIA, PATIENCE, ROOT, thesaurus

V = "/api/vocabularies/media"
MADE = {"op": "create", "prefLabel": "made", "broader": "a"}


@pytest.fixture
def proposals(store):
    store.load("v", thesaurus("top a; b BT a; c BT a"))
    return store.proposals("v")


def variant(concept, text):
    return {"op": "addLabel", "uri": concept, "text": text}


@pytest.mark.slow
def test_two_colleagues_take_a_proposal_from_draft_to_history(site):
    ann, bo, cy = site.member("ann", "contributor"), site.member("bo", "editor"), site.member("cy", "contributor")
    new = {"title": "Add the bass oboe", "operations": [{"op": "create", "prefLabel": "bass oboe", "broader": "oboe"}]}
    assert ann.post(f"{V}/proposals?dry_run=true", json=new).json()["number"] == 0
    made = ann.post(f"{V}/proposals", json=new).json()
    at, change = f"{V}/proposals/{made['number']}", made["diff"]["changes"][0]
    assert (made["status"], made["findings"], change["kind"], change["prefLabel"]) == ("open", [], "added", "bass oboe")
    assert ann.get(f"{V}/concept?label=bass oboe").status_code == 404

    more = {"operations": [variant("bass oboe", "baritone oboe")]}
    assert [cy.post(f"{at}/operations", json=more).status_code, cy.post(f"{at}/withdraw").status_code] == [403, 403]
    bo.post(f"{at}/comments", json={"text": "It needs its other name."})
    added = ann.post(f"{at}/operations", json=more).json()
    assert [each["text"] for each in added["comments"]] == ["It needs its other name.", "Added 1 operation."]
    assert bo.post(f"{at}/accept", json={"seen": made["fingerprint"]}).status_code == 409
    accepted = bo.post(f"{at}/accept", json={"seen": added["fingerprint"]}).json()
    assert (accepted["status"], accepted["diff"]) == ("accepted", added["diff"]) and ann.get(at).json() == accepted
    assert ann.get(f"{V}/concept?label=baritone oboe").json()["prefLabel"] == "bass oboe"
    last = ann.get(f"{V}/history").json()["versions"][0]
    expected = [accepted["version"], new["title"], "ann", "bo", made["number"]]
    assert [last[part] for part in ("version", "message", "author", "reviewer", "proposal")] == expected
    assert "already accepted by bo" in bo.post(f"{at}/accept").json()["detail"]


@pytest.mark.slow
def test_a_closed_proposal_keeps_its_reason_and_its_changes(store, proposals):
    for text in ("one", "two", "three"):
        proposals.propose(text, [variant("b", text)], author="ann")
    with pytest.raises(descant.InputError, match="reason is needed"):
        proposals.decline(1, " ")
    proposals.decline(1, "No warrant", author="bo")
    proposals.withdraw(2, author="ann")
    store.edit("v", [{"op": "delete", "uri": "b"}])
    assert (proposals.get(1).reason, proposals.get(1).diff.counts) == ("No warrant", {"variants": 1})
    assert [each.status for each in proposals.list().proposals] == ["open", "withdrawn", "declined"]
    assert proposals.list(status="open").total == 1


def test_one_that_no_longer_applies_says_why_and_can_be_rewritten(store, proposals):
    proposals.propose("Gone", [variant("b", "bee")])
    proposals.propose("Done", [variant("c", "sea")])
    store.edit("v", [{"op": "delete", "uri": "b"}, variant("c", "sea")])
    for number, why in [(1, "Operation 1, addLabel: There is no concept 'b'"), (2, "already")]:
        assert not proposals.get(number).applies and why in proposals.get(number).problem
        with pytest.raises(ConflictError, match=why):
            proposals.accept(number)
    rewritten = proposals.add(1, [variant("c", "bee")], replacing=True)
    assert proposals.accept(1, seen=rewritten.fingerprint).version == 3


def test_the_gate_judges_it_against_the_vocabulary_as_it_is_when_accepted(store, proposals):
    assert proposals.propose("Under", [{"op": "move", "uri": "b", "to": "c"}]).conforms
    store.edit("v", [{"op": "move", "uri": "c", "to": "b"}])
    assert not proposals.get(1).conforms
    with pytest.raises(RefusedError):
        proposals.accept(1)
    assert (proposals.get(1).status, store.vocabulary("v").version) == ("open", 2)


@pytest.mark.slow
def test_it_does_not_overwrite_a_later_edit_unseen(store, proposals):
    proposals.propose("Rename", [{"op": "setLabel", "uri": f"{EX}b", "prefLabel": "proposed"}])
    store.edit("v", [{"op": "setLabel", "uri": "b", "prefLabel": "edited"}])
    with pytest.raises(ConflictError, match="has changed since it was made"):
        proposals.accept(1)
    looked = proposals.get(1)
    store.edit("v", [variant("c", "unrelated")])
    assert proposals.accept(1, seen=looked.fingerprint).diff.changes[0].before == ['"edited"@en']


def test_the_reviewer_sees_all_that_a_new_concept_says(proposals):
    new = MADE | {"altLabels": ["built"], "scopeNote": "By hand.", "related": "b"}
    french = {"op": "setLabel", "uri": "made", "prefLabel": "fait", "lang": "fr"}
    added = proposals.propose("New", [new, french]).diff.changes[0]
    assert added.after == [
        'BT "a"',
        'altLabel "built"@en',
        f"inScheme <{EX}scheme>",
        'prefLabel "fait"@fr',
        'related "b"',
        'scopeNote "By hand."@en',
    ]


def test_it_shows_the_findings_that_it_clears(store):
    store.load("v", thesaurus("top a; b BT a; c BT b; c BT a"), accept_violations=True)
    found = {finding.key for finding in store.vocabulary("v").validate().findings if finding.severity == "violation"}
    mend = {"op": "removeLink", "uri": "c", "relation": "broader", "target": "a"}
    assert {finding.key for finding in store.proposals("v").propose("Mend", [mend]).cleared} == found != set()


@pytest.mark.parametrize(
    ("operation", "is_felt"),
    [
        ({"op": "move", "uri": "piano", "to": "oboe"}, True),
        pytest.param({"op": "addNote", "uri": "piano", "text": "A note."}, False, marks=pytest.mark.slow),
        pytest.param({"op": "merge", "uri": "violin", "into": "viola"}, True, marks=pytest.mark.slow),
    ],
)
def test_the_affected_records_are_those_that_searches_then_find_differently(samples_copy, operation, is_felt):
    store = descant.Store(samples_copy)
    concepts = {each.uri for name in ("piano", "oboe", "violin", "viola") for each in ancestry(store, name)}

    def found():
        searches = {uri: store.search_records(instrumentation=uri, limit=1000) for uri in concepts}
        return {(uri, record.id) for uri, results in searches.items() for record in results.records}

    before, proposal = found(), store.proposals("media").propose("Change", [operation])
    store.edit("media", [operation])
    assert proposal.affectedRecords == len({record for _, record in before ^ found()})
    assert bool(proposal.affectedRecords) == is_felt


def ancestry(store, name):
    concept = store.vocabulary("media").concept(name)
    return [concept, *(step for path in concept.paths for step in path)]


def test_where_review_is_required_nobody_accepts_what_they_helped_to_write(proposals):
    proposals.set_policy(review=True)
    proposals.propose("Two hands", [variant("b", "bee")], author="ann")
    seen = proposals.add(1, [variant("c", "sea")], author="bo").fingerprint
    for author in ("Ann", "bo"):
        with pytest.raises(ForbiddenError, match="requires review"):
            proposals.accept(1, seen=seen, author=author)
    assert proposals.accept(1, seen=seen, author="cy").reviewer == "cy"


@pytest.mark.slow
def test_of_reviewers_who_act_at_once_one_decides(store, proposals):
    proposals.propose("Contested", [MADE])

    def decide(number):
        with suppress(ConflictError):
            own = descant.Store(store.path).proposals("v")
            return own.decline(1, "No") if number == 3 else own.accept(1)

    with ThreadPoolExecutor(4) as threads:
        (decided,) = filter(None, threads.map(decide, range(4)))
    assert store.vocabulary("v").version == (2 if decided.status == "accepted" else 1)


def test_the_journal_decides_if_the_status_was_never_written(store, proposals, monkeypatch):
    proposals.propose("Interrupted", [MADE])
    monkeypatch.setattr(Register, "put", lambda *_: sys.exit())
    with pytest.raises(SystemExit):
        proposals.accept(1, author="bo")
    assert (proposals.get(1).status, proposals.get(1).reviewer, proposals.get(1).version) == ("accepted", "bo", 2)


@pytest.mark.slow
def test_a_kill_at_any_step_leaves_it_accepted_and_live_or_open_and_not(store, proposals, tmp_path):
    proposals.propose("Interrupted", [MADE])
    script, copies = ROOT / "tests" / "store" / "dying_writer.py", tmp_path / "copies"
    subprocess.run([sys.executable, script, store.path, copies, "accept", ""], check=True, timeout=PATIENCE)
    statuses = []
    for path in sorted(copies.iterdir()):
        copy = descant.Store(path)
        statuses.append(copy.proposals("v").info(1).status)
        assert bool(copy.vocabulary("v").find("made")) == (statuses[-1] == "accepted"), path.name
        assert copy.verify().sound
    assert statuses == sorted(statuses, reverse=True) and {*statuses} == {"open", "accepted"}
    # Another write then takes the entry that the edit was to be.
    copy = descant.Store(sorted(copies.iterdir())[statuses.index("accepted") - 1])
    copy.edit("v", [variant("b", "bee")])
    assert copy.proposals("v").accept(1).version == 3


@pytest.mark.slow
def test_suggestions_are_off_until_allowed_and_unseen_until_accepted(site):
    visitor, admin = site.client(), site.member("di", "admin", "media")
    sent = {"kind": "variant", "term": "hoeboye", "uri": f"{MEDIA}oboe", "note": "Seen in 1612.", "name": "di"}
    assert visitor.post(f"{V}/suggestions", json=sent).status_code == 403
    assert admin.put(f"{V}/policy", json={"suggestions": True}).json() == {"review": False, "suggestions": True}
    at = f"{V}/proposals/{visitor.post(f'{V}/suggestions', json=sent).json()['number']}"
    for path in (at, f"{V}/proposals", f"{V}/history", "/api/search?q=hoeb", f"{V}/concept?label=oboe"):
        assert "hoeboye" not in visitor.get(path).text
    assert (admin.get(at).json()["description"], admin.post(f"{at}/accept").status_code) == (sent["note"], 200)
    last = visitor.get(f"{V}/history").json()["versions"][0]
    assert (last["author"], last["message"]) == ("di (visitor)", 'Add "hoeboye" as a variant of "oboe"')
    again = visitor.post(f"{V}/suggestions", json=sent)
    assert again.status_code == 409 and "Operation" not in again.text


def test_suggestions_are_limited_in_size_rate_and_number(site, monkeypatch):
    site.store.proposals("places").set_policy(suggestions=True)
    monkeypatch.setattr(limits, "SUGGESTIONS_PER_HOUR", 3)
    monkeypatch.setattr(limits, "SUGGESTIONS_WAITING", 2)

    def statuses(address, *notes):
        path, client = "/api/vocabularies/places/suggestions", site.client(address=address)
        return [client.post(path, json={"term": "Jigs of the test", "note": note}).status_code for note in notes]

    assert statuses("192.0.2.8", "x" * 2001, "", "x" * 2001, "") == [413, 201, 413, 429]
    assert statuses("192.0.2.9", "", "") == [201, 429]


@pytest.mark.slow
def test_a_correction_in_words_waits_for_an_editors_operations(proposals):
    proposals.set_policy(suggestions=True)
    proposals.suggest(kind="correction", uri=f"{EX}b", note="It is a kind of c.")
    with pytest.raises(ConflictError, match="no operations yet"):
        proposals.accept(1)
    seen = proposals.add(1, [{"op": "move", "uri": "b", "to": "c"}], author="bo").fingerprint
    assert proposals.accept(1, seen=seen, author="bo").authors == ["(visitor)", "bo"]


@pytest.mark.slow
def test_the_commands_print_what_the_routes_return(site):
    def command(*words):
        return CliRunner().invoke(app, [*map(str, words), "--store", str(site.store.path)])

    editor = site.member("eve", "editor")
    new = command(
        "proposals", "new", "media", json.dumps(variant("viola", "bratsche")), "--title", "Viola", "--format", "json"
    )
    number = json.loads(new.stdout)["number"]
    assert json.loads(new.stdout) == editor.get(f"{V}/proposals/{number}").json()
    advice = command(
        "proposals", "add", "media", number, json.dumps(variant("viola", "tenor violin of old"))
    ).stdout.splitlines()[-1]
    assert (
        "shows it, with the value for --seen" in command("proposals", "accept", "media", number).exception.__notes__[0]
    )
    assert "Accepted by bo" in command(*advice.partition("descant ")[2].split(), "--author", "bo").stdout
    assert (
        json.loads(command("proposals", "list", "media", "--format", "json").stdout)
        == editor.get(f"{V}/proposals").json()
    )
    assert f"(proposal {number}, accepted by bo)" in command("history", "media").stdout


@pytest.mark.slow
def test_a_step_that_fails_is_named_and_taken_out(site):
    ann, other = site.member("ida", "contributor"), site.member("jo", "contributor")
    site.store.edit("media", [{"op": "create", "prefLabel": "fleeting", "broader": "oboe"}])
    steps = [variant("oboe", "first"), variant("fleeting", "second"), variant("oboe", "third")]
    number = ann.post(f"{V}/proposals", json={"title": "Three", "operations": steps}).json()["number"]
    site.store.edit("media", [{"op": "delete", "uri": "fleeting"}])
    at = f"{V}/proposals/{number}"
    failure = ann.get(at).json()["failure"]
    assert failure["step"] == 2 and failure["reason"].startswith("There is no concept 'fleeting'")
    tries = [(other, {"step": 2}), (ann, {"step": 4}), (ann, {"step": 2, "operation": steps[0]})]
    assert [who.post(f"{at}/take-out", json=body).status_code for who, body in tries] == [403, 400, 409]
    mended = ann.post(f"{at}/take-out", json={"step": 2, "operation": steps[1]}).json()
    assert (mended["applies"], mended["failure"], mended["size"]) == (True, None, 2)
    words = ["proposals", "take-out", "media", str(number), "1", "--store", str(site.store.path)]
    assert 'Step 1: Add the variant "third" to "oboe"' in CliRunner().invoke(app, words).stdout


def test_a_suggestion_is_reworked_into_a_variant_and_then_a_top_concept(site):
    editor, proposals = site.member("kit", "editor"), site.store.proposals("media")
    was = proposals.policy.suggestions
    proposals.set_policy(suggestions=True)
    number = proposals.suggest(term="noises").number
    proposals.set_policy(suggestions=was)
    at, asked = f"{V}/proposals/{number}/rework", {"kind": "variant", "term": "noise", "concept": "oboe"}
    assert editor.post(at, json=asked).json()["title"] == 'Add "noise" as a variant of "oboe"'
    assert editor.post(at, json=asked | {"top": True}).status_code == 400
    words = ["proposals", "rework", "media", str(number), "noise", "--top", "--format", "json"]
    made = json.loads(CliRunner().invoke(app, [*words, "--store", str(site.store.path)]).stdout)
    assert made["title"] == 'Add "noise" as a top concept'
    assert [each["rule"] for each in made["findings"]] == ["orphan"]  # The lcmpt profile allows no further top.
    assert 'top of "Media of performance (sample)"' in made["diff"]["changes"][0]["after"]


def test_a_reworked_top_concept_needs_its_scheme_where_there_are_several(store, proposals):
    store.edit("v", [{"op": "createScheme", "title": title} for title in ("First", "Second")])
    proposals.set_policy(suggestions=True)
    number = proposals.suggest(term="new").number
    with pytest.raises(descant.InputError, match="Give `scheme`"):
        proposals.rework(number, term="new", top=True)
    assert 'top of "Second"' in proposals.rework(number, term="new", top=True, scheme="Second").diff.changes[0].after
