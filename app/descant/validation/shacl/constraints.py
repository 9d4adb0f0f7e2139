"""The constraints of SHACL Core. Each function takes a constraint's arguments, and returns the check for it."""

import re
from collections.abc import Callable, Iterable

import numpy as np
import pyoxigraph as ox

from descant.rdf.namespaces import RDF, SH, XSD
from descant.rdf.pairs import NO_PAIRS, Nodes, Numbers, Pairs, numbers_in
from descant.rdf.term_arrays import BLANK, IRI, LITERAL
from descant.rdf.terms import Term, language, literal, plain
from descant.validation.shacl.data import Data
from descant.validation.shacl.evaluation import Failures, Scope, Shape, failing, passing
from descant.validation.shacl.paths import Link

Check = Callable[[Scope], Failures]
ValueTest = Callable[[Data, Nodes], Nodes]
"""A function that returns those of some values which fail a constraint."""

NODE_KINDS = {
    SH.IRI: (IRI, IRI),
    SH.BlankNode: (BLANK, BLANK),
    SH.Literal: (LITERAL, LITERAL),
    SH.BlankNodeOrIRI: (BLANK, IRI),
    SH.BlankNodeOrLiteral: (BLANK, LITERAL),
    SH.IRIOrLiteral: (IRI, LITERAL),
}
_REGEX_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL}
_INTEGER = re.compile(r'"-?[0-9]{1,18}"\^\^' + re.escape(XSD.integer))


def each_value(test: ValueTest) -> Check:
    """Makes a check from a test that judges each value alone."""

    def check(scope: Scope) -> Failures:
        failed = test(scope.data, scope.values)
        return scope.pairs.ending_in(failed) if failed.any() else NO_PAIRS

    return check


def of_class(kind: Term) -> ValueTest:
    return lambda data, values: values & ~data.instances(kind)


def node_kind(kind: Term) -> ValueTest:
    one, other = NODE_KINDS[kind]
    return lambda data, values: values & (data.terms.kinds != one) & (data.terms.kinds != other)


def datatype(kind: Term, judge: ValueTest) -> ValueTest:
    """Tests a datatype. Any text is a string, whereas `judge` must say what is a well-formed date or number."""

    def test(data: Data, values: Nodes) -> Nodes:
        if kind in (XSD.string, RDF.langString):
            return values & ~data.terms.with_ending(_tag if kind == RDF.langString else "".__eq__)
        typed = values & data.terms.with_ending(f"^^{kind}".__eq__) if kind in XSD else values
        return values & ~typed | judge(data, typed)

    return test


def in_range(compare: Callable[[int, int], bool], bound: Term, judge: ValueTest) -> ValueTest:
    """Tests a bound. Integers are compared here, and `judge` is asked about anything else."""

    def test(data: Data, values: Nodes) -> Nodes:
        numbers = numbers_in(values)
        integers = _those(numbers, map(_INTEGER.fullmatch, data.terms.named(numbers)))
        outside = _those(integers, (not compare(int(text), int(plain(bound))) for text in data.terms.texts(integers)))
        return data.terms.nodes(outside) | judge(data, values & ~data.terms.nodes(integers))

    return test if _INTEGER.fullmatch(bound) else judge


def min_length(least: int) -> ValueTest:
    return _of_text(lambda text: len(text) >= least) if least else lambda data, _: data.terms.nodes()


def max_length(most: int) -> ValueTest:
    return _of_text(lambda text: len(text) <= most)


def pattern(expression: str, flags: str) -> ValueTest:
    return _of_text(_matcher(expression, flags))


def language_in(ranges: list[str]) -> ValueTest:
    starts = tuple("" if tag == "*" else f"{tag.lower()}-" for tag in ranges)
    return lambda data, values: values & ~data.terms.with_ending(lambda e: _tag(e) and f"{_tag(e)}-".startswith(starts))


def one_of(allowed: list[Term]) -> ValueTest:
    return lambda data, values: values & ~data.terms.nodes_of(allowed)


