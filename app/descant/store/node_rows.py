"""A node's triples as one value in the index."""

import orjson

from descant.rdf.namespaces import RDF, SKOS
from descant.thesaurus import properties
from descant.thesaurus.index import Node

_COMMON = [RDF.type, SKOS.inScheme, *properties.SEMANTIC_RELATIONS, *properties.LABELS.values()]
_ABBREVIATIONS = {predicate: number for number, predicate in enumerate(_COMMON)}


def decode(triples: str) -> Node:
    stated, entailed = {}, {}
    for key, stated_count, values in orjson.loads(triples):
        predicate = _COMMON[key] if isinstance(key, int) else key
        entailed[predicate] = objects = tuple(values)
        if stated_count:
            stated[predicate] = objects[:stated_count]
    return Node(stated, entailed)


def kind_of(node: Node) -> str:
    classes = node.entailed.get(RDF.type, ())
    return "collection" if SKOS.Collection in classes else "scheme" if SKOS.ConceptScheme in classes else ""


def encode(node: Node) -> str:
    """For each predicate, how many of its objects were stated, and its objects with those first."""
    rows = []
    for predicate, objects in node.entailed.items():
        stated = node.stated.get(predicate, ())
        if stated and stated is not objects:
            objects = tuple(dict.fromkeys((*stated, *objects)))
        rows.append((_ABBREVIATIONS.get(predicate, predicate), len(stated), objects))
    return orjson.dumps(rows).decode()
