"""What a concept's page and a vocabulary's front page say."""

import re

import pytest

import descant
from support import EX, case, thesaurus


def load(writable, id, source):
    descant.Store(writable.store).load(id, source, accept_violations=True)


def words(answer):
    assert answer.status_code == 200
    return " ".join(re.sub("<[^>]*>", " ", answer.text).split())


@pytest.mark.slow
def test_the_front_page_and_other_properties(writable):
    load(writable, "rocks", case("other-properties.ttl"))
    front = writable.get("/vocabularies/rocks")
    assert all(text in words(front) for text in ("About rocks.", "Licence CC BY 4.0", "1 concept", "English", "quartz"))
    assert 'href="https://creativecommons.org/licenses/by/4.0/"' in front.text
    assert writable.get("/api/vocabularies/rocks/about").json()["description"][0]["text"] == "About rocks."
    page = words(writable.get("/vocabularies/rocks/concept?label=quartz"))
    for text in ("Mohs hardness 7", "Source Handbook, p. 3", "A common mineral.", "2020-01-01", "In scheme Rocks"):
        assert text in page


def test_notes_groups_and_arrays(writable):
    load(writable, "wax", case("note-resources.ttl"))
    page = writable.get("/vocabularies/wax/concept?label=wax&lang=fr")
    assert "Definition Made by bees. Scope note Texte. in French Example candles" in words(page)
    assert '<span dir="auto" lang="fr">Texte.</span>' in page.text
    assert "2020-01-01" not in page.text
    load(writable, "milk", case("groups.ttl"))
    page = words(writable.get("/vocabularies/milk/concept?label=milk"))
    assert "Narrower milk by animal NT cow milk In collection Dairy" in page
    assert "In scheme S" in words(writable.get("/vocabularies/milk/concept?label=cow milk"))


def test_another_vocabularys_concept_says_where_it_is(writable):
    load(writable, "stub", case("mapping-stub.ttl"))
    assert "Female sheep http://other.example/x" in words(writable.get("/vocabularies/stub/concept?label=ewes"))
    load(writable, "second", case("edition-2.ttl"))
    load(writable, "metals", case("edition-other.ttl"))
    page = writable.get("/vocabularies/second/concept?label=quicksilver")
    assert "Use Hg in metals" in words(page)
    assert 'href="/vocabularies/metals/concept?uri=http://other.example/metal"' in page.text


def test_values_stay_text(writable):
    more = """:a :see <javascript:alert(1)>, "<img src=x>", [ :p <data:text/html,x> ] . :see rdfs:label "<i>see" .
        <javascript:alert(1)> rdfs:label "click" .
        :scheme dct:license <javascript:alert(1)> ; dct:description "<img>" ."""
    load(writable, "odd-values", thesaurus("top a", more))
    for path in ("", "/about", "/concept?label=a"):
        page = writable.get(f"/vocabularies/odd-values{path}")
        assert page.status_code == 200
        assert not re.search(r'href="(javascript|data):|<img|<i>', page.text.partition("<main")[2])


def test_a_link_to_a_scheme_or_a_group_leads_to_its_page(writable):
    load(writable, "linked", thesaurus("top a", ":scheme a skos:ConceptScheme . :g a skos:Collection ."))
    for name, path in (("scheme", "?scheme="), ("g", "/collections?uri=")):
        answer = writable.get(f"/vocabularies/linked/concept?uri={EX}{name}", follow_redirects=False)
        assert answer.headers["location"] == f"/vocabularies/linked{path}{EX}{name}"
