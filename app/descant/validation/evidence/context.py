"""The types and helpers that all the evidence finders use."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from descant.rdf.namespaces import DC, DCT, RDFS, SH, SKOS, shorten
from descant.rdf.terms import Term, is_literal, language, plain
from descant.thesaurus import statistics
from descant.thesaurus.languages import choose_language
from descant.validation.catalogue import catalogue
from descant.validation.engines import Result
from descant.validation.findings import Cause
from descant.validation.view import View

_LISTED = 6
_LONGEST_TEXT = 80
T = TypeVar("T")
Words = dict[str, str]


@dataclass(slots=True)
class Evidence:
    """The terms that one finding is about, and the words for its message.

    `focus` is None for a finding about the whole vocabulary. `predicate` is the property that joins focus and value.
    `words` fill the message's placeholders other than {focus} and {value}. Where they take work to find, they are a
    function, which is called only if the finding is shown. `shown` is set where the value that identifies the finding
    is not a term of the data: it replaces the value in the message and in the search for its line.
    """

    focus: Term | None
    value: Term | None = None
    predicate: Term | None = None
    words: Words | Callable[[], Words] | None = None
    shown: Term | None = None
    cause: Cause | None = None
    is_explained: bool = True


class Context:
    """The data being validated, with the means to name its terms in messages and to cache lookup tables."""

    def __init__(self, view: View, lang: str | None = None) -> None:
        self.view = view
        self.graph = view.graph
        self._names: dict[Term, str] = {}
        self._lang = lang
        self._once: dict[Callable[[Context], Any], Any] = {}

    def once(self, compute: Callable[["Context"], T]) -> T:
        """Returns `compute(self)`, which is worked out on first use and then remembered."""
        if compute not in self._once:
            self._once[compute] = compute(self)
        table: T = self._once[compute]
        return table

    def name(self, term: Term) -> str:
        """Returns what a term is called in a message."""
        if term not in self._names:
            self._names[term] = self._name(term)
        return self._names[term]

    def names(self, terms: Sequence[Term], joiner: str = ", ", total: int | None = None) -> str:
        """Lists the first few terms by name, and says how many more there are."""
        more = (len(terms) if total is None else total) - _LISTED
        return joiner.join(map(self.name, terms[:_LISTED])) + (f" and {more:,} more" if more > 0 else "")

    @cached_property
    def _languages(self) -> tuple[str]:
        return (self._lang or statistics.main_language(statistics.label_languages(self.graph)),)

    def _name(self, term: Term) -> str:
        if is_literal(term):
            return quote(plain(term)) + (f"@{tag}" if (tag := language(term)) else "")
        for predicate in (SKOS.prefLabel, RDFS.label, DCT.title, DC.title):
            literals = sorted(filter(is_literal, self.view.entailed.objects(term, predicate)), reverse=True)
            if texts := {language(label): plain(label) for label in literals if plain(label).strip()}:
                return quote(texts[choose_language(texts, self._languages if len(texts) > 1 else ())])
        return shorten(term)


def quote(text: str) -> str:
    """Quotes a text for a message, shortened if it is long.

    Unprintable characters are escaped, so that they can be seen and cannot control the terminal.
    """
    if len(text) > _LONGEST_TEXT:
        text = f"{text[: _LONGEST_TEXT - 20]}…{text[-19:]}"
    if not text.isprintable():
        text = "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
    return f'"{text}"'


Finder = Callable[[Context, Result], Iterable[Evidence]]


def as_reported(context: Context, result: Result) -> Iterator[Evidence]:
    """Yields the result's own focus and value. This is the finder for rules that have no other."""
    yield reported(result)


def reported(result: Result) -> Evidence:
    if result.focus == SKOS.Concept:
        return Evidence(None)
    return Evidence(result.focus, None if result.value == result.focus else result.value)


def all_values(context: Context, result: Result) -> Iterator[Evidence]:
    """Yields the count and the names of a property's values. This is the finder for shapes that count them."""
    (predicate,) = catalogue().graph.objects(result.shape, SH.path)
    values = sorted(context.graph.objects(result.focus, predicate))
    yield Evidence(result.focus, words=lambda: {"count": str(len(values)), "values": context.names(values)})
