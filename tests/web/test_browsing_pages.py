"""What the tree, the A to Z, the collections and the search page say of awkward vocabularies, with no script."""

import html
import re

import pytest

from descant import Store
from descant.web.pages.highlighting import matched_parts
from descant.web.pages.templating import is_said_by
from support import EX, thesaurus, turtle

V = "http://example.org/v/"


def page_at(server, address):
    answer = server.get(address, headers={"Accept": "text/html"})
    assert answer.status_code == 200, answer.text
    return answer.text


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", markup)).split())


def listed(page, kind):
    """Returns the text from the first list of this class to the end of the page's content."""
    return text_of(re.search(rf'<ul class="{kind}".*</main>', page, re.S)[0])


def letters(page, label="Initials"):
    return text_of(re.search(rf'<nav[^>]*aria-label="{label}".*?</nav>', page, re.S)[0]).split()


def follow(server, page, text):
    links = re.findall(r'<a [^>]*?href="([^"]*)"[^>]*>(.*?)</a>', page, re.S)
    return page_at(server, html.unescape(next(address for address, shown in links if text_of(shown) == text)))


@pytest.mark.parametrize(
    ("address", "kind", "shown"),
    [
        ("/vocabularies/notation", "tree", "1 Zoology 1 1.0 General 2 Art 1 2.0 General"),
        ("/search?vocab=notation&q=General", "results", "1.0 General under Zoology 2.0 General under Art"),
        ("/vocabularies/notation/index?start=g", "columns", "General 1.0 General 2.0"),
        ("/vocabularies/collation", "tree", "apa zebra ål örn"),
        ("/vocabularies/deprecated-count", "tree", "animals"),
        ("/vocabularies/flat-scheme", "tree", "animals 1 birds red 2 concept schemes Colours S"),
        (f"/vocabularies/flat-scheme?scheme={V}s2", "tree", "red"),
        ("/vocabularies/variant-only-language/index?lang=it", "columns", "cane USE dog"),
        ("/vocabularies/groups", "tree", "milk 1 milk by animal cow milk"),
        ("/vocabularies/groups/collections", "tree", "Food 1 Dairy 1"),
        (f"/vocabularies/groups/collections?uri={V}mt", "columns", "milk"),
        ("/search?vocab=replacement-chain&q=muttons", "results", "muttons deprecated USE sheep"),
    ],
)
def test_a_page_lists(cases, address, kind, shown):
    assert listed(page_at(cases, address), kind) == shown


def test_a_chosen_scheme_follows_the_links(cases):
    tree = follow(cases, page_at(cases, "/vocabularies/scheme-ignored"), "S")
    assert listed(tree, "tree") == "tools 1 hammers"
    index = follow(cases, follow(cases, tree, "Collections"), "A to Z")
    assert letters(index) == ["H", "T"]
    concept = follow(cases, follow(cases, index, "T"), "tools")
    assert "Scheme: S " in text_of(concept)
    explosion = page_at(cases, html.unescape(re.search(r'href="([^"]*/explosion[^"]*)"', concept)[1]))
    assert "hammers" in explosion and "scalpels" not in explosion
    assert explosion.count(f'name="scheme" value="{V}s"') == 2
    assert "scalpels" in follow(cases, explosion, "All schemes")
    assert "scheme=" not in re.search(r'href="[^"]*/records[^"]*"', tree)[0]


def test_a_search_keeps_to_a_scheme_and_offers_the_rest(cases):
    page = page_at(cases, f"/search?vocab=scheme-ignored&q=scal&scheme={V}s")
    assert "0 concepts" in page and "pels" not in page
    assert "<mark>scal</mark>pels" in follow(cases, page, "Search every scheme")


def test_an_explosion_says_when_its_concept_is_outside_the_scheme(cases):
    assert "takes in all schemes" in page_at(cases, f"/vocabularies/scheme-ignored/explosion?uri={V}c&scheme={V}s")


