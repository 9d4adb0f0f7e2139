import pytest
from hypothesis import given
from hypothesis import strategies as st

import descant
from support import EX, examples, short, thesaurus

TERMS = "bass clarinet bass_clarinet women cities nebula; piccolo BT flute"
MORE = """
    :amore a skos:Concept ; skos:prefLabel "oboe d'amore"@en .
    :double a skos:Concept ; skos:prefLabel "Bass, Double"@en .
    :flat a skos:Concept ; skos:prefLabel "B♭ clarinet"@en .
    :it a skos:Concept ; skos:prefLabel "IT"@en . :aids a skos:Concept ; skos:prefLabel "AIDS"@en .
    :bread a skos:Concept ; skos:prefLabel "bread"@en, "pain"@fr .
    :erhu a skos:Concept ; skos:prefLabel "二胡", "érhú"@en .
"""

around = st.text("ab \t\x00'’,/(♭#二e\u0301\u00a0ßİ㍿", max_size=20)


@pytest.fixture(scope="module")
def vocabulary(tmp_path_factory):
    with descant.Store(tmp_path_factory.mktemp("rewriting")) as store:
        store.load("v", thesaurus(TERMS, MORE), accept_violations=True)
        yield store.vocabulary("v")


@pytest.mark.parametrize(
    ("text", "concepts", "words"),
    [
        ("Music for Bass Clarinets and flute", ["bass_clarinet", "flute"], ["Music"]),
        ("bass, clarinet", ["bass", "clarinet"], []),
        ("bass, double", ["double"], []),
        ("flute/clarinet duos", ["flute", "clarinet"], ["duos"]),
        ("two oboes d’amore", ["amore"], ["two"]),
        ("woman in the city, nebulae", ["women", "cities", "nebula"], []),
        ("B♭ clarinet", ["flat"], []),
        ("B clarinet", ["clarinet"], ["B"]),
        ("is it IT", ["it"], []),
        ("aid", [], ["aid"]),
        ("pain", [], ["pain"]),
        ("Mozart's K.622", [], ["Mozart's", "K.622"]),
        ("e\u0301rhu\u0301 二胡协奏曲", ["erhu", "erhu"], ["协奏曲"]),
        ("to be", [], ["to", "be"]),
    ],
)
def test_terms_are_found_in_a_query(vocabulary, text, concepts, words):
    found = vocabulary.rewrite(text)
    assert ([short(term.matched[0].uri) for term in found.terms], found.words) == (concepts, words)


def test_another_language_is_read_when_asked_for(vocabulary):
    assert vocabulary.rewrite("pain", lang="fr").terms[0].matched[0].uri == f"{EX}bread"


def test_a_term_is_searched_as_typed_and_exploded(vocabulary):
    found = vocabulary.rewrite('easy "flutes" -title:x*')
    assert found.query == '(subject:"easy" AND subject:("flutes" OR "flute" OR "piccolo") AND subject:"title:x")'
    assert vocabulary.rewrite("easy piccolo", over="uris", operator="or").query == (
        f'("easy" OR ("piccolo" OR subject:"{EX}piccolo"))'
    )
    assert vocabulary.rewrite("piccolo", expand=True, text_field="title").query == (
        '(title:"piccolo" OR subject:("piccolo" OR "flute"^0.2))'
    )


def test_a_word_that_the_analyzer_drops_neither_empties_nor_floods_the_results(vocabulary):
    required = vocabulary.rewrite("this bass", format="elasticsearch").query["bool"]["must"]
    assert required[0] == {"match_phrase": {"subject": {"query": "this", "zero_terms_query": "all"}}}
    optional = vocabulary.rewrite("this bass", format="elasticsearch", operator="or", over="uris").query
    assert optional["bool"]["should"][0] == {"multi_match": {"query": "this", "type": "phrase"}}


@pytest.mark.parametrize(("text", "says"), [(" ?! ", "no words"), ("a" * 1001, "at most")])
def test_unusable_text(vocabulary, text, says):
    with pytest.raises(descant.InputError, match=says):
        vocabulary.rewrite(text)


@examples(40)
@given(around, around)
def test_a_term_is_found_at_its_place_amid_any_text(vocabulary, before, after):
    text = f"{before} piccolo {after}"
    terms = vocabulary.rewrite(text).terms
    assert len(before) + 1 in [term.start for term in terms]
    assert all(text[term.start : term.end] == term.text for term in terms)
