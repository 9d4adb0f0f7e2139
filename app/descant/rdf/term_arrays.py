"""What kind of term each number stands for, and its language and text, as arrays that are indexed by number."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count, repeat
from operator import itemgetter

import numpy as np
from numpy.typing import ArrayLike, NDArray

from descant.rdf.numbering import Numbering
from descant.rdf.pairs import Nodes, Numbers, numbers_in
from descant.rdf.terms import Term, plain

IRI, BLANK, LITERAL, TRIPLE_TERM = b'<_"('


class TermArrays:
    """The arrays for one numbering. Each is filled when it is first needed, and grows as more terms are numbered."""

    def __init__(self, numbering: Numbering) -> None:
        self.numbering = numbering
        self._kinds = np.empty(0, np.uint8)
        self._endings = np.empty(0, np.int32)
        self._ending_numbers: dict[str, int] = defaultdict(count().__next__)
        self._texts = np.empty(0, object)
        self._has_text = np.empty(0, np.bool_)

    def __len__(self) -> int:
        return len(self.numbering.terms)

    def numbers(self, terms: Iterable[Term]) -> Numbers:
        return np.frombuffer(self.numbering.add(terms), np.int32)

    def named(self, numbers: Numbers) -> list[Term]:
        return list(map(self.numbering.terms.__getitem__, numbers.tolist()))

    def nodes(self, numbers: ArrayLike = ()) -> Nodes:
        """Returns the set of these numbers."""
        nodes = np.zeros(len(self), np.bool_)
        nodes[np.asarray(numbers, np.int32)] = True
        return nodes

    def nodes_of(self, terms: Iterable[Term]) -> Nodes:
        """Returns the set of those of these terms that have numbers."""
        return self.nodes([number for number in map(self.numbering.find, terms) if number is not None])

    @property
    def kinds(self) -> NDArray[np.uint8]:
        """Whether each term is an IRI, BLANK, a LITERAL or a TRIPLE_TERM."""
        if new := self.numbering.terms[len(self._kinds) :]:
            # No term has a line break in it, so the bytes after each one are the start of a term.
            text = np.frombuffer("\n".join(["", *new]).encode(errors="replace"), np.uint8)
            starts = np.flatnonzero(text == ord("\n")) + 1
            is_triple = (text[starts] == IRI) & (text[starts + 1] == IRI)
            self._kinds = np.concatenate([self._kinds, np.where(is_triple, TRIPLE_TERM, text[starts])], dtype=np.uint8)
        return self._kinds

    @property
    def resources(self) -> Nodes:
        nodes: Nodes = (self.kinds == IRI) | (self.kinds == BLANK)
        return nodes

    @property
    def endings(self) -> Numbers:
        """A number for what follows each literal's text, which is its language or datatype. Other terms have -1."""
        if (known := len(self._endings)) < len(self):
            literals = numbers_in(self.kinds[known:] == LITERAL) + np.int32(known)
            endings = map(itemgetter(2), map(str.rpartition, self.named(literals), repeat('"')))
            self._endings = np.concatenate([self._endings, np.full(len(self) - known, -1, np.int32)])
            self._endings[literals] = np.fromiter(map(self._ending_numbers.__getitem__, endings), np.int32)
        return self._endings

    def with_ending(self, test: Callable[[str], object]) -> Nodes:
        """Returns the literals whose ending passes a test. An ending is such as `@en`, and is empty for a string."""
        endings = self.endings
        return np.array([*(bool(test(ending)) for ending in self._ending_numbers), False])[endings]

    def texts(self, numbers: Numbers) -> list[str]:
        """Returns each term's text or IRI."""
        if more := len(self) - len(self._texts):
            self._texts = np.concatenate([self._texts, np.empty(more, object)])
            self._has_text = np.concatenate([self._has_text, np.zeros(more, np.bool_)])
        if len(new := numbers[~self._has_text[numbers]]):
            self._texts[new] = np.fromiter(map(plain, self.named(new)), object, len(new))
            self._has_text[new] = True
        texts: list[str] = self._texts[numbers].tolist()
        return texts
