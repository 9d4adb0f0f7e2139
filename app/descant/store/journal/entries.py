"""What the journal records of one write. `docs/store.md` describes the format, which later releases must read."""

from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Literal

from descant.rdf.terms import Triple
from descant.validation.settings import RuleSettings

FORMAT = 3
VOCABULARY = "vocabulary"

Action = Literal["load", "import", "edit", "rollback", "delete", "repair", "lost"]


@dataclass(frozen=True)
class DatasetSettings:
    """The settings that a dataset remembers. Where `title` and `language` are None, they follow from the data.

    `plans` says how its tables were last read.
    """

    validation: RuleSettings = field(default_factory=RuleSettings)
    title: str | None = None
    language: str | None = None
    namespace: str | None = None
    plans: list[dict[str, Any]] | None = field(default=None, hash=False)


@dataclass(frozen=True)
class Base:
    """A dataset's content as it was last loaded whole. Later versions are this content with edits.

    `prefixes` and `language_tags` are as the files wrote them, for exports. `triples` names the blob of triples.
    """

    kind: str
    settings: DatasetSettings
    prefixes: dict[str, str]
    language_tags: list[str]
    triples: str = ""

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "Base":
        rules = RuleSettings(**stored["settings"]["validation"])
        settings = DatasetSettings(**stored["settings"] | {"validation": rules})
        # Format 1 stated no kind. It had only these two, and marked a collection by its profile.
        kind = stored.get("kind") or ("collection" if rules.profile == "in-harmony" else VOCABULARY)
        return cls(kind, settings, stored["prefixes"], stored["language_tags"], stored["triples"])


def now() -> str:
    return datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


@dataclass(frozen=True, kw_only=True)
class JournalEntry:
    """One version of one dataset: `base`, or else the version before, less `removed` and plus `added`.

    `files` has the name and digest of each file that was given. `previous` is the digest of the entry before, which
    chains the entries together. An entry that a repair wrote in place of another has that one's digest in `replaces`.
    An edit that was accepted from a proposal has its number in `proposal`, and a `reviewer`.
    """

    format: int = FORMAT
    sequence: int
    previous: str = ""
    replaces: str = ""
    time: str = field(default_factory=now)
    author: str
    message: str
    dataset: str
    kind: str
    version: int
    action: Action
    files: list[tuple[str, str]] = field(default_factory=list)
    base: Base | None = None
    added: list[Triple] = field(default_factory=list)
    removed: list[Triple] = field(default_factory=list)
    summary: dict[str, int] = field(default_factory=dict)
    proposal: int | None = None
    reviewer: str | None = None

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> "JournalEntry":
        fields: dict[str, Any] = stored | {key: list(map(tuple, stored[key])) for key in ("files", "added", "removed")}
        fields["base"] = base = stored["base"] and Base.from_json(stored["base"])
        if stored["format"] == 1:
            fields |= {"dataset": fields.pop("vocabulary"), "kind": base.kind if base else ""}
        return cls(**fields)

    @property
    def blobs(self) -> list[str]:
        """The digests of the blobs that the entry refers to. A file that was lost to damage has none."""
        return [digest for digest in (*(digest for _, digest in self.files), self.base and self.base.triples) if digest]
