from playwright.sync_api import expect

import descant
from support import thesaurus
from support.browser import assert_accessible, downloaded, follow, press

DROP = """(zone, text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "winds.ttl"));
    zone.dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


def test_a_dropped_file_gets_findings_beside_its_lines_and_a_repaired_copy(open_page, site):
    versions = site.get("/api/vocabularies").json()
    page = open_page("/validate")
    page.locator(".drop").evaluate(DROP, thesaurus("top a; b BT a; c BT b; c BT a").content.decode())
    page.get_by_role("button", name="Validate").click()
    finding = page.locator(".with-source").first
    expect(finding).to_contain_text("winds.ttl:5")
    expect(finding.locator("mark")).to_have_text(":c skos:broader :a .")
    assert_accessible(page)
    name, content = downloaded(page, page.get_by_role("button", name="Download the repaired file"))
    assert name == "winds-repaired.ttl"
    assert descant.validate(descant.Source(name, content)).conforms
    assert b"next-broader" in downloaded(page, page.get_by_role("button", name="SARIF"))[1]
    assert site.get("/api/vocabularies").json() == versions


def test_pasted_text_is_checked_under_the_chosen_profile_with_no_script(open_page):
    page = open_page(java_script_enabled=False)
    follow(page, "check a small file with faults in it")
    press(page, "Validate")
    expect(page.get_by_role("status")).to_contain_text("2 violations")
    page.get_by_text("Repairs", exact=True).click()
    page.get_by_label("Make orphans top concepts").check()
    press(page, "List the repairs")
    expect(page.locator("#outcome h2")).to_have_text("3 repairs")
    page.get_by_label("Profile").select_option("skos")
    press(page, "Validate")
    expect(page.get_by_role("status")).to_contain_text("Conforms to skos")
    page.get_by_label("Or paste it").fill("<https://example.org/a> <https://example.org/b> oops .")
    press(page, "Validate")
    expect(page.get_by_role("alert")).to_contain_text("pasted:1:")


def test_building_and_checking_an_access_point(open_page):
    page = open_page("/music/access-point")
    page.get_by_label("Preferred title").fill("Sextet")
    for _ in range(2):
        page.get_by_role("button", name="Add another").click()
    for at, term in enumerate(["violin", "viola", "violoncello", "double bass", "piano"]):
        page.locator("[name='medium.term']").nth(at).fill(term)
    page.locator("[name='medium.count']").nth(1).fill("2")
    press(page, "Build")
    expect(page.locator(".answer")).to_have_text("Sextet, piano, violin, violas (2), cello, double bass")
    follow(page, "Check an access point")
    page.get_by_label("Access point").fill("Sonatas, violoncello, piano, Eb major")
    press(page, "Check")
    expect(page.locator(".answer")).to_have_text("Sonatas, cello, piano, E♭ major")


def test_checking_a_heading(open_page):
    page = open_page("/music/heading")
    page.get_by_label("Heading", exact=True).fill("Sonatas (Piano and oboe)")
    press(page, "Check")
    expect(page.locator(".answer")).to_have_text("Sonatas (Oboe and piano)")


def test_a_query_gives_a_linked_table_downloads_and_errors_in_place(open_page):
    page = open_page("/query")
    follow(page, "Descendants")
    with page.expect_navigation():
        page.get_by_label("Query").press("Control+Enter")
    page.locator("td a").first.click()
    expect(page.locator("h1.term")).to_be_visible()

    page.goto("/query")
    page.get_by_label("Query").fill('SELECT ("=1+1" AS ?x) {}')
    press(page, "Run")
    assert downloaded(page, page.get_by_role("button", name="CSV"))[1].decode("utf-8-sig").split() == ["x", "'=1+1"]
    for query, answer in [("ASK {}", "yes"), ("CONSTRUCT { owl:a owl:b 1 } {}", "owl:a")]:
        page.get_by_label("Query").fill(query)
        press(page, "Run")
        expect(page.locator("td").first).to_have_text(answer)
    page.get_by_label("Query").fill("SELECT *\nWHERE { ?s ?p }")
    press(page, "Run")
    expect(page.get_by_role("alert")).to_contain_text("Query:2:")
    assert_accessible(page)


def test_a_route_can_be_tried_from_the_api_page(open_page):
    page = open_page("/docs")
    route = page.locator("details", has_text="/api/vocabularies/{id}/explode").first
    route.locator("summary").click()
    route.locator("[name=label]").fill("saxophone")
    route.get_by_role("button", name="Send").click()
    expect(page.locator("body")).to_contain_text("tenor saxophone")
