"""The arguments that explosion and expansion share."""

from collections.abc import Iterable
from typing import TypedDict

from descant.formats.search_engines.clauses import Over


class WalkArguments(TypedDict, total=False):
    """For the overloads of `explode` and `expand`, whose result depends on `format` alone."""

    uri: str | None
    label: str | None
    notation: str | None
    relations: str | Iterable[str] | None
    strict: bool
    depth: int | None
    limit: int
    offset: int
    lang: str | Iterable[str] | None
    field: str
    over: Over
