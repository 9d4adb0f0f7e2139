"""Order, the A to Z, search and language tags, in languages other than English."""

import pytest

from descant import Store, limits
from support import case, labels, turtle


def under_one_top(texts, tag):
    lines = [
        f':c{n} a skos:Concept ; skos:prefLabel "{text}"@{tag} ; skos:broader :top .' for n, text in enumerate(texts)
    ]
    return turtle("\n".join([*lines, ":top a skos:Concept ."]))


def test_swedish_has_its_own_letters(loaded):
    vocabulary = loaded(case("collation.ttl"))
    alphabet = vocabulary.alphabet()
    assert (
        labels(vocabulary.tops().concepts) == [each.text for each in alphabet.entries] == ["apa", "zebra", "ål", "örn"]
    )
    assert alphabet.initials == ["A", "Z", "Å", "Ö"]
    assert [each.text for each in vocabulary.alphabet("å").entries] == ["ål"]


@pytest.mark.parametrize(
    ("tag", "ordered", "initials"),
    [
        ("sv", ["apa", "zebra", "ål", "örn"], "A Z Å Ö"),
        ("de", ["Ähre", "Apfel", "Öl", "Zebra"], "A O Z"),
        ("cs", ["cukr", "čaj", "hrad", "chata", "ikona"], "C Č H CH I"),
        ("ru", ["ёж", "ель", "ива", "йод", "яма"], "Е И Й Я"),
        ("es", ["nube", "ñu", "oso"], "N Ñ O"),
        ("tr", ["ırmak", "iğne"], "I İ"),
        ("en", ["2 pianos", "10 pianos", "bass drum", "bassoon"], "1 2 B"),
    ],
)
def test_every_list_is_in_the_languages_order(loaded, tag, ordered, initials):
    vocabulary = loaded(under_one_top(reversed(ordered), tag))
    top = vocabulary.tops().concepts[0].uri
    assert labels(vocabulary.children(top).concepts) == ordered
    assert labels(vocabulary.concept(top).narrower) == ordered
    assert labels(vocabulary.explode(top).concepts)[1:] == ordered
    assert [each.text for each in vocabulary.search_labels("*").labels] == ordered
    assert vocabulary.alphabet().initials == initials.split()
    filed = [each.text for letter in initials.split() for each in vocabulary.alphabet(letter).entries]
    assert sorted(filed) == sorted(ordered)


def test_a_typed_letter_has_the_languages_own_capital(loaded):
    vocabulary = loaded(under_one_top(["ırmak", "ilaç"], "tr"))
    assert [vocabulary.alphabet(letter).entries[0].text for letter in "iİıI"] == ["ilaç", "ilaç", "ırmak", "ırmak"]


def test_a_second_language_is_in_its_own_order(store, loaded):
    more = ':a skos:prefLabel "ål"@sv . :b skos:prefLabel "zebra"@sv . :c skos:prefLabel "apa"@sv .'
    loaded("a BT top; b BT top; c BT top", more)
    store.edit("v", [{"op": "setLabel", "uri": "c", "prefLabel": "örn", "lang": "sv"}])
    vocabulary, ordered = store.vocabulary("v"), ["zebra", "ål", "örn"]
    assert labels(vocabulary.explode("top", lang="sv").concepts)[1:] == ordered
    assert labels(vocabulary.concept("top", lang="sv").narrower) == ordered
    assert [each.text for each in vocabulary.alphabet(lang="sv").entries] == ordered


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("ピアノ", "グランドピアノ"),
        ("ぴあの", "グランドピアノ"),
        ("ไทย", "ดนตรีไทย"),
        ("ספר", "בית־ספר"),
        ("كتـاب", "كتاب"),
        ("istanbul", "İstanbul"),
        ("politik", "Wirtschaftspolitik"),
        ("*schafts*", "Wirtschaftspolitik"),
        ("w*tik", "Wirtschaftspolitik"),
        ("Mueller", "Müller"),
        ("Muller", "Müller"),
        ("乐", "音乐"),
    ],
)
def test_a_word_is_found_in_any_script(store, loaded, text, label):
    loaded(case("scripts.ttl"))
    assert [hit.matchedLabel for hit in store.search(text).results] == [label]


@pytest.mark.parametrize(("lang", "label"), [("zh-TW", "音樂"), ("zh-HK", "音樂"), ("zh", "音乐"), ("zh_CN", "音乐")])
def test_a_region_implies_a_script(loaded, lang, label):
    assert loaded(case("scripts.ttl")).concept("音乐", lang=lang).prefLabel == label


def test_regional_english_is_the_default_where_languages_tie(loaded):
    assert labels(loaded(case("en-gb-default.ttl")).tops().concepts) == ["colour"]


def test_a_language_with_only_variants_can_be_browsed(loaded):
    vocabulary = loaded(case("variant-only-language.ttl"))
    assert [each.text for each in vocabulary.search_labels("*ane").labels] == ["cane"]
    assert [(each.text, each.use) for each in vocabulary.alphabet(lang="it").entries] == [("cane", "dog")]


def test_whole_words_come_before_parts_of_words(store, loaded):
    ordered = ["Arbeitslosigkeit", "Strukturelle Arbeitslosigkeit", "Jugendarbeitslosigkeit"]
    loaded(under_one_top(ordered, "de"))
    assert labels(store.search("arbeitslosigkeit").results) == ordered


@pytest.mark.parametrize("text", ["instruments musique", "instrument musique", "les instruments de la musique"])
def test_a_query_may_differ_in_small_words(store, loaded, text):
    loaded(under_one_top(["Instrument de musique", "Musique"], "fr"))
    assert labels(store.search(text).results) == ["Instrument de musique"]


@pytest.mark.parametrize("text", ["o", "x", "t", "qx", "ll", "♭", "ello", "phon", "d'am"])
def test_the_index_finds_text_inside_words_as_reading_every_label_would(samples_copy, text):
    store = Store(samples_copy)
    store.edit("media", [{"op": "create", "prefLabel": "celloqx", "broader": ["cello"]}])
    vocabulary = store.vocabulary("media")
    every = vocabulary.search_labels("*").labels
    assert vocabulary.search_labels(f"*{text}*").labels == [each for each in every if text in each.text.lower()]
    whole = store.search(f"*{text}*", vocab="media", limit=1000)
    assert {each.uri for each in every if text in each.text.lower()} <= {hit.uri for hit in whole.results}
    assert store.search(f"*{text}*", vocab="media", limit=1).total == len(whole.results)


@pytest.mark.parametrize("unique", [False, True])
@pytest.mark.parametrize("pattern", ["*", "*o*", "*viol*", "v*", "*LA", "b♭*", "*#*", "*d'am*", "c*l*o"])
def test_too_many_labels_to_sort_are_the_same_labels(samples, monkeypatch, pattern, unique):
    vocabulary = samples.vocabulary("media")
    counted = vocabulary.search_labels(pattern, unique=unique)
    monkeypatch.setattr(limits, "LABELS_COLLATED", 0)
    streamed = vocabulary.search_labels(pattern, unique=unique)
    assert sorted(map(repr, streamed.labels)) == sorted(map(repr, counted.labels))
    assert streamed.total == (None if counted.total else 0)
    assert vocabulary.search_labels(pattern, unique=unique, limit=1).truncated == (counted.total > 1)
