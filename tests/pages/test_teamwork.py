"""An admin, two colleagues and a visitor do a team's jobs in a browser. Ann contributes, and Bo edits."""

import csv
import io

import pytest
from playwright.sync_api import expect

import descant
from support import EX, thesaurus
from support.browser import assert_accessible, downloaded, follow, press
from support.server import TOKEN, serving

LINKS = "top animals; birds BT animals; pets BT animals; parrots BT birds; macaws BT parrots; owls BT birds"
FAULTS = """
    :macaws skos:broader :birds, :animals . :owls skos:broader :animals .
    :owls skos:altLabel "Eulen" . :pets skos:altLabel "Haustiere" . :birds skos:altLabel "fowls "@en .
"""
PASSWORD = "a long phrase "
PHONE = {"viewport": {"width": 375, "height": 700}}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Accounts change the sign-in page, so these tests have a server of their own."""
    store = descant.Store(path := tmp_path_factory.mktemp("team") / "store")
    for id, more in (("zoo", ""), ("park", ""), ("faulty", FAULTS)):
        store.load(id, thesaurus(LINKS, more), accept_violations=True)
    with serving(store=path, token=TOKEN) as running:
        running.store = store
        running.tokens = {
            name: store.people().add(name, role).token for name, role in (("ann", "contributor"), ("bo", "editor"))
        }
        yield running


@pytest.fixture
def visit(open_page, site):
    def visit(name, path, **options):
        page = open_page("/sign-in", **options)
        page.request.post("/sign-in", form={"token": site.tokens[name]})
        page.goto(path)
        return page

    return visit


def fill(page, **fields):
    for label, text in fields.items():
        page.get_by_label(label.replace("_", " ")).and_(page.locator("input, textarea")).fill(text)


def unfold(within, summary):
    within.locator("summary", has_text=summary).first.click()


def says(page, text):
    expect(page.locator("main")).to_contain_text(text)


def offers(page, button):
    return page.get_by_role("button", name=button, exact=True, include_hidden=True).count() > 0


def test_an_admin_adds_a_person_who_then_manages_their_own_account(open_page, site):
    admin = open_page(signed_in=True)
    follow(admin, "People")
    fill(admin, Name="Bo", First_password=PASSWORD)
    press(admin, "Add the person")
    says(admin, "Bo already has an account")
    assert_accessible(admin)
    fill(admin, Name="Zoë O'Neil", First_password=PASSWORD)
    admin.get_by_role("combobox", name="In").select_option("zoo")
    press(admin, "Add the person")
    first_token = admin.locator(".secret").inner_text()
    admin.get_by_role("combobox", name="Role").select_option("admin")
    admin.get_by_role("combobox", name="In").select_option("park")
    press(admin, "Give the role")
    assert first_token not in admin.content()
    assert site.store.people().account("Zoë O'Neil").roles == {"zoo": "contributor", "park": "admin"}

    zoe = open_page("/sign-in?next=/account", java_script_enabled=False)
    fill(zoe, Name="zoë o'neil", Password=PASSWORD)
    press(zoe, "Sign in")
    for current in ("not the password", PASSWORD):
        fill(zoe, Current_password=current, New_password="another phrase", The_same_again="another phrase")
        press(zoe, "Change the password")
        says(zoe, "Sign in" if current == PASSWORD else "Your account")
    fill(zoe, Name="Zoë O'Neil", Password="another phrase")
    press(zoe, "Sign in")
    fill(zoe, What_the_token_is_for="harvest")
    press(zoe, "Make a token")
    bearer = {"Authorization": f"Bearer {zoe.locator('.secret').inner_text()}"}
    assert site.get("/api/me", headers=bearer).status_code == 200
    press(zoe, "Revoke harvest")
    assert site.get("/api/me", headers=bearer).status_code == 401

    # An admin of one vocabulary gives roles in it, and can do nothing else to an account.
    zoe.goto("/users/ann")
    assert zoe.locator("main button").all_inner_texts() == ["Give the role"]
    assert zoe.locator("select[name=id] option").count() == 1

    fill(admin, New_password="a third phrase", The_same_again="a third phrase")
    press(admin, "Reset the password")
    assert zoe.goto("/account").status == 403
    assert_accessible(admin)
    press(admin, "Take away the role in zoo")
    unfold(admin, "Remove this person")
    press(admin, "Remove the account")
    assert admin.locator("tbody a").all_inner_texts() == ["ann", "bo"]


def test_colleagues_discuss_mend_and_accept_a_proposal(visit, open_page, site):
    proposals, store = site.store.proposals("zoo"), site.store
    operations = [
        {"op": "create", "prefLabel": "<b>barn owls</b>", "broader": [f"{EX}owls"]},
        {"op": "addLabel", "uri": f"{EX}macaws", "text": 'Ara "&" kin'},
        {"op": "addNote", "uri": f"{EX}macaws", "text": "Large parrots."},
        {"op": "setNote", "uri": f"{EX}pets", "text": "Kept at home."},
    ]
    proposals.propose("More on birds", operations, author="ann")
    proposals.propose("Drop pets", [{"op": "delete", "uri": f"{EX}pets"}], author="ann")
    proposals.propose(
        "Loop", [{"op": "addLink", "uri": "birds", "relation": "related", "target": "owls"}], author="ann"
    )
    ann = visit("ann", "/vocabularies/zoo/proposals/1", java_script_enabled=False)
    assert not offers(ann, "Accept") and not offers(ann, "Decline the proposal")
    fill(ann, Your_comment="See the field guide.")
    press(ann, "Comment")

    bo = visit("bo", "/", **PHONE)
    follow(bo, "3 open proposals")
    assert_accessible(bo)
    follow(bo, "More on birds")
    says(bo, "See the field guide.")
    says(bo, "<b>barn owls</b>")
    store.edit("zoo", [{"op": "addNote", "uri": "pets", "text": "Tame."}, {"op": "delete", "uri": "macaws"}])
    press(bo, "Accept")
    says(bo, "Step 2 fails")
    assert_accessible(bo)

    ann.reload()
    press(ann, "Take out step 2")
    press(ann, "Take out step 2")
    says(ann, "Took out: Add the variant")
    bo.goto("/vocabularies/zoo/proposals/1")
    store.edit("zoo", [{"op": "setNote", "uri": "pets", "text": "Tame, and kept."}])
    press(bo, "Accept")
    says(bo, "has changed since you opened it")
    says(bo, "Tame, and kept.")
    press(bo, "Accept")
    follow(bo, "version 4")
    says(bo, "ann (proposal 1, accepted by bo)")
    follow(bo, "proposal 1")
    assert store.vocabulary("zoo").find(label="<b>barn owls</b>")

    bo.goto("/vocabularies/zoo/proposals/3")
    says(bo, "related-in-hierarchy")
    assert not offers(bo, "Accept") and not offers(bo, "Withdraw the proposal")
    unfold(bo, "Decline")
    fill(bo, Reason="Owls are birds.")
    press(bo, "Decline the proposal")
    ann.goto("/vocabularies/zoo/proposals/2")
    unfold(ann, "Withdraw")
    press(ann, "Withdraw the proposal")
    ann.goto("/vocabularies/zoo/proposals?status=declined")
    says(ann, "Declined by bo: Owls are birds.")
    assert [each.status for each in proposals.list().proposals] == ["declined", "withdrawn", "accepted"]

    visitor = open_page("/vocabularies/zoo/history")
    says(visitor, "ann (proposal 1, accepted by bo)")
    assert visitor.locator("a[href*=proposals]").count() == 0


def test_a_visitor_suggests_and_a_reviewer_makes_it_into_an_edit(visit, open_page, site):
    visitor = open_page("/search?vocab=park&q=budgies", **PHONE)
    assert visitor.locator("a[href*=suggest]").count() == 0
    admin = open_page("/vocabularies/park", signed_in=True)
    follow(admin, "Settings")
    admin.get_by_label("Take suggestions").check()
    admin.get_by_label("Require review").check()
    press(admin, "Save the settings")
    assert_accessible(admin)

    visitor.reload()
    visitor.get_by_role("link", name="Suggest “budgies”").click()
    fill(visitor, Your_name="Vi")
    press(visitor, "Send the suggestion")
    says(visitor, "number 1")
    visitor.goto(f"/vocabularies/park/concept?uri={EX}owls")
    follow(visitor, "Suggest a correction or a term")
    fill(visitor, Your_name="Vi")
    press(visitor, "Send the suggestion")
    says(visitor, "Give a better term, or a note")
    assert_accessible(visitor)
    fill(visitor, Note_for_the_editors="Also called night birds.")
    press(visitor, "Send the suggestion")
    assert visitor.goto("/vocabularies/park/proposals/2").status == 403

    bo = visit("bo", "/vocabularies/park/proposals/1")
    says(bo, "It would add a violation")
    bo.get_by_label("Becomes").select_option("top")
    press(bo, "Change the proposal")
    says(bo, "as a top concept")
    unfold(bo, "Reword or place")
    bo.get_by_label("Becomes").select_option("term")
    fill(bo, Term="budgerigars", Concept="parr")
    bo.get_by_role("option", name="parrots").click()
    press(bo, "Change the proposal")
    says(bo, 'Add "budgerigars" under "parrots"')
    says(bo, "a colleague must accept it")
    bo.goto("/vocabularies/park/proposals/2")
    says(bo, "Also called night birds.")
    fill(bo, Term="night birds")
    bo.get_by_label("Becomes").select_option("variant")
    press(bo, "Change the proposal")
    for number in (1, 2):
        admin.goto(f"/vocabularies/park/proposals/{number}")
        press(admin, "Accept")
    says(admin, 'variant "night birds" (en)')
    park = site.store.vocabulary("park")
    assert [each.prefLabel for each in park.concept(label="budgerigars").broader] == ["parrots"]
    assert park.concept(label="owls").altLabels == ["night birds"]
    assert site.store.history("park").versions[0].author == "Vi (visitor), bo"


def test_findings_are_filtered_mended_proposed_and_dismissed(visit, open_page, site):
    def still_open(rule):
        return site.store.work_list("faulty").findings(rule=rule).total

    visitor = open_page("/vocabularies/faulty/findings", **PHONE)
    assert visitor.locator("main form[method=post]").count() == 0
    fill(visitor, Words_or_URI="macaws")
    visitor.get_by_label("Severity").select_option("violation")
    press(visitor, "Filter")
    name, content = downloaded(visitor, visitor.get_by_role("link", name="Download as CSV"))
    rows = list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
    assert (name, [row["Concept"] for row in rows]) == ("faulty-findings.csv", ["macaws", "macaws"])

    bo = visit("bo", "/vocabularies/faulty/findings?rule=next-broader&q=owls", **PHONE)
    unfold(bo, "Dismiss")
    assert_accessible(bo)
    fill(bo, Reason="Wanted for browsing.")
    press(bo, "Dismiss the finding")
    says(bo, "No finding fits these filters.")

    ann = visit("ann", "/vocabularies/faulty/findings?rule=next-broader", java_script_enabled=False)
    assert not offers(ann, "Dismiss the finding")
    press(ann, "Propose to mend all that have one right answer")
    follow(ann, "proposal 1")
    says(ann, "Findings that it clears")
    assert (site.store.proposals("faulty").info(1).size, still_open("next-broader")) == (2, 2)

    bo.goto("/vocabularies/faulty/findings?rule=next-broader")
    press(bo, "Mend all that have one right answer")
    says(bo, "Saved as version 2.")
    follow(bo, "Dismissed 1")
    says(bo, "Wanted for browsing.")
    press(bo, "Restore")
    follow(bo, "Show all that are open")
    press(bo, 'Remove the broader link from "owls" to "animals"')
    site.store.edit("faulty", [{"op": "reviseLabel", "uri": "birds", "text": "fowls ", "newText": "fowl "}])
    press(bo, 'Change "fowls " to "fowls"')
    says(bo, "Nothing was changed.")
    follow(bo, "Back to the findings")
    press(bo, 'Change "fowl " to "fowl"')
    assert (still_open("next-broader"), still_open("stray-space")) == (0, 0)

    bo.goto("/vocabularies/faulty/findings?rule=language-tag-missing&offset=50")
    press(bo, "Tag it as en…")
    assert_accessible(bo)
    assert still_open("language-tag-missing") == 2
    press(bo, "Save 2 mends")
    assert still_open("language-tag-missing") == 0
