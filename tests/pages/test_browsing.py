import pytest
from playwright.sync_api import expect

import descant
from support import EX, PLACES, thesaurus, triples, turtle
from support.browser import assert_accessible, downloaded, follow, press
from support.pages import PAGES

LOOKS = {"wide and light": {}, "narrow and dark": {"viewport": {"width": 360, "height": 740}, "color_scheme": "dark"}}


@pytest.mark.parametrize("look", LOOKS)
def test_every_page_is_accessible_and_fits(open_page, look):
    page = open_page(signed_in=True, **LOOKS[look])
    for path in PAGES:
        assert page.goto(path).status == (404 if path.endswith("obo") else 200)
        assert_accessible(page)


def test_from_the_search_box_to_a_concept_by_keyboard(open_page):
    page = open_page()
    expect(page.get_by_role("link", name="reed instrument")).to_be_visible()
    page.get_by_role("combobox").press_sequentially("violoncel")
    expect(page.get_by_role("option").first).to_contain_text("violoncello → cello")
    assert_accessible(page)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_have_text("cello")
    expect(page.locator(".tree [aria-current]")).to_have_text("cello")


def test_a_concept_shows_its_typed_links_paths_drawing_explosion_and_records(open_page):
    page = open_page("/vocabularies/places/concept?label=Vatican City")
    expect(page.locator(".terms li")).to_have_text(["BTI capital cities", "BTP Rome"])
    expect(page.locator(".path")).to_have_count(3)
    page.locator("svg").get_by_role("link", name="Rome").click()
    expect(page.locator("h1")).to_have_text("Rome")

    page.goto("/vocabularies/media/concept?label=double reed instrument")
    expect(page.locator(".hits")).to_contain_text("English horn")
    page.get_by_role("link", name="by level and link type").click()
    expect(page.get_by_role("link", name="oboe d'amore")).to_be_visible()
    page.get_by_label("Levels").fill("1")
    press(page, "Explode")
    expect(page.get_by_role("status")).to_have_text("4 concepts, and more lie below that level.")


def test_the_language_stays_chosen(open_page):
    page = open_page(f"/vocabularies/places/concept?uri={PLACES}vatican-city")
    page.get_by_text("Language: English").click()
    follow(page, "German")
    expect(page.locator("h1")).to_have_text("Vatikanstadt")
    follow(page, "Rom")
    follow(page, "A to Z")
    follow(page, "V")
    expect(page.locator(".columns")).to_contain_text("Vatikanstadt")


def test_the_tree_copes_with_polyhierarchy_cycles_and_thousands_of_siblings(open_page, site):
    links = "both BT a; both BT b; a BT root; b BT root; many BT root; x BT y; y BT z; z BT x;"
    links += ";".join(f"n{number:04} BT many" for number in range(2_500))
    descant.Store(site.store).load("tangle", thesaurus(links), accept_violations=True)
    page = open_page("/vocabularies/tangle")
    for name in ("a", "b", "many", "z", "y"):
        page.get_by_role("button", name=f"Under {name}", exact=True).click()
    expect(page.get_by_role("link", name="both")).to_have_count(2)
    expect(page.locator(f'[data-uri="{EX}x"] [data-uri="{EX}x"]')).to_contain_text("cycle")
    page.get_by_role("link", name="2,300 more").click()
    expect(page.get_by_role("link", name="n0200")).to_be_focused()
    expect(page.locator(f'[data-uri="{EX}many"] [data-uri]')).to_have_count(400)
    for key in ("ArrowLeft", "ArrowLeft", "ArrowDown"):
        page.keyboard.press(key)
    expect(page.get_by_role("link", name="x", exact=True).first).to_be_focused()

    page.goto(f"/vocabularies/tangle/concept?uri={EX}n1234")
    expect(page.locator(".tree .more")).to_have_text(["1,229 before", "1,260 more"])
    assert page.goto(f"/vocabularies/tangle/concept?uri={EX}x").ok


