"""Reads the named queries in `queries/`, and fills in their parameters.

A file begins with comments: what it does, then a line for each parameter, as `# ?name (kind): meaning`. Each parameter
has a `VALUES ?name { ... }` with an example, so the file runs as it stands.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

from descant import bundled
from descant.errors import InputError, NotFoundError
from descant.rdf.terms import Term, iri, literal

_PARAMETER = re.compile(r"# \?(\w+) \((iri|text|number)(, optional)?\): (.*)")


@dataclass(frozen=True)
class Parameter:
    """A named query's parameter. `kind` is iri, text or number. An optional one defaults to the query's example."""

    name: str
    kind: str
    required: bool
    description: str

    def term(self, given: str) -> Term:
        if self.kind == "number":
            if not re.fullmatch(r"-?[0-9]{1,15}", given):
                raise InputError(f"{self.name} must be a whole number, not {given!r}")
            return given
        return iri(given) if self.kind == "iri" else literal(given)


@dataclass(frozen=True)
class NamedQuery:
    name: str
    description: str
    parameters: list[Parameter]
    query: str

    def bind(self, arguments: Mapping[str, str]) -> str:
        """Returns the query with each argument in place as one RDF term, whatever characters it holds."""
        known = {parameter.name: parameter for parameter in self.parameters}
        if unknown := arguments.keys() - known.keys():
            raise InputError(f"{self.name} has no parameter {min(unknown)!r}. It takes: {', '.join(known) or 'none'}")
        for parameter in self.parameters:
            if parameter.required and parameter.name not in arguments:
                raise InputError(f"{self.name} needs the parameter {parameter.name!r}: {parameter.description}")

        def values(found: re.Match[str]) -> str:
            name = found[1]
            return f"VALUES ?{name} {{ {known[name].term(arguments[name])} }}" if name in arguments else found[0]

        # All are replaced in one pass, so that text inside an argument is never taken for a VALUES clause.
        return re.sub(r"VALUES \?(\w+) \{[^{}]*\}", values, self.query)


@dataclass
class QueryList:
    queries: list[NamedQuery]


@cache
def named_queries() -> dict[str, NamedQuery]:
    queries = {}
    for path in sorted(bundled.QUERIES.glob("*.rq")):
        text = path.read_text(encoding="utf-8")
        parameters = [
            Parameter(name, kind, not optional, meaning) for name, kind, optional, meaning in _PARAMETER.findall(text)
        ]
        queries[path.stem] = NamedQuery(path.stem, text.partition("\n")[0].removeprefix("# "), parameters, text)
    return queries


def named_query(name: str) -> NamedQuery:
    if name not in named_queries():
        raise NotFoundError(f"There is no query called {name!r}. Choose from: {', '.join(named_queries())}")
    return named_queries()[name]
