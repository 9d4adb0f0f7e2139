import pytest

from descant import InputError, LimitError, limits

LINKS = "cello BT bowed; bowed BT string; bridge BTP cello"
MORE = """:cello skos:altLabel "violoncello"@en, "Violoncell"@de ; skos:hiddenLabel "chello"@en .
    :old owl:deprecated true ; rdfs:label "bass violin"@en ; dct:isReplacedBy :cello ."""


def rules(file):
    return [line for line in file.text.splitlines() if not line.startswith("#")]


def test_variants_are_equivalent_and_other_ways_in_are_one_way(loaded):
    file = loaded(LINKS, MORE).synonyms()
    assert rules(file) == [
        "bass violin => bass violin, cello, violoncello",
        "cello, violoncello",
        "chello => chello, cello, violoncello",
    ]
    assert (file.rules, file.warnings) == (3, [])


def test_explosion_writes_the_whole_closure_and_keeps_the_left_side(loaded):
    vocabulary = loaded(LINKS, MORE)
    assert "string => string, bowed, bridge, cello, violoncello" in rules(vocabulary.synonyms(explode=True))
    assert "string => string, bowed" in rules(vocabulary.synonyms(explode=True, depth=1))
    assert "cello, violoncello" in rules(vocabulary.synonyms(explode=True, relations="generic"))
    with pytest.raises(InputError, match="only with explode"):
        vocabulary.synonyms(depth=1)


def test_languages(loaded):
    vocabulary = loaded(LINKS, MORE)
    assert "cello, Violoncell, violoncello" in rules(vocabulary.synonyms(lang="en,de"))
    assert "no rules" in vocabulary.synonyms(lang="de").warnings[0]


def test_a_cycle_that_no_top_reaches(loaded):
    assert rules(loaded("a BT b; b BT a").synonyms(explode=True)) == ["a => a, b", "b => b, a"]


def test_labels_cannot_break_the_file(loaded):
    more = r':a a skos:Concept ; skos:prefLabel "#1" ; skos:altLabel "Bass, Double", "a=>b", "c\\", "d\ne", "♭", "〆" .'
    file = loaded("", more, title="Two\nlines").synonyms()
    assert rules(file) == [r"\#1, Bass\, Double, a\=>b, c\\, d e"]
    assert file.warnings == ["Labels left out for having no letter or digit: 2, such as '♭', '〆'."]
    assert file.text.startswith(f"# Two lines, version 1\n# {file.warnings[0]}\n")


def test_the_size_is_limited(loaded, monkeypatch):
    monkeypatch.setattr(limits, "SYNONYM_TERMS", 5)
    with pytest.raises(LimitError, match="Lower the depth"):
        loaded(LINKS).synonyms(explode=True)
