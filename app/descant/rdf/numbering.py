"""Numbers terms, so that triples can be held and compared as integers."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import count, islice

from descant.rdf.terms import Term


class Numbering:
    """Gives each distinct term the next number. `terms` has the term of each number."""

    def __init__(self) -> None:
        self._numbers: dict[Term, int] = defaultdict(count().__next__)
        self.terms: list[Term] = []
        self.find = self._numbers.get

    def add(self, terms: Iterable[Term]) -> "array[int]":
        """Returns the numbers of the terms, and numbers any that are new."""
        numbers = array("i", map(self._numbers.__getitem__, terms))
        self.terms += reversed([*islice(reversed(self._numbers), len(self._numbers) - len(self.terms))])
        return numbers

    def rename(self, names: Mapping[Term, Term]) -> None:
        """Gives terms' numbers to other terms, which must not have numbers of their own afterwards."""
        moved = {new: self._numbers.pop(old) for old, new in names.items()}
        self._numbers |= moved
        for term, number in moved.items():
            self.terms[number] = term


@dataclass(eq=False)
class NumberedTriples:
    """Triples as three arrays: the numbers of their subjects, predicates and objects."""

    numbering: Numbering = field(default_factory=Numbering)
    columns: "tuple[array[int], ...]" = field(default_factory=lambda: (array("i"), array("i"), array("i")))

    def add(self, *columns: Iterable[Term]) -> "list[array[int]]":
        """Adds triples that are given as three columns, and returns their numbers."""
        added = [self.numbering.add(terms) for terms in columns]
        for column, numbers in zip(self.columns, added, strict=True):
            column.extend(numbers)
        return added
