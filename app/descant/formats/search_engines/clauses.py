"""A query before it is put into any engine's syntax."""

import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from descant.thesaurus.results import ExpandedConcept, ExplodedConcept

Operator = Literal["and", "or"]
Over = Literal["labels", "uris"]

_CONTROL_CODES = re.compile(r"[\x00-\x1f\x7f-\x9f]")


class Choice(NamedTuple):
    """Any of these values, each with its boost, in one field. With no field, in the engine's default."""

    field: str | None
    kind: Over | Literal["word"]
    boosts: dict[str, float]


Part = Sequence[Choice]
"""Met by any of its choices. A query joins its parts with an operator."""


def choice_of(concepts: Iterable[ExplodedConcept], field: str, over: Over) -> Choice:
    """A value that several concepts share comes once, with the highest of their weights."""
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
