"""A whole vocabulary in memory, as its stated triples and its entailed ones."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from descant.rdf.graph import Graph
from descant.rdf.terms import Term, resource
from descant.thesaurus import statistics
from descant.thesaurus.entailment import Schema, entail
from descant.thesaurus.entries import Entry, entry_of
from descant.thesaurus.index import Node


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
        return ((subject, self.node(subject)) for subject in self.entailed.subjects())

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        return {uri: entry for uri in uris if (entry := entry_of(self.entailed.describe(resource(uri))))}
