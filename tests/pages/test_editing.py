import pytest
from playwright.sync_api import expect

import descant
from support import EX, labels, thesaurus
from support.browser import assert_accessible, follow, press
from support.server import TOKEN

LINKS = "top animals; birds BT animals; pets BT animals; parrots BT birds; macaws BT parrots; owls BT birds"


@pytest.fixture
def zoo(site, request):
    """Loads a small vocabulary for this test alone, and gives its id and its store."""
    store, id = descant.Store(site.store), request.node.name[5:45]
    store.load(id, thesaurus(LINKS, ':owls skos:scopeNote "\\nTwo\\r\\nlines"@en ; skos:altLabel "Eulen"@de .'))
    return id, store


def edit(open_page, id, name, action, **options):
    page = open_page(f"/vocabularies/{id}/concept?uri={EX}{name}", signed_in=True, **options)
    follow(page, action)
    return page


def preview_and_save(page):
    press(page, "Preview")
    press(page, "Save")


def test_signing_in_leads_back_and_signing_out_ends_it(open_page):
    page = open_page("/vocabularies/media/edit/create")
    expect(page.get_by_role("alert")).to_contain_text("Sign in to make changes.")
    follow(page, "Sign in")
    for token in ("wrong", TOKEN):
        page.get_by_label("Token").fill(token)
        press(page, "Sign in")
    expect(page.locator("h1")).to_have_text("Add a term")
    assert page.evaluate("document.cookie") == ""
    press(page, "Sign out")
    assert page.goto("/vocabularies/media/edit/create").status == 403


def test_adding_a_term_is_refused_in_place_then_previewed_then_saved(open_page, zoo):
    id, store = zoo
    page = edit(open_page, id, "parrots", "Add narrower")
    page.get_by_label("Preferred label, English").fill("budgerigars")
    page.get_by_role("button", name="Add another broader term").click()
    page.keyboard.type("bir")
    page.get_by_role("option", name="birds").click()
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text('which it already reaches through "parrots"')
    assert_accessible(page)

    page.get_by_label("Broader term").nth(1).fill("")
    press(page, "Preview")
    expect(page.locator("#outcome")).to_contain_text("Are all budgerigars parrots?")
    assert_accessible(page)
    assert store.vocabulary(id).version == 1
    press(page, "Save")
    expect(page.locator("h1")).to_have_text("budgerigars")
    follow(page, "See what changed")
    expect(page.locator(".changes")).to_contain_text('BT "parrots"')
    assert store.history(id).versions[0].author == "editor"

    follow(page, "Go back to version 1")
    press(page, "Roll back")
    assert store.search("budgerigars", vocab=id).total == 0


@pytest.mark.parametrize(("link", "asked"), [("broader:generic", 1), ("broader:partitive", 0)], ids="ab")
def test_all_and_some(open_page, site, link, asked):
    descant.Store(site.store).load("all-and-some", thesaurus(LINKS))
    page = edit(open_page, "all-and-some", "parrots", "Edit")
    page.get_by_role("button", name="Add another broader term").click()
    page.get_by_label("Type of link").last.select_option(link)
    page.get_by_label("Broader term").last.fill("pets")
    press(page, "Preview")
    expect(page.locator("#outcome .changes")).to_contain_text("pets")
    expect(page.get_by_text("Are all parrots pets?")).to_have_count(asked)


def test_inserting_and_moving_need_no_script(open_page, zoo):
    id, store = zoo
    page = edit(open_page, id, "birds", "Insert below", java_script_enabled=False)
    page.get_by_label("Preferred label").fill("birds of prey")
    page.get_by_label("owls").check()
    preview_and_save(page)
    follow(page, "Move")
    page.get_by_label("Put it under").fill("animals")
    preview_and_save(page)
    assert labels(store.vocabulary(id).concept("owls").paths[0]) == ["animals", "birds of prey", "owls"]


def test_changing_labels_leaves_the_rest_as_it_was(open_page, zoo):
    id, store = zoo
    page = edit(open_page, id, "owls", "Edit")
    press(page, "Preview")
    expect(page.get_by_role("alert")).to_contain_text("Nothing has been changed yet.")
    page.get_by_label("Preferred label, English").fill("true owls")
    page.get_by_label("Variant", exact=True).first.fill("")
    page.get_by_label("Keep a former preferred label").check()
    preview_and_save(page)
    owls = store.vocabulary(id).concept(uri=f"{EX}owls")
    assert [(label.kind, label.text) for label in owls.labels] == [("prefLabel", "true owls"), ("altLabel", "owls")]
    assert [note.text for note in owls.notes] == ["\nTwo\r\nlines"]


def test_only_what_was_previewed_is_saved(open_page, zoo):
    id, store = zoo
    page = edit(open_page, id, "owls", "Move", java_script_enabled=False)
    page.get_by_label("Put it under").fill("pets")
    press(page, "Preview")
    store.edit(id, [{"op": "create", "prefLabel": "hunters", "broader": ["animals"]}])
    page.get_by_label("Put it under").first.fill("hunters")
    press(page, "Save")
    expect(page.locator("main")).to_contain_text("Are all owls hunters?")
    assert store.vocabulary(id).version == 2
    store.edit(id, [{"op": "create", "prefLabel": "hamsters", "broader": ["pets"]}])
    press(page, "Save")
    assert labels(store.vocabulary(id).concept("owls").broader) == ["hunters"]


def test_a_broader_term_ends_being_a_top_concept_and_losing_it_begins_that(open_page, zoo):
    id, store = zoo
    for broader in ("", "birds"):
        page = edit(open_page, id, "pets", "Edit")
        page.get_by_label("Broader term").fill(broader)
        preview_and_save(page)
        pets = store.vocabulary(id).concept("pets")
        assert (bool(pets.topConceptOf), "".join(labels(pets.broader))) == (not broader, broader)


def test_merging_deprecating_and_deleting(open_page, zoo):
    id, store = zoo
    page = edit(open_page, id, "macaws", "Merge")
    page.get_by_label("Merge into").fill("parrots")
    preview_and_save(page)
    expect(page.locator(".notice.warning")).to_have_text("This concept is deprecated. Use parrots.")
    preview_and_save(edit(open_page, id, "pets", "Deprecate"))
    preview_and_save(edit(open_page, id, "owls", "Delete"))
    assert labels(store.vocabulary(id).explode("animals").concepts) == ["animals", "birds", "parrots"]


def test_loading_a_file(open_page):
    page = open_page("/load", signed_in=True)
    content = thesaurus("top a; b BT a; lost").content
    page.locator("[type=file]").set_input_files({"name": "mine.ttl", "mimeType": "text/turtle", "buffer": content})
    page.get_by_label("Short name").fill("uploaded")
    page.get_by_role("button", name="Load").click()
    expect(page.get_by_role("alert")).to_contain_text('"lost" has no broader term')
    page.get_by_label("Accept violations").check()
    page.get_by_role("button", name="Load").click()
    follow(page, "uploaded")
    follow(page, "1 violation")
    follow(page, "lost")
    expect(page.locator("h1")).to_have_text("lost")
