"""An editor builds a thesaurus from nothing, a contributor uses the same forms, and two editors clash."""

import pytest
from playwright.sync_api import expect

import descant
from support import EX, MEDIA, labels, thesaurus
from support.browser import assert_accessible, follow, press

TERMS = [
    *(("oboe", "hautbois"), ("bassoon", "basson"), ("flute", "flûte"), ("clarinet", "clarinette"), ("horn", "cor")),
    *(("trumpet", "trompette"), ("violin", "violon"), ("viola", "alto"), ("harp", "harpe"), ("drum", "tambour")),
]
ZOO = "top animals; birds BT animals; pets BT animals; parrots BT birds; owls BT birds; crows BT birds"


@pytest.fixture(scope="module")
def store(site):
    return descant.Store(site.store)


def count_clicks(page):
    """Returns a list that grows with each click that the browser itself sees, on this page and those that follow."""
    clicks = []
    page.expose_function("noteClick", lambda: clicks.append(1))
    page.add_init_script("addEventListener('click', () => noteClick(), true)")
    page.reload()
    return clicks


def type_in(page, *texts):
    """Types into the field that has the focus, and with Tab into those that follow."""
    expect(page.locator("[autofocus]")).to_be_focused()
    for text in texts:
        page.keyboard.insert_text(text)
        page.keyboard.press("Tab")


def pick(page, label, typed, option):
    page.get_by_label(label, exact=True).last.fill(typed)
    page.get_by_role("listbox").get_by_role("option", name=option).first.click()


def in_tree(page, label):
    return page.locator(".tree").get_by_role("link", name=label, exact=True)


def path_to(store, id, term):
    return labels(store.vocabulary(id).concept(term).paths[0])


def test_building_a_thesaurus_from_nothing(open_page, store):
    page = open_page(signed_in=True)
    follow(page, "Start a vocabulary")
    page.get_by_label("Title", exact=True).fill("Band Instruments")
    page.get_by_label("Languages").fill("English, fr_")
    press(page, "Start")
    expect(page.get_by_role("alert")).to_contain_text("fr_")
    assert_accessible(page)
    page.get_by_label("Languages").fill("English, fr")
    press(page, "Start")
    id = "band-instruments"

    clicks = count_clicks(page)
    follow(page, "Add a term")
    for english, french in TERMS:
        type_in(page, english, french)
        press(page, "Save and add another")
    assert len(clicks) == 11
    tops = store.vocabulary(id).tops(lang="fr").concepts
    assert sorted(labels(tops)) == sorted(french for _, french in TERMS)

    type_in(page, "wind instrument", "instrument à vent")
    page.get_by_label("Variant", exact=True).first.fill("aerophone")
    page.get_by_role("textbox", name="Note", exact=True).last.fill("Sonne par le souffle.")
    pick(page, "Term in another vocabulary, or a URI", "reed instr", "reed instrument")
    for entered in ("instrument à vent", "aerophone", "Sonne par le souffle.", "reed"):
        expect(page.locator("#outcome .changes")).to_contain_text(entered)
    assert_accessible(page)
    press(page, "Save")
    assert [each.uri for each in store.vocabulary(id).concept("aerophone").mappings] == [f"{MEDIA}reed-instrument"]

    clicks.clear()
    follow(page, "Paste a list")
    type_in(page, "brass | cuivres\n" + "".join(f"  tuba {n} | tuba n° {n}\n" for n in range(9)))
    expect(page.locator("#outcome")).to_contain_text("10 added.")
    assert_accessible(page)
    press(page, "Save")
    assert len(clicks) == 2
    assert path_to(store, id, "tuba n° 8") == ["wind instrument", "brass", "tuba 8"]

    page.goto(f"/vocabularies/{id}")
    with page.expect_navigation():
        in_tree(page, "oboe").drag_to(in_tree(page, "wind instrument"))
    expect(page.locator("#outcome")).to_contain_text("Are all oboe wind instrument?")
    assert_accessible(page)
    press(page, "Save")
    assert path_to(store, id, "oboe") == ["wind instrument", "oboe"]
    assert not store.vocabulary(id).concept("oboe").topConceptOf
    in_tree(page, "oboe").press("Control+x")
    in_tree(page, "wind instrument").press("Control+v")
    expect(page.locator(".moving")).to_contain_text("It cannot go there")
    assert_accessible(page)
    with page.expect_navigation():
        in_tree(page, "brass").press("Control+v")
    press(page, "Save")
    assert path_to(store, id, "oboe") == ["wind instrument", "brass", "oboe"]
    in_tree(page, "oboe").press("Control+x")
    press(page, "Make it a top concept")
    press(page, "Save")
    assert path_to(store, id, "oboe") == ["oboe"]

    page.goto(f"/vocabularies/{id}")
    follow(page, "Edit the scheme")
    page.get_by_label("Title, English").fill("Orchestra")
    page.get_by_label("Description, French").fill("Les instruments")
    page.get_by_label("Licence").fill("https://creativecommons.org/licenses/by/4.0/")
    assert_accessible(page)
    press(page, "Save")
    follow(page, "Add a scheme")
    type_in(page, "Voices", "Voix")
    press(page, "Save")
    about = store.vocabulary(id).about(lang="fr")
    assert (store.vocabulary(id).info.title, about.licence[0].uri[-7:]) == ("Orchestra", "by/4.0/")
    assert labels(about.schemes) == ["Orchestra", "Voix"]
    follow(page, "Voices")
    follow(page, "Add a term")
    type_in(page, "soprano", "soprano")
    press(page, "Save")
    expect(page.locator(".facts")).to_contain_text("Voices as a top concept")


