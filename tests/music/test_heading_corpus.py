import runpy

import pytest

from descant.api.music_sources import media_thesaurus
from descant.music.headings.cataloguer import Cataloguer
from support import ROOT

benchmark = runpy.run_path(str(ROOT / "benchmarks" / "headings.py"))


@pytest.mark.parametrize("with_lcmpt", [False, True])
def test_the_pattern_headings_of_lcsh_are_analysed_and_rebuilt(corpus, headings, store, with_lcmpt):
    if with_lcmpt:
        store.load("lcmpt", corpus / "lcmpt.ttl", profile="lcmpt", accept_violations=True)
    patterns = list(filter(benchmark["PATTERN"].match, headings))
    score = benchmark["score"](Cataloguer(media_thesaurus(store)), patterns)
    assert score.total >= 4_000
    assert score.analysed / score.total >= 0.98
    assert score.rebuilt / score.total >= 0.95


def test_every_heading_of_lcsh_gets_a_verdict(headings):
    cataloguer = Cataloguer(media_thesaurus(None))
    verdicts = {text: cataloguer.analyse(text).verdict for text in headings}
    assert (len(headings), verdicts["Tacos"]) == (463_254, "not-music")
    assert list(verdicts.values()).count("not-music") / len(verdicts) > 0.95
