"""A draft that amends its long lists derives just what entailing the whole graph would."""

import random

import pytest

from descant.rdf.graph import Graph
from descant.rdf.namespaces import ISOTHES, OWL, RDF, RDFS, SKOS, SKOSXL
from descant.rdf.terms import literal, plain
from descant.thesaurus import long_lists
from descant.thesaurus.editing.draft import Draft
from descant.thesaurus.graphs import Graphs
from support import EX

NODES = [*(f"<{EX}{n}>" for n in range(7)), "<http://elsewhere.example/a>"]
PART, WHOLE = f"<{EX}part>", f"<{EX}whole>"
DECLARATIONS = [(PART, RDFS.subPropertyOf, SKOS.narrower), (WHOLE, OWL.inverseOf, PART)]
LINKS = [SKOS.broader, SKOS.narrower, SKOS.related, SKOS.member, SKOS.exactMatch, ISOTHES.broaderGeneric, PART, WHOLE]


def some_triple(rng):
    subject, text = rng.choice(NODES), literal(rng.choice("abc"), "en")
    if rng.random() < 0.7:
        return subject, rng.choice(LINKS), rng.choice([*NODES, text])
    return rng.choice(
        [
            (subject, RDF.type, rng.choice([SKOS.Concept, *NODES[:2]])),
            (subject, rng.choice([SKOS.prefLabel, SKOS.altLabel, SKOSXL.literalForm, SKOS.scopeNote]), text),
            (subject, SKOSXL.prefLabel, rng.choice(NODES)),
        ]
    )


def as_sets(node):
    return [{predicate: sorted(objects) for predicate, objects in description.items()} for description in node]


@pytest.mark.parametrize("seed", range(6))
def test_a_draft_agrees_with_the_whole_graph_after_each_change(monkeypatch, seed):
    monkeypatch.setattr(long_lists, "LONG", 1 + seed % 2)
    rng = random.Random(seed)
    stated = {some_triple(rng) for _ in range(60)}
    base = Graphs.of(Graph([*DECLARATIONS, *sorted(stated)]))
    draft = Draft(base, base.schema, lambda node: NODES)
    for step in range(30):
        earlier, before = draft.node(NODES[0]), as_sets(draft.node(NODES[0]))
        remove, add = set(rng.sample(sorted(stated), 2)), {some_triple(rng) for _ in range(2)}
        draft.change(add=add, remove=remove)
        stated = stated - remove | add
        whole = Graphs.of(Graph([*DECLARATIONS, *sorted(stated)]))
        assert [as_sets(draft.node(node)) for node in NODES] == [as_sets(whole.node(node)) for node in NODES]
        assert draft.entries(map(plain, NODES)) == whole.entries(map(plain, NODES))
        assert as_sets(earlier) == before
        if step == 15:
            draft = draft.successor()