@pytest.mark.parametrize("scripts", [True, False], ids=["scripts", "no-scripts"])
def test_filling_ordering_and_nesting_collections(open_page, store, scripts):
    store.load(id := f"grouped-{scripts}".lower(), thesaurus(ZOO))
    page = open_page(f"/vocabularies/{id}/concept?uri={EX}birds", signed_in=True, java_script_enabled=scripts)
    follow(page, "Add an array")
    page.get_by_label("Label, English").fill("birds by diet")
    for bird in ("crows", "owls"):
        page.get_by_label(bird).check()
    press(page, "Save")
    follow(page, "Edit")
    page.get_by_label("Member", exact=True).last.fill("parrots")
    for row in (2, 1):
        page.get_by_role("button", name="Move up").nth(row).click()
        page.wait_for_load_state()
    if scripts:
        assert_accessible(page)
    press(page, "Save")
    (array,) = store.vocabulary(id).concept("birds").arrays
    assert (array.prefLabel, labels(array.members)) == ("birds by diet", ["parrots", "crows", "owls"])

    follow(page, "Collections")
    follow(page, "Add a collection")
    page.get_by_label("Label, English").fill("favourites")
    page.get_by_label("Member", exact=True).fill("pets")
    press(page, "Save")
    follow(page, "Add a collection inside")
    page.get_by_label("Label, English").fill("of children")
    press(page, "Save")
    follow(page, "favourites")
    expect(page.locator(".tree a")).to_have_text(["of children", "pets"])
    follow(page, "Edit")
    page.get_by_label("Member", exact=True).nth(1).fill("")
    press(page, "Save")
    follow(page, "of children")
    follow(page, "Delete")
    press(page, "Save")
    assert [(group.prefLabel, group.members) for group in store.vocabulary(id).groups(top=True).groups] == [
        ("favourites", 0)
    ]


