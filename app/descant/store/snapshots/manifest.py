"""A snapshot's manifest, which lists its datasets with their versions and statistics."""

from dataclasses import dataclass, field
from pathlib import Path

import orjson

from descant.rdf.namespaces import HOME
from descant.rdf.terms import Term, Triple
from descant.store.journal.entries import Base
from descant.thesaurus.statistics import main_language

# Raise this when snapshots are laid out or derived differently. Older ones are then rebuilt on opening.
LAYOUT = 2


def default_namespace(id: str) -> str:
    return f"{HOME}concepts/{id}/"


@dataclass(frozen=True)
class Dataset:
    """One dataset in a snapshot.

    `size` counts its items, such as concepts or records, and `languages` its preferred labels in each language.
    `declarations` are its own statements about properties and classes, which entailment needs.
    `link_style` lists the optional link properties that it uses, so that edits can use them too.
    """

    id: str
    version: int
    modified: str
    base: Base
    stated_title: str | None
    size: int
    has_personal_names: bool
    may_have_cycles: bool
    triples: int
    entailed_triples: int
    violations: int
    languages: dict[str, int]
    declarations: list[Triple]
    link_style: list[Term]

    @property
    def kind(self) -> str:
        return self.base.kind

    @property
    def title(self) -> str:
        return self.base.settings.title or self.stated_title or self.id

    @property
    def namespace(self) -> str:
        """Where new URIs are minted. It is never guessed from the file, whose URIs may belong to a publisher."""
        return self.base.settings.namespace or default_namespace(self.id)

    @property
    def default_language(self) -> str:
        return self.base.settings.language or main_language(self.languages)


@dataclass
class Manifest:
    """`sequence` is the last journal entry that the snapshot includes. `versions` has deleted datasets too."""

    sequence: int = 0
    datasets: dict[str, Dataset] = field(default_factory=dict)
    versions: dict[str, int] = field(default_factory=dict)
    layout: int = LAYOUT

    @classmethod
    def read(cls, snapshot: Path) -> "Manifest | None":
        """Returns None for a snapshot that this release cannot use."""
        try:
            stored = orjson.loads((snapshot / "manifest.json").read_bytes())
        except (FileNotFoundError, orjson.JSONDecodeError):
            return None
        if stored["layout"] != LAYOUT:
            return None
        for dataset in stored["datasets"].values():
            dataset |= {
                "base": Base.from_json(dataset["base"]),
                "declarations": list(map(tuple, dataset["declarations"])),
            }
        return cls(**stored | {"datasets": {id: Dataset(**dataset) for id, dataset in stored["datasets"].items()}})

    def write(self, snapshot: Path) -> None:
        (snapshot / "manifest.json").write_bytes(orjson.dumps(self))
