"""Which concept a label names, and what replaces a deprecated one."""

import pytest

from descant import NotFoundError
from support import case, labels, short, thesaurus, turtle


def confident(vocabulary, text, **options):
    return [each.concept.prefLabel for each in vocabulary.reconcile(text, **options).candidates if each.confident]


@pytest.mark.parametrize(("lang", "meant"), [("en", "aches"), (None, "aches"), ("en-GB", "aches"), ("fr", "pain")])
def test_a_variant_in_the_language_asked_for_beats_a_preferred_label_in_another(store, loaded, lang, meant):
    vocabulary = loaded(case("false-friend.ttl"))
    assert labels(vocabulary.explode("pain", lang=lang).concepts) == [meant]
    assert confident(vocabulary, "pain", lang=lang) == [meant]
    assert store.search("pain", lang=lang).results[0].prefLabel == meant


def test_an_edit_names_a_concept_in_the_vocabularys_language(store, loaded):
    loaded(case("false-friend.ttl"))
    store.edit("v", [{"op": "delete", "uri": "pain"}])
    assert labels(store.vocabulary("v").tops().concepts) == ["bread"]


@pytest.mark.parametrize(
    ("text", "near"), [("pH < 7", "pH > 7"), ("blood group O-", "blood group O"), ("20 °C storage", "-20 °C storage")]
)
def test_a_label_with_other_signs_names_nothing(store, loaded, text, near):
    vocabulary = loaded(case("signs-folded.ttl"))
    with pytest.raises(NotFoundError) as refusal:
        vocabulary.concept(text)
    assert refusal.value.details["suggestions"][0].prefLabel == near
    assert confident(vocabulary, text) == []
    assert "exact" not in [hit.match for hit in store.search(text).results]
    assert not [term for term in vocabulary.rewrite(text).terms if term.matched]
    with pytest.raises(Exception, match="Did you mean"):
        store.edit("v", [{"op": "delete", "uri": text}])
    assert confident(vocabulary, near.upper()) == [near]
    assert [labels(term.matched) for term in vocabulary.rewrite(f"about {near}").terms if term.matched] == [[near]]


@pytest.mark.parametrize(
    ("label", "typed"),
    [
        ("Arbeits- und Sozialrecht", "Arbeits und Sozialrecht"),
        ("Smith, John, 1950-", "Smith, John, 1950"),
        ("x-rays", "x rays"),
        ("<milk by animal>", "milk by animal"),
        ("pH ≤ 7", "pH <= 7"),
    ],
)
def test_punctuation_that_changes_no_meaning_is_ignored(loaded, label, typed):
    assert loaded("a", f':a skos:altLabel "{label}"@en .').concept(typed).prefLabel == "a"


def test_another_letter_of_the_language_finds_a_concept_but_is_not_certain(store, loaded):
    vocabulary = loaded(case("collation.ttl"))
    assert vocabulary.concept("orn").prefLabel == "örn"
    assert (confident(vocabulary, "orn"), confident(vocabulary, "ÖRN")) == ([], ["örn"])
    with pytest.raises(NotFoundError, match="Did you mean 'örn'"):
        store.edit("v", [{"op": "delete", "uri": "orn"}])
    assert confident(loaded("a", ':a skos:altLabel "café"@en .'), "cafe") == ["a"]


def test_replacements_are_followed_to_their_end(loaded):
    vocabulary = loaded(case("replacement-chain.ttl"))
    assert labels(vocabulary.concept("muttons").replacedBy) == ["sheep"]
    expanded = vocabulary.expand("muttons").concepts
    assert [(each.prefLabel, each.reason) for each in expanded] == [("muttons", "self"), ("sheep", "replacement")]
    assert vocabulary.reconcile("muttons").candidates[0].concept.prefLabel == "sheep"


def test_a_loop_of_replacements_ends(loaded):
    more = ":a owl:deprecated true ; dct:isReplacedBy :b . :b owl:deprecated true ; dct:isReplacedBy :a ."
    assert labels(loaded("a b", more).concept("a").replacedBy) == ["b"]


def test_a_chain_of_replacements_runs_through_other_vocabularies(store, loaded):
    store.load("w", thesaurus("b c", ":b owl:deprecated true ; dct:isReplacedBy :c ."), accept_violations=True)
    (end,) = loaded("a", ":a owl:deprecated true ; dct:isReplacedBy :b .").concept("a").replacedBy
    assert (short(end.uri), end.prefLabel, end.vocab) == ("c", "c", "w")


def test_an_edition_has_only_its_own_mappings(store):
    for id in ("1", "2", "other"):
        store.load(id, case(f"edition-{id}.ttl"), accept_violations=True)
    second = store.vocabulary("2")
    assert [(each.prefLabel, each.vocab) for each in second.expand("mercury").concepts] == [
        ("mercury", "2"),
        ("Hg", "other"),
    ]
    assert [(each.prefLabel, each.vocab) for each in second.concept("quicksilver").replacedBy] == [("Hg", "other")]
    assert [(each.prefLabel, each.vocab) for each in second.expand("quicksilver").concepts][1] == ("Hg", "other")


def test_a_mapping_that_another_vocabulary_states_says_so(store, loaded):
    store.load("w", turtle(':b a skos:Concept ; skos:prefLabel "b"@en ; skos:exactMatch :a .'), accept_violations=True)
    vocabulary = loaded("a")
    assert [(each.vocab, each.statedIn) for each in vocabulary.concept("a").mappings] == [("w", "w")]
    assert [each.statedIn for each in vocabulary.expand("a").concepts] == [None, "w"]
    assert [each.statedIn for each in store.vocabulary("w").concept("b").mappings] == [None]


@pytest.mark.slow
def test_cartel_in_french_is_a_monopoly(store, corpus):
    store.load("v", corpus / "unesco.ttl", accept_violations=True)
    vocabulary = store.vocabulary("v")
    assert [vocabulary.concept("cartel", lang=lang).prefLabel for lang in ("fr", "es")] == ["Monopole", "Cartel"]
    assert store.search("instruments musique", lang="fr").results[0].prefLabel == "Instrument de musique"
