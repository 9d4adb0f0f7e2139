"""What a snapshot holds."""

from dataclasses import dataclass, field
from pathlib import Path

import orjson

from descant.rdf.namespaces import HOME
from descant.rdf.terms import Term, Triple
from descant.store.journal import Base
from descant.thesaurus.census import main_language

# Raise this when snapshots are laid out or derived differently. Older ones are then rebuilt on opening.
LAYOUT = 1


def default_namespace(vocabulary: str) -> str:
    return f"{HOME}concepts/{vocabulary}/"


@dataclass(frozen=True)
class Holding:
    """One vocabulary or collection in a snapshot.

    `declarations` and `habits` are as in entailment and in editing links.
    """

    id: str
    version: int
    modified: str
    base: Base
    stated_title: str | None
    concepts: int
    records: int
    has_names: bool
    may_have_cycles: bool
    triples: int
    entailed_triples: int
    violations: int
    languages: dict[str, int]
    declarations: list[Triple]
    habits: list[Term]

    @property
    def is_collection(self) -> bool:
        return self.base.is_collection

    @property
    def title(self) -> str:
        return self.base.settings.title or self.stated_title or self.id

    @property
    def namespace(self) -> str:
        """Ours unless the editor names one: the URIs in the file may belong to a publisher."""
        return self.base.settings.namespace or default_namespace(self.id)

    @property
    def default_language(self) -> str:
        return self.base.settings.language or main_language(self.languages)


@dataclass
class Manifest:
    """`sequence` is the last journal entry taken in. `versions` also remembers deleted vocabularies."""

    sequence: int = 0
    holdings: dict[str, Holding] = field(default_factory=dict)
    versions: dict[str, int] = field(default_factory=dict)
    layout: int = LAYOUT

    @classmethod
    def read(cls, snapshot: Path) -> "Manifest | None":
        """None for a snapshot that this release cannot use."""
        try:
            stored = orjson.loads((snapshot / "manifest.json").read_bytes())
        except (FileNotFoundError, orjson.JSONDecodeError):
            return None
        if stored["layout"] != LAYOUT:
            return None
        for held in stored["holdings"].values():
            held |= {"base": Base.from_json(held["base"]), "declarations": list(map(tuple, held["declarations"]))}
        return cls(**stored | {"holdings": {id: Holding(**held) for id, held in stored["holdings"].items()}})

    def write(self, snapshot: Path) -> None:
        (snapshot / "manifest.json").write_bytes(orjson.dumps(self))
