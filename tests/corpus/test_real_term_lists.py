import pytest

from descant import Source
from descant.formats.reading import read
from descant.rdf.namespaces import RDF, SKOS
from descant.rdf.terms import plain
from descant.thesaurus.entailment import entail


def graph_of(path):
    return read([Source.from_path(path)]).graph


def links(graph):
    return {tuple(plain(graph.objects(end, SKOS.prefLabel)[0]) for end in pair) for pair in graph.pairs(SKOS.broader)}


@pytest.mark.parametrize(("name", "concepts", "broader"), [("tgm.txt", 7063, 7330), ("uat.csv", 2275, 2645)])
def test_concepts_and_broader_links(corpus, name, concepts, broader):
    graph = graph_of(corpus / name)
    assert (len(graph.instances(SKOS.Concept, by=RDF.type)), len(links(graph))) == (concepts, broader)
    assert links(entail(graph)) == links(graph)


def test_mimo_loads_with_its_accents_and_without_its_slip(corpus, store):
    result = store.load("mimo", corpus / "mimo.csv")
    assert (result.concepts, result.violations) == (2373, 0)
    mimo = store.vocabulary("mimo")
    assert mimo.concept("Piano à pédalier").prefLabel == "Piano à pédalier"
    assert mimo.concept("Walet-hkok").broader == mimo.concept("Va let kyot").broader