def test_a_clash_loses_nothing_and_one_version_is_reverted(open_page, store):
    store.load("clashing", thesaurus(ZOO, ':owls skos:scopeNote "Hunt."@en .'))
    page = open_page(f"/vocabularies/clashing/edit/change?uri={EX}owls", signed_in=True)
    page.get_by_role("textbox", name="Note", exact=True).fill("Hunt by night.")
    page.get_by_label("Variant", exact=True).fill("hooters")
    theirs = [
        {"op": "setNote", "uri": "owls", "text": "Hunt mice."},
        {"op": "addLabel", "uri": "owls", "text": "strigids"},
    ]
    store.edit("clashing", theirs, author="Ben", message="Say what they hunt")
    press(page, "Save")
    expect(page.locator("#outcome")).to_contain_text("Ben changed the scope note (en) of owls in version 2")
    expect(page.locator("#outcome dd")).to_have_text(['"Hunt."', '"Hunt mice."', '"Hunt by night."'])
    assert_accessible(page)
    store.edit("clashing", [{"op": "deprecate", "uri": "pets"}], author="Ben")
    press(page, "Save")
    owls = store.vocabulary("clashing").concept("owls")
    assert (owls.altLabels, [note.text for note in owls.notes]) == (["hooters", "strigids"], ["Hunt by night."])

    page.get_by_role("heading", name="History").scroll_into_view_if_needed()
    expect(page.locator(".versions .badge")).to_have_text(["Version 4", "Version 2", "Version 1"])
    expect(page.locator("article")).to_contain_text("The rules find nothing wrong")
    assert_accessible(page)
    follow(page, "Say what they hunt")
    follow(page, "Go back to version 1")
    expect(page.locator(".notice")).to_contain_text("This undoes 3 versions: 2 by Ben, 1 by editor.")
    assert_accessible(page)
    store.edit("clashing", [{"op": "addLabel", "uri": "crows", "text": "corvids"}], author="Cy")
    press(page, "Roll back")
    expect(page.locator("main")).to_contain_text("2 by Ben, 1 by Cy, 1 by editor.")
    follow(page, "History")
    follow(page, "Revert version 2")
    expect(page.get_by_role("alert")).to_contain_text("editor changed the scope note (en) of owls in version 4")
    follow(page, "Revert version 4")
    press(page, "Revert")
    vocabulary = store.vocabulary("clashing")
    assert (vocabulary.concept("owls").altLabels, vocabulary.concept("crows").altLabels) == (["strigids"], ["corvids"])

    page.goto(f"/vocabularies/clashing/concept?uri={EX}pets")
    follow(page, "Restore")
    press(page, "Save")
    assert path_to(store, "clashing", "pets") == ["animals", "pets"]


def test_a_contributor_proposes_with_the_same_forms(open_page, store):
    store.load("proposed", thesaurus(ZOO))
    page = open_page()
    page.request.post("/sign-in", form={"token": store.people().add("Cora", "contributor", vocab="proposed").token})
    page.goto(f"/vocabularies/proposed/concept?uri={EX}pets")
    follow(page, "Add narrower")
    type_in(page, "rodents")
    press(page, "Propose and add another")
    type_in(page, "hamsters")
    page.get_by_label("Broader term").fill("rodents")
    with page.expect_navigation():
        page.keyboard.press("Control+Enter")
    expect(page.get_by_label("Broader term")).to_have_value("rodents")
    page.goto(f"/vocabularies/proposed/edit/deprecate?uri={EX}crows")
    page.get_by_role("combobox", name="Review").select_option(label="Add to proposal 1: Add rodents")
    press(page, "Propose")
    expect(page.locator("h1")).to_contain_text("Add rodents")
    proposal = store.proposals("proposed").get(1)
    assert [each["op"] for each in proposal.operations] == ["create", "create", "deprecate"]

    forged = {"csrf": page.locator("[name=csrf]").first.input_value(), "prefLabel": "cats", "lang": "en"}
    answer = page.request.post(
        "/vocabularies/proposed/edit/create", form=forged | {"broader.text": "pets", "step": "save"}
    )
    assert (answer.status, 'value="cats"' in answer.text(), store.vocabulary("proposed").version) == (403, True, 1)
