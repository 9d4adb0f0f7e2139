"""A whole vocabulary in memory, as its stated triples and its entailed ones."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from descant.rdf.graph import Graph
from descant.rdf.terms import Term, resource
from descant.thesaurus import statistics
from descant.thesaurus.entailment import Schema, entail
from descant.thesaurus.entries import Entry, entry_of
from descant.thesaurus.index import Node

_NODES_AT_A_TIME = 2_000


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
            yield from zip(some, self._nodes(some), strict=True)

    def _nodes(self, subjects: list[Term]) -> Iterator[Node]:
        """Describes many subjects a property at a time, which is quicker than asking every table about each in turn."""
        read = self.entailed.row_reader(subjects)
        # Most tables are shared, by the two graphs or by a property and those that it implies.
        tables = {id(table): table for graph in (self.stated, self.entailed) for table in graph.tables.values()}
        rows = {key: read(table) for key, table in tables.items()}

        def descriptions(graph: Graph) -> list[dict[Term, tuple[Term, ...]]]:
            found: list[dict[Term, tuple[Term, ...]]] = [{} for _ in subjects]
            for predicate, table in graph.tables.items():
                for place, objects in rows[id(table)]:
                    found[place][predicate] = objects
            return found

        entailed = descriptions(self.entailed)
        derives_nothing = all(self.stated.tables.get(p) is table for p, table in self.entailed.tables.items())
        return map(Node, entailed if derives_nothing else descriptions(self.stated), entailed)

    def entries(self, uris: Iterable[str]) -> dict[str, Entry]:
        return {uri: entry for uri in uris if (entry := entry_of(self.entailed.describe(resource(uri))))}
