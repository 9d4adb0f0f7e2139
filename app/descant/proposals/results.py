"""What the calls on proposals return. The same objects are the JSON of the HTTP API and of `--format json`."""

from dataclasses import dataclass, field
from typing import Any, Literal

from descant.thesaurus.changes import Diff
from descant.validation.findings import Finding

Status = Literal["open", "accepted", "declined", "withdrawn"]


@dataclass(kw_only=True)
class ProposalInfo:
    """A proposal without its content. `id` is the vocabulary's, and `public` marks a visitor's suggestion.

    `authors` has everyone who wrote some of it, the `proposer` first. `reviewer` is whoever closed it, at the time
    `closed`, and `version` is the one that accepting it made. `size` counts its operations.
    """

    id: str
    number: int
    title: str
    status: Status = "open"
    proposer: str
    authors: list[str]
    public: bool = False
    size: int = 0
    created: str
    reviewer: str | None = None
    closed: str | None = None
    reason: str | None = None
    version: int | None = None


@dataclass
class ProposalList:
    """A page of proposals, newest first. `total` counts those with the status that was asked for."""

    total: int
    proposals: list[ProposalInfo]


@dataclass
class Failure:
    """The first operation of a proposal that cannot be carried out, counted from 1, and why."""

    step: int
    reason: str


@dataclass(kw_only=True)
class Effect:
    """What a proposal would do to the vocabulary as it is now. For a closed one, it is as it was then.

    If it no longer `applies`, `problem` says why, and `failure` names any operation at fault. `findings` are those that
    it adds, and `conforms` is false if any is a violation. `cleared` are those that it ends. `affectedRecords` counts
    the records that exploded searches would find under other concepts than before. `fingerprint` changes whenever the
    triples that it would change do.
    """

    applies: bool = True
    problem: str | None = None
    failure: Failure | None = None
    conforms: bool = True
    diff: Diff = field(default_factory=lambda: Diff({}, 0, 0, []))
    findings: list[Finding] = field(default_factory=list)
    cleared: list[Finding] = field(default_factory=list)
    affectedRecords: int = 0
    fingerprint: str = ""


@dataclass
class Comment:
    author: str
    time: str
    text: str


@dataclass(kw_only=True)
class Proposal(Effect, ProposalInfo):
    """A proposal in full. `about` is the URI of the concept that a suggestion concerns."""

    description: str
    about: str | None
    operations: list[dict[str, Any]]
    comments: list[Comment]


@dataclass
class Receipt:
    """All that a visitor is told of their suggestion."""

    number: int
    status: Status
