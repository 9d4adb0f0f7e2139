from playwright.sync_api import expect

import descant
from descant.records.elements import ELEMENTS
from support.browser import assert_accessible, follow, press

_BY_KIND = {
    "title": {"text": "The ferry", "nonFiling": 4},
    "name": {"text": "Example Music Circle", "type": "corporate", "source": "LCNAF", "uri": "https://example.org/n1"},
    "term": {"text": "Rivers", "uri": "https://example.org/t1"},
    "date": {"text": "191", "type": "publication", "qualifier": "inferred"},
    "publisher": {"text": "Sample; Specimen", "places": ["Gary, Ind.", "Chicago"]},
    "place": {"country": "United States", "region": "Indiana", "regionType": "state", "city": "Gary"},
}
FULL = {name: _BY_KIND.get(element.kind, "Two\nlines") for name, element in ELEMENTS.items()}
del FULL["publishingPlace"]  # a place with no publisher is a fault
FULL |= {"id": "SSM-1-001-0001", "scoring": "Voice", "institution": "Lilly Library", "callNumber": "M0"}


def test_an_exploded_search_says_why_and_can_be_switched_off(open_page):
    page = open_page("/records?collection=sheet-music")
    page.get_by_label("Term", exact=True).fill("reed instrument")
    press(page, "Search")
    expect(page.locator(".hits li", has_text="The weir at dusk")).to_contain_text("oboe under reed instrument")
    with page.expect_navigation():
        page.get_by_role("switch").uncheck()
    expect(page.locator("#total")).to_have_text("0 records")
    follow(page, "Take in narrower terms")
    page.locator("#facets").get_by_role("link", name="Sonatas").click()
    page.get_by_role("link", name="The weir at dusk").click()
    expect(page.locator(".facts")).to_contain_text("Sample & Specimen Chicago, New York")
    follow(page, "in media")
    expect(page.locator("h1")).to_have_text("oboe")


def test_a_search_by_words_says_where_they_are_and_offers_the_term(open_page):
    page = open_page("/records?q=rivers")
    expect(page.locator(".reason").first).to_have_text("Topical subject Rivers")
    page.goto("/records?q=reed instrument")
    expect(page.locator(".notice")).to_contain_text("records by instrumentation")


def test_cataloguing_a_piece_and_assigning_its_terms(open_page, site):
    page = open_page("/catalogue", signed_in=True)
    assert all(page.locator(f"[name='{name}.text']").count() == 1 for name in ELEMENTS)
    page.get_by_label("Collection").fill("desk")
    page.locator("[name='id.text']").fill("desk/1")
    page.locator("[name='instrumentation.text']").fill("bass clar")
    page.get_by_role("option", name="bass clarinet").click()
    page.get_by_label("Paste an LCSH string").fill("Ferries $z Indiana $y 1911-1920 $v Excerpts")
    press(page, "Sort into elements")
    expect(page.get_by_role("status")).to_contain_text("Left out, as the guidelines say: Excerpts.")
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("title")
    assert_accessible(page)
    page.locator("[name='title.text']").fill("Crossing")
    press(page, "Save")
    expect(page.locator("h1")).to_have_text("Crossing")

    follow(page, "Terms to assign")
    page.get_by_label("Element for Ferries").select_option("coverSubject")
    press(page, "Assign the ticked terms")
    expect(page.locator(".empty")).to_be_visible()
    stored = descant.Store(site.store).collection("desk").get("desk/1")
    assert (stored["coverSubject"], stored["temporalSubject"]) == (["Ferries"], ["1911-1920"])
    assert stored["instrumentation"][0]["uri"].endswith("/bass-clarinet")


def test_the_form_keeps_every_element_and_notices_another_cataloguer(open_page, site):
    collection = descant.Store(site.store).collection("whole")
    key = collection.put(FULL).id
    before = collection.get(key)
    page = open_page(f"/collections/whole/record?key={key}", signed_in=True)
    follow(page, "Edit")
    page.locator("[name='callNumber.text']").fill("M1 .X")
    collection.put(before | {"callNumber": "M2 .Y"})
    press(page, "Save")
    expect(page.get_by_role("alert")).to_contain_text("Someone else has changed this record")
    press(page, "Save")
    assert collection.get(key) == before | {"callNumber": "M1 .X"}
    page.locator("summary", has_text="Delete").click()
    press(page, "Delete this record")
    assert collection.info.records == 0


def test_suggestions_at_the_foot_of_the_window_come_into_view(open_page):
    page = open_page("/catalogue", signed_in=True)
    field = page.locator("[name='instrumentation.text']")
    field.evaluate("field => field.scrollIntoView(false)")
    field.fill("pia")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_be_in_viewport()