def test_a_scheme_survives_paging_and_many_schemes_are_all_listed(cases):
    lines = [f':c{n} a skos:Concept ; skos:prefLabel "c{n}"@en ; skos:inScheme :s{max(n, 309)} .' for n in range(370)]
    Store(cases.store).load("schemes", turtle("".join(lines)), accept_violations=True)
    assert listed(follow(cases, page_at(cases, f"/vocabularies/schemes?scheme={EX}s309"), "110 more"), "tree").endswith(
        "c309"
    )
    index = follow(cases, page_at(cases, f"/vocabularies/schemes/index?scheme={EX}s309"), "Next")
    assert listed(index, "columns").endswith("c309 Previous")
    assert listed(follow(cases, follow(cases, index, "List all 61"), f"{EX}s369"), "tree") == "c369"


def test_each_language_has_its_own_letters(cases):
    assert letters(page_at(cases, "/vocabularies/collation/index")) == ["A", "Z", "Å", "Ö"]
    more = ':a skos:prefLabel "chata"@cs, "йод"@ru . :b skos:prefLabel "cena"@cs, "игла"@ru .'
    more += ':c skos:prefLabel "hora"@cs .'
    Store(cases.store).load("letters", thesaurus("a b c", more), accept_violations=True)
    czech = page_at(cases, "/vocabularies/letters/index?lang=cs")
    assert (letters(czech), listed(czech, "columns")) == (["C", "H", "CH"], "cena")
    assert listed(follow(cases, czech, "CH"), "columns") == "chata"
    assert letters(page_at(cases, "/vocabularies/letters/index?lang=ru")) == ["И", "Й"]


def test_hundreds_of_initials_are_cut_into_runs_that_reach_them_all(cases):
    labels = ["あめ", *(chr(0x4E00 + n) for n in range(200))]
    source = turtle("".join(f':c{n} a skos:Concept ; skos:prefLabel "{text}"@ja .' for n, text in enumerate(labels)))
    Store(cases.store).load("kanji", source, accept_violations=True)
    page = page_at(cases, "/vocabularies/kanji/index")
    runs = letters(page, "Runs of other initials")
    assert (letters(page), len(runs)) == (["あ"], 5)
    reached = [letter for run in runs for letter in letters(follow(cases, page, run), "Initials of this run")]
    assert sorted(reached) == labels[1:]


def test_a_concept_stands_under_each_of_its_node_labels(cases):
    more = "".join(f':{n} a iso:ThesaurusArray ; skos:prefLabel "by {n}"@en ; skos:member :b .' for n in ("age", "use"))
    Store(cases.store).load("arrays", thesaurus("b BT a; c BT a", more), accept_violations=True)
    assert listed(page_at(cases, "/vocabularies/arrays"), "tree") == "a 2 c by age b by use b"
    assert "only collections are arrays" in page_at(cases, "/vocabularies/arrays/collections")


@pytest.mark.parametrize(
    ("label", "query", "marked"),
    [
        ("Jugendarbeitslosigkeit", "Arbeitslosigkeit", "Jugend[arbeitslosigkeit]"),
        ("Straße der E\u0301cole", "ecole strasse", "[Straße] der [E\u0301cole]"),
        ("Müller", "Mueller", "[Müller]"),
        ("part art", "art", "part [art]"),
        ("violoncello", "v*cello", "[v]iolon[cello]"),
        ("電子ピアノ", "ぴあの", "電子[ピアノ]"),
        ("古典音樂", "音樂", "古典[音樂]"),
        ("<b>", "*", "<b>"),
    ],
)
def test_what_matched_is_marked(label, query, marked):
    assert "".join(f"[{text}]" if is_match else text for text, is_match in matched_parts(label, query)) == marked


def test_a_notation_is_not_shown_twice():
    assert is_said_by("V.01", "V.01 Theory") and is_said_by("agent-de-maitrise", "agent de maîtrise")
    assert not any(is_said_by(*pair) for pair in [("1", "1.5 m"), ("A", "Vitamin A"), ("1914", "War of 1914")])
