"""The triples of one file, in the order and with the lines that the file gives them."""

from array import array
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, compress, count, repeat

from descant.formats.notices import Notice
from descant.formats.writing import Syntax
from descant.rdf.blank_nodes import relabelled
from descant.rdf.numbering import NumberedTriples
from descant.rdf.terms import Term, Triple


@dataclass(eq=False)
class Document:
    """The triples of one file, with their lines. `syntax` is None for a file that is not RDF.

    The triples are held as parallel lists, which take half the memory of a tuple for each. `numbered` has the
    same triples as numbers, where the parser could make those along the way.
    """

    name: str
    syntax: Syntax | None
    subjects: list[Term] = field(default_factory=list)
    predicates: list[Term] = field(default_factory=list)
    objects: list[Term] = field(default_factory=list)
    lines: Sequence[int] = field(default_factory=lambda: array("I"))
    prefixes: dict[str, str] = field(default_factory=dict)
    language_tags: set[str] = field(default_factory=set)
    notices: list[Notice] = field(default_factory=list)
    named_graphs: bool = False
    numbered: NumberedTriples | None = None

    def add(self, subject: Term, predicate: Term, value: Term, line: int) -> None:
        self.subjects.append(subject)
        self.predicates.append(predicate)
        self.objects.append(value)
        assert isinstance(self.lines, array)
        self.lines.append(line)

    def rows_with(self, wanted: Collection[Term], column: int) -> Iterator[int]:
        """Yields the position of each triple that has one of these terms as its subject (column 0) or object (2)."""
        if self.numbered:
            numbers = set(map(self.numbered.numbering.find, wanted))
            return compress(count(), map(numbers.__contains__, self.numbered.columns[column]))
        return compress(count(), map(wanted.__contains__, self.objects if column else self.subjects))

    def rows_with_blank_nodes(self) -> list[int]:
        """Returns the positions of the triples that have a blank node, or a triple term, which may have one inside."""
        terms = self.numbered.numbering.terms if self.numbered else list(chain(self.subjects, self.objects))
        blank = set(compress(terms, map(str.startswith, terms, repeat(("_", "<<")))))
        return sorted({*self.rows_with(blank, 0), *self.rows_with(blank, 2)}) if blank else []

    def relabel(self, rows: list[int], labels: Mapping[Term, Term]) -> None:
        """Gives blank nodes new labels. `rows` has the position of every triple that mentions one of them."""
        terms = {column[at] for column in (self.subjects, self.objects) for at in rows} if labels else ()
        names = {term: new for term in terms if (new := relabelled(term, labels)) != term}
        for column in (self.subjects, self.objects) if names else ():
            for at in rows:
                column[at] = names.get(column[at], column[at])
        if self.numbered:
            self.numbered.numbering.rename(names)

    def triple(self, at: int) -> Triple:
        return self.subjects[at], self.predicates[at], self.objects[at]

    def __iter__(self) -> Iterator[Triple]:
        return zip(self.subjects, self.predicates, self.objects, strict=True)
