"""The parts of a query, independent of any engine's syntax."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from descant.thesaurus.results import ExpandedConcept, ExplodedConcept

Operator = Literal["and", "or"]
Over = Literal["labels", "uris"]

_CONTROL_CODES = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Choice(NamedTuple):
    """A clause that matches any of some values, each with its boost, in one field or else the engine's default."""

    field: str | None
    kind: Over | Literal["word"]
    boosts: dict[str, float]


Part = Sequence[Choice]
"""A part of a query, which matches if any of its choices does. A query joins its parts with an operator."""


def choice_of(concepts: Iterable[ExplodedConcept], field: str, over: Over) -> Choice:
    """Returns a clause for the concepts' labels or URIs. A value that several share gets their highest weight."""
    boosts: dict[str, float] = {}
    for concept in concepts:
        weight = concept.weight if isinstance(concept, ExpandedConcept) else 1.0
        if over == "uris":
            values = [uri for uri in (concept.uri, *concept.replaces) if not uri.startswith("_:")]
        else:
            values = [printable(label) for label in (concept.prefLabel or "", *concept.altLabels)]
        for value in filter(None, values):
            boosts[value] = max(weight, boosts.get(value, 0))
    return Choice(field, over, boosts)


def printable(text: str) -> str:
    return _CONTROL_CODES.sub(" ", text).strip()
