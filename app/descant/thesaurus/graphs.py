"""A whole vocabulary in memory, as its stated triples and its entailed ones."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress

from descant.rdf.graph import Description, Graph
from descant.rdf.terms import Term, resource
from descant.thesaurus import statistics
from descant.thesaurus.entailment import Schema, entail
from descant.thesaurus.entries import Entry, entry_of
from descant.thesaurus.index import Node

_NODES_AT_A_TIME = 500


@dataclass(frozen=True)
class Graphs:
    stated: Graph
    entailed: Graph
    schema: Schema

    @classmethod
    def of(cls, stated: Graph) -> "Graphs":
        schema = Schema.of(stated)
        return cls(stated, entail(stated, schema), schema)

    def concept_count(self) -> int:
        return statistics.concept_count(self.entailed)

    def node(self, subject: Term) -> Node:
        return Node(self.stated.describe(subject), self.entailed.describe(subject))

    def nodes(self) -> Iterator[tuple[Term, Node]]:
        """Yields every node, in the order of the terms."""
        subjects = self.entailed.subjects()
        for start in range(0, len(subjects), _NODES_AT_A_TIME):
            some = subjects[start : start + _NODES_AT_A_TIME]
            nodes = map(Node, _descriptions(self.stated, some), _descriptions(self.entailed, some))
            yield from zip(some, nodes, strict=True)

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        return {uri: entry for uri in uris if (entry := entry_of(self.entailed.describe(resource(uri))))}


def _descriptions(graph: Graph, subjects: list[Term]) -> Sequence[Description]:
    """Describes many subjects a property at a time, which is quicker than asking every table about each in turn."""
    found: list[dict[Term, tuple[Term, ...]]] = [{} for _ in subjects]
    for predicate, table in graph.tables.items():
        column = list(map(table.get, subjects))
        for description, objects in zip(compress(found, column), filter(None, column), strict=True):
            description[predicate] = objects
    return found
