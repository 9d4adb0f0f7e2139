"""Seeded thesauri of any size: about six triples a concept, with polyhierarchy and two languages."""

import csv
import gzip
import os
import random
from pathlib import Path

NAMESPACE = "https://example.org/concept/"
_SYLLABLES = [consonant + vowel for consonant in "bcdfghklmnprstvz" for vowel in "aeiou"]


def corpus_file(name):
    """A real file, if DESCANT_CORPUS names the folder."""
    path = Path(os.environ.get("DESCANT_CORPUS", "/nowhere"), name)
    return path if path.exists() else None


def labels(size, rng):
    """LCSH's headings where the corpus has them, and then made-up words."""
    found = {}
    if path := corpus_file("lcsh-headings.csv.gz"):
        with gzip.open(path, "rt", encoding="utf-8") as lines:
            headings = [row["subject"] for row in csv.DictReader(lines)]
        found = dict.fromkeys(rng.sample(headings, min(size, len(headings))))
    while len(found) < size:
        found[f"{_word(rng).title()} {_word(rng)}"] = None
    return list(found)


def _word(rng):
    return "".join(rng.choices(_SYLLABLES, k=rng.randint(2, 4)))


def parents(number, rng):
    """Eight children to a parent. One in ten has a second parent, on the same level so that neither is redundant."""
    if number < 8:
        return []
    first = number // 8 - 1
    second = first + rng.choice([-1, 1])
    return [first, second] if rng.random() < 0.1 and _level(second) == _level(first) else [first]


def _level(number):
    return -1 if number < 0 else 1 + _level(number // 8 - 1)


def generate(size, folder, seed=1):
    path = Path(folder, f"generated-{size}.ttl")
    rng = random.Random(seed)
    with path.open("w", encoding="utf-8") as file:
        file.write(f"@prefix : <{NAMESPACE}> .\n@prefix skos: <http://www.w3.org/2004/02/skos/core#> .\n\n")
        file.write(':scheme a skos:ConceptScheme ; skos:prefLabel "Generated"@en .\n\n')
        for number, label in enumerate(labels(size, rng)):
            text = label.replace("\\", "\\\\").replace('"', '\\"')
            broader = ", ".join(f":c{parent}" for parent in parents(number, rng))
            file.write(
                f":c{number} a skos:Concept ;\n"
                f'    skos:prefLabel "{text}"@en, "{_word(rng).title()} {_word(rng)}"@de ;\n'
                f'    skos:altLabel "{_word(rng)} {_word(rng)}"@en ;\n'
                f"    {f'skos:broader {broader}' if broader else 'skos:topConceptOf :scheme'} ;\n"
                "    skos:inScheme :scheme .\n\n"
            )
    return path
