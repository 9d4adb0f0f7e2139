"""The endpoint's SPARQL 1.1 Service Description."""

from collections.abc import Iterable

from descant.rdf.namespaces import RDF, Namespace
from descant.rdf.terms import Triple, iri
from descant.sparql.evaluation import GRAPH_FORMATS, TABLE_FORMATS

SD = Namespace("http://www.w3.org/ns/sparql-service-description#")


def describe_service(endpoint: str, graphs: Iterable[str]) -> list[Triple]:
    service, dataset = "_:service", "_:dataset"
    triples = [
        (service, RDF.type, SD.Service),
        (service, SD.endpoint, iri(endpoint)),
        (service, SD.supportedLanguage, SD.SPARQL11Query),
        (service, SD.feature, SD.UnionDefaultGraph),
        (service, SD.defaultDataset, dataset),
        (dataset, RDF.type, SD.Dataset),
        (dataset, SD.defaultGraph, "_:merged"),
        ("_:merged", RDF.type, SD.Graph),
    ]
    triples += [(service, SD.resultFormat, iri(format.iri)) for format in TABLE_FORMATS.values()]
    triples += [(service, SD.resultFormat, iri(format.iri)) for format in GRAPH_FORMATS.values()]
    for number, graph in enumerate(graphs):
        node = f"_:graph{number}"
        triples += [(dataset, SD.namedGraph, node), (node, RDF.type, SD.NamedGraph), (node, SD["name"], iri(graph))]
    return triples
