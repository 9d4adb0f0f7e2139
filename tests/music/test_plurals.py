import pytest

from descant.thesaurus.plurals import plural, singulars


@pytest.mark.parametrize(
    ("one", "several"),
    [
        ("cello", "cellos"),
        ("double bass", "double basses"),
        ("mixed chorus", "mixed choruses"),
        ("psaltery", "psalteries"),
        ("hurdy-gurdy", "hurdy-gurdies"),
        ("ney", "neys"),
        ("music box", "music boxes"),
        ("leaf", "leaves"),
        ("fife", "fifes"),
        ("viola da gamba", "violas da gamba"),
        ("oboe d'amore", "oboes d'amore"),
        ("tar (lute)", "tars (lute)"),
        ("horn in F", "horns in F"),
        ("cor anglais", "cors anglais"),
    ],
)
def test_plurals_go_both_ways(one, several):
    assert plural(one) == several
    assert one in singulars(several)


@pytest.mark.parametrize(
    "term",
    ["percussion", "timpani", "electronics", "castanets", "ondes Martenot", "pardessus de viole", "mixed media", ""],
)
def test_some_terms_do_not_change(term):
    assert plural(term) == term


def test_a_singular_is_not_taken_for_a_plural():
    assert singulars("bass") == singulars("viola") == singulars("s") == []
