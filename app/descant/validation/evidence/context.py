"""What the evidence finders share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeVar

from descant.rdf.namespaces import DC, DCT, RDFS, SH, SKOS, shorten
from descant.rdf.terms import Term, is_literal, language, plain
from descant.thesaurus import statistics
from descant.thesaurus.labels import choose_language
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result
from descant.validation.view import View

_LISTED = 6
_LONGEST_TEXT = 80
T = TypeVar("T")


@dataclass(slots=True)
class Evidence:
    """`focus` is None for the whole vocabulary. `words` fill the message, beside {focus} and {value}.

    `predicate` says which statement joins focus and value. `shown` replaces the value in the message and
    the search for its line, where the value that identifies the finding is not a term of the data.
    """

    focus: Term | None
    value: Term | None = None
    predicate: Term | None = None
    words: dict[str, str] = field(default_factory=dict)
    shown: Term | None = None


class Context:
    def __init__(self, view: View, lang: str | None = None) -> None:
        self.view = view
        self.graph = view.graph
        self.name = cache(self._name)
        self._languages = (lang or statistics.main_language(statistics.label_languages(view.graph)),)
        self._once: dict[Callable[[Context], Any], Any] = {}

    def once(self, compute: Callable[["Context"], T]) -> T:
        """A lookup table that is built when a finding first needs it."""
        if compute not in self._once:
            self._once[compute] = compute(self)
        table: T = self._once[compute]
        return table

    def names(self, terms: Sequence[Term], joiner: str = ", ", total: int | None = None) -> str:
        more = (len(terms) if total is None else total) - _LISTED
        return joiner.join(map(self.name, terms[:_LISTED])) + (f" and {more:,} more" if more > 0 else "")

    def _name(self, term: Term) -> str:
        if is_literal(term):
            return quote(plain(term)) + (f"@{tag}" if (tag := language(term)) else "")
        for predicate in (SKOS.prefLabel, RDFS.label, DCT.title, DC.title):
            literals = sorted(filter(is_literal, self.graph.objects(term, predicate)), reverse=True)
            if texts := {language(label): plain(label) for label in literals if plain(label).strip()}:
                return quote(texts[choose_language(texts, self._languages)])
        return shorten(term)


def quote(text: str) -> str:
    """Shows what cannot be seen, and keeps a label from steering the terminal."""
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT - 20]}…{text[-19:]}"
    if not text.isprintable():
        text = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
    return f'"{text}"'


Finder = Callable[[Context, Result], Iterable[Evidence]]


def as_reported(context: Context, result: Result) -> Iterator[Evidence]:
    if result.focus == SKOS.Concept:
        yield Evidence(None)
    else:
        yield Evidence(result.focus, None if result.value == result.focus else result.value)


def all_values(context: Context, result: Result) -> Iterator[Evidence]:
    """For a shape that counts the values of one property."""
    (predicate,) = catalogue().graph.objects(result.shape, SH.path)
    values = sorted(context.graph.objects(result.focus, predicate))
    yield Evidence(result.focus, words={"count": str(len(values)), "values": context.names(values)})
