"""What the journal records of one write. `docs/store.md` describes the format, which later releases must read."""

from dataclasses import dataclass, field
from typing import Any, Literal

from descant.rdf.terms import Triple
from descant.validation.settings import RuleSettings

FORMAT = 1
VOCABULARY = "vocabulary"

Action = Literal["load", "import", "edit", "rollback", "delete"]


@dataclass(frozen=True)
class DatasetSettings:
    """The settings that a dataset remembers. Where `title` and `language` are None, they follow from the data."""

    validation: RuleSettings = field(default_factory=RuleSettings)
    title: str | None = None
    language: str | None = None
    namespace: str | None = None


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
        settings = DatasetSettings(
            **stored["settings"] | {"validation": RuleSettings(**stored["settings"]["validation"])}
        )
        # The first release stated no kind. It had only these two, and marked a collection by its profile.
        implied_kind = "collection" if settings.validation.profile == "in-harmony" else VOCABULARY
        return cls(
            stored.get("kind", implied_kind), settings, stored["prefixes"], stored["language_tags"], stored["triples"]
        )


@dataclass(frozen=True)
class JournalEntry:
    """One version of one dataset: `base`, or else the version before, less `removed` and plus `added`.

    `vocabulary` is the dataset's id, whatever its kind. `files` has the name and digest of each file that was given.
    """

    sequence: int
    time: str
    author: str
    message: str
    vocabulary: str
    version: int
    action: Action
    files: list[tuple[str, str]]
    base: Base | None
    added: list[Triple]
    removed: list[Triple]
    summary: dict[str, int]
    format: int = FORMAT
