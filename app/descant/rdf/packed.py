"""A graph whose tables are arrays of numbers, for work on all of a large vocabulary at once.

A Python loop over a million strings takes a second, and the same step on an array a millisecond. A packed graph is
still a `Graph`: its tables turn themselves into strings as far as they are read.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, ItemsView, Iterable, Iterator, Mapping, ValuesView
from functools import cached_property
from itertools import chain, islice
from typing import Any, Self

import numpy as np

from descant.rdf.graph import Graph, RowReader, Table
from descant.rdf.numbering import NumberedTriples, Numbering
from descant.rdf.pairs import NO_PAIRS, Nodes, Pairs, first_of_each, numbers_in
from descant.rdf.term_arrays import TermArrays
from descant.rdf.terms import Term, Triple

# Reading one row from the arrays costs about as much as putting this many in a dictionary.
_ROWS_FOR_A_LOOKUP = 4
_TRIPLES_AT_A_TIME = 2_000


class Column(Mapping[Term, tuple[Term, ...]]):
    """One predicate's table. It is given as pairs of numbers or as rows of terms, and makes the other on request."""

    def __init__(self, terms: TermArrays, content: Pairs | Table) -> None:
        self._terms = terms
        self._pairs: Pairs | None = content if isinstance(content, Pairs) else None
        self._rows: Table | None = None if isinstance(content, Pairs) else content
        self._lookups_left = len(content) // _ROWS_FOR_A_LOOKUP

    @property
    def pairs(self) -> Pairs:
        if self._pairs is None:
            rows = self.rows
            starts = self._terms.numbers(rows).repeat(np.fromiter(map(len, rows.values()), np.int32))
            self._pairs = Pairs.of(starts, self._terms.numbers(chain.from_iterable(rows.values())))
        return self._pairs

    @property
    def rows(self) -> Table:
        if self._rows is None:
            self._rows = dict(zip(self, _rows(self._terms, self.pairs), strict=True))
        return self._rows

    def get(self, subject: Term, default: Any = None) -> Any:
        if self._rows is not None:
            return self._rows.get(subject, default)
        self._lookups_left -= 1
        if self._lookups_left < 0:
            return self.rows.get(subject, default)
        number, starts = self._terms.numbering.find(subject, -1), self._starts
        first = bisect_left(starts, number)
        if first == len(starts) or starts[first] != number:
            return default
        return tuple(self._terms.named(self.pairs.ends[first : bisect_right(starts, number, first)]))

    def __getitem__(self, subject: Term) -> tuple[Term, ...]:
        row: tuple[Term, ...] | None = self.get(subject)
        if row is None:
            raise KeyError(subject)
        return row

    def __contains__(self, subject: Any) -> bool:
        return self.get(subject) is not None

    def __iter__(self) -> Iterator[Term]:
        if self._rows is not None:
            return iter(self._rows)
        return map(self._terms.numbering.terms.__getitem__, self.pairs.starts[first_of_each(self.pairs.starts)].data)

    def __len__(self) -> int:
        return int(first_of_each(self.pairs.starts).sum()) if self._rows is None else len(self._rows)

    def __bool__(self) -> bool:
        return bool(self._pairs or self._rows)

    def items(self) -> ItemsView[Term, tuple[Term, ...]]:
        return self.rows.items()

    def values(self) -> ValuesView[tuple[Term, ...]]:
        return self.rows.values()

    @cached_property
    def _starts(self) -> memoryview:
        return self.pairs.starts.data


