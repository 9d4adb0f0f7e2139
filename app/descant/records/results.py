"""What the record methods return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass
from typing import Any


@dataclass
class Match:
    """A term of the record that passed a filter. In an exploded search it may be narrower than what was `asked`."""

    facet: str
    asked: str
    element: str
    label: str | None
    uri: str | None


@dataclass
class RecordHit:
    """`record` is the whole record, as plain JSON."""

    collection: str
    id: str
    uri: str
    title: str | None
    matched: list[Match]
    record: dict[str, Any]


@dataclass
class FacetCount:
    """Filter by `uri` if there is one, and otherwise by `label`. `broader` lets a client draw the tree."""

    label: str
    count: int
    uri: str | None
    broader: list[str]


@dataclass
class RecordResults:
    """`facetsTruncated` names the facets that have more values than are shown."""

    total: int
    truncated: bool
    records: list[RecordHit]
    facets: dict[str, list[FacetCount]]
    facetsTruncated: list[str]


@dataclass
class Suggestion:
    """`source` is used, guidelines or vocabulary. `type` is personal or corporate, for a name that is known to be."""

    text: str
    source: str
    count: int | None = None
    uri: str | None = None
    vocab: str | None = None
    type: str | None = None


@dataclass
class Suggestions:
    truncated: bool
    suggestions: list[Suggestion]


@dataclass
class UnassignedTerm:
    """`suggestion` is an element's name."""

    text: str
    count: int
    suggestion: str
    reason: str


@dataclass
class UnassignedTerms:
    terms: list[UnassignedTerm]
