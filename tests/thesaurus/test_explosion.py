import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from descant import InputError
from support import EX, examples, labels, short, thesaurus
from support.strategies import NAMES, as_words, typed_links


def test_explosion_goes_down_and_never_sideways(samples):
    found = samples.vocabulary("places").explode("mountain regions")
    assert [(c.prefLabel, c.depth) for c in found.concepts] == [
        ("mountain regions", 0),
        ("Alps", 1),
        ("Himalayas", 1),
        ("Dolomites", 2),
    ]


def test_strict_reaches_paris_and_not_montmartre(samples):
    places = samples.vocabulary("places")
    assert "Montmartre" in labels(places.explode("capital cities").concepts)
    strictly = labels(places.explode("capital cities", strict=True).concepts)
    assert strictly == ["capital cities", "Lisbon", "Paris", "Rome", "Vatican City"]


def test_relations(samples):
    places = samples.vocabulary("places")
    assert labels(places.explode("cities", relations="NTG").concepts) == ["cities", "capital cities", "port cities"]
    with pytest.raises(InputError, match="generic, partitive"):
        places.explode("cities", relations="cousin")


def test_nothing_is_cut_short_silently(samples):
    media = samples.vocabulary("media")
    whole, page = media.explode("reed instrument"), media.explode("reed instrument", limit=3, offset=2)
    assert (whole.truncated, whole.depthLimited) == (False, False)
    assert (page.total, page.truncated, page.concepts) == (whole.total, True, whole.concepts[2:5])
    shallow = media.explode("reed instrument", depth=1)
    assert (shallow.total, shallow.depthLimited) == (3, True)
    assert not media.explode("saxophone", depth=1).depthLimited


def test_expansion_gives_each_concept_a_reason_and_a_weight(loaded):
    vocabulary = loaded("b BT a; c BT b; r RT b; rr RT r; a BT top_one", ":b skos:closeMatch <urn:far> .")
    found = [(short(c.uri), c.reason, c.weight) for c in vocabulary.expand("b").concepts]
    assert found == [
        ("b", "self", 1.0),
        ("c", "narrower", 0.9),
        ("urn:far", "closeMatch", 0.8),
        ("r", "related", 0.4),
        ("a", "broader", 0.2),
    ]


def reference_walk(links, root, tags, strict, max_depth):
    """Follows every walk down, spelling its link types as a word, and judges the word by a pattern."""
    letters = {"BT": "G", "BTG": "G", "BTP": "P", "BTI": "I"}
    typed = {(lower, upper) for lower, tag, upper in links if tag != "BT"}
    usable = [link for link in links if link[1] in tags and (link[1] != "BT" or link[::2] not in typed)]
    depths, walks = {}, {(root, "")}
    for depth in range(2 * len(NAMES) + 1 if max_depth is None else max_depth + 1):
        for concept, word in walks:
            if not strict or re.fullmatch("[GP]*|G*I", word):
                depths.setdefault(concept, depth)
        walks = {
            (lower, re.sub(r"([GP]+)\1", r"\1", word + letters[tag]) if strict else "")
            for concept, word in walks
            for lower, tag, upper in usable
            if upper == concept and "I" not in word
        }
    return depths


CHOICES = {
    None: {"BT", "BTG", "BTP", "BTI"},
    "generic": {"BT", "BTG"},
    "partitive,instance": {"BTP", "BTI"},
    "generic,instance": {"BT", "BTG", "BTI"},
}


@pytest.mark.slow
@examples(60)
@given(typed_links, st.none() | st.integers(0, 3))
def test_explosion_equals_a_plain_walk(store, links, depth):
    store.load("v", thesaurus(as_words(links)), profile="skos", accept_violations=True)
    vocabulary = store.vocabulary("v")
    for root in NAMES:
        for relations, tags in CHOICES.items():
            for strict in (False, True):
                found = vocabulary.explode(uri=EX + root, relations=relations, strict=strict, depth=depth)
                assert {short(c.uri): c.depth for c in found.concepts} == reference_walk(
                    links, root, tags, strict, depth
                )
                assert found.total == len(found.concepts)
