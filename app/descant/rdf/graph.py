"""An immutable graph, laid out by predicate because entailment and validation work a predicate at a time."""

import gc
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from descant.rdf.terms import Term, Triple

Table = Mapping[Term, tuple[Term, ...]]
"""The objects of one predicate, by subject."""

Description = Mapping[Term, tuple[Term, ...]]
"""The objects of one subject, by predicate."""

_EMPTY: Table = {}


class Graph:
    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self.tables: dict[Term, Table] = {}
        self._absorb(triples)

    @classmethod
    def from_tables(cls, tables: Mapping[Term, Table]) -> "Graph":
        graph = cls()
        graph.tables = {predicate: table for predicate, table in tables.items() if table}
        return graph

    def table(self, predicate: Term) -> Table:
        return self.tables.get(predicate, _EMPTY)

    def objects(self, subject: Term, predicate: Term) -> tuple[Term, ...]:
        return self.tables.get(predicate, _EMPTY).get(subject, ())

    def describe(self, subject: Term) -> Description:
        return {predicate: table[subject] for predicate, table in self.tables.items() if subject in table}

    def subjects(self) -> list[Term]:
        return sorted(set().union(*self.tables.values()))

    def pairs(self, predicate: Term) -> Iterator[tuple[Term, Term]]:
        return ((subject, o) for subject, objects in self.table(predicate).items() for o in objects)

    def instances(self, kind: Term, *, by: Term) -> list[Term]:
        """Returns the subjects that have `kind` among their objects of the predicate `by`."""
        return [subject for subject, objects in self.table(by).items() if kind in objects]

    def plus(self, triples: Iterable[Triple]) -> "Graph":
        """Returns a graph with these triples added. It shares the tables that do not change with this one."""
        graph = Graph.from_tables(self.tables)
        graph._absorb(triples)
        return graph

    def minus(self, triples: Iterable[Triple]) -> "Graph":
        tables = dict(self.tables)
        for predicate, unwanted in Graph(triples).tables.items():
            table = tables[predicate] = dict(self.table(predicate))
            for subject, objects in unwanted.items():
                gone = set(objects)
                if kept := tuple(o for o in table.pop(subject, ()) if o not in gone):
                    table[subject] = kept
        return Graph.from_tables(tables)

    def difference(self, other: "Graph") -> Iterator[Triple]:
        """Yields the triples that `other` lacks."""
        for predicate, table in self.tables.items():
            theirs = other.table(predicate)
            if table is theirs:
                continue
            for subject, objects in table.items():
                if (shared := theirs.get(subject, ())) != objects:
                    known = set(shared)
                    yield from ((subject, predicate, o) for o in objects if o not in known)

    def __iter__(self) -> Iterator[Triple]:
        for predicate, table in self.tables.items():
            for subject, objects in table.items():
                for o in objects:
                    yield subject, predicate, o

    def __len__(self) -> int:
        return sum(len(objects) for table in self.tables.values() for objects in table.values())

    def __contains__(self, triple: Triple) -> bool:
        return triple[2] in self.objects(triple[0], triple[1])

    def _absorb(self, triples: Iterable[Triple]) -> None:
        grouped: dict[Term, dict[Term, list[Term]]] = defaultdict(lambda: defaultdict(list))
        for subject, predicate, o in triples:
            grouped[predicate][subject].append(o)
        while grouped:
            predicate, additions = grouped.popitem()
            table = dict(self.table(predicate))
            for subject, objects in additions.items():
                if subject in table:
                    table[subject] = tuple(dict.fromkeys((*table[subject], *objects)))
                else:
                    table[subject] = tuple(objects if len(objects) == 1 else dict.fromkeys(objects))
            self.tables[predicate] = table


def triples_of(subject: Term, description: Description) -> Iterator[Triple]:
    return ((subject, predicate, o) for predicate, objects in description.items() for o in objects)


@contextmanager
def bulk_work() -> Iterator[None]:
    """Pauses the cycle collector, which would rescan a large graph again and again while it is built."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
