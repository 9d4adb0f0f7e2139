"""Measures the analyser and the builder on the headings of LCSH.

DESCANT_CORPUS=FOLDER python benchmarks/headings.py [--misses] [--sample N]
"""

import argparse
import csv
import gzip
import os
import random
import re
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import descant
from descant.api.music_sources import media_thesaurus
from descant.music.headings.cataloguer import Cataloguer
from descant.music.headings.parts import Parts, Performer
from descant.music.headings.results import Heading, HeadingMedium

SEED = 250
# Written out from H 250 2.a, and not taken from the tables under test.
_NUMBER = r"((Brass|String|Wind|Woodwind|Vocal|Sacred vocal) )?(?i:duets|trios|(quar|quin|sex|sep|oc)tets|nonets)"
_NAMED = (
    r"Canons, fugues, etc\.|Chaconnes|Chorale preludes|Concertos|Marches|(Sacred m|M)onologues with music|Overtures|"
    r"Passacaglias|Potpourris|Rondos|Scherzos|Sonatas|Suites|Symphonic poems|Symphonies|Trio sonatas|Variations|"
    r"Choruses(, Sacred|, Secular)?|Sacred songs|Songs|Vocalises"
)
PATTERN = re.compile(rf"({_NUMBER}|{_NAMED})( \(| with )|[^-]* with [a-z ]*(orchestra|ensemble|band)($|--|, Arr)")
PAIR = re.compile(r"(?!.*--).+ and .+ music")


@dataclass
class Score:
    """`misses` holds each heading that was not analysed or not rebuilt, with what came instead."""

    total: int = 0
    analysed: int = 0
    rebuilt: int = 0
    misses: list[tuple[str, str]] = field(default_factory=list)

    def __str__(self) -> str:
        shares = (f"{n:,} ({n / self.total:.1%})" for n in (self.analysed, self.rebuilt))
        return "{:,} headings, {} analysed, {} rebuilt".format(self.total, *shares)


def read_headings(corpus: Path) -> list[str]:
    with gzip.open(corpus / "lcsh-headings.csv.gz", "rt", encoding="utf-8") as file:
        return [row["subject"] for row in csv.DictReader(file)]


def score(cataloguer: Cataloguer, headings: list[str], derive_form: bool = False) -> Score:
    """Analysed means accepted, with a medium found. `derive_form` withholds forms such as Wind quintets."""
    shuffler, result = random.Random(SEED), Score(len(headings))
    for text in headings:
        found = cataloguer.analyse(text)
        has_medium = bool(found.media or found.accompaniment)
        analysed = has_medium and found.verdict in ("pattern", "needs-record")
        rebuilt = cataloguer.build(_shuffled_parts(found, shuffler, derive_form)).heading if has_medium else None
        result.analysed += analysed
        result.rebuilt += rebuilt == text
        if not analysed or rebuilt != text:
            result.misses.append((text, f"{rebuilt}" if analysed else f"{rebuilt} [{found.verdict}: {found.reason}]"))
    return result


def _shuffled_parts(found: Heading, shuffler: random.Random, derive_form: bool) -> Parts:
    def shuffled(media: list[HeadingMedium]) -> list[Performer]:
        return [Performer(m.term, m.count, m.hands, m.parts, m.players) for m in shuffler.sample(media, len(media))]

    withheld = derive_form and found.media and re.fullmatch(_NUMBER, found.form or "")
    return Parts(
        form=None if withheld else found.form,
        media=shuffled(found.media),
        accompaniment=shuffled(found.accompaniment),
        unaccompanied=found.unaccompanied,
        style=found.style,
        language=found.language,
        arranged=found.arranged and not any(part.text.endswith("Arranged") for part in found.subdivisions),
        subdivisions=found.subdivisions,
    )


def _report(name: str, cataloguer: Cataloguer, headings: list[str], asked: argparse.Namespace) -> None:
    patterns = list(filter(PATTERN.match, headings))
    scores = {
        "pattern headings": score(cataloguer, patterns),
        "the same, deriving Trios, Wind quintets, etc.": score(cataloguer, patterns, derive_form=True),
        "X and Y music": score(cataloguer, list(filter(PAIR.fullmatch, headings))),
    }
    for title, result in scores.items():
        print(f"{name}, {title}: {result}")
    for text, instead in scores["pattern headings"].misses if asked.misses else ():
        print(f"    {text}  ->  {instead}")
    if asked.sample:
        verdicts = {text: cataloguer.analyse(text).verdict for text in headings}
        print(f"{name}, all {len(headings):,}: {dict(Counter(verdicts.values()).most_common())}")
        music = [text for text, verdict in verdicts.items() if verdict != "not-music" and not PATTERN.match(text)]
        print(f"{asked.sample} of the {len(music):,} taken for music, pattern headings aside:")
        for text in random.Random(SEED).sample(music, asked.sample):
            print(f"    {verdicts[text]}: {text}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--misses", action="store_true", help="list the pattern headings that were missed")
    parser.add_argument("--sample", type=int, default=0, help="analyse every heading, and show N taken for music")
    asked, corpus = parser.parse_args(), Path(os.environ["DESCANT_CORPUS"])
    headings = read_headings(corpus)
    with tempfile.TemporaryDirectory() as folder, descant.Store(folder) as store:
        store.load("lcmpt", corpus / "lcmpt.ttl", profile="lcmpt", accept_violations=True)
        _report("LCMPT", Cataloguer(media_thesaurus(store)), headings, asked)
    _report("Sample", Cataloguer(media_thesaurus(None)), headings, asked)


if __name__ == "__main__":
    main()
