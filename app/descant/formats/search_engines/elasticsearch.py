"""Writes a query in the JSON of Elasticsearch and OpenSearch."""

from collections.abc import Iterator, Sequence
from typing import Any

from descant.formats.search_engines.clauses import Choice, Operator, Part

Query = dict[str, Any]


def write(parts: Sequence[Part], operator: Operator) -> Query:
    either = [_joined([leaf for choice in part for leaf in _leaves(choice, operator)], "or") for part in parts]
    return _joined(either, operator)


def count_clauses(parts: Sequence[Part]) -> int:
    """Counts the clauses as the engine will. All the URIs of one weight make a single `terms` clause."""
    choices = [choice for part in parts for choice in part]
    return sum(len(set(c.boosts.values())) if c.kind == "uris" else len(c.boosts) for c in choices)


def _leaves(choice: Choice, operator: Operator) -> Iterator[Query]:
    if choice.kind == "uris":
        for boost in dict.fromkeys(choice.boosts.values()):
            uris = [uri for uri, weight in choice.boosts.items() if weight == boost]
            yield {"terms": {choice.field: uris, **_boosted(boost)}}
        return
    # Otherwise a required word that the analyzer drops would match no document.
    dropped = {"zero_terms_query": "all"} if choice.kind == "word" and operator == "and" else {}
    for text, boost in choice.boosts.items():
        phrase = {"query": text, **_boosted(boost), **dropped}
        yield {"match_phrase": {choice.field: phrase}} if choice.field else {"multi_match": phrase | {"type": "phrase"}}


def _boosted(boost: float) -> Query:
    return {} if boost == 1 else {"boost": boost}


def _joined(queries: list[Query], operator: Operator) -> Query:
    if len(queries) > 1:
        return {"bool": {"must": queries} if operator == "and" else {"should": queries, "minimum_should_match": 1}}
    return queries[0] if queries else {"match_none": {}}
