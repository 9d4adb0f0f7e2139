import pytest
from hypothesis import given
from rdflib.compare import isomorphic

import descant
from descant import InputError, RuleSettings, Source
from descant.rdf.terms import literal
from support import EX, examples, thesaurus, triples, turtle
from support.strategies import NAMES, as_words, typed_links


def assert_fixes(before, after, **options):
    fixed = descant.fix(before, **options)
    assert isomorphic(triples(fixed.content), triples(after.content)), fixed.content.decode()
    again = descant.fix(Source("again.ttl", fixed.content), **options)
    assert (again.made, again.content) == ([], fixed.content)
    return fixed


def test_a_redundant_link_goes_in_every_way_that_it_is_stated():
    fixed = assert_fixes(thesaurus("a BT b; b BT c; a BTG c; c NT a"), thesaurus("a BT b; b BT c"))
    assert [(r.rule, r.line, r.message) for r in fixed.made] == [
        ("next-broader", 4, 'Removed the link from "a" to "c".')
    ]


def test_spaces_go_and_then_the_variant_that_equals_the_preferred_label():
    more = ':a skos:altLabel "a "@en, " x  y"@en ; xl:altLabel [ a xl:Label ; xl:literalForm " a"@en ] .'
    assert_fixes(thesaurus("a", more), thesaurus("a", ':a skos:altLabel "x y"@en .'))


def test_it_never_guesses_where_to_cut_a_cycle():
    source = thesaurus("a BT b; b BT c; c BT a; a BT c; x BT a; x BT b")
    assert "cycle" in assert_fixes(source, source).left[0].message


def test_tops_and_language_tags_only_on_request():
    source = thesaurus("b BT a", ':scheme a skos:ConceptScheme . :a skos:note "x" .')
    assert_fixes(source, source)
    expected = thesaurus("top a; b BT a", ':scheme a skos:ConceptScheme . :a skos:note "x"@en .')
    assert_fixes(source, expected, declare_tops=True, language="en")


def test_what_has_no_one_answer_is_left_and_said():
    source = thesaurus("b BT a", ':a skos:prefLabel "other" ; skos:altLabel "x"@en ; skos:hiddenLabel "x"@en .')
    left = assert_fixes(source, source, declare_tops=True, language="en").left
    assert [repair.rule for repair in left] == ["label-clash", "orphan", "language-tag-missing"]


def test_everything_else_is_kept_with_the_prefixes():
    source = thesaurus(
        "a", '@prefix mine: <urn:mine:> . :a :n "780.10"^^xsd:decimal, "1"^^xsd:int ; :l ( 1 [ :p :q ] ) .'
    )
    content = assert_fixes(source, source).content.decode()
    assert "@prefix mine: <urn:mine:> ." in content and f"@prefix : <{EX}> ." in content and "780.10" in content


def test_relative_iris_stay_relative_and_are_no_repair():
    fixed = descant.fix(
        turtle('@prefix my: <#> . my:a a skos:Concept ; skos:prefLabel "a"@en ; skos:note <doc/a.html> .')
    )
    content = fixed.content.decode()
    assert "@prefix my: <#> ." in content and "<doc/a.html>" in content and "invalid" not in content
    assert fixed.made == []


@pytest.mark.parametrize(
    ("source", "says"),
    [
        (turtle(":g { :a a skos:Concept }"), "named graphs"),
        (turtle(":a skos:note <../../doc/a.html> ."), "relative IRIs"),
        (Source("f", f'{{"@id": "a", "{EX}p": 1}}'.encode()), "relative IRIs"),
        (Source("f", f'{{"@id": "{EX}a", "{EX}p": 1, "label": "x"}}'.encode()), "would lose"),
    ],
)
def test_a_file_that_would_lose_something_is_refused(source, says):
    with pytest.raises(InputError, match=says):
        descant.fix(source)


@pytest.mark.slow
@examples(40)
@given(typed_links)
def test_fixing_removes_every_redundant_link_and_changes_no_explosion(store, links):
    source = thesaurus(
        as_words({(lower, upper): (lower, tag, upper) for lower, tag, upper in links if lower < upper}.values())
    )
    fixed = Source("fixed.ttl", descant.fix(source).content)
    assert descant.validate(fixed, settings=RuleSettings().limited_to(["next-broader"])).findings == []
    explosions = []
    for version in (source, fixed):
        store.load("v", version, profile="skos")
        explosions.append([{c.uri for c in store.vocabulary("v").explode(name).concepts} for name in NAMES])
    assert explosions[0] == explosions[1]


def test_a_named_scheme_does_not_take_the_orphans_of_another():
    more = ":a skos:inScheme :one, :two . :c skos:inScheme :two ."
    expected = thesaurus("b BT a; d BT c", f"{more} :a skos:topConceptOf :one . :c skos:topConceptOf :two .")
    assert_fixes(thesaurus("b BT a; d BT c", more), expected, scheme=f"{EX}one")


def test_a_scheme_is_never_made_its_own_top_concept():
    source = thesaurus("b BT a; scheme", ":scheme a skos:ConceptScheme, owl:NamedIndividual .")
    assert [repair.focus for repair in assert_fixes(source, source, declare_tops=True).left] == [f"{EX}a"]


def test_repairs_reach_text_in_any_normal_form_and_leave_the_form_alone():
    before = r':a skos:prefLabel "e\u0301"@fr, "\u00E9" ; skos:altLabel "\u00E9"@fr, "o\u0308 "@de ; '
    before += r'skos:hiddenLabel "e\u0301"@fr .'
    after = r':a skos:prefLabel "e\u0301"@fr ; skos:altLabel "o\u0308"@de .'
    assert_fixes(thesaurus("a", before), thesaurus("a", after), language="fr")


@pytest.mark.parametrize(
    ("label", "text"),
    [
        ('{"id": 1, "label": " Jugs"}', "Jugs"),
        ('[{"@value": "Jugs", "@language": "en"}]', "Jugs"),
        ("{'en': 'Jugs'}", "Jugs"),
        ('["Jugs"]', "Jugs"),
        ('["Jugs", "Ewers"]', None),
        ('{"en": "Jugs", "de": "Krüge"}', None),
        ('{"value": "Krüge", "lang": "de"}', None),
        ('{"value": "0001", "label": "Jugs"}', None),
        ('{"value": "\\ud800"}', None),
        ('{"value": Jugs}', None),
    ],
)
def test_json_in_a_label_is_unwrapped_only_if_it_holds_one_text(label, text):
    before, after = (thesaurus("a", f":a skos:altLabel {literal(value, 'en')} .") for value in (label, text or label))
    assert len(assert_fixes(before, after).left) == (0 if text else 1)