def negation(shape: Shape) -> ValueTest:
    return lambda data, values: passing(shape, data, values)


def all_shapes(shapes: list[Shape]) -> ValueTest:
    return lambda data, values: np.logical_or.reduce([failing(shape, data, values) for shape in shapes])


def any_shape(shapes: list[Shape]) -> ValueTest:
    def test(data: Data, values: Nodes) -> Nodes:
        for shape in shapes:
            values = failing(shape, data, values)
        return values

    return test


def exactly_one_shape(shapes: list[Shape]) -> ValueTest:
    return lambda data, values: values & (np.sum([passing(shape, data, values) for shape in shapes], axis=0) != 1)


def has_value(value: Term) -> Check:
    def check(scope: Scope) -> Failures:
        terms = scope.data.terms
        return scope.focus & ~terms.nodes(scope.pairs.ending_in(terms.nodes_of([value])).starts)

    return check


def value_count(allows: Callable[[Numbers, int], Nodes], bound: int, qualifier: Shape | None = None) -> Check:
    """Checks how many values each node has, or how many that conform to `qualifier`."""

    def check(scope: Scope) -> Failures:
        counted = scope.pairs.ending_in(passing(qualifier, scope.data, scope.values)) if qualifier else scope.pairs
        counts = np.bincount(counted.starts, minlength=len(scope.focus)).astype(np.int32)
        return scope.focus & ~allows(counts, bound)

    return check


def unique_languages(scope: Scope) -> Failures:
    terms = scope.data.terms
    tagged = scope.pairs.ending_in(terms.with_ending(_tag))
    tags = Pairs.of(tagged.starts, terms.endings[tagged.ends])
    repeats: Nodes = np.bincount(tagged.starts, minlength=len(terms)) > np.bincount(tags.starts, minlength=len(terms))
    return repeats


def disjoint(predicate: Term) -> Check:
    return lambda scope: scope.data.reached(scope.path, scope.data.values(Link(predicate), scope.focus))


def equals(predicate: Term) -> Check:
    def check(scope: Scope) -> Failures:
        ours, theirs = scope.pairs, scope.data.values(Link(predicate), scope.focus)
        return Pairs.union([ours.where(~ours.are_in(theirs)), theirs.where(~theirs.are_in(ours))])

    return check


def closed(allowed: set[Term]) -> Check:
    def check(scope: Scope) -> Failures:
        return Pairs.union(scope.pairs.then(links) for p, links in scope.data.links.items() if p not in allowed)

    return check


def _of_text(passes: Callable[[str], object]) -> ValueTest:
    """Makes a test of each value's text or IRI. A blank node has neither, and fails."""

    def test(data: Data, values: Nodes) -> Nodes:
        numbers = numbers_in(values & (data.terms.kinds != BLANK))
        return values & ~data.terms.nodes(_those(numbers, map(passes, data.terms.texts(numbers))))

    return test


def _those(numbers: Numbers, flags: Iterable[object]) -> Numbers:
    return numbers[np.frombuffer(bytes(map(bool, flags)), np.bool_)]


def _tag(ending: str) -> str:
    return language(f'""{ending}')


def _matcher(expression: str, flags: str) -> Callable[[str], object]:
    """Returns a function that searches a text. It is Python's, as in pySHACL, unless the expression needs XPath's.

    Raises re.error if the expression is neither.
    """
    try:
        if set(flags) <= _REGEX_FLAGS.keys():
            return re.compile(expression, sum(_REGEX_FLAGS[flag] for flag in set(flags))).search
    except re.error:
        pass
    store, arguments = ox.Store(), f"{literal(expression)}, {literal(flags)}"
    if not store.query(f'ASK {{ BIND (REGEX("", {arguments}) AS ?matches) FILTER BOUND(?matches) }}'):
        raise re.error(f"{expression!r} is not a regular expression")
    return lambda text: bool(store.query(f"ASK {{ FILTER REGEX({literal(text)}, {arguments}) }}"))