class PackedGraph(Graph):
    """A graph whose tables are all columns with one numbering, as are those of the graphs that are made from it."""

    def __init__(self, terms: TermArrays, tables: Mapping[Term, Table | Pairs]) -> None:
        self.terms = terms
        self.tables = {p: t if isinstance(t, Column) else Column(terms, t) for p, t in tables.items() if t}

    @classmethod
    def of(cls, graph: Graph) -> "PackedGraph":
        """Returns the graph in packed form. Each table is numbered only if its pairs are asked for."""
        return graph if isinstance(graph, PackedGraph) else cls(TermArrays(Numbering()), graph.tables)

    @classmethod
    def of_numbered(cls, triples: NumberedTriples) -> "PackedGraph":
        subjects, predicates, objects = (np.frombuffer(column, np.int32) for column in triples.columns)
        by_predicate = Pairs.of(predicates, np.arange(len(predicates)))
        cuts = np.flatnonzero(first_of_each(by_predicate.starts))
        terms = TermArrays(triples.numbering)
        rows = zip(terms.named(by_predicate.starts[cuts]), np.split(by_predicate.ends, cuts[1:]), strict=False)
        return cls(terms, {predicate: Pairs.of(subjects[at], objects[at]) for predicate, at in rows})

    @classmethod
    def of_triples(cls, triples: Iterable[Triple]) -> "PackedGraph":
        numbered, remaining = NumberedTriples(), iter(triples)
        while some := list(islice(remaining, _TRIPLES_AT_A_TIME)):
            numbered.add(*zip(*some, strict=True))
        return cls.of_numbered(numbered)

    def with_tables(self, tables: Mapping[Term, Table | Pairs]) -> Self:
        return type(self)(self.terms, tables)

    def links(self, predicate: Term) -> Pairs:
        """Returns a predicate's table as numbers. That may number new terms, and so lengthen later sets of nodes."""
        column = self.tables.get(predicate)
        return column.pairs if isinstance(column, Column) else NO_PAIRS

    def having(self, predicate: Term, objects: Collection[Term]) -> Nodes:
        """Returns the subjects that have any of these objects."""
        links = self.links(predicate)
        return self.terms.nodes(links.ending_in(self.terms.nodes_of(objects)).starts)

    def pairs(self, predicate: Term) -> Iterator[tuple[Term, Term]]:
        links, term = self.links(predicate), self.terms.numbering.terms.__getitem__
        return zip(map(term, links.starts.data), map(term, links.ends.data), strict=True)

    def __iter__(self) -> Iterator[Triple]:
        return ((subject, predicate, o) for predicate in self.tables for subject, o in self.pairs(predicate))

    def __len__(self) -> int:
        return sum(len(self.links(predicate)) for predicate in self.tables)

    def subjects(self) -> list[Term]:
        starts = np.concatenate([NO_PAIRS.starts, *(self.links(predicate).starts for predicate in self.tables)])
        return sorted(self.terms.named(numbers_in(self.terms.nodes(starts))))

    def row_reader(self, subjects: list[Term]) -> RowReader:
        places = Pairs(np.arange(len(subjects), dtype=np.int32), self.terms.numbers(subjects))

        def read(table: Table) -> list[tuple[int, tuple[Term, ...]]]:
            assert isinstance(table, Column)
            found = places.then(table.pairs)
            return list(zip(found.starts[first_of_each(found.starts)].tolist(), _rows(self.terms, found), strict=True))

        return read

    def instances(self, kind: Term, *, by: Term) -> list[Term]:
        return self.terms.named(numbers_in(self.having(by, [kind])))

    def distinct_objects(self, predicate: Term) -> list[Term]:
        links = self.links(predicate)
        return self.terms.named(numbers_in(self.terms.nodes(links.ends)))

    def subjects_lacking(self, predicate: Term, kinds: Collection[Term], *, by: Term) -> list[Term]:
        starts = self.links(predicate).starts
        lacking = starts[~self.having(by, kinds)[starts]]
        return self.terms.named(lacking[first_of_each(lacking)])

    def inverse(self, predicate: Term) -> Table:
        links = self.links(predicate)
        return Column(self.terms, links.ending_in(self.terms.resources).inverse())

    def _merged(self, table: Table, more: Table) -> Table:
        if not table:
            return more
        parts = [(each if isinstance(each, Column) else Column(self.terms, each)).pairs for each in (table, more)]
        return Column(self.terms, Pairs.union(parts))


def _rows(terms: TermArrays, pairs: Pairs) -> Iterator[tuple[Term, ...]]:
    """Yields the ends of each start in turn, as terms."""
    cuts, ends = np.flatnonzero(first_of_each(pairs.starts)).tolist(), tuple(terms.named(pairs.ends))
    return (
        zip(ends, strict=True) if len(cuts) == len(ends) else map(ends.__getitem__, map(slice, cuts, [*cuts[1:], None]))
    )
