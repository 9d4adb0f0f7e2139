"""Concept schemes within a vocabulary, and classifications that are ordered by notation."""

import pytest

from descant import NotFoundError
from support import EX, case, labels, run

S, S2 = "http://example.org/v/s", "http://example.org/v/s2"


@pytest.mark.parametrize(("scheme", "tool", "other"), [(S, "hammers", "scalpels"), (S2, "scalpels", "hammers")])
def test_every_way_in_keeps_to_a_scheme(store, loaded, scheme, tool, other):
    vocabulary = loaded(case("scheme-ignored.ttl"))
    assert [(top.prefLabel, top.narrower) for top in vocabulary.tops(scheme=scheme).concepts] == [("tools", 1)]
    assert labels(vocabulary.children("tools", scheme=scheme).concepts) == [tool]
    assert [each.text for each in vocabulary.alphabet(scheme=scheme).entries] == [tool, "tools"]
    assert [each.text for each in vocabulary.search_labels("*s", scheme=scheme).labels] == [tool, "tools"]
    for walk in (vocabulary.explode, vocabulary.expand):
        found = walk("tools", scheme=scheme)
        assert (labels(found.concepts), found.total) == (["tools", tool], 2)
    assert labels(store.search(tool[:4], scheme=scheme).results) == [tool]
    missed = store.search(other[:4], scheme=scheme, under="tools")
    assert (missed.total, other in labels(missed.suggestions)) == (0, False)
    with pytest.raises(NotFoundError, match="not in the concept scheme"):
        vocabulary.explode(other, scheme=scheme)


@pytest.mark.slow
def test_the_command_line_takes_a_scheme(store, loaded):
    loaded(case("scheme-ignored.ttl"))
    assert run("search", "scal", "--scheme", S, "--store", store.path).returncode == 1
    assert "scalpels < tools" in run("search", "scal", "--scheme", S2, "--store", store.path).stdout
    assert "scalpels" not in run("explode", "tools", "--scheme", S, "--store", store.path).stdout


def test_an_unknown_scheme_is_an_error_that_lists_the_known_ones(store, loaded):
    vocabulary = loaded(case("scheme-ignored.ttl"))
    for ask in (lambda: vocabulary.tops(scheme="x"), lambda: store.search("scal", scheme="x")):
        with pytest.raises(NotFoundError, match=S2):
            ask()


def test_a_flat_scheme_lists_all_its_concepts_as_tops(loaded):
    vocabulary = loaded(case("flat-scheme.ttl"))
    assert labels(vocabulary.tops().concepts) == ["animals", "red"]
    assert labels(vocabulary.tops(scheme=S2).concepts) == ["red"]


def test_a_concept_that_names_no_scheme_is_in_those_above_it(store, loaded):
    loaded("b BT a; c BT b; y BT x; c BT y", ":a skos:topConceptOf :one . :x skos:topConceptOf :two .")
    store.edit("v", [{"op": "create", "prefLabel": "d", "broader": ["b"]}])
    vocabulary = store.vocabulary("v")
    assert labels(vocabulary.explode("a", scheme=f"{EX}one").concepts) == ["a", "b", "c", "d"]
    assert [each.text for each in vocabulary.alphabet(scheme=f"{EX}two").entries] == ["c", "x", "y"]


def test_a_member_whose_parent_is_in_another_scheme_is_a_top_of_its_own(loaded):
    vocabulary = loaded("b BT a", ":a skos:inScheme :one . :b skos:inScheme :two .")
    assert labels(vocabulary.tops(scheme=f"{EX}two").concepts) == ["b"]


@pytest.mark.parametrize(("more", "inside"), [("", ["a", "b", "c"]), (":b skos:inScheme :part .", ["a"])])
def test_the_top_of_one_scheme_stays_in_the_scheme_above_unless_it_says_otherwise(loaded, more, inside):
    vocabulary = loaded("b BT a; c BT b", f":a skos:topConceptOf :whole . :b skos:topConceptOf :part . {more}")
    assert labels(vocabulary.explode("a", scheme=f"{EX}whole").concepts) == inside
    assert labels(vocabulary.tops(scheme=f"{EX}part").concepts) == ["b"]


def test_a_scheme_chooses_among_namesakes(loaded):
    vocabulary = loaded("bass fish", ':bass skos:inScheme :one . :fish skos:inScheme :two ; skos:altLabel "bass"@en .')
    assert labels(vocabulary.explode("bass", scheme=f"{EX}two").concepts) == ["fish"]


def test_a_classification_is_in_order_of_notation(store, loaded):
    vocabulary = loaded(case("notation.ttl"))
    assert [(top.notation, top.prefLabel) for top in vocabulary.tops().concepts] == [("1", "Zoology"), ("2", "Art")]
    hits = store.search("General").results
    assert [(hit.notation, labels(hit.broader)) for hit in hits] == [("1.0", ["Zoology"]), ("2.0", ["Art"])]


def test_notations_are_ordered_naturally(loaded):
    more = ':a skos:notation "1.10" . :b skos:notation "1.2" . :d skos:notation "1.9" .'
    vocabulary = loaded("a BT top; b BT top; c BT top; d BT top", more)
    lists = (
        vocabulary.children("top").concepts,
        vocabulary.concept("top").narrower,
        vocabulary.explode("top").concepts[1:],
    )
    assert list(map(labels, lists)) == [["b", "d", "a", "c"]] * 3


def test_a_deprecated_child_is_not_counted(loaded):
    (top,) = loaded(case("deprecated-count.ttl")).tops().concepts
    assert (top.prefLabel, top.narrower, top.hasChildren) == ("animals", 0, False)
