"""An immutable graph, laid out by predicate because entailment and validation work a predicate at a time."""

import gc
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import chain, compress, count
from typing import Self

from descant.rdf.terms import Term, Triple, is_resource

Table = Mapping[Term, tuple[Term, ...]]
"""The objects of one predicate, by subject."""

Description = Mapping[Term, tuple[Term, ...]]
"""The objects of one subject, by predicate."""

RowReader = Callable[[Table], list[tuple[int, tuple[Term, ...]]]]
"""A function that gives the objects which a table has for some subjects, each with the subject's place among them."""

_EMPTY: Table = {}


class Graph:
    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self.tables = _tables_of(triples)

    @staticmethod
    def from_tables(tables: Mapping[Term, Table]) -> "Graph":
        return Graph().with_tables(tables)

    def with_tables(self, tables: Mapping[Term, Table]) -> Self:
        """Returns a graph of the same kind as this one, which has these tables in place of its own."""
        graph = type(self)()
        graph.tables = {predicate: table for predicate, table in tables.items() if table}
        return graph

    def table(self, predicate: Term) -> Table:
        return self.tables.get(predicate, _EMPTY)

    def objects(self, subject: Term, predicate: Term) -> tuple[Term, ...]:
        return self.tables.get(predicate, _EMPTY).get(subject, ())

    def describe(self, subject: Term) -> Description:
        return {predicate: table[subject] for predicate, table in self.tables.items() if subject in table}

    def row_reader(self, subjects: list[Term]) -> RowReader:
        """Returns a function that reads many subjects' rows from a table of this graph, or of one made from it."""

        def read(table: Table) -> list[tuple[int, tuple[Term, ...]]]:
            column = list(map(table.get, subjects))
            return list(zip(compress(count(), column), filter(None, column), strict=True))

        return read

    def subjects(self) -> list[Term]:
        return sorted(set().union(*self.tables.values()))

    def pairs(self, predicate: Term) -> Iterator[tuple[Term, Term]]:
        return ((subject, o) for subject, objects in self.table(predicate).items() for o in objects)

    def instances(self, kind: Term, *, by: Term) -> list[Term]:
        """Returns the subjects that have `kind` among their objects of the predicate `by`."""
        return [subject for subject, objects in self.table(by).items() if kind in objects]

    def distinct_objects(self, predicate: Term) -> list[Term]:
        return list(dict.fromkeys(chain.from_iterable(self.table(predicate).values())))

    def subjects_lacking(self, predicate: Term, kinds: Collection[Term], *, by: Term) -> list[Term]:
        """Returns the subjects of a predicate that have none of `kinds` among their objects of the predicate `by`."""
        wanted, table = set(kinds), self.table(by)
        return [subject for subject in self.table(predicate) if wanted.isdisjoint(table.get(subject, ()))]

    def inverse(self, predicate: Term) -> Table:
        """Returns a predicate's table turned round, without the objects that cannot be subjects."""
        subjects = defaultdict(list)
        for subject, objects in self.table(predicate).items():
            for o in objects:
                subjects[o].append(subject)
        return {o: tuple(found) for o, found in subjects.items() if is_resource(o)}

    def plus(self, triples: Iterable[Triple]) -> Self:
        """Returns a graph with these triples added. It shares the tables that do not change with this one."""
        return self.plus_tables(_tables_of(triples).items())

    def plus_tables(self, tables: Iterable[tuple[Term, Table]]) -> Self:
        """Returns a graph with these predicates' tables added, which is quicker than adding their triples."""
        united = dict(self.tables)
        for predicate, table in tables:
            united[predicate] = self._merged(united.get(predicate, _EMPTY), table)
        return self.with_tables(united)

    def minus(self, triples: Iterable[Triple]) -> Self:
        tables = dict(self.tables)
        for predicate, unwanted in Graph(triples).tables.items():
            table = tables[predicate] = dict(self.table(predicate).items())
            for subject, objects in unwanted.items():
                gone = set(objects)
                if kept := tuple(o for o in table.pop(subject, ()) if o not in gone):
                    table[subject] = kept
        return self.with_tables(tables)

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
        return sum(sum(map(len, table.values())) for table in self.tables.values())

    def __contains__(self, triple: Triple) -> bool:
        return triple[2] in self.objects(triple[0], triple[1])

    def _merged(self, table: Table, more: Table) -> Table:
        """Returns the union of two tables. It is one of them, and not a copy, if the other adds nothing."""
        if not table or table is more:
            return more
        changed = {subject: objects for subject, objects in more.items() if table.get(subject) != objects}
        for subject in changed.keys() & table.keys():
            changed[subject] = tuple(dict.fromkeys((*table[subject], *changed[subject])))
        return {**table, **changed} if changed else table


def _tables_of(triples: Iterable[Triple]) -> dict[Term, Table]:
    # Most subjects have one object for each predicate, so only the further ones are gathered in lists.
    first: dict[Term, dict[Term, tuple[Term, ...]]] = defaultdict(dict)
    further: dict[Term, dict[Term, list[Term]]] = defaultdict(lambda: defaultdict(list))
    for subject, predicate, o in triples:
        if subject in (table := first[predicate]):
            further[predicate][subject].append(o)
        else:
            table[subject] = (o,)
    for predicate, rows in further.items():
        table = first[predicate]
        for subject, objects in rows.items():
            table[subject] = tuple(dict.fromkeys((*table[subject], *objects)))
    return dict(reversed(first.items()))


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
