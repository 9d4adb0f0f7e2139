import unicodedata

import pytest

from descant.thesaurus.labels import fold
from descant.thesaurus.languages import choose_language


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Dümbelek", "dumbelek"),
        (unicodedata.normalize("NFD", "dümbelek"), "dümbelek"),
        ("flûte d’amour", "FLUTE D'AMOUR"),
        ("mezzo-soprano", " mezzo  soprano "),
        ("Straße", "strasse"),
        ("Łódź", "lodz"),
        ("F# major", "F♯ major"),
        ("ʻūd", "ud"),
    ],
)
def test_folds_alike(one, other):
    assert fold(one) == fold(other)


@pytest.mark.parametrize(
    ("one", "other"),
    [("B♭ clarinet", "B clarinet"), ("F♯", "F"), ("C++", "C"), ("कि", "क"), ("が", "か"), ("?", "!")],
)
def test_folds_apart(one, other):
    assert fold(one) != fold(other)


@pytest.mark.parametrize(
    ("available", "wanted", "chosen"),
    [
        (["en", "en-gb"], ["en-gb"], "en-gb"),
        (["de", "en", "en-us"], ["en-gb"], "en"),
        (["de", "en-gb"], ["en"], "en-gb"),
        (["de", "fr"], ["it", "fr"], "fr"),
        (["de", ""], ["it"], ""),
        (["fr", "de"], [], "de"),
    ],
)
def test_choosing_a_language(available, wanted, chosen):
    assert choose_language(available, tuple(wanted)) == chosen
