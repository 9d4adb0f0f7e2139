"""Writes a query for a chosen engine and field, and warns if it is over that engine's default limits."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, Self, get_args

from descant import limits
from descant.errors import InputError
from descant.formats.search_engines import elasticsearch, lucene
from descant.formats.search_engines.clauses import Operator, Over, Part

Engine = Literal["lucene", "elasticsearch"]

ENGINES: dict[str, Engine] = {
    "lucene": "lucene",
    "solr": "lucene",
    "elasticsearch": "elasticsearch",
    "opensearch": "elasticsearch",
}


class Written(NamedTuple):
    query: str | dict[str, Any]
    clauses: int
    warnings: list[str]


@dataclass(frozen=True)
class Target:
    """The engine and field that a query is for, and whether that field holds labels or URIs."""

    engine: Engine
    field: str
    over: Over

    @classmethod
    def named(cls, format: str, field: str, over: Over) -> Self:
        check_among("format", format, tuple(ENGINES))
        check_among("over", over, get_args(Over))
        target = cls(ENGINES[format], checked_field(field), over)
        if target.engine == "elasticsearch" and over == "uris" and field in ("boost", "_name"):
            raise InputError(f"A terms query cannot search a field called {field!r}")
        return target

    def write(self, parts: Sequence[Part], operator: Operator = "or") -> Written:
        syntax = lucene if self.engine == "lucene" else elasticsearch
        clauses = syntax.count_clauses(parts)
        warnings = []
        if not clauses:
            warnings.append(f"There are no {self.over} to search for, so the query matches nothing.")
        if clauses > limits.ENGINE_CLAUSES:
            warnings.append(
                f"The query has {clauses:,} clauses, and engines take {limits.ENGINE_CLAUSES:,} by default. "
                "Lower the depth or the limit, or raise the engine's limit."
            )
        most = max((len(c.boosts) for part in parts for c in part if c.kind == "uris"), default=0)
        if self.engine == "elasticsearch" and most > limits.ENGINE_TERMS:
            warnings.append(f"The query has {most:,} URIs, and index.max_terms_count is {limits.ENGINE_TERMS:,}.")
        return Written(syntax.write(parts, operator), clauses, warnings)


def checked_field(name: str) -> str:
    if not name.strip() or not name.isprintable() or len(name) > limits.FIELD_CHARACTERS:
        raise InputError(f"A field's name is 1 to {limits.FIELD_CHARACTERS} printable characters, not {name[:300]!r}")
    return name


def check_among(what: str, given: str, choices: Sequence[str]) -> None:
    if given not in choices:
        raise InputError(f"Unknown {what} {given!r}. Choose from: {', '.join(choices)}")
