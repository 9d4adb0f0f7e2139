import pytest

from descant import NotFoundError
from descant.store.index import names
from support import MEDIA, labels


def test_exact_then_prefix_then_word_then_part_of_a_word(samples):
    found = samples.search("Drum")
    assert [(hit.prefLabel, hit.match) for hit in found.results] == [
        ("drum", "exact"),
        ("drum set", "prefix"),
        ("bass drum", "word"),
        ("snare drum", "word"),
        ("goblet drum", "word"),
        ("timpani", "part"),
    ]
    assert (found.total, found.truncated, found.suggestions) == (6, False, [])


def test_a_hit_says_which_label_matched(samples):
    (hit,) = samples.search("violonc").results
    assert (hit.prefLabel, hit.matchedLabel, hit.matchedAs, hit.vocab) == ("cello", "violoncello", "altLabel", "media")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("du\u0308mb", ["dümbelek"]),
        ("sax alt", ["alto saxophone"]),
        ("B♭ clar", ["B♭ clarinet"]),
        ("B clarinet", []),
        ("amour", ["flûte d'amour"]),
        ('oboe" OR *', []),
        ("  ", []),
    ],
)
def test_what_a_text_finds(samples, text, expected):
    assert labels(samples.search(text).results) == expected


def test_pages_add_up_to_the_whole(samples):
    whole = samples.search("s", limit=1000)
    pages = [samples.search("s", limit=7, offset=offset) for offset in range(0, whole.total, 7)]
    assert [hit for page in pages for hit in page.results] == whole.results
    assert {page.total for page in pages} == {whole.total} == {len(whole.results)}
    assert [page.truncated for page in pages] == [True] * (len(pages) - 1) + [False]


def test_within_a_vocabulary_or_a_subtree(samples):
    assert {hit.vocab for hit in samples.search("al").results} >= {"media", "places"}
    assert {hit.vocab for hit in samples.search("al", vocab="places").results} == {"places"}
    assert labels(samples.search("alto", under=f"{MEDIA}reed-instrument").results) == ["alto saxophone"]
    assert samples.search("alto", vocab="media", under="woodwind instrument", limit=1).total == 2
    with pytest.raises(NotFoundError, match="places"):
        samples.search("al", vocab="place")


@pytest.mark.parametrize("comparable", [50_000, 0], ids=["small vocabulary", "large vocabulary"])
def test_near_matches_when_nothing_is_found(samples, monkeypatch, comparable):
    monkeypatch.setattr(names, "_COMPARABLE", comparable)
    found = samples.search("tenro saxophone")
    assert (found.total, found.suggestions[0].prefLabel) == (0, "tenor saxophone")


def test_deprecated_concepts_only_on_request(store, loaded):
    loaded("oboe oboes", ":oboe owl:deprecated true .")
    assert labels(store.search("obo").results) == ["oboes"]
    assert labels(store.search("obo", deprecated=True).results) == ["oboes", "oboe"]


def test_a_chinese_word_is_found_inside_a_label(store, loaded):
    loaded("zurna", ':zurna skos:altLabel "伊斯兰唢呐"@zh .')
    assert labels(store.search("唢呐").results) == ["zurna"]
