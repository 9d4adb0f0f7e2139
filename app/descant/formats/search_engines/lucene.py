"""Writes a query in Lucene's classic syntax, which Solr's standard parser reads too."""

import re
from collections.abc import Sequence

from descant.formats.search_engines.clauses import Choice, Operator, Part

_NOTHING = "(*:* AND NOT *:*)"
_SPECIAL_IN_FIELD = re.compile(r'[-+&|!(){}\[\]^"~*?:\\/\s]|^(?=AND$|OR$|NOT$)')
# Solr expands ${name} anywhere in a request, even between quotes.
_SPECIAL_IN_PHRASE = re.compile(r'["\\]|(?<=\$)\{')


def write(parts: Sequence[Part], operator: Operator) -> str:
    """Returns the query as a single clause, so that it can be put inside a larger query unchanged."""
    either = [_joined([_choice(choice) for choice in part if choice.boosts], "OR") for part in parts]
    return _joined(either, operator.upper())


def count_clauses(parts: Sequence[Part]) -> int:
    return sum(len(choice.boosts) for part in parts for choice in part)


def _choice(choice: Choice) -> str:
    phrases = [_phrase(text) + ("" if boost == 1 else f"^{boost:g}") for text, boost in choice.boosts.items()]
    field = _SPECIAL_IN_FIELD.sub(r"\\\g<0>", choice.field) + ":" if choice.field else ""
    return field + _joined(phrases, "OR")


def _phrase(text: str) -> str:
    return '"' + _SPECIAL_IN_PHRASE.sub(r"\\\g<0>", text) + '"'


def _joined(clauses: list[str], operator: str) -> str:
    if len(clauses) > 1:
        return "(" + f" {operator} ".join(clauses) + ")"
    return clauses[0] if clauses else _NOTHING