def test_reading_needs_no_script(open_page):
    page = open_page("/vocabularies/media", java_script_enabled=False)
    follow(page, "Under instrument")
    expect(page.locator("h1")).to_have_text("Under instrument")
    follow(page, "A to Z")
    follow(page, "V")
    expect(page.locator(".columns")).to_contain_text("violoncello USE cello")
    page.get_by_role("searchbox").fill("saxofone")
    press(page, "Search")
    follow(page, "saxophone")
    follow(page, "Downloads")
    name, content = downloaded(page, page.get_by_role("link", name="Turtle"))
    assert name == "media.ttl"
    assert len(triples(content)) > 500


def test_collections_nest(open_page, site):
    groups = ':outer a skos:Collection ; skos:prefLabel "outer" ; skos:member :inner . '
    groups += ':inner a skos:Collection ; skos:prefLabel "inner" ; skos:member :oboe .'
    descant.Store(site.store).load("grouped", thesaurus("oboe", groups))
    page = open_page("/vocabularies/grouped/collections")
    page.get_by_role("button", name="In inner").click()
    expect(page.get_by_role("link", name="oboe")).to_be_visible()
    assert_accessible(page)
    for link in ("outer", "inner", "oboe"):
        follow(page, link)
    expect(page.locator("h1")).to_have_text("oboe")


def test_a_vocabularys_text_stays_text(open_page, site):
    hostile = "<img src=x onerror=alert(1)></textarea></title>'"
    source = turtle(f"""
        :s a skos:ConceptScheme ; dct:title "{hostile}" .
        :a skos:topConceptOf :s ; skos:prefLabel "{hostile}"@en ; skos:altLabel "{hostile}\\" x"@en ;
           skos:scopeNote "{hostile}"@en, <data:text/html,x> ; skos:exactMatch <javascript:alert(1)> .
        <javascript:alert(2)> skos:broader :a ; skos:prefLabel "{hostile} below "@en .""")
    descant.Store(site.store).load("hostile", source, accept_violations=True, message=hostile)
    page = open_page(signed_in=True)
    paths = ["", "/index?start=img", "/findings", "/history", "/changes", f"/explosion?uri={EX}a"]
    paths += [f"/concept?uri={EX}a", "/concept?uri=javascript:alert(2)", f"/edit/change?uri={EX}a"]
    others = ["/", "/search?q=onerror", "/query?vocab=hostile&query=SELECT * {?s ?p ?o}"]
    for path in [*(f"/vocabularies/hostile{path}" for path in paths), *others]:
        page.goto(path)
        expect(page.locator("main")).to_contain_text(hostile)
        expect(page.locator("main img, [href^='javascript:'], [href^='data:']")).to_have_count(0)
    page.goto("/")
    page.get_by_role("combobox").fill("onerror")
    expect(page.get_by_role("option").first).to_contain_text(hostile)


def test_escape_closes_the_language_menu(open_page):
    page = open_page("/vocabularies/places")
    page.locator(".menu summary").press("Enter")
    expect(page.locator(".menu ul")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator(".menu ul")).to_be_hidden()


def test_suggestions_and_the_opening_tree_keep_to_the_chosen_scheme(open_page, site):
    more = ":tools skos:topConceptOf :s, :t . :s skos:prefLabel 'Workshop' . :scalpels skos:inScheme :t ."
    more += ":descalers skos:notation '1.2' ; skos:altLabel 'scale removers'@en ."
    source = thesaurus("edged BT tools; scalpels BT edged; descalers BT edged", more)
    descant.Store(site.store).load("tools", source, accept_violations=True)
    page = open_page("/vocabularies/tools")
    page.get_by_text("Scheme: all").click()
    assert_accessible(page)
    follow(page, "Workshop")
    page.get_by_role("button", name="Under edged").click()
    expect(page.locator(f'[data-uri="{EX}edged"] li')).to_have_text(["1.2 descalers"])
    page.get_by_role("combobox").fill("scal")
    expect(page.get_by_role("option")).to_have_text(["scale removers → 1.2 descalers under edged"])
    expect(page.locator(".suggestions mark")).to_have_text("scal")
    page.get_by_role("option").click()
    expect(page.locator("h1")).to_contain_text("descalers")
    assert "scheme=" in page.url
