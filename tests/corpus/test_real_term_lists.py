import pytest

from descant import Source, inspect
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


@pytest.mark.parametrize(
    ("name", "layout", "concepts", "broader"),
    [
        ("gcmd-keywords.csv", "levels", 3382, 3380),
        ("essen-classification.csv", "depth", 1191, 1175),
        ("iab-audience.tsv", "parents", 1558, 1555),
        ("edam.csv", "parents", 3473, 4548),
        ("edam.obo", "obo", 2745, 3045),
        ("isco.csv", "codes", 619, 609),
        ("cofog.csv", "codes", 188, 178),
        ("iptc-media-topics.xlsx", "levels", 1372, 1355),
        ("skos-play-materials.xlsx", "parents", 184, 180),
        ("opentheso.csv", "parents", 7, 4),
        # Counted as written, it has 577 more terms and 9,730 links, because many links have a doubled space.
        ("ieee-thesaurus.csv", "relations", 7113, 8504),
        ("ieee-taxonomy.txt", "outline", 5940, 6883),
        ("vocexcel.xlsx", "flat", 3, 0),
        ("silknow.csv", "flat", 661, 0),
    ],
)
def test_a_real_table_is_read_unaided(corpus, name, layout, concepts, broader):
    found = inspect(corpus / "tables" / name)
    assert (found.layout, found.concepts, found.links, found.doubts) == (layout, concepts, broader, [])
    assert found.collections == {"opentheso.csv": 2, "vocexcel.xlsx": 1}.get(name, 0)
