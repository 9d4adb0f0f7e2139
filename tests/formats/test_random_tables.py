from random import Random

import pytest

from descant.formats.reading import read_despite_doubts
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import plain
from support import random_tables
from support.term_lists import listing


def outcome(layout, seed):
    """Returns whether a random table was read, having checked that it was read exactly if so."""
    random = Random(f"{layout} {seed}")
    terms = random_tables.thesaurus(random)
    text = random_tables.WRITERS[layout](random, terms)
    reading = read_despite_doubts([listing(text)])
    if reading.doubts:
        assert all(doubt.answers for doubt in reading.doubts), f"{reading.doubts}\n{text}"
        return False
    graph = reading.graph
    labels = {concept: plain(label) for concept, label in graph.pairs(SKOS.prefLabel)}
    pairs = [*graph.pairs(SKOS.broader), *((lower, upper) for upper, lower in graph.pairs(SKOS.narrower))]
    context = f"{seed} {reading.summaries}\n{text}"
    assert sorted(labels.values()) == sorted(term.label for term in terms if is_written(layout, term, terms)), context
    assert len(graph.instances(SKOS.Concept, by=RDF.type)) == len(labels), context
    assert {(labels.get(lower), labels.get(upper)) for lower, upper in pairs} == random_tables.links(terms), context
    return True


def is_written(layout, term, terms):
    return layout != "relations" or term.parent or any(other.parent is term for other in terms)


@pytest.mark.parametrize("seeds", [25, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("layout", random_tables.WRITERS)
def test_a_random_thesaurus_is_read_exactly_or_stopped(layout, seeds):
    read = sum(outcome(layout, seed) for seed in range(seeds))
    # With no rows for the upper terms and no headings, levels cannot be told from attributes, and are mostly stopped.
    assert read >= (0 if layout == "levels as leaves" else seeds / 2)
