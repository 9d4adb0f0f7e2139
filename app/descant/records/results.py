"""What the record methods return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class ColumnRole:
    """How a table's column was read. `role` is an element, perhaps with a part or a language, or "ignore"."""

    heading: str
    role: str


@dataclass
class RecordsReading:
    """How an import under `profile` would read a file. `first` is its first record, as plain JSON.

    `count` is of the records that can be read, and `unreadable` says why each of the first few others cannot be.
    """

    profile: str
    count: int
    columns: list[ColumnRole]
    unmapped: dict[str, int]
    unreadable: list[str]
    first: dict[str, Any] | None


@dataclass
class Match:
    """A term of a record that passed a filter. In an exploded search it may be narrower than what was `asked`.

    `facet` is the facet or element that the filter named. `derivedFrom` quotes the field that the term was worked out
    from, and is null for a term that the record states. `marcField` is the field in which MARC states such a term, if
    the profile gives one, and is null for a derived term.
    """

    facet: str
    asked: str
    element: str
    label: str | None
    uri: str | None
    derivedFrom: str | None = None
    marcField: str | None = None


@dataclass
class RecordHit:
    """A record that a search found. `record` is the whole record, as plain JSON."""

    collection: str
    id: str
    uri: str
    title: str | None
    matched: list[Match]
    record: dict[str, Any]


@dataclass
class FacetCount:
    """A facet value, and how many of the found records have it.

    To filter by it, use `uri` if there is one, and otherwise `label`. `broader` lets a client draw the tree.
    """

    label: str
    count: int
    uri: str | None
    broader: list[str]


@dataclass
class RecordResults:
    """A page of search results. `facetsTruncated` names the facets that have more values than are shown."""

    total: int
    truncated: bool
    records: list[RecordHit]
    facets: dict[str, list[FacetCount]]
    facetsTruncated: list[str]


@dataclass
class Suggestion:
    """A value to offer for an element.

    `source` is "used", "guidelines" or "vocabulary". `type` is "personal" or "corporate", if that is known of a name.
    """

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
    """A subject term that awaits an element. `suggestion` names the element that it most likely belongs to."""

    text: str
    count: int
    suggestion: str
    reason: str


@dataclass
class UnassignedTerms:
    terms: list[UnassignedTerm]
