"""The constraints of SHACL Core. Each function takes a constraint's arguments, and returns the check for it."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection
from itertools import compress, filterfalse

import pyoxigraph as ox

from descant.rdf.namespaces import RDF, SH, XSD
from descant.rdf.terms import Term, is_blank, language, literal, plain
from descant.validation.shacl.columns import NONE, Columns, Nodes, Values, rows_of, united
from descant.validation.shacl.evaluation import Failures, Scope, Shape, failing, passing, without
from descant.validation.shacl.paths import Link

Check = Callable[[Scope], Failures]
ValueTest = Callable[[Columns, Nodes], Nodes]
"""A function that returns those of some values which fail a constraint."""

NODE_KINDS = {
    SH.IRI: "<",
    SH.BlankNode: "_",
    SH.Literal: '"',
    SH.BlankNodeOrIRI: "_<",
    SH.BlankNodeOrLiteral: '_"',
    SH.IRIOrLiteral: '<"',
}
_REGEX_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL}


def each_value(test: ValueTest) -> Check:
    """Makes a check from a test that judges each value alone."""

    def check(scope: Scope) -> Failures:
        failed = test(scope.data, scope.values) if scope.values else NONE
        return Failures(scope.holding(failed), lambda: scope.pairs(failed))

    return check


def of_class(kind: Term) -> ValueTest:
    return lambda data, values: without(values, data.instances(kind))


def node_kind(kind: Term) -> ValueTest:
    initials = NODE_KINDS[kind]
    return lambda _, values: {value for value in values if value[0] not in initials}


def datatype(kind: Term, judge: ValueTest) -> ValueTest:
    """Tests a datatype. Any text is a string, whereas `judge` must say what is a well-formed date or number."""

    def test(data: Columns, values: Nodes) -> Nodes:
        if kind == XSD.string:
            return _unless(values, {value for value in values if value[-1] == '"'})
        if kind == RDF.langString:
            return _unless(values, set(filter(language, values)))
        typed = {value for value in values if value.endswith(f'"^^{kind}')} if kind in XSD else values
        return united([_unless(values, typed), judge(data, typed) if typed else NONE])

    return test


def in_range(compare: Callable[[int, int], bool], bound: Term, judge: ValueTest) -> ValueTest:
    """Tests a bound. Integers are compared here, and `judge` is asked about anything else."""
    integer = re.compile(r'"-?[0-9]{1,18}"\^\^' + re.escape(XSD.integer)).fullmatch

    def test(data: Columns, values: Nodes) -> Nodes:
        integers = set(filter(integer, values))
        outside = {value for value in integers if not compare(int(plain(value)), int(plain(bound)))}
        return united([outside, judge(data, others) if (others := values - integers) else NONE])

    return test if integer(bound) else judge


def text_length(least: int, most: float) -> ValueTest:
    if not least and most == float("inf"):
        return lambda _data, _values: NONE
    return lambda _, values: {value for value in values if is_blank(value) or not least <= len(plain(value)) <= most}


def pattern(expression: str, flags: str) -> ValueTest:
    search = _matcher(expression, flags)

    def test(data: Columns, values: Nodes) -> Nodes:
        return _unless(values, set(filterfalse(is_blank, compress(values, map(search, data.texts(values))))))

    return test


def language_in(ranges: list[str]) -> ValueTest:
    starts = tuple("" if tag == "*" else f"{tag.lower()}-" for tag in ranges)
    return lambda _, values: {v for v in values if not ((tag := language(v)) and f"{tag}-".startswith(starts))}


def one_of(allowed: list[Term]) -> ValueTest:
    return lambda _, values: values - set(allowed)


def negation(shape: Shape) -> ValueTest:
    return lambda data, values: passing(shape, data, values)


def all_shapes(shapes: list[Shape]) -> ValueTest:
    return lambda data, values: united(failing(shape, data, values) for shape in shapes)


def any_shape(shapes: list[Shape]) -> ValueTest:
    def test(data: Columns, values: Nodes) -> Nodes:
        for shape in shapes:
            values = failing(shape, data, values)
        return values

    return test


def exactly_one_shape(shapes: list[Shape]) -> ValueTest:
    def test(data: Columns, values: Nodes) -> Nodes:
        passes = Counter(value for shape in shapes for value in passing(shape, data, values))
        return {value for value in values if passes[value] != 1}

    return test


def has_value(value: Term) -> Check:
    return lambda scope: Failures(without(scope.focus, scope.data.holders(scope.table, value)))


def min_count(least: int, qualifier: Shape | None = None) -> Check:
    """Checks that each node has enough values, or enough that conform to `qualifier`."""

    def check(scope: Scope) -> Failures:
        if not least:
            return Failures(NONE)
        if least > 1:
            enough = _with_more_than(least - 1, scope, qualifier)
        elif qualifier:
            good = passing(qualifier, scope.data, scope.values)
            enough = scope.table.keys() if len(good) == len(scope.values) else scope.holding(good)
        else:
            enough = scope.table.keys()
        return Failures(without(scope.focus, enough))

    return check


def max_count(most: int, qualifier: Shape | None = None) -> Check:
    """Checks that no node has too many values, or too many that conform to `qualifier`."""
    return lambda scope: Failures(_with_more_than(most, scope, qualifier))


def unique_languages(scope: Scope) -> Failures:
    def repeats_one(row: Collection[Term]) -> bool:
        tags = [value[value.rfind('"') :] for value in row if value[0] == '"' and value[-1] not in '">']
        return len(set(tags)) < len(tags)

    return Failures({node for node, row in scope.table.items() if len(row) > 1 and repeats_one(row)} & scope.focus)


def disjoint(predicate: Term) -> Check:
    return lambda scope: _at_values(scope.data.among(scope.path, scope.focus, scope.data.whole(Link(predicate))))


def equals(predicate: Term) -> Check:
    def check(scope: Scope) -> Failures:
        ours, theirs = scope.table, scope.data.whole(Link(predicate))
        rows = ((node, set(ours.get(node, ())) ^ set(theirs.get(node, ()))) for node in scope.focus)
        return _at_values({node: unmatched for node, unmatched in rows if unmatched})

    return check


def closed(allowed: set[Term]) -> Check:
    def check(scope: Scope) -> Failures:
        faults: dict[Term, list[Term]] = defaultdict(list)
        for predicate in scope.data.predicates - allowed:
            table = scope.data.whole(Link(predicate))
            for node, value in scope.pairs(table.keys() & scope.values):
                faults[node] += table[value]
        return _at_values(faults)

    return check


def _with_more_than(number: int, scope: Scope, qualifier: Shape | None) -> Nodes:
    nodes = {node for node, row in scope.table.items() if len(row) > number and node in scope.focus}
    if not (qualifier and nodes):
        return nodes
    rows = rows_of(scope.table, nodes)
    good = passing(qualifier, scope.data, scope.data.all_of(rows))
    return {node for node, row in rows.items() if sum(map(good.__contains__, row)) > number} if good else NONE


def _at_values(faults: Values) -> Failures:
    return Failures(faults.keys(), lambda: ((node, value) for node, row in faults.items() for value in row))


def _unless(values: Nodes, passed: Nodes) -> Nodes:
    return NONE if len(passed) == len(values) else without(values, passed)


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
